//! The stores of n-grams, side by side behind one query. A new store is a file, and an arm in each `match` here.

use std::sync::Arc;

use super::kenlm::Probing;
use super::state::State;
use super::trie::Trie;
use crate::error::{Error, Result};
use crate::store::{Container, Writer};
use crate::text::WordId;

#[derive(Clone)]
pub(super) enum Ngrams {
    Trie(Trie),
    Probing(Arc<Probing>),
}

impl Ngrams {
    /// The store whose sections are present.
    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let trie = Trie::load(container, name)?;
        Ok(Probing::load(container, name)?.map_or(Self::Trie(trie), Self::Probing))
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        match self {
            Self::Trie(trie) => trie.save(writer, name),
            Self::Probing(probing) => {
                probing.save(writer, name)?;
                // Format 1 has an empty trie beside a probing file.
                Trie { nodes: Vec::new().into() }.save(writer, name)
            }
        }
    }

    #[inline(always)]
    pub fn step(&self, state: State, word: WordId) -> (f32, State) {
        match self {
            Self::Trie(trie) => trie.step(state, word),
            Self::Probing(probing) => probing.step(state, word),
        }
    }

    /// Whether the words of `state`, of which there are some, and then `word` are an n-gram.
    #[inline]
    pub fn continues(&self, state: State, word: WordId) -> bool {
        match self {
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
    pub fn each_ngram(&self, order: usize, visit: &mut impl FnMut(&[WordId], f32, f32) -> Result<()>) -> Result<()> {
        match self {
            Self::Trie(trie) => trie.each_ngram(order, visit),
            Self::Probing(_) => Ok(()),
        }
    }
}
