//! Patterns as scores of any order. The three values sum the probabilities of the matches whose order is taken, of
//! those that keep the source's, and of those that are broken up.

use std::sync::Arc;

use super::language_model;
use crate::features::feature::{Definition, Feature, Function, InMoses};
use crate::features::hooks::{Hooks, Setup};
use crate::options::systems::Algorithm;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "patterns",
    meaning: "matches taken, kept and broken",
    searches: &[Algorithm::Beam],
    load: |_| Ok(Arc::new(Outcomes)),
    learn: None,
};

/// The untuned weights, as shares of the language models'.
const WEIGHTS: [f32; 3] = [1.0, -1.0, -1.0];

struct Outcomes;

/// The feature for a model that has `others`.
pub(crate) fn beside(others: &[Feature]) -> Feature {
    let weights = WEIGHTS.map(|share| share * language_model::scale(others));
    Feature::new("Patterns0", &DEFINITION, Outcomes, 0.0).weighted(&weights)
}

impl Function for Outcomes {
    fn values(&self) -> usize {
        WEIGHTS.len()
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.matches = Some(setup.values.start);
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::LeftOut(
            "Moses has no pattern scores, and the other weights rely on them; tune the exported model again",
        )
    }
}
