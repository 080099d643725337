//! Minus the cost of the spans that violate translation boundaries (Xiong, Zhang and Li 2010).

use std::sync::Arc;

use super::language_model;
use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "boundaries",
    meaning: "boundary violations",
    searches: EVERY_SEARCH,
    load: |_| Ok(Arc::new(Boundaries)),
    learn: None,
};

/// An untuned weight, as a share of the language models'.
const WEIGHT: f32 = 0.5;

struct Boundaries;

/// The feature for a model that has `others`.
pub(crate) fn beside(others: &[Feature]) -> Feature {
    Feature::new("Boundaries0", &DEFINITION, Boundaries, WEIGHT * language_model::scale(others))
}

impl Function for Boundaries {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.brackets = Some(setup.values.start);
    }
}
