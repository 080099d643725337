//! Classes of characters, and their typographic variants.

use std::borrow::Cow;

use icu_properties::CodePointSetData;
use icu_properties::props::{DefaultIgnorableCodePoint, SentenceTerminal};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};
use unicode_properties::{GeneralCategory as Category, GeneralCategoryGroup as Group, UnicodeGeneralCategory};

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c.is_control()
}

/// Separates words without showing: the zero-width space, and a stray byte-order mark.
pub(super) fn is_invisible_break(c: char) -> bool {
    matches!(c, '\u{200b}' | '\u{feff}')
}

/// Belongs to the character before it: accents, vowel signs, joiners and skin tones.
pub(super) fn is_extender(c: char) -> bool {
    !c.is_ascii()
        && !is_invisible_break(c)
        && (c.general_category_group() == Group::Mark
            || c.general_category() == Category::Format
            || matches!(c, '\u{1f3fb}'..='\u{1f3ff}'))
}

/// A letter of a script that is written without spaces: Thai, Lao, Burmese, Khmer, kana or Han.
pub(crate) fn is_unspaced(c: char) -> bool {
    c >= '\u{e00}'
        && matches!(c,
            '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3005}'..='\u{3007}'
            | '\u{3040}'..='\u{30ff}' | '\u{31f0}'..='\u{31ff}' | '\u{3400}'..='\u{4dbf}' | '\u{4e00}'..='\u{9fff}'
            | '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ff9f}' | '\u{20000}'..='\u{3ffff}')
        && c.general_category_group() != Group::Punctuation
        && c.general_category_group() != Group::Symbol
        && c.general_category() != Category::DecimalNumber
}

/// The same, or Hangul.
pub(super) fn is_east_asian(c: char) -> bool {
    is_unspaced(c) || matches!(c, '\u{ac00}'..='\u{d7a3}')
}

/// A letter or digit of a word that spaces set apart.
pub(super) fn is_spaced_letter(c: char) -> bool {
    c == '_' || c.is_alphanumeric() && !is_unspaced(c)
}

/// The length of the word that `text` starts with, if it is only letters of a European script and nothing clings to
/// it. Most words are, and no rule about marks, numbers or code need be tried on them.
#[inline]
pub(super) fn plain_word(text: &str) -> Option<usize> {
    let is_letter = |c: char| {
        c.is_ascii_alphabetic() || matches!(c, 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ʯ' | 'Α'..='Ρ' | 'Σ'..='ϵ' | 'Ѐ'..='ҁ')
    };
    let length = text.find(|c| !is_letter(c)).unwrap_or(text.len());
    (length > 0 && matches!(text.as_bytes()[length..], [] | [b' ', ..] | [b',', b' ', ..])).then_some(length)
}

/// Punctuation that has its space drawn in.
fn is_wide(c: char) -> bool {
    matches!(c, '\u{3000}'..='\u{303f}' | '・' | '\u{ff01}'..='\u{ff65}') && !c.is_alphanumeric()
}

/// Usually has no space before it.
pub(super) fn closes(c: char) -> bool {
    if c.is_ascii() {
        return matches!(c, '.' | ',' | ';' | ':' | '!' | '?' | '%' | ')' | ']' | '}');
    }
    "…‰،؛؟۔।॥։።".contains(c) || is_wide(c) || c.general_category() == Category::ClosePunctuation
}

/// Usually has no space after it.
pub(super) fn opens(c: char) -> bool {
    if c.is_ascii() {
        return matches!(c, '(' | '[' | '{');
    }
    matches!(c, '¿' | '¡') || is_wide(c) || c.general_category() == Category::OpenPunctuation
}

/// The plain character for a typographic variant of a quote or a dash.
pub(super) fn plain(c: char) -> char {
    match c {
        '“' | '”' | '„' | '‟' | '«' | '»' | '＂' => '"',
        '‘' | '’' | '‚' | '‛' | '‹' | '›' => '\'',
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        _ => c,
    }
}

/// Composed (NFC) text with plain quotes and dashes.
pub(super) fn normalised(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || text.chars().all(|c| plain(c) == c) && is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return text.into();
    }
    text.chars().map(plain).nfc().collect()
}

pub(super) fn lowercase(text: &str) -> Cow<'_, str> {
    if text.chars().any(char::is_uppercase) { text.to_lowercase().into() } else { text.into() }
}

pub(super) fn is_cased(c: char) -> bool {
    c.is_lowercase() || c.is_uppercase()
}

/// A decimal digit of any script.
pub(super) fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || c >= '\u{660}' && c.general_category() == Category::DecimalNumber
}

/// Ends a sentence, in any script.
pub(super) fn is_sentence_mark(c: char) -> bool {
    matches!(c, '…' | '\u{37e}' | '།' | '៕' | '។') || CodePointSetData::new::<SentenceTerminal>().contains(c)
}

/// Does not show: a soft hyphen, a mark of direction, a joiner or a variation selector.
pub(super) fn is_invisible(c: char) -> bool {
    !c.is_ascii() && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
}
