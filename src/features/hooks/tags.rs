//! The model of reordered source tags, for one sentence.

use std::borrow::Cow;

use super::SourceContext;
use crate::lm::{self, LanguageModel, State};
use crate::reorder::Span;
use crate::text::WordId;

const MEMO_BITS: u32 = 14;

/// Recent steps of one tag model. Tags are few, so the same steps come in sentence after sentence.
#[derive(Default)]
pub(crate) struct TagMemo(Vec<(u64, f32, State)>);

impl TagMemo {
    #[inline(always)]
    fn step(&mut self, lm: &LanguageModel, state: State, tag: WordId) -> (f32, State) {
        if self.0.is_empty() {
            self.0.resize(1 << MEMO_BITS, (u64::MAX, 0.0, State::EMPTY));
        }
        let key = u64::from(state.0) << 32 | u64::from(tag);
        let slot = &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MEMO_BITS)) as usize];
        if slot.0 != key {
            let (log_prob, next) = lm.step(state, tag);
            *slot = (key, log_prob, next);
        }
        (slot.1, slot.2)
    }
}

/// One word in the sentence's own order.
#[derive(Clone, Copy)]
struct Own {
    before: State,
    tag: WordId,
    log_prob: f32,
}

/// An order scores its gain over the sentence's own. That order so scores 0, as every order does without patterns, and
/// orders that have read different words can be compared.
pub(crate) struct TagScores<'a> {
    lm: &'a LanguageModel,
    pub value: usize,
    /// Each word, and then the end.
    words: Vec<Own>,
}

impl<'a> TagScores<'a> {
    pub fn new(SourceContext { lm, value }: &'a SourceContext, tags: &[Cow<str>]) -> Self {
        let words = tags.iter().map(|tag| lm.id(tag)).chain([lm::END]).scan(lm.start(), |state, tag| {
            let (log_prob, next) = lm.step(*state, tag);
            Some(Own { before: std::mem::replace(state, next), tag, log_prob })
        });
        Self { lm, value: *value, words: words.collect() }
    }

    pub fn start(&self) -> State {
        self.lm.start()
    }

    /// The gain of reading `runs`, and the end if the order `ends` there; and the state after that.
    #[inline(always)]
    pub fn read(
        &self,
        memo: &mut TagMemo,
        mut state: State,
        runs: impl Iterator<Item = Span>,
        ends: bool,
    ) -> (f32, State) {
        let mut gain = 0.0;
        for run in runs.map(Span::range) {
            for own in &self.words[run.clone()] {
                // From here the run scores as it does in the sentence.
                if state == own.before {
                    state = self.words[run.end].before;
                    break;
                }
                let log_prob;
                (log_prob, state) = memo.step(self.lm, state, own.tag);
                gain += log_prob - own.log_prob;
            }
        }
        match self.words.last().filter(|_| ends) {
            Some(end) => (gain + (self.lm.step(state, end.tag).0 - end.log_prob), State::EMPTY),
            None => (gain, state),
        }
    }

    /// The gain of a whole order.
    pub fn total(&self, runs: impl Iterator<Item = Span>) -> f32 {
        let words = runs.flat_map(|run| &self.words[run.range()]).chain(self.words.last());
        let read = |(gain, state), own: &Own| {
            let (log_prob, next) = self.lm.step(state, own.tag);
            (gain + (log_prob - own.log_prob), next)
        };
        words.fold((0.0, self.start()), read).0
    }
}
