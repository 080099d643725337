//! The model's target words in alphabetical order, for finishing one that a sentence's prospects lack.

use crate::store::WordList;
use crate::text::WordId;

/// The most words with one start that are looked at.
const MOST_WORDS: usize = 500;

pub(super) struct Vocabulary {
    words: WordList,
    sorted: Vec<WordId>,
}

impl Vocabulary {
    pub fn new(words: &WordList) -> Self {
        let mut sorted = Vec::from_iter(words.words().zip(0..));
        sorted.sort_unstable();
        Self { words: words.clone(), sorted: sorted.into_iter().map(|(_, id)| id).collect() }
    }

    pub fn starting_with<'a>(&'a self, start: &'a str) -> impl Iterator<Item = &'a str> {
        let first = self.sorted.partition_point(|&id| self.words.word(id) < start);
        self.sorted[first..]
            .iter()
            .map(|&id| self.words.word(id))
            .take_while(move |word| word.starts_with(start))
            .take(MOST_WORDS)
    }
}
