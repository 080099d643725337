//! How tokens carry the spacing of their text.
//!
//! Any two tokens have a usual spacing, which follows from their characters. Only a departure from it is marked, and
//! never on a word, so `(cat).` is `( cat ) .` and `cat` is one word however it is set.

use std::borrow::Cow;

use super::characters::{closes, is_unspaced, opens};

/// Marks a side with no space where one is usual.
const JOIN: char = '￭';
/// Marks a side with a space where none is usual. Inside a token, it stands for a space.
const SPACE: char = '▁';
/// Enclose a symbol of the text that starts with one of the marks. Elsewhere each is a token of its own.
const ESCAPE: (char, char) = ('⟨', '⟩');

/// The usual spacing around scripts that are written without spaces.
#[derive(Clone, Copy, Default)]
pub(super) struct Spacing {
    /// Their words come with spaces between them already.
    pub segmented: bool,
    /// A space sets them off from other scripts.
    pub set_off: bool,
}

impl Spacing {
    /// Whether a space is usual between two unmarked tokens.
    pub fn is_usual(self, left: &str, right: &str) -> bool {
        let (Some(first), Some(next)) = (left.chars().next(), right.chars().next()) else { return true };
        let is_clitic = |rest: Option<&str>| rest.is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
        if left.len() == first.len_utf8() && opens(first) || is_clitic(left.strip_suffix('\'')) {
            return false;
        }
        if closes(next) && right.chars().all(|c| c == next) || is_clitic(right.strip_prefix('\'')) {
            return false;
        }
        match (is_unspaced(first), is_unspaced(next)) {
            (true, true) => self.segmented,
            (false, false) => true,
            _ => self.set_off,
        }
    }
}

/// A token's text, and whether there is a space on either side, where that is marked.
#[derive(Clone)]
pub(super) struct Marked<'a> {
    pub before: Option<bool>,
    pub text: Cow<'a, str>,
    pub after: Option<bool>,
}

impl<'a> Marked<'a> {
    pub fn bare(text: impl Into<Cow<'a, str>>) -> Self {
        Self { before: None, text: text.into(), after: None }
    }

    /// Reads a token. A lone mark has no text.
    pub fn parse(token: &'a str) -> Self {
        let spaced = |c: Option<char>| c.filter(|&c| c == JOIN || c == SPACE).map(|c| c == SPACE);
        let before = spaced(token.chars().next());
        let text = token.strip_prefix([JOIN, SPACE]).unwrap_or(token);
        let after = spaced(text.chars().next_back());
        let text = text.strip_suffix([JOIN, SPACE]).unwrap_or(text);
        let text = match text.strip_prefix(ESCAPE.0).and_then(|text| text.strip_suffix(ESCAPE.1)) {
            Some(escaped) => escaped.into(),
            None if text.contains(SPACE) => text.replace(SPACE, " ").into(),
            None => text.into(),
        };
        Self { before, text, after }
    }

    /// The token as models spell it.
    pub fn spelling(self) -> Cow<'a, str> {
        let text = match self.text {
            text if text.starts_with([JOIN, SPACE]) => format!("{}{text}{}", ESCAPE.0, ESCAPE.1).into(),
            text if text.contains(' ') => text.replace(' ', SPACE.encode_utf8(&mut [0; 4])).into(),
            text => text,
        };
        if self.before.is_none() && self.after.is_none() {
            return text;
        }
        let mark = |spaced: Option<bool>| spaced.map(|spaced| if spaced { SPACE } else { JOIN });
        mark(self.before).into_iter().chain(text.chars()).chain(mark(self.after)).collect()
    }
}
