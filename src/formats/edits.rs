//! Places in a text, and changes to it.

use std::collections::BTreeMap;
use std::ops::Range;

/// Replacements for ranges of one text. Two ranges are apart, or one lies inside the other and yields to it.
#[derive(Default)]
pub(super) struct Edits(BTreeMap<(usize, usize), String>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.0.entry((range.start, range.end)).or_default().push_str(text);
    }

    /// Texts that are inserted at one place keep their order.
    pub fn insert(&mut self, at: usize, text: &str) {
        self.replace(at..at, text);
    }

    /// Puts `text` before all else.
    pub fn prepend(&mut self, text: &str) {
        self.0.entry((0, 0)).or_default().insert_str(0, text);
    }

    /// The part `range` of `text`, with the edits that lie inside it.
    pub fn apply(&self, text: &str, range: Range<usize>) -> String {
        let (mut edited, mut done) = (String::with_capacity(range.len()), range.start);
        for (&(start, end), replacement) in self.0.range((range.start, 0)..=(range.end, range.end)) {
            if start >= done && end <= range.end {
                edited.extend([&text[done..start], replacement]);
                done = end;
            }
        }
        edited + &text[done..range.end]
    }
}

/// What ends the lines of `text`. As for [`Lines`](crate::text::Lines), a carriage return alone does so only where
/// there is no line feed.
pub(super) fn line_end(text: &str) -> &'static str {
    match text.find('\n') {
        Some(at) if text[..at].ends_with('\r') => "\r\n",
        None if text.contains('\r') => "\r",
        _ => "\n",
    }
}

/// The last character of [`line_end`].
pub(super) fn line_break(text: &str) -> char {
    if line_end(text) == "\r" { '\r' } else { '\n' }
}

/// Finds the line of a byte. It counts from the place that it was last asked for, which is usually near.
pub(super) struct LineCounter<'a> {
    text: &'a [u8],
    line_break: u8,
    at: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), line_break: line_break(text) as u8, at: 0, line: 1 }
    }

    pub fn line(&mut self, at: usize) -> usize {
        let at = at.min(self.text.len());
        let breaks = memchr::memchr_iter(self.line_break, &self.text[at.min(self.at)..at.max(self.at)]).count();
        self.line = if at > self.at { self.line + breaks } else { self.line - breaks };
        self.at = at;
        self.line
    }
}

/// The line of one byte.
pub(super) fn line_at(text: &str, at: usize) -> usize {
    LineCounter::new(text).line(at)
}
