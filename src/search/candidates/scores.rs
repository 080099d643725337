//! What a search reads of translation options.

use std::ops::Range;

use crate::lm::{LanguageModel, State};
use crate::reorder::{Direction, Orientations};
use crate::text::WordId;

pub(crate) type OptionId = u32;

/// Weighted reordering scores in one direction, by orientation: of all phrase-based models, and of all
/// hierarchical ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct ByOrientation(pub [[f32; 4]; 2]);

impl ByOrientation {
    #[inline(always)]
    pub fn at(&self, orientations: Orientations, direction: Direction) -> f32 {
        self.0[0][orientations.phrase as usize] + self.0[1][orientations.seen(true, direction) as usize]
    }
}

/// One option's weighted scores.
#[derive(Clone, Copy, Default)]
pub(crate) struct Scores {
    /// Every score but reordering, with the n-gram models' score of the phrase alone.
    pub estimate: f32,
    /// Equal for options whose forward scores are.
    pub forward_hash: u32,
    pub backward: ByOrientation,
    pub forward: ByOrientation,
}

/// The options of one source phrase, with what the search needs to know before opening them.
#[derive(Clone, Default)]
pub(crate) struct List {
    pub options: Range<OptionId>,
    /// The best estimate.
    pub estimate: f32,
    /// The best estimate plus backward score, by phrase and block orientation.
    best: [[f32; 4]; 4],
    /// Its place in the sieve, if it has one.
    pub in_sieve: Option<u32>,
}

impl List {
    /// `all` has the scores of every option.
    pub fn new(options: Range<OptionId>, all: &[Scores]) -> Self {
        let mut estimate = f32::NEG_INFINITY;
        let mut best = [[f32::NEG_INFINITY; 4]; 4];
        for scores in &all[options.start as usize..options.end as usize] {
            for (row, phrase) in best.iter_mut().zip(scores.backward.0[0]) {
                for (best, block) in row.iter_mut().zip(scores.backward.0[1]) {
                    *best = best.max(scores.estimate + phrase + block);
                }
            }
            estimate = estimate.max(scores.estimate);
        }
        Self { options, estimate, best, in_sieve: None }
    }

    #[inline(always)]
    pub fn best(&self, orientations: Orientations) -> f32 {
        self.best[orientations.phrase as usize][orientations.block_backward as usize]
    }
}

/// A phrase as one n-gram model scores it with no context.
#[derive(Clone, Copy)]
pub(crate) struct Alone<'a> {
    /// Each with its log probability.
    pub tokens: &'a [(WordId, f32)],
    /// The state after them.
    pub end: State,
}

impl Alone<'_> {
    /// What coming after `state` adds to the phrase's score, and the state after the phrase.
    #[inline(always)]
    pub fn after(self, lm: &LanguageModel, mut state: State, probes: &mut usize) -> (f32, State) {
        let mut gain = 0.0;
        for (written, &(word, alone)) in (1..).zip(self.tokens) {
            let log_prob;
            (log_prob, state) = lm.step(state, word);
            gain += log_prob - alone;
            *probes += 1;
            if lm.remembers_at_most(state, written) {
                return (gain, self.end);
            }
        }
        (gain, state)
    }
}
