//! Values of an ensemble's system combination, which `combine` scores after its members' searches.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{Definition, Feature, Function, parameters};
use crate::features::hooks::{Hooks, Setup};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "combination",
    meaning: "the members' consensus",
    searches: &[],
    load: |stored| Ok(Arc::new(Combination(stored.parameters()?))),
    learn: None,
};

struct Combination(u32);

pub(crate) fn new(name: &str, weights: &[f32]) -> Feature {
    Feature::new(name, &DEFINITION, Combination(weights.len() as u32), 0.0).weighted(weights)
}

impl Function for Combination {
    fn values(&self) -> usize {
        self.0 as usize
    }

    fn hook(&self, _: &Setup, _: &mut Hooks) {}

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters(self.0)
    }
}
