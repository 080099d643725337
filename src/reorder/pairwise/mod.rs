//! Learned word order, pair by pair (Tromble and Eisner 2009): for two nearby source words, the odds that their
//! translations change places. A pre-orderer would commit to one order; here the search weighs them all.

mod keys;
mod network;
mod training;

use crate::error::Result;
use crate::store::{Array, Container, WordList, Writer};
pub(crate) use network::REACH;
use network::{Network, Vector};

const SECTION: &str = "pairwise";

#[derive(Clone)]
pub(crate) struct PairwiseOrder {
    keys: WordList,
    weights: Array<Vector>,
}

impl PairwiseOrder {
    pub fn load(container: &Container) -> Result<Self> {
        let keys = WordList::load(container, &format!("{SECTION}.keys"))?;
        let weights = container.array(SECTION)?;
        if weights.len() == network::size(keys.len()) && keys.len() > 0 {
            Ok(Self { keys, weights })
        } else {
            Err(container.damaged(SECTION))
        }
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.keys.save(writer, &format!("{SECTION}.keys"))?;
        writer.array(SECTION, &self.weights)
    }

    /// Visits each pair of positions, the left one first, with the log odds that they swap.
    pub fn swaps(&self, words: &[String], mut visit: impl FnMut(usize, usize, f32)) {
        let (mut network, keys) = (Network::default(), words.iter().map(|word| keys::of(&self.keys, word)));
        network.read(&self.weights, keys);
        for left in 0..words.len() {
            network.pairs(&self.weights, left, |right, _, odds| visit(left, right, odds));
        }
    }
}
