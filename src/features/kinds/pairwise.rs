//! Pairwise order. Two words of different phrases that go against their likelier order lose the log odds of that
//! order, as soon as the first of them is translated. The four values are for swaps and then for words kept in order,
//! each for near pairs and then far ones.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{Definition, EVERY_SEARCH, Examples, Feature, Function, InMoses, Prunable};
use crate::features::hooks::{Charges, Hooks, Setup};
use crate::options::train::PAIRWISE_ORDER;
use crate::reorder::pairwise::{PairNetwork, PairwiseOrder, REACH};
use crate::store::Writer;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "pairwise",
    meaning: "the order of pairs of words",
    searches: EVERY_SEARCH,
    load: |stored| Ok(Arc::new(PairwiseOrder::load(stored.container)?)),
    learn: Some(learn),
};

const NEAR: usize = 3;
/// What the commonest key is worth for as many bytes as an n-gram has. By Zipf's law, the others' worth falls with rank.
const FIRST_KEY: f64 = 5e-4;

fn learn(&Examples { bitext, alignments, options, job, .. }: &Examples) -> Result<Option<Feature>> {
    if options.given(PAIRWISE_ORDER) != Some(true) {
        return Ok(None);
    }
    let model = PairwiseOrder::learn(&bitext.source, alignments, job)?;
    Ok(Some(Feature::new("PairwiseOrder0", &DEFINITION, model, 0.0).weighted(&[0.1, 0.05, 0.1, 0.05])))
}

fn charges(model: &PairwiseOrder, first_value: usize, words: &[String]) -> Vec<Charges> {
    let mut charges = vec![[(first_value, 0.0); 2 * REACH + 1]; words.len()];
    model.swaps(words, |left, right, odds| {
        let distance = right - left;
        let swapped = first_value + usize::from(distance > NEAR);
        charges[right][REACH - distance] = (swapped, odds.min(0.0));
        charges[left][REACH + distance] = (swapped + 2, (-odds).min(0.0));
    });
    charges
}

impl Function for PairwiseOrder {
    fn values(&self) -> usize {
        4
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let (model, first_value) = (self.clone(), setup.values.start);
        hooks.word_order.push(Box::new(move |words| charges(&model, first_value, words)));
    }

    fn save(&self, writer: &mut Writer, _: usize) -> Result<()> {
        Self::save(self, writer)
    }

    fn prunable(&self, _: &str) -> Result<Option<Box<dyn Prunable>>> {
        Ok(Some(Box::new(self.clone())))
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::LeftOut(
            "Moses has no pairwise order model, and the other weights rely on it; tune the exported model again, or \
             train with `--pairwise-order=false`",
        )
    }
}

impl Prunable for PairwiseOrder {
    fn items(&self) -> &'static str {
        "words and endings"
    }

    fn kept(&self, price: f64) -> usize {
        self.0.at_most((FIRST_KEY / price) as usize)
    }

    fn bytes(&self, price: f64) -> usize {
        self.kept(price) * PairNetwork::KEY_BYTES
    }

    fn pruned(&self, price: f64) -> Result<Arc<dyn Function>> {
        Ok(Arc::new(Self(self.0.rounded(self.kept(price))?)))
    }
}
