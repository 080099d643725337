//! Learned word order, pair by pair (Tromble and Eisner 2009): for two nearby source words, the odds that their
//! translations change places. A pre-orderer would commit to one order; here the search weighs them all.

mod keys;
mod network;
mod training;
mod weights;

use crate::error::Result;
use crate::store::{Container, WordList, Writer};
use network::Network;
pub(crate) use network::REACH;
use weights::{Rounded, Weights};

const SECTION: &str = "pairwise";

#[derive(Clone)]
pub(crate) struct PairwiseOrder {
    keys: WordList,
    weights: Weights,
}

impl PairwiseOrder {
    /// What each key takes once it is rounded.
    pub const KEY_BYTES: usize = network::ROLES * size_of::<Rounded>();

    pub fn load(container: &Container) -> Result<Self> {
        let keys = WordList::load(container, &format!("{SECTION}.keys"))?;
        let weights = Weights::load(container, SECTION)?;
        if weights.len() == network::size(keys.len())
            && weights.floats.len() >= network::size(0)
            && keys.len() >= keys::FEWEST
        {
            Ok(Self { keys, weights })
        } else {
            Err(container.damaged(SECTION))
        }
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.keys.save(writer, &format!("{SECTION}.keys"))?;
        self.weights.save(writer, SECTION)
    }

    /// How many keys stay if about `wanted` are to.
    pub fn at_most(&self, wanted: usize) -> usize {
        wanted.clamp(keys::FEWEST, self.keys.len())
    }

    /// The model of only the commonest `keys`, with their weights in 8 bits. The others then count as rare.
    pub fn rounded(&self, keys: usize) -> Result<Self> {
        let weights = self.weights.rounded(network::size(0), network::size(keys));
        Ok(Self { keys: WordList::new(self.keys.words().take(keys))?.packed(), weights })
    }

    /// Visits each pair of positions, the left one first, with the log odds that they swap.
    pub fn swaps(&self, words: &[String], mut visit: impl FnMut(usize, usize, f32)) {
        let (mut network, keys) = (Network::default(), words.iter().map(|word| keys::of(&self.keys, word)));
        network.read(keys, |vector, sum| self.weights.add_to(sum, vector));
        for left in 0..words.len() {
            network.pairs(&self.weights.floats, left, |right, _, odds| visit(left, right, odds));
        }
    }
}
