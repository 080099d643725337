//! What each entry of a table is worth, which is mostly how often text would use it.
//!
//! Most pairs were seen once, so their counts cannot tell which will be met again. The language model can: p(e) p(f|e)
//! is high for a pair of common words, and for any pair in text that repeats itself. Whether shorter pairs compose one
//! (Zens, Stanton and Xu 2012) told nothing more on held-out text.

use crate::error::Result;
use crate::features::{FeatureSet, table};
use crate::job::Job;
use crate::model::Model;
use crate::store::{Array, Spool};
use crate::table::Entry;

/// The log probability of a word, in a model that has no language model.
const ANY_WORD: f32 = -6.0;
/// The score that tells whether a pair was seen more than once, and the log of how much likelier it then is to recur.
const REPEATED: usize = 4;
const REPEATED_BOOST: f32 = 4.0;
/// What one use of an entry is worth, in nats of the word model, if its source is one word and if it is several.
const WORD_GAIN: f32 = 9.0;
const PHRASE_GAIN: f32 = 3.0;

/// The share of words at which text would use a pair, by the first table that has it.
fn use_rate(features: &FeatureSet, entry: &Entry<'_>) -> Option<f32> {
    let mut tables = features.of(&table::DEFINITION).map(|table| &entry.scores[table.columns.clone()]);
    let scores = tables.find(|scores| scores.first().is_some_and(|score| !score.is_nan()))?;
    // A table that is not pruned has the language models' scores after the features' columns.
    let stored = entry.scores.get(features.columns()).copied();
    let target = stored.or_else(|| Some(features.language_models().next()?.alone(entry.target)));
    let is_repeated = scores.get(REPEATED).is_some_and(|score| (score - 1.0).abs() < 1e-3);
    let boost = if is_repeated { REPEATED_BOOST } else { 0.0 };
    Some(
        (target.unwrap_or(ANY_WORD * entry.target.len() as f32) + scores[0] + boost)
            .exp()
            .clamp(f32::MIN_POSITIVE, 1.0),
    )
}

/// Each entry's worth in the order of listing, in nats for each word of text. Only the best `tried` of a source phrase
/// have any.
pub(super) fn of_entries(model: &Model, tried: usize, job: &Job) -> Result<Array<f32>> {
    let (phrases, features, mut all) = (&model.table().phrases, model.feature_set(), Spool::new(job));
    let stage = job.stage("weighing phrases", Some(phrases.extent().entries));
    let weigh = |shelf| {
        let mut worths = Vec::new();
        phrases.list_shelf(shelf, &mut |source, entries| {
            let (first, gain) = (worths.len(), if source.len() == 1 { WORD_GAIN } else { PHRASE_GAIN });
            worths.extend(entries.iter().map(|entry| gain * use_rate(features, &entry).unwrap_or(0.0)));
            let mut ranked = Vec::from_iter(&mut worths[first..]);
            ranked.sort_by(|a, b| b.total_cmp(a));
            ranked.iter_mut().skip(tried).for_each(|worth| **worth = 0.0);
            // No word becomes unknown.
            if source.len() == 1 && *ranked[0] > 0.0 {
                *ranked[0] = f32::INFINITY;
            }
            job.check()
        })?;
        stage.advance(worths.len() as u64).map(|()| worths)
    };
    job.in_order(phrases.shelves().into_iter().map(Ok), weigh, |worths| all.append(&worths))?;
    features.language_models().for_each(|model| model.lm.evict());
    all.finish()
}
