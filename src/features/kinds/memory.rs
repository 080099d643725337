//! What a model's memory says of a translation. A decoder adds it, and only the translations of sentences that have
//! matches list it. Its values depend on those matches, so `search/candidates/recalled.rs` works them out.
//!
//! A phrase's *shortfall* is how far its own score is below that of the best other way to translate its words. It takes
//! in whatever a model holds against words that it has never seen, so the same weights suit any model.

use std::sync::Arc;

use super::{language_model, table, unit_model};
use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "memory",
    meaning: "matches and corrections",
    searches: EVERY_SEARCH,
    load: |_| Ok(Arc::new(Matches)),
    learn: None,
};

pub(crate) const NAME: &str = "Memory0";

/// The places of its values.
#[derive(Clone, Copy)]
pub(crate) enum Value {
    /// 1 for the translation of an exact match, which has no other value.
    Exact,
    /// A phrase's source words, and its shortfall, times the closeness of the stored pair that it is from.
    StoredWords,
    StoredShortfall,
    /// The same for a correction.
    CloseWords,
    CloseShortfall,
    /// The same times its share of the corrections. The last is only for a phrase that the table lacks.
    LearnedWords,
    LearnedShortfall,
    NovelShortfall,
    /// The rarity of its target words, times that share.
    Rarity,
    /// The log gain of mixing the corrections' words into the language model's, and the bigrams of theirs in a phrase.
    Unigrams,
    Bigrams,
    /// For a word that the model has never seen, how far the corrections agree on it; and that times its shortfall.
    Term,
    TermShortfall,
}

const VALUES: usize = Value::TermShortfall as usize + 1;
/// Ranks an exact match above all that a search finds.
const BARRIER: f32 = 100.0;

struct Matches;

/// The feature for a model of these `features`. The `strengths` are factors on the usual weights of the stored pairs and
/// of the corrections, which were chosen on replayed development sets. Close corrections and terms hold at any strength.
pub(crate) fn new(features: &[Feature], [stored, learned]: [f32; 2]) -> Feature {
    // Scores are in no fixed unit, so weights follow those of the probabilities.
    let is_of_ngrams =
        |feature: &Feature| feature.is(&language_model::DEFINITION) || feature.is(&unit_model::DEFINITION);
    let probabilities =
        |feature: &Feature| if feature.is(&table::DEFINITION) { 4 } else { usize::from(is_of_ngrams(feature)) };
    let unit = features.iter().flat_map(|it| it.weights.iter().take(probabilities(it))).map(|it| it.abs()).sum::<f32>();
    let mut weights = [0.0; VALUES];
    for (value, weight) in [
        (Value::Exact, BARRIER * unit.max(1.0)),
        (Value::StoredWords, 0.3 * unit * stored),
        (Value::StoredShortfall, 0.3 * stored),
        (Value::CloseWords, 1.6 * unit),
        (Value::CloseShortfall, 0.7),
        (Value::LearnedWords, 0.16 * unit * learned),
        (Value::LearnedShortfall, 0.56 * learned),
        (Value::NovelShortfall, 0.16 * learned),
        (Value::Rarity, 0.8 * unit * learned),
        (Value::Unigrams, 0.16 * unit * learned),
        (Value::Bigrams, 0.16 * unit * learned),
        (Value::Term, 6.0 * unit),
        (Value::TermShortfall, 1.0),
    ] {
        weights[value as usize] = weight;
    }
    Feature::new(NAME, &DEFINITION, Matches, 0.0).weighted(&weights)
}

impl Function for Matches {
    fn values(&self) -> usize {
        VALUES
    }

    fn hook(&self, _: &Setup, _: &mut Hooks) {}
}
