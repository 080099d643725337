//! The sum of the scores of a lattice's arcs. A decoder adds it, and a model remembers its weight as an option.

use std::sync::Arc;

use crate::features::feature::{Definition, Feature, Function};
use crate::features::hooks::{Hooks, Setup};
use crate::options::Options;
use crate::options::patterns::LATTICE_WEIGHT;
use crate::options::systems::Algorithm;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "lattice",
    meaning: "the lattice's arcs",
    searches: &[Algorithm::Beam],
    load: |_| Ok(Arc::new(Arcs)),
    learn: None,
};

struct Arcs;

pub(crate) fn new(options: &Options) -> Feature {
    Feature::new("Lattice0", &DEFINITION, Arcs, options.get(LATTICE_WEIGHT))
}

impl Function for Arcs {
    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.per_arc = Some(setup.values.start);
    }
}
