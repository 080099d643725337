//! A required ending, which is what a caller's prefix is to a model that writes its target backwards.
//!
//! Hypotheses that have begun the ending would lose to those that are still free, so they have stacks of their own
//! (Hokamp and Liu 2017). Free ones are dropped once they have used up words that the ending needs.

use super::space::{DEAD_END, Move, Space, StateId};
use crate::search::candidates::{EndingPart, PhraseId, Phrases};
use crate::search::interner::Interner;

/// A state is the inner one, its stack there, how much of the ending is written, and a bit for each translated word.
pub(super) struct Ending<'a> {
    inner: &'a mut dyn super::space::AnySpace,
    phrases: &'a Phrases,
    parts: &'a [EndingPart],
    length: u32,
    states: Interner,
}

impl<'a> Ending<'a> {
    pub fn new(inner: &'a mut impl Space, phrases: &'a Phrases, length: usize) -> Self {
        Self { inner, phrases, parts: &phrases.ending_parts, length: length as u32, states: Interner::default() }
    }

    fn part(&self, phrase: PhraseId) -> Option<&'a EndingPart> {
        self.parts.get(phrase.checked_sub(self.parts.first()?.copy)? as usize)
    }

    fn original(&self, phrase: PhraseId) -> PhraseId {
        self.part(phrase).map_or(phrase, |part| part.original)
    }

    /// Whether the rest of the ending could be made of untranslated words, if each might serve more than once.
    fn is_in_reach(&self, written: u32, translated: &[u32]) -> bool {
        let is_free =
            |&word: &u16| translated.get(usize::from(word) / 32).is_none_or(|bits| bits >> (word % 32) & 1 == 0);
        let mut reached = vec![false; self.length as usize + 1];
        reached[written as usize] = true;
        for part in self.parts {
            if reached[part.from as usize] && !reached[part.to as usize] {
                reached[part.to as usize] = part.words.iter().all(is_free);
            }
        }
        reached[self.length as usize]
    }
}

impl Space for Ending<'_> {
    const ROWS: usize = 2;

    fn last_stack(&self) -> usize {
        2 * self.inner.last_stack() + 1
    }

    fn start(&mut self) -> StateId {
        self.states.clear();
        let inner = self.inner.start();
        self.states.intern(|packed| packed.extend([inner, 0, 0]))
    }

    fn moves(&mut self, state: StateId, mut visit: impl FnMut(usize, Move)) {
        let &[inner, stack, written, ..] = self.states.get(state) else { return };
        let (parts, length, left) = (self.parts, self.length, self.inner.last_stack() - stack as usize);
        self.inner.moves(inner, &mut |advance, step| {
            if written == 0 && advance < left {
                visit(2 * advance, step);
            }
            let key = |part: &EndingPart| (part.from, part.original);
            let first = parts.partition_point(|part| key(part) < (written, step.phrase));
            let own = parts[first..].iter().take_while(|part| key(part) == (written, step.phrase));
            for part in own.filter(|part| advance < left || part.to == length) {
                visit(2 * advance + usize::from(written == 0), Move { phrase: part.copy, ..step });
            }
        });
    }

    fn next_stack(&mut self) {
        self.inner.next_stack();
        self.states.forget();
    }

    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        let (mut next, original) = (self.states.get(state).to_vec(), self.original(phrase));
        next[1] += self.phrases.all[original as usize].span.len() as u32;
        next[2] = self.part(phrase).map_or(0, |part| part.to);
        for word in self.phrases.words(original).into_iter().map(usize::from) {
            next.resize(next.len().max(4 + word / 32), 0);
            next[3 + word / 32] |= 1 << (word % 32);
        }
        next[0] = if self.is_in_reach(next[2], &next[3..]) { self.inner.follow(next[0], original) } else { DEAD_END };
        if next[0] == DEAD_END { DEAD_END } else { self.states.intern(|packed| packed.extend(next)) }
    }
}
