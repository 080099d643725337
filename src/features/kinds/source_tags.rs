//! The reordered-source tag model (Crego and Mariño 2006, section 4.3): its score of the order that is translated,
//! less that of the sentence's own.

use std::sync::Arc;

use super::language_model::describe;
use crate::error::Result;
use crate::features::feature::{Definition, Feature, Function, InMoses, Prunable};
use crate::features::hooks::{Hooks, Setup, SourceContext};
use crate::features::pruning;
use crate::lm::{LanguageModel, Precision};
use crate::options::systems::Algorithm;
use crate::store::{WordList, Writer};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "source-tags",
    meaning: "reordered source tags",
    searches: &[Algorithm::Beam],
    load: |stored| Ok(Arc::new(SourceTags(LanguageModel::load(stored.container, SECTION)?))),
    learn: None,
};

const SECTION: &str = "source.tags";

struct SourceTags(LanguageModel);

pub(crate) fn new(lm: LanguageModel) -> Feature {
    Feature::new("SourceTags0", &DEFINITION, SourceTags(lm), 0.05)
}

impl Function for SourceTags {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.source_context = Some(SourceContext { lm: self.0.clone(), value: setup.values.start });
    }

    fn save(&self, writer: &mut Writer, _: usize) -> Result<()> {
        self.0.save(writer, SECTION)
    }

    fn packed(&self, _: &WordList) -> Result<Option<Arc<dyn Function>>> {
        Ok(Some(Arc::new(Self(self.0.packed(Precision::Exact)?))))
    }

    fn prunable(&self, _: &str) -> Result<Option<Box<dyn Prunable>>> {
        pruning::ngrams(&self.0, 1.0, |lm| Arc::new(Self(lm)))
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::LeftOut(
            "Moses has no model of reordered source tags, and the other weights rely on it; tune the exported model again",
        )
    }

    fn details(&self) -> Option<String> {
        Some(describe(&self.0))
    }
}
