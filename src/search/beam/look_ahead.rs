//! A bounded space without its dead ends. Most orders under hard boundaries lead nowhere, and would crowd the others
//! out of any beam. So a state gets in only once a way from it to the end is known.
//!
//! Looking for one has a budget, and a state that passes it counts as dead. Hard boundaries thus cost little more than
//! soft ones, at any length and distortion limit. Under soft boundaries this passes every call on.

use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::bounded::Bounded;
use super::space::{DEAD_END, Move, Space, StateId};
use crate::job::Watch;
use crate::search::candidates::{PhraseId, Phrases};
use crate::search::sentence::Sentence;

/// Effort counts the moves that are tried. Listing a state's moves costs as much as this many.
const OPENING: usize = 16;
/// The states that may be opened from the start without getting any farther.
const START_STATES: usize = 1000;
/// The same from any later state. It gets one more for every four hypotheses of the beam.
const LATER_STATES: usize = 8;
/// The states that a whole stack may open, for each hypothesis of the beam.
const STACK_STATES: usize = 2;

#[derive(Default)]
pub(super) struct Workspace {
    /// Whether a state has a way to the end, where that is settled.
    finishes: HashMap<StateId, bool>,
    /// Moves to try, each with its [`Shape::rank`] and the state that it leaves.
    queue: BinaryHeap<(i32, StateId, PhraseId)>,
    parents: HashMap<StateId, StateId>,
}

pub(super) struct LookAhead<'a, S> {
    bounded: Bounded<'a, S>,
    is_hard: bool,
    phrases: &'a Phrases,
    watch: &'a Watch,
    beam: usize,
    /// What is left of this stack's effort.
    effort: usize,
    workspace: &'a mut Workspace,
}

/// A coverage, roughly: where its first gap starts, where its rightmost word ends, and how many words it has.
#[derive(Clone, Copy)]
struct Shape {
    first: i32,
    frontier: i32,
    words: i32,
}

impl Shape {
    /// It grows as gaps are filled and as the translated start of the sentence does, and falls with all else.
    fn rank(self) -> i32 {
        2 * (self.first - self.frontier) + self.words
    }

    fn after(self, start: i32, end: i32) -> Self {
        let first = if start == self.first { end } else { self.first };
        Self { first, frontier: self.frontier.max(end), words: self.words + end - start }
    }
}

impl<'a, S: Space> LookAhead<'a, S> {
    pub fn new(bounded: Bounded<'a, S>, sentence: &'a Sentence, workspace: &'a mut Workspace) -> Self {
        let Sentence { phrases, watch, settings, boundaries, .. } = sentence;
        let is_hard = boundaries.as_ref().is_some_and(|it| it.hard);
        Self { bounded, is_hard, phrases, watch, beam: settings.beam, effort: 0, workspace }
    }

    fn shape(&mut self, state: StateId) -> Shape {
        let blocks = self.bounded.blocks(state);
        Shape {
            first: blocks.clone().find(|block| block.start == 0).map_or(0, |block| block.end.into()),
            frontier: blocks.clone().map(|block| block.end.into()).max().unwrap_or(0),
            words: blocks.map(|block| block.len() as i32).sum(),
        }
    }

    /// Whether a way from `root` to the end turns up. The search gives up after `patience` states without progress.
    fn finishes(&mut self, root: StateId, patience: usize) -> bool {
        let (mut state, mut best_rank, mut left) = (root, i32::MIN, 0);
        self.workspace.queue.clear();
        self.workspace.parents.clear();
        self.workspace.parents.insert(root, DEAD_END);
        loop {
            let shape = self.shape(state);
            let Workspace { finishes, queue, parents } = &mut *self.workspace;
            if shape.words as usize == self.bounded.last_stack() || finishes.get(&state) == Some(&true) {
                let way = std::iter::successors(Some(state), |state| Some(parents[state]).filter(|&it| it != DEAD_END));
                finishes.extend(way.map(|state| (state, true)));
                return true;
            }
            if shape.rank() > best_rank {
                (best_rank, left) = (shape.rank(), patience * OPENING);
            }
            if left == 0 || self.effort == 0 || (parents.len() % 1024 == 0 && self.watch.check().is_err()) {
                finishes.insert(root, false);
                return false;
            }
            self.bounded.phrases(state, |phrase| {
                let span = self.phrases.hull(phrase);
                queue.push((shape.after(span.start.into(), span.end.into()).rank(), state, phrase));
            });
            let mut spent = OPENING;
            state = loop {
                let Some((_, from, phrase)) = queue.pop() else {
                    finishes.extend(parents.keys().map(|&state| (state, false)));
                    return false;
                };
                spent += 1;
                let next = self.bounded.follow(from, phrase);
                if next != DEAD_END && finishes.get(&next) != Some(&false) && parents.try_insert(next, from).is_ok() {
                    break next;
                }
            };
            (left, self.effort) = (left.saturating_sub(spent), self.effort.saturating_sub(spent));
        }
    }
}

impl<S: Space> Space for LookAhead<'_, S> {
    fn last_stack(&self) -> usize {
        self.bounded.last_stack()
    }

    fn start(&mut self) -> StateId {
        let start = self.bounded.start();
        if self.is_hard {
            self.workspace.finishes.clear();
            self.effort = usize::MAX;
            self.finishes(start, START_STATES + self.beam);
        }
        start
    }

    #[inline]
    fn moves(&mut self, state: StateId, visit: impl FnMut(usize, Move)) {
        if !self.is_hard || self.workspace.finishes.get(&state) == Some(&true) {
            self.bounded.moves(state, visit);
        }
    }

    fn next_stack(&mut self) {
        self.effort = (LATER_STATES + STACK_STATES * self.beam) * OPENING;
        // States that have been looked at must keep their numbers.
        if !self.is_hard {
            self.bounded.next_stack();
        }
    }

    #[inline]
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        let next = self.bounded.follow(state, phrase);
        if !self.is_hard || next == DEAD_END {
            return next;
        }
        let known = self.workspace.finishes.get(&next).copied();
        if known.unwrap_or_else(|| self.finishes(next, LATER_STATES + self.beam / 4)) { next } else { DEAD_END }
    }
}
