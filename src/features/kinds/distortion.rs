//! Minus the source words that are jumped over.

use std::sync::Arc;

use crate::features::feature::{Definition, Feature, Function, InMoses};
use crate::features::hooks::{Hooks, Setup};
use crate::options::systems::Algorithm;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "distortion",
    meaning: "words jumped",
    searches: &[Algorithm::Beam],
    load: |_| Ok(Arc::new(Distortion)),
    learn: None,
};

struct Distortion;

pub(crate) fn new(name: &str, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, Distortion, weight)
}

impl Function for Distortion {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.per_jump.push(setup.values.start);
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Plain("Distortion")
    }
}
