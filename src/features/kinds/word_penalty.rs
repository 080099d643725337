//! Minus the number of target words.

use std::sync::Arc;

use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function, InMoses};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "word-penalty",
    meaning: "target words",
    searches: EVERY_SEARCH,
    load: |_| Ok(Arc::new(WordPenalty)),
    learn: None,
};

struct WordPenalty;

pub(crate) fn new(name: &str, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, WordPenalty, weight)
}

impl Function for WordPenalty {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let value = setup.values.start;
        hooks.per_word.push(value);
        // As in Moses, the markers that glue puts at the sentence's ends count as words.
        hooks.glue.push(Box::new(move |_, values| values.push((value, -2.0))));
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Plain("WordPenalty")
    }
}
