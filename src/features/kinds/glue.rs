//! The glue of a hierarchical system, which joins the translations of spans in order.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{Definition, Feature, Function, InMoses, parameters};
use crate::features::hooks::{Hooks, Setup};
use crate::options::systems::Algorithm;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "glue",
    meaning: "glue rules",
    searches: &[Algorithm::Rules],
    load: |stored| Ok(Arc::new(Glue(stored.parameters()?))),
    learn: None,
};

struct Glue(Vec<[f32; 3]>);

/// Each value has a score for starting the sentence, one for each piece that is added to it, and one for ending it.
pub(crate) fn new(name: &str, scores: Vec<[f32; 3]>, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, Glue(scores), weight)
}

impl Function for Glue {
    fn values(&self) -> usize {
        self.0.len()
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        for (value, &[start, join, end]) in setup.values.clone().zip(&self.0) {
            hooks.glue.push(Box::new(move |pieces, values| values.push((value, start + join * pieces as f32 + end))));
        }
    }

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters(&self.0)
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Glue(&self.0)
    }
}
