//! A model whose entries and n-grams are ranked by worth, so that it can be pruned at any price.

use std::any::Any;
use std::sync::Arc;

use super::whole::{with_packed_features, with_packed_table};
use super::worth;
use crate::error::Result;
use crate::features::language_model::TargetModel;
use crate::features::{Feature, Prunable, language_model};
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::model::Model;
use crate::options::search::TABLE_LIMIT;
use crate::options::{Limit, Options};

/// About what an entry takes, with its share of the trie and the codebooks.
const ENTRY_BYTES: usize = 7;
/// The translations that a source phrase may keep, unless the option `table-limit` says how many are tried.
const TRIED: usize = 20;

/// The table's and the word model's prices, as shares of the one price. At 0, the part stays whole.
#[derive(Clone, Copy)]
pub(crate) struct Shares {
    pub table: f64,
    pub words: f64,
}

impl Shares {
    pub const EQUAL: Self = Self { table: 1.0, words: 1.0 };
}

/// A price's `share`. That of an infinite price may be none too.
fn share_of(price: f64, share: f64) -> f64 {
    if share == 0.0 { 0.0 } else { price * share }
}

fn is_word_model(model: &Model, feature: &str) -> bool {
    model.feature_set().of(&language_model::DEFINITION).next().is_some_and(|first| first.name() == feature)
}

/// One feature that can be pruned.
struct Part {
    name: String,
    items: Box<dyn Prunable>,
    share: f64,
}

/// A model, or one member of an ensemble.
struct System {
    model: Model,
    worths: Vec<f32>,
    table_share: f64,
    parts: Vec<Part>,
}

impl System {
    fn new(model: &Model, shares: Shares, options: &Options, job: &Job) -> Result<Self> {
        let limit = model.resolved(options).given(TABLE_LIMIT);
        let worths = worth::of_entries(model, limit.map_or(TRIED, |Limit(limit)| limit.unwrap_or(usize::MAX)), job)?;
        let (stage, mut parts) = (job.stage("weighing n-grams", Some(model.features().len() as u64)), Vec::new());
        for feature in model.features() {
            let (name, share) =
                (feature.name.clone(), if is_word_model(model, &feature.name) { shares.words } else { 1.0 });
            parts.extend(feature.function.prunable(&name)?.map(|items| Part { name, items, share }));
            stage.advance(1)?;
        }
        Ok(Self { model: model.clone(), worths, table_share: shares.table, parts })
    }

    fn keeps(&self, price: f64, entry: usize) -> bool {
        f64::from(self.worths[entry]) >= share_of(price, self.table_share)
    }

    fn entries(&self, price: f64) -> usize {
        (0..self.worths.len()).filter(|&entry| self.keeps(price, entry)).count()
    }

    fn bytes(&self, price: f64) -> usize {
        let parts = self.parts.iter().map(|part| part.items.bytes(share_of(price, part.share)));
        ENTRY_BYTES * self.entries(price) + parts.sum::<usize>()
    }

    fn pruned(&self, price: f64, job: &Job) -> Result<Model> {
        let features = self.model.feature_set().mapped(|feature| {
            job.check()?;
            let Some(part) = self.parts.iter().find(|part| part.name == feature.name) else {
                return Ok(feature.clone());
            };
            Ok(Feature { function: part.items.pruned(share_of(price, part.share))?, ..feature.clone() })
        })?;
        // The language models' scores of the targets are left out: they have changed, and few lists need ranking.
        let (columns, keeps) = (features.columns(), |entry| self.keeps(price, entry));
        let model = with_packed_table(&self.model, columns, true, &keeps, job)?;
        with_packed_features(&model.with_features(features), job)
    }

    fn account(&self, price: f64) -> String {
        let table = format!("{} of {} phrase pairs", self.worths.len() - self.entries(price), self.worths.len());
        let parts = self.parts.iter().map(|Part { name, items, share }| {
            let (all, kept) = (items.kept(0.0), items.kept(share_of(price, *share)));
            format!("{} of {all} {} in {name}", all - kept, items.items())
        });
        Vec::from_iter([table].into_iter().chain(parts)).join(", ")
    }
}

/// [`Prunable`] says what a price is.
pub(crate) struct Pruner {
    model: Model,
    systems: Vec<System>,
}

impl Pruner {
    pub fn new(model: &Model, shares: Shares, options: &Options, job: &Job) -> Result<Self> {
        let systems = if model.members().is_empty() { std::slice::from_ref(model) } else { model.members() };
        let systems = systems.iter().map(|system| System::new(system, shares, options, job)).collect::<Result<_>>()?;
        Ok(Self { model: model.clone(), systems })
    }

    /// Makes the tables' entries count `factor` times as much.
    pub fn favour_tables(&mut self, factor: f64) {
        self.systems.iter_mut().for_each(|system| system.table_share /= factor);
    }

    /// About the bytes that depend on the price. They never rise with it.
    pub(super) fn bytes(&self, price: f64) -> usize {
        self.systems.iter().map(|system| system.bytes(price)).sum()
    }

    /// The model pruned, rounded and packed.
    pub(super) fn pruned(&self, price: f64, job: &Job) -> Result<Model> {
        let mut pruned = self.systems.iter().map(|system| system.pruned(price, job)).collect::<Result<Vec<_>>>()?;
        Ok(if self.model.members().is_empty() { pruned.remove(0) } else { self.model.with_members(pruned) })
    }

    /// The first system's word model, as `price` leaves it.
    pub fn word_model(&self, price: f64) -> Result<Option<LanguageModel>> {
        let System { model, parts, .. } = &self.systems[0];
        let Some(part) = parts.iter().find(|part| is_word_model(model, &part.name)) else { return Ok(None) };
        let function: Arc<dyn Any> = part.items.pruned(share_of(price, part.share))?;
        Ok(function.downcast_ref::<TargetModel>().map(|it| it.lm.clone()))
    }

    /// Tells the caller what `price` leaves out.
    pub fn report(&self, price: f64, job: &Job) {
        for (index, system) in self.systems.iter().enumerate() {
            let member = if self.systems.len() > 1 { format!("member {index}: ") } else { String::new() };
            job.note(format!("{member}left out {}", system.account(price)));
        }
    }
}
