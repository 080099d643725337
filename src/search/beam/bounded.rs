//! Any space of the beam, with each move charged for the boundaries that it violates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::space::{DEAD_END, Move, Space, StateId};
use crate::job::Watch;
use crate::reorder::boundaries::Bracketing;
use crate::search::boundaries::Constraint;
use crate::search::candidates::{PhraseId, Phrases};
use crate::search::interner::Interner;
use crate::search::sentence::Sentence;

/// The states that may be opened in looking for a way to finish under hard boundaries: from the start, for each word;
/// and, for each hypothesis of the beam, from one later state and from all the states of one stack.
const START_EFFORT: usize = 2000;
const STATE_EFFORT: usize = 4;
const STACK_EFFORT: usize = 20;

#[derive(Default)]
pub(super) struct Workspace {
    /// Each is a state of the inner space, and then a bracketing.
    states: Interner,
    bracketing: Bracketing,
    /// Under hard boundaries, whether a state is known to have a way to the end, or known not to.
    finishes: HashMap<StateId, bool>,
}

pub(super) struct Bounded<'a, S> {
    inner: &'a mut S,
    constraint: &'a Constraint<'a>,
    phrases: &'a Phrases,
    watch: &'a Watch,
    beam: usize,
    /// What is left of this stack's effort.
    effort: usize,
    workspace: &'a mut Workspace,
}

impl<'a, S: Space> Bounded<'a, S> {
    pub fn new(
        inner: &'a mut S,
        sentence: &'a Sentence,
        constraint: &'a Constraint,
        workspace: &'a mut Workspace,
    ) -> Self {
        let Sentence { phrases, watch, settings, .. } = sentence;
        Self { inner, constraint, phrases, watch, beam: settings.beam, effort: 0, workspace }
    }

    /// Puts `state`'s bracketing in the workspace, and returns its inner state.
    #[inline]
    fn open(&mut self, state: StateId) -> StateId {
        let packed = self.workspace.states.get(state);
        self.workspace.bracketing.unpack(&packed[1..]);
        packed[0]
    }

    /// The number of an inner state with the bracketing in the workspace.
    #[inline]
    fn close(&mut self, inner: StateId) -> StateId {
        self.workspace.states.intern(|packed| {
            packed.push(inner);
            self.workspace.bracketing.pack(packed);
        })
    }

    /// The state after a move, unless the move is forbidden.
    #[inline]
    fn after(&mut self, state: StateId, phrase: PhraseId) -> Option<StateId> {
        let (inner, mut allowed) = (self.open(state), true);
        let (constraint, span) = (self.constraint, self.constraint.flip(self.phrases.hull(phrase)));
        self.workspace.bracketing.push(span, |settled| allowed &= !constraint.forbids(constraint.flip(settled)));
        let inner = if allowed { self.inner.follow(inner, phrase) } else { DEAD_END };
        (inner != DEAD_END).then(|| self.close(inner))
    }

    /// Whether a way from `state` to the end turns up within `effort`. Most orders under hard boundaries are dead
    /// ends, and would crowd the others out of any beam.
    fn finishes(&mut self, state: StateId, effort: usize) -> bool {
        if let Some(&known) = self.workspace.finishes.get(&state) {
            return known;
        }
        let words = usize::from(self.phrases.all.iter().map(|phrase| phrase.span.end).max().unwrap_or(0));
        self.open(state);
        // States with few blocks are the nearest to monotone, and few, so they go first.
        let rank = |bracketing: &Bracketing| (Reverse(bracketing.blocks()), bracketing.words());
        let mut queue = BinaryHeap::from([(rank(&self.workspace.bracketing), state)]);
        let (mut parents, mut phrases) = (HashMap::<_, _>::from([(state, None)]), Vec::new());
        for opened in 0.. {
            let Some(((_, translated), next)) = queue.pop() else { break };
            if translated == words || self.workspace.finishes.get(&next) == Some(&true) {
                let way = std::iter::successors(Some(next), |state| parents[state]);
                self.workspace.finishes.extend(way.map(|state| (state, true)));
                return true;
            }
            if opened >= effort || (opened % 1024 == 1023 && self.watch.check().is_err()) {
                return false;
            }
            self.effort = self.effort.saturating_sub(1);
            let inner = self.open(next);
            self.inner.moves(inner, |_, step| phrases.push(step.phrase));
            for phrase in phrases.drain(..) {
                let Some(after) = self.after(next, phrase) else { continue };
                let known = self.workspace.finishes.get(&after).copied();
                if known != Some(false) && parents.try_insert(after, Some(next)).is_ok() {
                    let rank = if known.is_some() { (Reverse(0), 0) } else { rank(&self.workspace.bracketing) };
                    queue.push((rank, after));
                }
            }
        }
        self.workspace.finishes.extend(parents.into_keys().map(|state| (state, false)));
        false
    }
}

impl<S: Space> Space for Bounded<'_, S> {
    fn last_stack(&self) -> usize {
        self.inner.last_stack()
    }

    fn start(&mut self) -> StateId {
        self.workspace.states.clear();
        self.workspace.finishes.clear();
        self.workspace.bracketing = Bracketing::default();
        let inner = self.inner.start();
        let start = self.close(inner);
        if self.constraint.hard && !self.finishes(start, START_EFFORT * self.last_stack()) {
            self.workspace.finishes.insert(start, false);
        }
        start
    }

    #[inline]
    fn moves(&mut self, state: StateId, mut visit: impl FnMut(usize, Move)) {
        if self.constraint.hard && self.workspace.finishes.get(&state) != Some(&true) {
            return;
        }
        let inner = self.open(state);
        let (constraint, phrases, bracketing) = (self.constraint, self.phrases, &self.workspace.bracketing);
        self.inner.moves(inner, |advance, step| {
            let span = phrases.hull(step.phrase);
            if !constraint.forbids(span) {
                let gain = bracketing.gain(constraint.flip(span), |span| constraint.score(constraint.flip(span)));
                visit(advance, Move { score: step.score + gain, ..step });
            }
        });
    }

    fn next_stack(&mut self) {
        self.effort = STACK_EFFORT * self.beam;
        // Hard boundaries look ahead, so their states must keep their numbers.
        if !self.constraint.hard {
            self.inner.next_stack();
            self.workspace.states.forget();
        }
    }

    #[inline]
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        let effort = self.effort.min(STATE_EFFORT * self.beam);
        let next = self.after(state, phrase);
        next.filter(|&next| !self.constraint.hard || self.finishes(next, effort)).unwrap_or(DEAD_END)
    }
}
