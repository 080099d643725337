//! Tokens, and the side of a translation that they are on.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The side of a translation that text is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Side {
    /// Text that is only read. Its tokens ignore odd spacing and odd case.
    Source,
    /// Text that is also written. Its tokens keep what it takes to restore it.
    Target,
}

/// One token of a line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// The token as models spell it. It is not empty and has no ASCII white space.
    pub text: Cow<'a, str>,
    /// The bytes of the line that it stands for.
    pub range: Range<usize>,
}

/// The words of tokenised text. Only ASCII white space separates them, as in Moses's files.
pub(crate) fn words(line: &str) -> std::str::SplitAsciiWhitespace<'_> {
    line.split_ascii_whitespace()
}
