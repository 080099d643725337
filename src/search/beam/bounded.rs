//! Any space of the beam, with each move charged for the boundaries that it violates.

use super::space::{DEAD_END, Move, Space, StateId};
use crate::reorder::Span;
use crate::reorder::boundaries::Bracketing;
use crate::search::boundaries::Constraint;
use crate::search::candidates::{PhraseId, Phrases};
use crate::search::interner::Interner;
use crate::search::sentence::Sentence;

#[derive(Default)]
pub(super) struct Workspace {
    /// Each is a state of the inner space, and then a bracketing.
    states: Interner,
    bracketing: Bracketing,
    /// What each phrase is charged for its own span.
    own: Vec<f32>,
}

pub(super) struct Bounded<'a, S> {
    inner: S,
    constraint: &'a Constraint<'a>,
    phrases: &'a Phrases,
    workspace: &'a mut Workspace,
}

impl<'a, S: Space> Bounded<'a, S> {
    pub fn new(inner: S, sentence: &'a Sentence, constraint: &'a Constraint, workspace: &'a mut Workspace) -> Self {
        let phrases = &*sentence.phrases;
        workspace.own.clear();
        workspace.own.extend((0..phrases.all.len() as PhraseId).map(|it| constraint.phrase_score(phrases.hull(it))));
        Self { inner, constraint, phrases, workspace }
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

    /// The blocks that `state` has translated.
    pub fn blocks(&mut self, state: StateId) -> impl Iterator<Item = Span> + Clone {
        self.open(state);
        self.workspace.bracketing.blocks().iter().map(|&block| self.constraint.flip(block))
    }

    /// Visits the phrases of `state`'s moves, without the work of scoring their joins.
    pub fn phrases(&mut self, state: StateId, mut visit: impl FnMut(PhraseId)) {
        let inner = self.open(state);
        let (constraint, phrases, bracketing) = (self.constraint, self.phrases, &self.workspace.bracketing);
        self.inner.moves(inner, |_, step| {
            if constraint.may_follow(bracketing, phrases.hull(step.phrase)) {
                visit(step.phrase);
            }
        });
    }
}

impl<S: Space> Space for Bounded<'_, S> {
    fn last_stack(&self) -> usize {
        self.inner.last_stack()
    }

    fn start(&mut self) -> StateId {
        self.workspace.states.clear();
        self.workspace.bracketing = Bracketing::default();
        let inner = self.inner.start();
        self.close(inner)
    }

    #[inline]
    fn moves(&mut self, state: StateId, mut visit: impl FnMut(usize, Move)) {
        let inner = self.open(state);
        let (constraint, phrases, Workspace { bracketing, own, .. }) =
            (self.constraint, self.phrases, &*self.workspace);
        self.inner.moves(inner, |advance, step| {
            let span = phrases.hull(step.phrase);
            if !constraint.hard || constraint.may_follow(bracketing, span) {
                let join = |span| constraint.join_score(constraint.flip(span));
                let gain = bracketing.gain(constraint.flip(span), own[step.phrase as usize], join);
                visit(advance, Move { score: step.score + gain, ..step });
            }
        });
    }

    fn next_stack(&mut self) {
        self.inner.next_stack();
        self.workspace.states.forget();
    }

    #[inline]
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        let (inner, mut allowed) = (self.open(state), true);
        let (constraint, span) = (self.constraint, self.constraint.flip(self.phrases.hull(phrase)));
        self.workspace.bracketing.push(span, |settled| allowed &= !constraint.forbids(constraint.flip(settled)));
        let inner = if allowed { self.inner.follow(inner, phrase) } else { DEAD_END };
        if inner == DEAD_END { DEAD_END } else { self.close(inner) }
    }
}
