//! The number of phrases that are translated by one word. This is the feature that `docs/architecture.md` walks
//! through, and only tests have it.

use std::sync::Arc;

use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "single-words",
    meaning: "phrases that become one word",
    searches: EVERY_SEARCH,
    load: |_| Ok(Arc::new(SingleWords)),
    learn: Some(|_| Ok(Some(Feature::new("SingleWords0", &DEFINITION, SingleWords, 0.1)))),
};

struct SingleWords;

impl Function for SingleWords {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let value = setup.values.start;
        hooks.pairs.push(Box::new(move |pair, values| values.push((value, f32::from(pair.entry.target.len() == 1)))));
    }
}
