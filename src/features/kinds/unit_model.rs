//! An n-gram model of units, which are tokens that each table entry brings with it: the entry itself as a tuple, its
//! target's tags, or its target words joined to their source words.

use std::sync::Arc;

use super::language_model::describe;
use crate::error::Result;
use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function, InMoses, Prunable};
use crate::features::hooks::{Hooks, NgramHook, Setup, Tokens};
use crate::features::pruning;
use crate::lm::{LanguageModel, Precision};
use crate::store::{WordList, Writer};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "unit-model",
    meaning: "n-grams of tuples or tags",
    searches: EVERY_SEARCH,
    load: |stored| Ok(Arc::new(UnitModel(LanguageModel::load(stored.container, &section(stored.rank))?))),
    learn: None,
};

/// The name of the one that has a token for each target word.
pub(crate) const BILINGUAL: &str = "Bilingual0";

/// Beside the word model's, as held-out BLEU has it. A model of tuples or tags counts as much as that.
const BILINGUAL_IMPORTANCE: f64 = 0.2;

struct UnitModel(LanguageModel);

/// Table entries have their tokens as the ids of `lm`.
pub(crate) fn new(name: &str, lm: LanguageModel, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, UnitModel(lm), weight)
}

fn section(rank: usize) -> String {
    format!("units{rank}")
}

impl Function for UnitModel {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let tokens = Tokens::Units(setup.rank);
        hooks.contexts.push(NgramHook { lm: self.0.clone(), tokens, value: setup.values.start, unknown_value: None });
    }

    fn save(&self, writer: &mut Writer, rank: usize) -> Result<()> {
        self.0.save(writer, &section(rank))
    }

    fn packed(&self, _: &WordList) -> Result<Option<Arc<dyn Function>>> {
        Ok(Some(Arc::new(Self(self.0.packed(Precision::Exact)?.nameless()?))))
    }

    fn prunable(&self, name: &str) -> Result<Option<Box<dyn Prunable>>> {
        pruning::ngrams(&self.0, if name == BILINGUAL { BILINGUAL_IMPORTANCE } else { 1.0 }, |lm| Arc::new(Self(lm)))
    }

    fn in_moses(&self, name: &str) -> InMoses<'_> {
        if name == BILINGUAL { InMoses::Factor(&self.0) } else { InMoses::Lacking }
    }

    fn details(&self) -> Option<String> {
        Some(describe(&self.0))
    }
}
