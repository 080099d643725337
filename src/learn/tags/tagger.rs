//! The tagger, and the sources that it may learn from.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::classes::Classes;
use super::features;
use super::given::{self, spell};
use super::perceptron::{Example, Perceptron};
use super::scheme::{Scheme, TagId};
use super::treebank::{self, tag_of, untagged};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::store::{Container, Writer};
use crate::text::conllu::read_treebank;
use crate::text::{Corpus, RowSpool, WordId};

/// The most tags that a tagger may have.
const MAX_TAGS: usize = 4096;
/// A tagger that imitates a user's tags learns from about this many words.
const IMITATED_WORDS: usize = 400_000;

/// Where the tags of a training text come from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tags {
    /// Word classes, induced from the text itself.
    #[default]
    Classes,
    /// A tagger learned from this CoNLL-U file.
    Treebank(PathBuf),
    /// This file, with a line for each sentence and a tag for each token.
    File(PathBuf),
}

impl Tags {
    /// The tags of `corpus`, where no tagger is needed afterwards.
    pub(crate) fn of(&self, corpus: &Corpus, scheme: Scheme, job: &Job) -> Result<Corpus> {
        match self {
            Self::File(path) => Ok(given::spelt(&given::read_tags(path, corpus)?, scheme.length)),
            _ => Ok(Tagger::learn(corpus, self, scheme, job)?.1),
        }
    }
}

/// Gives each word a tag. Tags are in upper case, whatever they were in the treebank.
///
/// It reads tokenised text, cased or not, with or without Moses's escapes, and with contractions whole or split.
#[derive(Clone)]
pub struct Tagger {
    tags: Vec<String>,
    /// The length that tags were cut to, which also applies to tags that users give.
    length: Option<usize>,
    method: Method,
}

#[derive(Clone)]
enum Method {
    Perceptron(Perceptron),
    Classes(Classes),
}

impl Tagger {
    /// Learns from a CoNLL-U treebank, by the options `source-tagset` and `source-tag-length`.
    pub fn train(treebank: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::from_treebank(treebank.as_ref(), Scheme::source(options), &Job::new(options))
    }

    /// The tag of each word of a sentence.
    pub fn tag(&self, words: &[impl AsRef<str>]) -> Vec<&str> {
        self.tag_ids(words).into_iter().map(|tag| self.tags[usize::from(tag)].as_str()).collect()
    }

    /// Every tag that it can give.
    pub fn tags(&self) -> &[String] {
        &self.tags
    }

    /// The share of a treebank's words that get their own tag, in the column `source-tagset`. Words that have none
    /// there are not counted.
    pub fn accuracy(&self, treebank: impl AsRef<Path>, options: &Options) -> Result<f64> {
        let (path, tagset) = (treebank.as_ref(), Scheme::source(options).tagset);
        let (mut right, mut all) = (0, 0);
        for tree in read_treebank(path)? {
            let forms: Vec<_> = tree.words.iter().map(|word| &word.form).collect();
            for (word, guess) in tree.words.iter().zip(self.tag(&forms)) {
                let Some(tag) = tag_of(word, tagset) else { continue };
                right += usize::from(self.spell(tag) == guess);
                all += 1;
            }
        }
        if all == 0 { Err(untagged(path, tagset)) } else { Ok(right as f64 / all as f64) }
    }

    /// A tagger for the language of `corpus`, and the tags of `corpus`.
    pub(crate) fn learn(corpus: &Corpus, tags: &Tags, scheme: Scheme, job: &Job) -> Result<(Self, Corpus)> {
        let tagger = match tags {
            Tags::Treebank(path) => Self::from_treebank(path, scheme, job)?,
            Tags::File(path) => return Self::imitate(corpus, &given::read_tags(path, corpus)?, scheme, job),
            Tags::Classes => Self::of_classes(corpus, scheme.classes, job)?,
        };
        let tags = tagger.tag_corpus(corpus, job)?;
        Ok((tagger, tags))
    }

    /// One that gives at most `count` classes of the words of `corpus`.
    pub(crate) fn of_classes(corpus: &Corpus, count: usize, job: &Job) -> Result<Self> {
        let classes = Classes::induce(corpus, count, job)?;
        let tags = (0..classes.count()).map(|class| format!("C{class}")).collect();
        Ok(Self { tags, length: None, method: Method::Classes(classes) })
    }

    fn from_treebank(path: &Path, scheme: Scheme, job: &Job) -> Result<Self> {
        let (tags, examples) = treebank::examples(path, scheme)?;
        Self::from_examples(tags, &examples, scheme, job).map_err(|error| error.in_file(path))
    }

    /// The same for `given` tags. They are used as they are, and the tagger learns them for text that has none.
    pub(crate) fn imitate(corpus: &Corpus, given: &Corpus, scheme: Scheme, job: &Job) -> Result<(Self, Corpus)> {
        let tags = given::spelt(given, scheme.length);
        let step = corpus.sentences.items().len().div_ceil(IMITATED_WORDS).max(1);
        let sample = corpus.sentences.iter().zip(tags.sentences.iter()).step_by(step);
        let examples: Vec<_> = sample
            .map(|(words, tags)| {
                let words = words.iter().map(|&word| corpus.words.word(word));
                vec![Example::new(words.zip(tags.iter().map(|&tag| tag as TagId)))]
            })
            .collect();
        let names = tags.words.words().map(str::to_owned).collect();
        Ok((Self::from_examples(names, &examples, scheme, job)?, tags))
    }

    fn from_examples(tags: Vec<String>, examples: &[Vec<Example>], scheme: Scheme, job: &Job) -> Result<Self> {
        if !(1..=MAX_TAGS).contains(&tags.len()) {
            let problem = format!("there are {} different tags, not 1 to {MAX_TAGS}", tags.len());
            return Err(Error::limit(problem, "check that they are tags, or cut them with `source-tag-length`"));
        }
        let method = Method::Perceptron(Perceptron::train(examples, tags.len(), job)?);
        Ok(Self { tags, length: scheme.length, method })
    }

    /// Each id is below the number of tags.
    pub(crate) fn tag_ids(&self, words: &[impl AsRef<str>]) -> Vec<TagId> {
        let words = words.iter().map(AsRef::as_ref);
        match &self.method {
            Method::Perceptron(perceptron) => perceptron.tag(&features::describe(words), self.tags.len()),
            Method::Classes(classes) => words.map(|word| classes.of(word).min(self.tags.len() as TagId - 1)).collect(),
        }
    }

    pub(crate) fn tag_corpus(&self, corpus: &Corpus, job: &Job) -> Result<Corpus> {
        const BATCH: usize = 4096;
        let count = corpus.sentences.len();
        let stage = job.stage("tagging", Some(count as u64));
        let mut tags = Corpus::default();
        let ids: Vec<WordId> = self.tags.iter().map(|tag| tags.words.intern(tag)).collect();
        let mut spool = RowSpool::new(job);
        for start in (0..count).step_by(BATCH) {
            let tag = |sentence: usize| {
                self.tag_ids(&corpus.sentences[sentence].iter().map(|&id| corpus.words.word(id)).collect::<Vec<_>>())
            };
            let batch: Vec<_> = (start..count.min(start + BATCH)).into_par_iter().map(tag).collect();
            spool.append(&batch.iter().map(|row| row.iter().map(|&tag| ids[usize::from(tag)])).collect())?;
            stage.advance(batch.len() as u64)?;
        }
        Ok(Corpus { sentences: spool.finish()?, ..tags })
    }

    /// A tag from elsewhere as this tagger would spell it: in upper case, and cut as its own were.
    pub(crate) fn spell(&self, tag: &str) -> String {
        spell(tag, self.length)
    }

    pub(crate) fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.value(name, &(&self.tags, self.length, matches!(self.method, Method::Classes(_))))?;
        match &self.method {
            Method::Perceptron(perceptron) => perceptron.save(writer, name),
            Method::Classes(classes) => classes.save(writer, name),
        }
    }

    pub(crate) fn load(container: &Container, name: &str) -> Result<Self> {
        let (tags, length, induced): (Vec<String>, _, bool) = container.value(name)?;
        if !(1..=MAX_TAGS).contains(&tags.len()) {
            return Err(container.damaged(name));
        }
        let method = match induced {
            true => Method::Classes(Classes::load(container, name)?),
            false => Method::Perceptron(Perceptron::load(container, name)?),
        };
        Ok(Self { tags, length, method })
    }
}
