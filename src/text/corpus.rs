//! Tokenised text as word ids. The sentences of a large text lie in temporary files, and its vocabulary in memory.

use std::path::Path;

use super::{RowSpool, Rows, Vocabulary, WordId};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::store::{Container, Plain, WordList, Writer};

/// Sentences of one language.
#[derive(Clone, Default)]
pub(crate) struct Corpus {
    pub words: Vocabulary,
    pub sentences: Rows<WordId>,
}

impl Corpus {
    /// The number of running words.
    pub fn size(&self) -> usize {
        self.sentences.items().len()
    }

    /// How often each word occurs.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.words.len()];
        self.sentences.iter().flatten().for_each(|&word| counts[word as usize] += 1);
        counts
    }

    /// For a corpus in memory.
    pub fn push<'a>(&mut self, sentence: impl IntoIterator<Item = &'a str>) {
        self.sentences.push(sentence.into_iter().map(|word| self.words.intern(word)));
    }

    /// Other sentences of the same words.
    pub fn with_sentences(&self, sentences: Rows<WordId>) -> Self {
        Self { words: self.words.clone(), sentences }
    }

    pub fn reversed_if(&self, wanted: bool, job: &Job) -> Result<Self> {
        Ok(if wanted { self.with_sentences(self.sentences.reversed(job)?) } else { self.clone() })
    }

    /// The sentences that are `kept`, in a vocabulary of their words alone.
    pub fn part(&self, kept: &[bool], job: &Job) -> Result<Self> {
        let mut part = CorpusSpool::new(job);
        part.append(self, |_, sentence| kept[sentence])?;
        part.finish()
    }

    /// The sentences of `sample`. Words keep their ids.
    pub fn sampled(&self, sample: Sample, job: &Job) -> Result<Self> {
        Ok(self.with_sentences(sample.of(&self.sentences, job)?))
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        WordList::new(self.words.words())?.save(writer, &format!("{name}.words"))?;
        self.sentences.save(writer, name)
    }

    /// `container` must have been verified.
    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let mut words = Vocabulary::default();
        WordList::load(container, &format!("{name}.words"))?.words().for_each(|word| _ = words.intern(word));
        Ok(Self { words, sentences: Rows::load(container, name)? })
    }
}

/// A corpus that is put together from others.
pub(crate) struct CorpusSpool {
    words: Vocabulary,
    sentences: RowSpool<WordId>,
}

impl CorpusSpool {
    pub fn new(job: &Job) -> Self {
        Self { words: Vocabulary::default(), sentences: RowSpool::new(job) }
    }

    /// Adds those sentences of `more` that are `wanted`, which is also told each one's index.
    pub fn append(&mut self, more: &Corpus, wanted: impl Fn(&[WordId], usize) -> bool) -> Result<()> {
        let (mut ids, mut row) = (vec![None; more.words.len()], Vec::new());
        for (_, sentence) in more.sentences.iter().enumerate().filter(|&(index, sentence)| wanted(sentence, index)) {
            let id =
                |&word: &WordId| *ids[word as usize].get_or_insert_with(|| self.words.intern(more.words.word(word)));
            row.clear();
            row.extend(sentence.iter().map(id));
            self.sentences.push(&row)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Corpus> {
        Ok(Corpus { words: self.words, sentences: self.sentences.finish()? })
    }
}

/// Evenly spread sentences of a text, for a learner that gains little from more.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    wanted: u128,
    size: u128,
}

impl Sample {
    /// About `wanted` of a text's `size`, in any unit, or all of a text that has no more.
    pub fn new(wanted: usize, size: usize) -> Self {
        Self { wanted: wanted.min(size).max(1) as u128, size: size.max(1) as u128 }
    }

    pub fn has(self, sentence: usize) -> bool {
        sentence as u128 * self.wanted % self.size < self.wanted
    }

    pub fn of<T: Plain>(self, rows: &Rows<T>, job: &Job) -> Result<Rows<T>> {
        if self.wanted == self.size { Ok(rows.clone()) } else { rows.part(|row| self.has(row), job) }
    }
}

/// Sentence pairs; both sides have the same number of sentences.
#[derive(Clone, Default)]
pub(crate) struct Bitext {
    pub source: Corpus,
    pub target: Corpus,
}

impl Bitext {
    /// The source's sentences and the target's.
    pub fn sentences(&self) -> [&Rows<WordId>; 2] {
        [&self.source.sentences, &self.target.sentences]
    }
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
