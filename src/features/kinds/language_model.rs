//! An n-gram model of the target's words or of their classes, and optionally its count of unknown words.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{
    Definition, EVERY_SEARCH, Feature, Function, InMoses, Prunable, Stored, Unread, parameters,
};
use crate::features::hooks::{Hooks, NgramHook, Setup, Tokens};
use crate::features::pruning;
use crate::lm::{LanguageModel, Precision, State, UNKNOWN};
use crate::store::{Array, WordList, Writer};
use crate::table::runs;
use crate::text::WordId;

pub(crate) const DEFINITION: Definition =
    Definition { tag: "language-model", meaning: "language model", searches: EVERY_SEARCH, load, learn: None };

/// Beside the word model's, as held-out BLEU has it.
const CLASS_IMPORTANCE: f64 = 0.3;

/// A language model joined to a translation model's target vocabulary.
#[derive(Clone)]
pub(crate) struct TargetModel {
    pub lm: LanguageModel,
    /// The language model's id of each target word.
    ids: Array<WordId>,
    counts_unknown: bool,
}

/// The feature before it has a model, which [`filled`] gives it.
pub(crate) fn declared(name: &str, counts_unknown: bool, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, Unread { values: 1 + usize::from(counts_unknown), parameters: Vec::new() }, weight)
}

/// `feature` with `lm` as its model, for a table that has `target_words`.
pub(crate) fn filled(feature: &Feature, lm: LanguageModel, target_words: &WordList) -> Feature {
    let ids = Vec::from_iter(target_words.words().map(|word| lm.id(word))).into();
    let function = Arc::new(TargetModel { lm, ids, counts_unknown: feature.weights.len() > 1 });
    Feature { function, ..feature.clone() }
}

fn load(stored: &Stored) -> Result<Arc<dyn Function>> {
    let name = format!("lm{}", stored.rank);
    let (lm, ids) = (LanguageModel::load(stored.container, &name)?, stored.container.array(&format!("{name}.ids"))?);
    Ok(Arc::new(TargetModel { lm, ids, counts_unknown: stored.parameters()? }))
}

/// A model's order and size, for people.
pub(super) fn describe(lm: &LanguageModel) -> String {
    format!("order {}; n-grams: {}", lm.order(), Vec::from_iter(lm.counts().iter().map(u64::to_string)).join(", "))
}

impl TargetModel {
    /// The language model's id of a word of the target vocabulary.
    pub fn id(&self, word: WordId) -> WordId {
        self.ids.get(word as usize).copied().unwrap_or(UNKNOWN)
    }

    /// The log probability of a target phrase with no context. Each run of a rule's words stands alone.
    pub fn alone(&self, target: &[WordId]) -> f32 {
        let run = |run: &[WordId]| self.lm.walk(State::EMPTY, run.iter().map(|&word| self.id(word))).0;
        runs(target).map(run).sum::<f64>() as f32
    }
}

impl Function for TargetModel {
    fn values(&self) -> usize {
        1 + usize::from(self.counts_unknown)
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let (value, tokens) = (setup.values.start, Tokens::Words(self.ids.clone()));
        let unknown_value = self.counts_unknown.then_some(value + 1);
        hooks.contexts.push(NgramHook { lm: self.lm.clone(), tokens, value, unknown_value });
    }

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters(self.counts_unknown)
    }

    fn save(&self, writer: &mut Writer, rank: usize) -> Result<()> {
        self.lm.save(writer, &format!("lm{rank}"))?;
        writer.array(&format!("lm{rank}.ids"), &self.ids)
    }

    fn packed(&self, target_words: &WordList) -> Result<Option<Arc<dyn Function>>> {
        let lm = self.lm.packed(Precision::Exact)?.borrowing_words(target_words)?;
        Ok(Some(Arc::new(Self { lm, ..self.clone() })))
    }

    fn prunable(&self, _: &str) -> Result<Option<Box<dyn Prunable>>> {
        let (importance, model) = (if self.lm.is_of_classes() { CLASS_IMPORTANCE } else { 1.0 }, self.clone());
        pruning::ngrams(&self.lm, importance, move |lm| Arc::new(Self { lm, ..model.clone() }))
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        if self.lm.is_of_classes() { InMoses::Factor(&self.lm) } else { InMoses::LanguageModel(&self.lm) }
    }

    fn details(&self) -> Option<String> {
        Some(describe(&self.lm))
    }
}

/// The sum of the language models' weights among `features`, which sets the scale of a model's scores.
pub(super) fn scale(features: &[Feature]) -> f32 {
    let language_models = features.iter().filter(|feature| feature.is(&DEFINITION));
    language_models.map(|feature| feature.weights[0].abs()).reduce(|a, b| a + b).unwrap_or(1.0)
}
