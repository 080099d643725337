//! A required prefix or target.

use crate::text::WordId;

/// The required start of the translation, in target words.
#[derive(Default)]
pub(crate) struct Prefix {
    pub words: Vec<WordId>,
    /// Whether nothing may follow it.
    pub whole: bool,
    /// Whether it must end the text instead, as it does for a model that writes backwards.
    pub is_ending: bool,
}

impl Prefix {
    /// How much of the prefix is written after `words` follow the first `written`, if they may.
    pub fn after(&self, written: usize, words: &[WordId]) -> Option<usize> {
        if self.is_ending {
            let text = [&self.words[..written], words].concat();
            return (0..=self.words.len()).rfind(|&length| text.ends_with(&self.words[..length]));
        }
        let rest = &self.words[written..];
        let fits = rest.starts_with(words) || (!self.whole && words.starts_with(rest));
        fits.then(|| self.words.len().min(written + words.len()))
    }

    /// Whether `words` could write some part of the prefix.
    pub fn can_use(&self, words: &[WordId]) -> bool {
        if self.is_ending {
            return self.after(0, words) > Some(0) || self.words.windows(words.len().max(1)).any(|own| own == words);
        }
        (0..self.words.len()).any(|written| self.after(written, words).is_some()) || (self.whole && words.is_empty())
    }
}
