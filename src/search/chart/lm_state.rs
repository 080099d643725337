//! The language models on a chart, where a partial translation has words still to come on both sides.

use std::ops::Range;

use hashbrown::HashMap;

use crate::features::Scoring;
use crate::lm::{self, LanguageModel, State};
use crate::search::candidates::{Alone, Candidates, OptionId};
use crate::search::interner::Interner;
use crate::text::WordId;

const MEMO_BITS: u32 = 14;
/// Set in a head that is all of its text, and so may grow.
const OPEN: u32 = 1;
/// The head of a text that starts the sentence: no words, and closed.
const ANCHORED: u32 = 0;
/// The head of no text.
const BLANK: u32 = 2 | OPEN;
/// In a memo, this stands for the head of the first text or the state of the second.
const SAME: u32 = u32::MAX;

/// All that the language models need of a text that was scored alone. With several models, or none, `left` is the
/// number of a tuple of each one's states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct LmState {
    /// Twice the number of its head, plus [`OPEN`]. A head is the first words, whose scores more context could change.
    pub left: u32,
    /// The state after the last word.
    pub right: u32,
}

/// What stops a head from growing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stop {
    /// Nothing but the end of its text.
    Open,
    /// The next word is out of the reach of anything before the head.
    Full,
    /// The last word makes no n-gram with the others. Context only adds back-offs to it, whichever word it is.
    Unseen,
    /// This last word makes an n-gram that nothing follows.
    Last(WordId),
}

#[derive(Clone, Copy)]
struct Memo {
    key: u64,
    gain: f32,
    both: LmState,
}

/// One model's heads, for one sentence.
#[derive(Default)]
struct Heads {
    /// Words, each with its score when its text stands alone.
    tokens: Vec<(WordId, f32)>,
    ranges: Vec<(u32, u32)>,
    /// By the state that spells a head's words up to its stop.
    ids: HashMap<(State, Stop), u32>,
    /// Spans that differ in their outer words make the same joins.
    memos: Vec<Memo>,
}

impl Heads {
    fn reset(&mut self) {
        self.tokens.clear();
        self.ranges.clear();
        self.ranges.extend([(0, 0); 2]);
        self.ids.clear();
        self.ids.insert((State::EMPTY, Stop::Open), BLANK);
        self.memos.clear();
        self.memos.resize(1 << MEMO_BITS, Memo { key: u64::MAX, gain: 0.0, both: LmState::default() });
    }

    fn range(&self, head: u32) -> Range<usize> {
        let (start, end) = self.ranges[head as usize / 2];
        start as usize..end as usize
    }

    /// Finds the head of the words in `tokens[start..]`, which are a whole text if `open`. The first `known` of them
    /// are an open head already, and end in `state`.
    fn grow(&mut self, lm: &LanguageModel, mut state: State, start: usize, known: usize, open: bool) -> u32 {
        let (mut length, words) = (known, &mut self.tokens[start..]);
        let stop = loop {
            if length + 1 >= lm.order() {
                break Stop::Full;
            }
            let Some((word, alone)) = words.get_mut(length) else { break if open { Stop::Open } else { Stop::Full } };
            let next;
            (*alone, next) = lm.step(state, *word);
            length += 1;
            if lm.remembers_at_most(next, length - 1) {
                break if lm.continues(state, *word) { Stop::Last(*word) } else { Stop::Unseen };
            }
            state = next;
        };
        let new = (self.ranges.len() as u32 * 2) | u32::from(stop == Stop::Open);
        let head = *self.ids.entry((state, stop)).or_insert(new);
        self.tokens.truncate(if head == new { start + length } else { start });
        if head == new {
            self.ranges.push((start as u32, (start + length) as u32));
        }
        head
    }

    fn leaf(&mut self, lm: &LanguageModel, Alone { tokens, end }: Alone<'_>) -> LmState {
        let start = self.tokens.len();
        self.tokens.extend(tokens);
        LmState { left: self.grow(lm, State::EMPTY, start, 0, true), right: end.0 }
    }

    #[inline(always)]
    fn join(&mut self, lm: &LanguageModel, first: LmState, second: LmState) -> (f32, LmState) {
        // An open head is spelt by its state, so the state and one bit stand for the first text.
        let key = u64::from(first.right) << 32 | u64::from(second.left << 1 | first.left & OPEN);
        let slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MEMO_BITS)) as usize;
        let mut memo = self.memos[slot];
        if memo.key != key {
            let (gain, both) = self.compute(lm, first, second.left);
            memo = Memo { key, gain, both };
            self.memos[slot] = memo;
        }
        let or = |part, same| if part == SAME { same } else { part };
        (memo.gain, LmState { left: or(memo.both.left, first.left), right: or(memo.both.right, second.right) })
    }

    fn compute(&mut self, lm: &LanguageModel, first: LmState, second: u32) -> (f32, LmState) {
        let (words, is_open) = (self.range(second), second & OPEN != 0);
        let (gain, state) =
            Alone { tokens: &self.tokens[words.clone()], end: State(SAME) }.after(lm, State(first.right), &mut 0);
        let mut both = LmState { left: SAME, right: if is_open { state.0 } else { SAME } };
        if first.left & OPEN != 0 {
            let (start, known) = (self.tokens.len(), self.range(first.left));
            self.tokens.extend_from_within(known.clone());
            self.tokens.extend_from_within(words);
            both.left = self.grow(lm, State(first.right), start, known.len(), is_open);
        }
        (gain, both)
    }
}

#[derive(Default)]
pub(super) struct Workspace {
    heads: Vec<Heads>,
    tuples: Interner,
    parts: Vec<u32>,
}

pub(super) struct LmStates<'a> {
    models: Vec<(&'a LanguageModel, f32)>,
    workspace: &'a mut Workspace,
}

impl<'a> LmStates<'a> {
    pub fn new(scoring: &'a Scoring, workspace: &'a mut Workspace) -> Self {
        let models = Vec::from_iter(scoring.hooks.contexts.iter().map(|it| (&it.lm, scoring.weights[it.value])));
        workspace.heads.resize_with(models.len(), Heads::default);
        workspace.heads.iter_mut().for_each(Heads::reset);
        workspace.tuples.clear();
        Self { models, workspace }
    }

    /// The start of the sentence. Joining it to a text a second time changes nothing.
    pub fn start(&mut self) -> LmState {
        self.each([], |_, lm, _, []| (0.0, LmState { left: ANCHORED, right: lm.start().0 })).1
    }

    /// The state of an option, whose estimate already has its score alone.
    pub fn leaf(&mut self, candidates: &Candidates, option: OptionId) -> LmState {
        let count = self.models.len();
        self.each([], |index, lm, heads, []| (0.0, heads.leaf(lm, candidates.piece(option, index, count)))).1
    }

    /// The same for one run of a rule's words.
    pub fn run(&mut self, candidates: &Candidates, option: OptionId, run: Range<usize>) -> LmState {
        let count = self.models.len();
        let both = |index, lm: &LanguageModel, heads: &mut Heads, []: [LmState; 0]| {
            let Alone { tokens: all, end } = candidates.piece(option, index, count);
            let tokens = &all[run.clone()];
            let end = if run.end == all.len() { end } else { lm.walk(State::EMPTY, tokens.iter().map(|it| it.0)).1 };
            (0.0, heads.leaf(lm, Alone { tokens, end }))
        };
        self.each([], both).1
    }

    /// What putting one text after another adds to their weighted scores, and the state of the whole.
    #[inline(always)]
    pub fn join(&mut self, first: LmState, second: LmState) -> (f32, LmState) {
        self.each([first, second], |_, lm, heads, [first, second]| heads.join(lm, first, second))
    }

    /// The weighted score of ending the sentence after a text.
    pub fn finish(&mut self, text: LmState) -> f32 {
        self.each([text], |_, lm, _, [text]| (lm.step(State(text.right), lm::END).0, text)).0
    }

    /// Runs `work` for each model on its own part of `texts`, and puts the results together.
    #[inline(always)]
    fn each<const N: usize>(
        &mut self,
        texts: [LmState; N],
        work: impl Fn(usize, &LanguageModel, &mut Heads, [LmState; N]) -> (f32, LmState),
    ) -> (f32, LmState) {
        let Workspace { heads, tuples, parts } = &mut *self.workspace;
        if let [(lm, weight)] = self.models[..] {
            let (score, both) = work(0, lm, &mut heads[0], texts);
            return (weight * score, both);
        }
        parts.clear();
        let mut total = 0.0;
        for (index, (&(lm, weight), heads)) in self.models.iter().zip(heads).enumerate() {
            let own =
                texts.map(|text| &tuples.get(text.left)[2 * index..]).map(|it| LmState { left: it[0], right: it[1] });
            let (score, both) = work(index, lm, heads, own);
            total += weight * score;
            parts.extend([both.left, both.right]);
        }
        (total, LmState { left: tuples.intern(|tuple| tuple.extend(&*parts)), right: 0 })
    }
}
