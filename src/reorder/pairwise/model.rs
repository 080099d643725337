//! A trained network with its keys: storing it, rounding it, and asking it.

use super::keys::{self, Kind};
use super::network::{self, Network, Vector};
use super::weights::{Rounded, Weights};
use crate::error::Result;
use crate::store::{Container, WordList, Writer};

#[derive(Clone)]
pub(crate) struct PairNetwork {
    pub(super) keys: WordList,
    pub(super) weights: Weights,
}

impl PairNetwork {
    /// What each key takes once it is rounded.
    pub const KEY_BYTES: usize = network::ROLES * size_of::<Rounded>();

    pub fn load(container: &Container, section: &str) -> Result<Self> {
        let keys = WordList::load(container, &format!("{section}.keys"))?;
        let weights = Weights::load(container, section)?;
        if weights.len() == network::size(keys.len())
            && weights.floats.len() >= network::size(0)
            && keys.len() >= keys::FEWEST
        {
            Ok(Self { keys, weights })
        } else {
            Err(container.damaged(section))
        }
    }

    pub fn save(&self, writer: &mut Writer, section: &str) -> Result<()> {
        self.keys.save(writer, &format!("{section}.keys"))?;
        self.weights.save(writer, section)
    }

    /// How many keys stay if about `wanted` are to.
    pub fn at_most(&self, wanted: usize) -> usize {
        wanted.clamp(keys::FEWEST, self.keys.len())
    }

    /// The network of only the commonest `keys`, with their weights in 8 bits. The others then count as rare.
    pub fn rounded(&self, keys: usize) -> Result<Self> {
        let weights = self.weights.rounded(network::size(0), network::size(keys));
        Ok(Self { keys: WordList::new(self.keys.words().take(keys))?.packed(), weights })
    }

    /// The vector of its first output.
    pub fn output(&self) -> &Vector {
        &self.weights.floats[network::OUTPUT]
    }

    /// Visits each pair of positions within reach, the left one first, with the hidden layer. An output's log odds
    /// are the [`dot`](network::dot) of that and its vector.
    #[inline]
    pub fn pairs<'a>(
        &self,
        words: impl Iterator<Item = &'a str>,
        kind: Kind,
        mut visit: impl FnMut(usize, usize, &Vector),
    ) {
        let (mut network, keys) = (Network::default(), words.map(|word| keys::of(&self.keys, word, kind)));
        network.read(keys, |vector, sum| self.weights.add_to(sum, vector));
        for left in 0..network.words() {
            network.pairs(&self.weights.floats, left, |right, hidden| visit(left, right, hidden));
        }
    }
}
