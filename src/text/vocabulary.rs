//! Words numbered in the order first seen.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

pub(crate) type WordId = u32;

/// A growing vocabulary. Its stored form is `store::WordList`.
#[derive(Clone, Default)]
pub(crate) struct Vocabulary {
    text: String,
    ends: Vec<usize>,
    ids: HashTable<WordId>,
    hasher: RandomState,
}

#[inline(always)]
fn word_in<'a>(text: &'a str, ends: &[usize], id: WordId) -> &'a str {
    let id = id as usize;
    &text[if id == 0 { 0 } else { ends[id - 1] }..ends[id]]
}

impl Vocabulary {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn id(&self, word: &str) -> Option<WordId> {
        self.ids.find(self.hasher.hash_one(word), |&id| self.word(id) == word).copied()
    }

    /// The id of `word`, which is added if it is new.
    pub fn intern(&mut self, word: &str) -> WordId {
        self.id(word).unwrap_or_else(|| {
            let id = self.ends.len() as WordId;
            self.text.push_str(word);
            self.ends.push(self.text.len());
            let rehash = |&id: &WordId| self.hasher.hash_one(word_in(&self.text, &self.ends, id));
            self.ids.insert_unique(self.hasher.hash_one(word), id, rehash);
            id
        })
    }

    pub fn word(&self, id: WordId) -> &str {
        word_in(&self.text, &self.ends, id)
    }

    /// The words in id order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.ends.len() as WordId).map(|id| self.word(id))
    }
}
