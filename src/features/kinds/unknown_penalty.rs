//! `FLOOR` for each unknown source word. It is a barrier, so it is not tuned.

use std::sync::Arc;

use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function, InMoses};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "unknown-penalty",
    meaning: "unknown words",
    searches: EVERY_SEARCH,
    load: |_| Ok(Arc::new(UnknownWordPenalty)),
    learn: None,
};

struct UnknownWordPenalty;

pub(crate) fn new(name: &str, weight: f32) -> Feature {
    Feature { tunable: vec![false], ..Feature::new(name, &DEFINITION, UnknownWordPenalty, weight) }
}

impl Function for UnknownWordPenalty {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.per_unknown.push(setup.values.start);
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Plain("UnknownWordPenalty")
    }
}
