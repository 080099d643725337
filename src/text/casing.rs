//! Where capitals are owed to position, not to the word, and how a language makes them.

use std::borrow::Cow;

use icu_casemap::CaseMapper;
use icu_casemap::options::{LeadingAdjustment, TitlecaseOptions, TrailingCase};
use icu_locale_core::{LanguageIdentifier, langid};

use super::characters::{is_unspaced, lowercase};

/// Follows the tokens of a line, to tell which words start a sentence.
pub(super) struct Starts {
    pending: bool,
    after_colon: bool,
}

impl Starts {
    pub fn new() -> Self {
        Self { pending: true, after_colon: false }
    }

    /// Whether the next token, with or without a space before it, is the first word of a sentence.
    pub fn next(&mut self, token: &str, spaced: bool) -> bool {
        let after_colon = std::mem::replace(&mut self.after_colon, token == ":");
        if token.contains(char::is_alphanumeric) {
            return std::mem::take(&mut self.pending);
        }
        match token {
            "." | "!" | "?" | "。" => self.pending = true,
            "\"" if spaced && after_colon => self.pending = true,
            // The sentence goes on in `"Why?" he asked` and in `etc., and`.
            "\"" | "'" if !spaced => self.pending = false,
            ")" | "," | ";" | ":" => self.pending = false,
            _ => {}
        }
        false
    }
}

/// Whether `word` has two capitals or more, and no small letter.
pub(super) fn is_capitals(word: &str) -> bool {
    !word.contains(char::is_lowercase) && word.chars().filter(|c| c.is_uppercase()).count() > 1
}

/// Whether a line of these `words` is written in capitals. A word or two may just be acronyms.
pub(super) fn is_in_capitals<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    !words.clone().any(|word| word.contains(|c: char| c.is_lowercase() || is_unspaced(c)))
        && words.filter(|word| is_capitals(word)).count() > 2
}

/// The rules of case that a script alone does not settle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Casing {
    #[default]
    Common,
    /// `i` goes with `İ`, and `ı` with `I`.
    Turkic,
    /// `ij` is one letter.
    Dutch,
}

impl Casing {
    /// The rules of a language that has these `words`, each given once.
    pub fn learn<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let (mut with_i, mut dotless, mut with_ij, mut ij_is_one) = (0, 0, 0, 0);
        for word in words.filter(|word| word.contains(['i', 'I', 'ı', 'İ'])) {
            with_i += 1;
            dotless += i64::from(word.contains(['ı', 'İ']));
            with_ij += i64::from(word.contains("ij"));
            ij_is_one += i64::from(word.starts_with("IJ") && !is_capitals(word)) - i64::from(word.starts_with("Ij"));
        }
        // Foreign names bring a few of either into any language.
        if dotless * 10 > with_i {
            Self::Turkic
        } else if ij_is_one > 0 || ij_is_one == 0 && with_ij * 10 > with_i {
            Self::Dutch
        } else {
            Self::Common
        }
    }

    fn language(self, word: &str) -> LanguageIdentifier {
        match (self, word.chars().next()) {
            (_, Some('\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}')) => langid!("el"),
            (_, Some('\u{531}'..='\u{587}')) => langid!("hy"),
            (Self::Turkic, _) => langid!("tr"),
            (Self::Dutch, _) => langid!("nl"),
            (Self::Common, _) => LanguageIdentifier::UNKNOWN,
        }
    }

    pub fn lower(self, word: &str) -> Cow<'_, str> {
        match self {
            Self::Turkic => CaseMapper::new().lowercase_to_string(word, &langid!("tr")),
            Self::Common | Self::Dutch => lowercase(word),
        }
    }

    pub fn upper(self, word: &str) -> Cow<'_, str> {
        CaseMapper::new().uppercase_to_string(word, &self.language(word))
    }

    /// `word` at the start of a sentence. One with a capital of its own, such as `iPhone`, stays as it is.
    pub fn capitalised(self, word: &str) -> Cow<'_, str> {
        if word.contains(char::is_uppercase) {
            return word.into();
        }
        let mut options = TitlecaseOptions::default();
        options.trailing_case = Some(TrailingCase::Unchanged);
        options.leading_adjustment = Some(LeadingAdjustment::None);
        CaseMapper::new().titlecase_segment_with_only_case_data_to_string(word, &self.language(word), options)
    }
}
