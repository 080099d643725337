//! The number of phrases or rules.

use std::sync::Arc;

use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function, InMoses};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "phrase-penalty",
    meaning: "phrases",
    searches: EVERY_SEARCH,
    load: |_| Ok(Arc::new(PhrasePenalty)),
    learn: None,
};

struct PhrasePenalty;

pub(crate) fn new(name: &str, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, PhrasePenalty, weight)
}

impl Function for PhrasePenalty {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let value = setup.values.start;
        hooks.pairs.push(Box::new(move |_, values| values.push((value, 1.0))));
        // As in Moses, glue counts as rules: one for each piece, and one for each end of the sentence.
        hooks.glue.push(Box::new(move |pieces, values| values.push((value, pieces as f32 + 2.0))));
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Plain("PhrasePenalty")
    }
}
