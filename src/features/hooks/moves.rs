//! The hooks of a move: translating one source phrase next.

use std::borrow::Cow;

use crate::lm::{self, LanguageModel, State};
use crate::reorder::pairwise::REACH;
use crate::reorder::{Direction, Orientation};
use crate::table::Entry;
use crate::text::WordId;

/// A column of the phrase table that is a feature's value when a move has a given orientation.
pub(crate) struct OrientationCell {
    pub hierarchical: bool,
    pub ignores_target: bool,
    pub direction: Direction,
    pub orientation: Orientation,
    pub column: usize,
    pub value: usize,
    /// For a pair that the model's table lacks.
    pub default: f32,
}

impl OrientationCell {
    /// Its score for a pair, whose source phrase also has the entry `sibling`.
    #[inline]
    pub fn score(&self, own: &Entry<'_>, sibling: &Entry<'_>) -> f32 {
        let score = if self.ignores_target { sibling } else { own }.scores.get(self.column);
        score.copied().filter(|score| score.is_finite()).unwrap_or(self.default)
    }
}

/// What translating one word adds for each word that is still untranslated, from [`REACH`] before it to as far after:
/// a value's place, and an amount.
pub(crate) type Charges = [(usize, f32); 2 * REACH + 1];

/// An n-gram model of the source's tags, in the order of their translations.
pub(crate) struct SourceContext {
    pub lm: LanguageModel,
    pub value: usize,
}

/// A [`SourceContext`] for one sentence. A path scores its gain over the sentence's own order. That order so scores
/// 0, as every order does under other kinds of reordering, and paths that have read different words can be compared.
pub(crate) struct TagScores<'a> {
    lm: &'a LanguageModel,
    pub value: usize,
    /// Each word's tag with its score in the sentence's own order, and then the same for the end.
    tags: Vec<(WordId, f32)>,
}

impl<'a> TagScores<'a> {
    pub fn new(SourceContext { lm, value }: &'a SourceContext, tags: &[Cow<str>]) -> Self {
        let scored = tags.iter().map(|tag| lm.id(tag)).chain([lm::END]).scan(lm.start(), |state, tag| {
            let log_prob;
            (log_prob, *state) = lm.step(*state, tag);
            Some((tag, log_prob))
        });
        Self { lm, value: *value, tags: scored.collect() }
    }

    pub fn start(&self) -> State {
        self.lm.start()
    }

    /// The gain of reading `words`, and the end if the path `ends` there; and the state after that.
    pub fn read(&self, state: State, words: &[u16], ends: bool) -> (f32, State) {
        let tags = words.iter().map(|&word| &self.tags[usize::from(word)]).chain(self.tags.last().filter(|_| ends));
        tags.fold((0.0, state), |(gain, state), &(tag, own)| {
            let (log_prob, next) = self.lm.step(state, tag);
            (gain + (log_prob - own), next)
        })
    }
}
