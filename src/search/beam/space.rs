//! The source side of the search, as the beam sees it: states, and moves between them.

use crate::reorder::Orientations;
use crate::search::candidates::PhraseId;

/// Hypotheses in the same state have the same moves, at the same scores.
pub(super) type StateId = u32;

/// Where a move leads if it turns out to be forbidden.
pub(super) const DEAD_END: StateId = StateId::MAX;

/// Translating one source phrase next.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub phrase: PhraseId,
    /// The weighted scores that depend on the state and the phrase alone.
    pub score: f32,
    /// The score to expect from the state that it leads to.
    pub future_cost: f32,
    pub orientations: Orientations,
    /// The likely orientations of the move after it.
    pub then: Orientations,
}

/// The orders in which one sentence may be translated. Every state belongs to one stack of the beam, and every move
/// leads to a later stack; the last stack holds the finished states.
pub(super) trait Space {
    /// The stacks for each number of translated words.
    const ROWS: usize = 1;

    /// The number of the last stack.
    fn last_stack(&self) -> usize;

    /// Forgets all states, and returns the start state, which is in stack 0.
    fn start(&mut self) -> StateId;

    /// Visits the moves from `state`, each with the number of stacks that it advances by.
    fn moves(&mut self, state: StateId, visit: impl FnMut(usize, Move));

    /// Announces that from now on [`follow`](Self::follow) leads into a later stack than it has so far.
    fn next_stack(&mut self) {}

    /// The state after one of `state`'s moves, or [`DEAD_END`].
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId;
}

/// Any space behind dynamic calls, so that a rare wrapper needs only one copy of the beam.
pub(super) trait AnySpace {
    fn last_stack(&self) -> usize;
    fn start(&mut self) -> StateId;
    fn moves(&mut self, state: StateId, visit: &mut dyn FnMut(usize, Move));
    fn next_stack(&mut self);
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId;
}

impl<S: Space> AnySpace for S {
    fn last_stack(&self) -> usize {
        Space::last_stack(self)
    }

    fn start(&mut self) -> StateId {
        Space::start(self)
    }

    fn moves(&mut self, state: StateId, visit: &mut dyn FnMut(usize, Move)) {
        Space::moves(self, state, visit);
    }

    fn next_stack(&mut self) {
        Space::next_stack(self);
    }

    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        Space::follow(self, state, phrase)
    }
}
