//! The hooks of a move: translating one source phrase next.

use crate::lm::LanguageModel;
use crate::reorder::pairwise::REACH;
use crate::reorder::{Direction, Orientation};
use crate::table::Entry;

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
