//! A host's own models, as named features of ours.
//!
//! They are added to [`Options`](crate::Options), so they apply to translating, tuning and training alike. A tuned model remembers
//! their weights by name. Words are the model's tokens. Callbacks run on any of a call's threads, several at once, and
//! should give the same answer to the same question.
//!
//! ```
//! let mut options = chiasm::Options::new();
//! options.add_phrase_scorer("Balance", &[0.1], |source, target, values| {
//!     values[0] = -(source.words.len().abs_diff(target.len()) as f32);
//!     Ok(())
//! })?;
//! # Ok::<(), chiasm::Error>(())
//! ```

use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};

/// Larger values could overflow a sentence's total.
const LARGEST_VALUE: f32 = 1e9;

/// What a callback returns. An error ends the sentence with [`ErrorKind::Callback`].
pub type Outcome<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Some words of the sentence that is being translated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SourcePhrase<'a> {
    /// The whole sentence; for a lattice, the words of all arcs.
    pub sentence: &'a [&'a str],
    /// The phrase's words.
    pub words: &'a [&'a str],
    /// Their positions in the sentence. They are consecutive, unless a graph has put the words together.
    pub positions: &'a [usize],
}

/// Takes the translations that an option source has for one phrase.
#[derive(Debug)]
pub struct Proposals {
    values: usize,
    pub(crate) all: Vec<(String, Vec<f32>)>,
}

impl Proposals {
    pub(crate) fn new(values: usize) -> Self {
        Self { values, all: Vec::new() }
    }

    /// Adds a translation, as raw text, with a value for each of the feature's weights.
    pub fn add(&mut self, translation: &str, values: &[f32]) -> Result<()> {
        if values.len() != self.values {
            let problem = format!("the feature has {} weights, and {} values are given", self.values, values.len());
            return Err(Error::invalid(problem, "give one value for each weight"));
        }
        self.all.push((translation.to_owned(), values.to_vec()));
        Ok(())
    }
}

/// Scores a translation word by word from the left, as a language model does.
///
/// A state is plain bytes, aligned to 8, and hypotheses recombine only where theirs are equal. States to fill come
/// zeroed. A state of all zeros stands for an unknown context: phrases are scored from it to guide the search, and
/// those scores are no part of any result.
pub trait TargetScorer: Send + Sync {
    /// The number of bytes in a state.
    fn state_size(&self) -> usize;

    /// Fills the state in which a translation of `sentence` starts.
    fn start(&self, sentence: &[&str], state: &mut [u8]) -> Outcome;

    /// The score of `word` after `state`, or without a word, of ending there. It fills the `next` state.
    fn step(&self, state: &[u8], word: Option<&str>, next: &mut [u8]) -> Outcome<f32>;
}

type PhraseScorer = dyn Fn(&SourcePhrase<'_>, &[&str], &mut [f32]) -> Outcome + Send + Sync;
pub(crate) type OptionSource = dyn Fn(&SourcePhrase<'_>, &mut Proposals) -> Outcome + Send + Sync;

#[derive(Clone)]
pub(crate) enum Callback {
    PhraseScorer(Arc<PhraseScorer>),
    OptionSource { propose: Arc<OptionSource>, longest: usize },
    TargetScorer(Arc<dyn TargetScorer>),
}

#[derive(Clone)]
pub(crate) struct HostFeature {
    pub name: String,
    /// For a model that has none under this name.
    pub weights: Vec<f32>,
    pub callback: Callback,
}

impl HostFeature {
    /// What its callback returned, with a failure as our error.
    pub fn answer<T>(&self, outcome: Outcome<T>) -> Result<T> {
        outcome.map_err(|cause| self.fault(format!("failed: {cause}"), "mend it, and translate the sentence again"))
    }

    pub fn check(&self, values: &[f32]) -> Result<()> {
        match values.iter().find(|value| !(-LARGEST_VALUE..=LARGEST_VALUE).contains(*value)) {
            Some(value) => Err(self.fault(format!("gave {value}"), "give numbers within a billion of 0")),
            None => Ok(()),
        }
    }

    fn fault(&self, problem: String, cure: &str) -> Error {
        Error::new(ErrorKind::Callback, format!("the callback of feature `{}` {problem}", self.name), cure)
    }
}
