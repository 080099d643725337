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
    StoredJoins,
    /// The same times its share of the corrections.
    LearnedWords,
    LearnedShortfall,
    LearnedJoins,
    CloseWords,
    CloseShortfall,
    /// 1 for a phrase that the table lacks.
    Novel,
    /// The log gain of mixing the corrections' words into the language model's, and the bigrams of theirs in a phrase.
    Unigrams,
    Bigrams,
    Content,
    NovelShortfall,
    Term,
    TermShortfall,
    NewTerm,
    Length,
}

/// Ranks an exact match above all that a search finds.
const BARRIER: f32 = 100.0;

struct Matches;

/// The feature for a model of these `features`. The `strengths` are factors on the usual weights of the stored pairs and
/// of the corrections, which were chosen on replayed development sets.
pub(crate) fn new(features: &[Feature], [stored, learned]: [f32; 2]) -> Feature {
    // Scores are in no fixed unit, so weights follow those of the probabilities.
    let is_of_ngrams = |feature: &Feature| feature.is(&language_model::DEFINITION) || feature.is(&unit_model::DEFINITION);
    let probabilities = |feature: &Feature| if feature.is(&table::DEFINITION) { 4 } else { usize::from(is_of_ngrams(feature)) };
    let unit = features.iter().flat_map(|it| it.weights.iter().take(probabilities(it))).map(|it| it.abs()).sum::<f32>();
    let weights = [
        BARRIER * unit.max(1.0),
        stored * unit * knob!("W1", 0.3),
        stored * knob!("W2", 0.3),
        stored * unit * knob!("W3", 0.0),
        learned * unit * knob!("W4", 0.5),
        learned * knob!("W5", 0.7),
        learned * unit * knob!("W6", 0.0),
        learned * unit * knob!("W7", 0.3),
        learned * knob!("W8", 0.1),
        unit * knob!("W9", 0.0),
        learned * unit * knob!("W10", 0.2),
        learned * unit * knob!("W11", 0.1),
        learned * unit * knob!("W13", 0.0),
        learned * knob!("W14", 0.0),
        unit * knob!("W15", 0.0),
        knob!("W16", 0.0),
        unit * knob!("W17", 0.0),
        learned * unit * knob!("W12", 0.0),
    ];
    Feature::new(NAME, &DEFINITION, Matches, 0.0).weighted(&weights)
}

impl Function for Matches {
    fn values(&self) -> usize {
        Value::Length as usize + 1
    }

    fn hook(&self, _: &Setup, _: &mut Hooks) {}
}
