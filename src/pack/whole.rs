//! Putting a model's parts into their packed stores.

use crate::error::Result;
use crate::features::{Feature, table};
use crate::job::Job;
use crate::model::Model;
use crate::table::{Keeps, Packing, PhraseTable, pack};

/// The scores that a table starts with, its phrases' and words' probabilities, differ from pair to pair. Whatever
/// follows them, and each orientation model, comes from small counts.
const FREE_SCORES: usize = 4;

/// `model` with all its entries and n-grams. Only the n-grams' scores may change, and only in their last bits.
pub(crate) fn packed(model: &Model, job: &Job) -> Result<Model> {
    if !model.members().is_empty() {
        return Ok(model.with_members(model.members().iter().map(|member| packed(member, job)).collect::<Result<_>>()?));
    }
    let columns = model.table().phrases.extent().columns;
    with_packed_features(&with_packed_table(model, columns, false, None, job)?, job)
}

/// `model` with the first `columns` of the entries that it `keeps`, which it knows by their place in a listing.
pub(super) fn with_packed_table(
    model: &Model,
    columns: usize,
    rounds: bool,
    keeps: Option<Keeps>,
    job: &Job,
) -> Result<Model> {
    let (features, old) = (model.feature_set(), model.table());
    let is_free = |column: usize| {
        let owner = features.iter().find(|feature| feature.columns.contains(&column));
        owner.is_none_or(|it| it.is(&table::DEFINITION) && column < it.columns.start + FREE_SCORES)
    };
    let is_free = (0..columns).map(is_free).collect();
    let packing = Packing { is_free, unit_models: features.unit_columns().len(), rounds, keeps };
    Ok(model.with_table(PhraseTable {
        source_words: old.source_words.packed(),
        target_words: old.target_words.packed(),
        phrases: pack(&*old.phrases, &packing, job)?,
        longest_phrase: old.longest_phrase,
    }))
}

pub(super) fn with_packed_features(model: &Model, job: &Job) -> Result<Model> {
    let features = model.feature_set().mapped(|feature| {
        job.check()?;
        let packed = feature.function.packed(&model.table().target_words)?;
        Ok(Feature { function: packed.unwrap_or_else(|| feature.function.clone()), ..feature.clone() })
    })?;
    Ok(model.with_features(features))
}
