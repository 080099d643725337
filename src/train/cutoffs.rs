//! What a model leaves out by its counts alone, which depends on the size of the text.

use super::text::Text;

/// In a text of more words than this, long n-grams that are seen once cost more memory than they are worth.
pub(super) const LARGE_TEXT: usize = 2_000_000;
/// In one of more than this, counts alone decide what stays. Weighing each n-gram would take much and tell little.
pub(super) const HUGE_TEXT: usize = 15_000_000;
/// The n-grams' cutoffs rise by one with each so many words, so that their number stays about the same.
const WORDS_PER_COUNT: usize = 64_000_000;

/// An n-gram model of a translation model.
#[derive(Clone, Copy)]
pub(super) enum Ngrams {
    Words,
    Classes,
    Bilingual,
}

impl Ngrams {
    /// The option `prune` for a text of so many `words`.
    pub fn prune(self, words: usize) -> String {
        let count = words.div_ceil(WORDS_PER_COUNT);
        match self {
            _ if words <= LARGE_TEXT => "0".into(),
            Self::Words if words <= HUGE_TEXT => "0,0,0,1".into(),
            _ if words <= HUGE_TEXT => "0,0,1".into(),
            Self::Words => format!("0,{},{count}", count - 1),
            Self::Classes => format!("0,0,{}", count + 1),
            Self::Bilingual => format!("0,{count}"),
        }
    }
}

/// The longest phrase pair that is stored though seen once, and the translations that are stored for each source
/// phrase, in a text of so many target `words`.
pub(super) fn phrases(words: usize) -> (usize, usize) {
    match words {
        _ if words <= HUGE_TEXT => (4, 100),
        _ if words <= 2 * HUGE_TEXT => (3, 20),
        _ => (2, 20),
    }
}

/// The words that the word model is estimated from.
pub(super) fn target_words(text: &Text) -> usize {
    text.bitext.target.size() + text.monolingual.size()
}
