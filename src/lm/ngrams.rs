//! The stores of n-grams, side by side behind one query. A new store is a file, and an arm in each `match` here.

use std::sync::Arc;

use super::kenlm::Probing;
use super::packed::Packed;
use super::state::{Shape, State};
use super::trie::Trie;
use crate::error::{Error, Result};
use crate::store::{Container, Writer};
use crate::text::WordId;

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would cost every query a load")]
pub(super) enum Ngrams {
    Packed(Packed),
    Trie(Trie),
    Probing(Arc<Probing>),
}

impl Ngrams {
    /// The store whose sections are present.
    pub fn load(container: &Container, name: &str, shape: &Shape) -> Result<Self> {
        if let Some(packed) = Packed::load(container, name, shape.counts[0])? {
            return Ok(Self::Packed(packed));
        }
        if shape.order_ends.len() != shape.counts.len() + 1 {
            return Err(container.damaged(&format!("{name}.shape")));
        }
        let trie = Trie::load(container, name)?;
        Ok(Probing::load(container, name)?.map_or(Self::Trie(trie), Self::Probing))
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        match self {
            Self::Packed(packed) => packed.save(writer, name),
            Self::Trie(trie) => trie.save(writer, name),
            Self::Probing(probing) => {
                probing.save(writer, name)?;
                // Format 1 has an empty trie beside a probing file.
                Trie { nodes: Vec::new().into() }.save(writer, name)
            }
        }
    }

    pub fn vocabulary_size(&self, shape: &Shape) -> usize {
        match self {
            Self::Packed(_) | Self::Trie(_) => shape.counts[0] as usize,
            Self::Probing(probing) => probing.vocabulary_size(),
        }
    }

    #[inline(always)]
    pub fn step(&self, state: State, word: WordId) -> (f32, State) {
        match self {
            Self::Packed(packed) => packed.step(state, word),
            Self::Trie(trie) => trie.step(state, word),
            Self::Probing(probing) => probing.step(state, word),
        }
    }

    #[inline]
    pub fn prefetch(&self, state: State) {
        match self {
            Self::Packed(packed) => packed.prefetch(state),
            Self::Trie(trie) => trie.nodes.prefetch(state.0 as usize),
            Self::Probing(_) => {}
        }
    }

    #[inline(always)]
    pub fn remembers_at_most(&self, shape: &Shape, state: State, words: usize) -> bool {
        match self {
            Self::Packed(packed) => packed.remembers_at_most(state, words),
            Self::Trie(_) | Self::Probing(_) => shape.order_ends.get(words).is_none_or(|&end| state.0 < end),
        }
    }

    /// Whether the words of `state`, of which there are some, and then `word` are an n-gram.
    #[inline]
    pub fn continues(&self, state: State, word: WordId) -> bool {
        match self {
            Self::Packed(packed) => packed.continues(state, word),
            Self::Trie(trie) => trie.continues(state, word),
            Self::Probing(probing) => probing.continues(state, word),
        }
    }

    /// Fails if the store can only be asked.
    pub fn check_listable(&self) -> Result<()> {
        if let Self::Probing(_) = self {
            let problem = "the language model is a KenLM probing file, which holds only hashes and cannot become ARPA";
            return Err(Error::unsupported(problem, "start from the ARPA file that it was built from, or from a trie"));
        }
        Ok(())
    }

    /// Visits nothing in a store that is not listable.
    pub fn each_ngram(
        &self,
        shape: &Shape,
        order: usize,
        visit: &mut impl FnMut(&[WordId], f32, f32) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Packed(packed) => packed.each_ngram(shape.counts[0], order, visit),
            Self::Trie(trie) => trie.each_ngram(order, visit),
            Self::Probing(_) => Ok(()),
        }
    }
}
