//! Which n-grams and words are too rare for a model that is being estimated.

use super::state::{MARKERS, UNKNOWN};
use crate::error::{Error, Result, quoted};
use crate::options::Options;
use crate::options::lm::PRUNE;
use crate::text::{Corpus, WordId};

/// The default leaves nothing out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cutoffs {
    counts: Vec<u32>,
    pooled: u32,
}

impl Cutoffs {
    /// Leaves out the n-grams seen at most as often as `counts` say, for each order from 1. The highest count so far
    /// holds for each longer order, so that whatever is kept has its context and its suffix.
    pub fn new(counts: &[u32]) -> Self {
        Self { counts: counts.to_vec(), pooled: 0 }
    }

    /// Also reads each word seen at most `count` times as `<unk>`, which so gets their mass and their n-grams.
    pub fn pooling(self, count: u32) -> Self {
        Self { pooled: count, ..self }
    }

    /// As the option `prune` says.
    pub fn of_options(options: &Options) -> Result<Self> {
        let text: String = options.get(PRUNE);
        let counts = text.split([',', ' ']).filter(|count| !count.is_empty()).map(|count| count.parse().ok());
        let counts = counts.collect::<Option<Vec<_>>>().filter(|counts| !counts.is_empty() && counts.is_sorted());
        counts.map(|counts| Self::new(&counts)).ok_or_else(|| {
            let problem = format!("option `{}` cannot be {}", PRUNE.name(), quoted(&text));
            Error::invalid(problem, "give counts that never fall, such as 0,0,1")
        })
    }

    /// The count at or below which an n-gram of `length` words is left out.
    pub(super) fn of(&self, length: usize) -> u32 {
        self.counts.iter().take(length).copied().max().unwrap_or(0)
    }

    /// The id under which each word of `corpus` is counted: its own after the markers', or that of `<unk>`.
    pub(super) fn counted_ids(&self, corpus: &Corpus) -> Vec<WordId> {
        let mut counts = vec![0u32; corpus.words.len()];
        corpus.sentences.items().iter().for_each(|&word| counts[word as usize] += 1);
        let ids = MARKERS.len() as WordId..;
        ids.zip(counts).map(|(id, count)| if count > self.pooled { id } else { UNKNOWN }).collect()
    }
}
