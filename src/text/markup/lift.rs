//! A line without its markup, as the tokeniser reads it.

use std::ops::Range;

use super::super::characters::{closes, is_space, is_spaced_letter, is_unspaced};
use super::find::{Found, Meaning, are_two_words, find};

/// Stands where markup parted two words, and no space did.
pub(super) const PARTED: char = '\u{1f}';
/// Stands where markup ended a token that the next one clings to.
const CUT: char = '\u{200b}';

/// A line's text with its markup lifted off and its entities read.
pub(crate) struct Lifted {
    pub(super) text: String,
    pub(super) found: Vec<Found>,
    pub(super) has_xml: bool,
    /// Each run of the line that was replaced, with the bytes of `text` that replace it.
    edits: Vec<(Range<usize>, Range<usize>)>,
}

impl Lifted {
    /// `knows` tells the language's words.
    pub fn new(line: &str, knows: &dyn Fn(&str) -> bool) -> Self {
        let (found, has_xml) = find(line, knows);
        let (mut text, mut edits, mut done) = (String::with_capacity(line.len()), Vec::new(), 0);
        let is_mark = |found: &Found| !matches!(found.meaning, Meaning::Text(_));
        for run in found.chunk_by(|a, b| a.bytes.end == b.bytes.start && is_mark(a) && is_mark(b)) {
            let mut bytes = run[0].bytes.start..run[run.len() - 1].bytes.end;
            let (mut before, after) = (&line[done..bytes.start], &line[bytes.end..]);
            // `Hello <x/>, you` is read as `Hello, you`.
            if matches!(run[0].meaning, Meaning::Empty) && after.starts_with(|c| closes(c) && c != '%') {
                before = before.strip_suffix(' ').unwrap_or(before);
                bytes.start = done + before.len();
            }
            text += before;
            let start = text.len();
            match &run[0].meaning {
                Meaning::Text(own) => text += own,
                _ => text.extend(stand_in(run, &text, after, knows)),
            }
            done = bytes.end;
            edits.push((bytes, start..text.len()));
        }
        Self { text: text + &line[done..], found, has_xml, edits }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of the line that `bytes` of the text stand for, without the markup at either end.
    pub fn in_line(&self, bytes: &Range<usize>) -> Range<usize> {
        let moved = |at: usize, edits: usize| match edits.checked_sub(1).map(|last| &self.edits[last]) {
            Some((old, new)) => old.end + at.saturating_sub(new.end),
            None => at,
        };
        let start = moved(bytes.start, self.edits.partition_point(|(_, new)| new.end <= bytes.start));
        let end = moved(bytes.end, self.edits.partition_point(|(_, new)| new.start < bytes.end));
        start.min(end)..end
    }
}

/// What the tokeniser must see where `marks` stood between `before` and `after`.
fn stand_in(marks: &[Found], before: &str, after: &str, knows: &dyn Fn(&str) -> bool) -> Option<char> {
    let has = |wanted: fn(&Meaning) -> bool| marks.iter().any(|mark| wanted(&mark.meaning));
    let (last, next) = (before.chars().next_back()?, after.chars().next()?);
    let is_letter = |c: char| c.is_alphabetic() || c == '&';
    if has(|meaning| matches!(meaning, Meaning::Break | Meaning::LineBreak)) {
        Some(PARTED)
    } else if is_space(last) || is_space(next) || !has(|meaning| !matches!(meaning, Meaning::Accelerator(_))) {
        None
    } else if is_spaced_letter(last) && is_spaced_letter(next) && has(|meaning| matches!(meaning, Meaning::Empty)) {
        Some(PARTED)
    } else if is_letter(last) && is_letter(next) {
        (!is_unspaced(last) && are_two_words(before, after, knows)).then_some(PARTED)
    } else {
        // A full stop may belong to an abbreviation.
        (next != '.' || after[1..].starts_with(char::is_alphanumeric)).then_some(CUT)
    }
}
