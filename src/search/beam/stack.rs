//! One stack of the beam while it is filled: recombination, and the score that a newcomer must beat.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashTable;

use super::context::Context;
use super::space::StateId;
use crate::features::Scoring;
use crate::options::search::MAX_BEAM;
use crate::search::candidates::Scores;
use crate::search::forest::Edge;
use crate::search::rank::{from_ordered, ordered};

/// A partial translation.
#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    pub score: f32,
    /// The score plus what is expected of the rest, by which hypotheses compete.
    pub rank: f32,
    pub state: StateId,
    pub context: Context,
    /// The best way here.
    pub edge: Edge,
}

/// How hard a stack is pruned. One number sets it all, and the wider the beam the less any bound bites.
#[derive(Clone, Copy, Default)]
pub(super) struct Pruning {
    /// The most hypotheses that stay.
    pub beam: usize,
    /// How far below the best a hypothesis may rank and stay. It spends the beam where the choice is hard.
    pub threshold: f32,
    /// The most that context is expected to add to an option's estimate.
    pub optimism: f32,
}

impl Pruning {
    /// The constants were chosen on a development set, by mean model score against work.
    pub fn new(beam: usize, threshold: Option<f32>, scoring: &Scoring) -> Self {
        let size = beam as f32;
        // Scores are in no fixed unit, so bounds follow the size of the weights.
        let scale = scoring.scale().max(10.0 * scoring.context_scale());
        let threshold =
            if beam < MAX_BEAM { threshold.unwrap_or(scale * (0.6 + 0.07 * size.sqrt())) } else { f32::INFINITY };
        Self { beam, threshold, optimism: scoring.context_scale() * (0.5 + size.ln() / 3.0) }
    }
}

#[derive(Default)]
pub(super) struct Stack {
    pub hypotheses: Vec<Hypothesis>,
    /// The ways that lost in recombination, each with its hypothesis's index, if they are wanted.
    pub losers: Vec<(u32, Edge)>,
    /// Nothing ranked at or below this can stay.
    pub cutoff: f32,
    best_rank: f32,
    pruning: Pruning,
    keep_losers: bool,
    /// The best `beam` ranks that hypotheses arrived with. A rank that improves later stays as it was, so the
    /// cutoff is never too high.
    best_ranks: BinaryHeap<Reverse<u32>>,
    by_state: HashTable<(u32, u32)>,
}

impl Stack {
    pub fn reset(&mut self, pruning: Pruning, keep_losers: bool) {
        self.hypotheses.clear();
        self.losers.clear();
        self.best_ranks.clear();
        self.by_state.clear();
        (self.cutoff, self.best_rank) = (f32::NEG_INFINITY, f32::NEG_INFINITY);
        (self.pruning, self.keep_losers) = (pruning, keep_losers);
    }

    /// Whether anything may have been turned away.
    pub fn is_full(&self) -> bool {
        self.cutoff > f32::NEG_INFINITY
    }

    /// Adds a hypothesis ranked above the cutoff. It recombines with one that has the same state, context and
    /// forward reordering scores, since their futures are the same.
    #[inline]
    pub fn add(&mut self, new: Hypothesis, options: &[Scores]) {
        let last = &options[new.edge.option as usize];
        let key = (u64::from(new.state) << 32 | u64::from(new.context)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let key = (key >> 32) as u32 ^ last.forward_hash;
        let hash = |key: u32| u64::from(key).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.best_rank = self.best_rank.max(new.rank);
        // Where there are few hypotheses they all stay, so that short inputs get full n-best lists.
        if self.hypotheses.len() > self.pruning.beam / 4 {
            self.cutoff = self.cutoff.max(self.best_rank - self.pruning.threshold);
        }
        let same = |&(other, index): &(u32, u32)| {
            let old = &self.hypotheses[index as usize];
            other == key
                && (old.state, old.context) == (new.state, new.context)
                && options[old.edge.option as usize].forward == last.forward
        };
        if let Some(&(_, index)) = self.by_state.find(hash(key), same) {
            let old = &mut self.hypotheses[index as usize];
            let loser = if new.score > old.score { std::mem::replace(old, new) } else { new };
            if self.keep_losers {
                self.losers.push((index, loser.edge));
            }
            return;
        }
        self.by_state.insert_unique(hash(key), (key, self.hypotheses.len() as u32), |&(key, _)| hash(key));
        self.hypotheses.push(new);
        if self.best_ranks.len() < self.pruning.beam {
            self.best_ranks.push(Reverse(ordered(new.rank)));
        } else if let Some(mut worst) = self.best_ranks.peek_mut() {
            *worst = Reverse(ordered(new.rank));
        }
        if let (true, Some(&Reverse(worst))) = (self.best_ranks.len() == self.pruning.beam, self.best_ranks.peek()) {
            self.cutoff = self.cutoff.max(from_ordered(worst));
        }
    }

    /// The indices of the hypotheses that stay, grouped by state and best first within a group.
    pub fn survivors(&self, order: &mut Vec<(u64, u32)>) {
        order.clear();
        let kept = (0..).zip(&self.hypotheses).filter(|(_, hypothesis)| hypothesis.rank >= self.cutoff);
        order.extend(kept.map(|(index, kept)| (u64::from(kept.state) << 32 | u64::from(!ordered(kept.rank)), index)));
        if order.len() > self.pruning.beam {
            order.select_nth_unstable_by_key(self.pruning.beam, |&(key, index)| (key as u32, index));
            order.truncate(self.pruning.beam);
        }
        order.sort_unstable();
    }
}
