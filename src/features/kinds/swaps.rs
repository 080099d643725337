//! On the BTG chart: the reordering model's log probability of the joins, and minus the number of inverted ones.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{Definition, Examples, Feature, Function};
use crate::features::hooks::{Hooks, Setup};
use crate::options::systems::Algorithm;
use crate::reorder::btg::SwapModel;
use crate::store::Writer;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "swaps",
    meaning: "straight and inverted joins",
    searches: &[Algorithm::Btg],
    load: |stored| Ok(Arc::new(SwapModel::load(stored.container)?)),
    learn: None,
};

pub(crate) fn learn(examples: &Examples) -> Result<Feature> {
    let model = SwapModel::learn(examples.bitext, examples.alignments, examples.options, examples.job)?;
    Ok(Feature::new("Swaps0", &DEFINITION, model, 0.5))
}

impl Function for SwapModel {
    fn values(&self) -> usize {
        2
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        hooks.joins = Some((self.clone(), setup.values.start));
    }

    fn save(&self, writer: &mut Writer, _: usize) -> Result<()> {
        Self::save(self, writer)
    }
}
