//! Tokenised text in memory, as word ids.

use std::path::Path;

use super::{Lines, Vocabulary, WordId, words};
use crate::error::{Error, Result};

/// Rows of any length in one allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<T> {
    items: Vec<T>,
    /// Row `i` is `items[offsets[i]..offsets[i + 1]]`.
    offsets: Vec<usize>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { items: Vec::new(), offsets: vec![0] }
    }
}

impl<T> Rows<T> {
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.offsets.push(self.items.len());
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.offsets.truncate(1);
    }

    /// Reverses each row.
    pub fn reverse(&mut self) {
        self.offsets.windows(2).for_each(|ends| self.items[ends[0]..ends[1]].reverse());
    }

    /// Every row's items, end to end.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.offsets.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T> std::ops::Index<usize> for Rows<T> {
    type Output = [T];

    fn index(&self, row: usize) -> &[T] {
        &self.items[self.offsets[row]..self.offsets[row + 1]]
    }
}

impl<T, R: IntoIterator<Item = T>> FromIterator<R> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Self::default();
        rows.into_iter().for_each(|row| all.push(row));
        all
    }
}

/// Sentences of one language.
#[derive(Clone, Default)]
pub(crate) struct Corpus {
    pub words: Vocabulary,
    pub sentences: Rows<WordId>,
}

impl Corpus {
    /// Reads tokenised lines.
    pub fn read(mut lines: Lines) -> Result<Self> {
        let mut corpus = Self::default();
        while lines.advance()? {
            corpus.push(words(lines.line()));
        }
        Ok(corpus)
    }

    pub fn reverse_if(&mut self, wanted: bool) {
        if wanted {
            self.sentences.reverse();
        }
    }

    pub fn push<'a>(&mut self, sentence: impl IntoIterator<Item = &'a str>) {
        self.sentences.push(sentence.into_iter().map(|word| self.words.intern(word)));
    }
}

/// Sentence pairs; both sides have the same number of sentences.
#[derive(Clone, Default)]
pub(crate) struct Bitext {
    pub source: Corpus,
    pub target: Corpus,
}

/// Checks that two files which go together line by line, each given with its line count, are equally long.
pub(crate) fn check_line_counts(first: (&Path, usize), second: (&Path, usize)) -> Result<()> {
    if first.1 == second.1 {
        return Ok(());
    }
    let problem = format!("{} has {} lines, but {} has {}", first.0.display(), first.1, second.0.display(), second.1);
    Err(Error::format(problem, "give files that match line by line"))
}

/// The item that occurs most often; the least of them, if several do.
pub(crate) fn commonest<T: Ord + Clone>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).min_by_key(|same| std::cmp::Reverse(same.len())).map(|same| same[0].clone())
}
