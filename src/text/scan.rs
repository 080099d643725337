//! Cutting a line into pieces, by rules that hold for every language.

use std::ops::Range;

use super::characters::{is_extender, is_invisible_break, is_space, is_spaced_letter, is_unspaced, plain, plain_word};
use super::{casing, numbers, protected, verbatim};

/// What cuts unspaced script into words in this build.
pub(super) const SEGMENTER: &str = if cfg!(feature = "segmenter") { "ICU4X 2 dictionaries" } else { "single letters" };

/// The rules that a line is cut by. A table matches only tokens of the version that it was made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Version {
    /// Tags are tokens, and the tokens give the line back.
    #[default]
    First,
    /// Markup is lifted off first. Options, paths, code and more placeholders are one token each.
    Second,
}

impl Version {
    /// Whether `token` is one span that is never cut or recased.
    pub fn is_verbatim(self, token: &str) -> bool {
        match self {
            Self::First => verbatim::is_whole(token),
            Self::Second => protected::is_whole(token),
        }
    }
}

/// Kinds of piece, in rising order of fitness to carry a spacing mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PieceKind {
    /// A word or a number.
    Word,
    /// An address, a placeholder or a tag.
    Verbatim,
    /// Punctuation or any other symbol.
    Symbol,
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub range: Range<usize>,
    pub kind: PieceKind,
    /// White space comes before it, or it starts the line.
    pub spaced: bool,
}

/// The pieces of `line`. Runs of unspaced script are cut into words if `segment` is set.
pub(super) fn pieces(line: &str, segment: bool, version: Version) -> Vec<Piece> {
    let mut pieces = Vec::with_capacity(line.len() / 4);
    let (mut start, mut spaced) = (0, true);
    while let Some(first) = line[start..].chars().next() {
        if is_space(first) || is_invisible_break(first) {
            spaced |= is_space(first);
            start += first.len_utf8();
            continue;
        }
        let rest = &line[start..];
        if let Some(length) = plain_word(rest) {
            pieces.push(Piece { range: start..start + length, kind: PieceKind::Word, spaced });
            (start, spaced) = (start + length, false);
            continue;
        }
        let before = line[..start].chars().next_back();
        let (verbatim, last_group) = match version {
            Version::First => (verbatim::length(rest, before), 0),
            Version::Second => (protected::length(rest, &line[..start]), numbers::last_spaced_group(rest)),
        };
        let mut push = |length: usize, kind| {
            pieces.push(Piece { range: start..start + length, kind, spaced });
            (start, spaced) = (start + length, false);
        };
        if let Some(length) = verbatim {
            push(length, PieceKind::Verbatim);
        } else if let Some((length, _)) = numbers::in_myriads(rest).filter(|_| version == Version::Second) {
            push(length, PieceKind::Word);
        } else if is_unspaced(first) {
            let run = &rest[..rest.find(|c| !is_unspaced(c) && !is_extender(c)).unwrap_or(rest.len())];
            let ends = if segment { word_ends(run) } else { vec![run.len()] };
            ends.into_iter().fold(0, |done, end| {
                push(end - done, PieceKind::Word);
                end
            });
        } else if is_spaced_letter(first) || is_sign(rest, before) {
            push(last_group + word_length(&rest[last_group..]), PieceKind::Word);
        } else {
            push(symbol_length(rest), PieceKind::Symbol);
        }
    }
    pieces
}

/// Whether `text` starts with a number's sign.
fn is_sign(text: &str, before: Option<char>) -> bool {
    before.is_none_or(|c| is_space(c) || c == '(')
        && text.strip_prefix(['-', '+', '\u{2212}']).is_some_and(|rest| rest.starts_with(char::is_numeric))
}

fn word_length(text: &str) -> usize {
    let mut chars = text.char_indices().peekable();
    let mut last = chars.next().map_or(' ', |(_, c)| c);
    while let Some((index, c)) = chars.next() {
        if is_spaced_letter(c) {
            last = c;
        } else if !is_extender(c) && !chars.peek().is_some_and(|&(_, next)| is_inside_word(last, c, next)) {
            return index;
        }
    }
    text.len()
}

/// Whether `c` is part of the word, as in `l'eau`, `e-mail`, `a.m`, `AT&T`, `1,000.5` or `12:30`.
fn is_inside_word(last: char, c: char, next: char) -> bool {
    is_spaced_letter(next)
        && match c {
            '\'' | '’' | '-' | '\u{2010}' | '\u{2011}' | '.' | '·' | '׳' | '״' => true,
            '&' => last.is_uppercase() && next.is_uppercase(),
            ',' | ':' | '/' | '\u{a0}' | '\u{202f}' | '٫' | '٬' | '\u{2012}' | '–' => {
                last.is_numeric() && next.is_numeric()
            }
            _ => false,
        }
}

/// One symbol: an emoji with all its parts, or a row such as `...` or `--`.
fn symbol_length(text: &str) -> usize {
    let is_flag_half = |c| matches!(c, '\u{1f1e6}'..='\u{1f1ff}');
    let mut last = text.chars().next().unwrap_or(' ');
    let ends = |&(index, c): &(usize, char)| {
        let repeats = c == last && (".*=#|~".contains(c) || plain(c) == '-' || c == '…');
        let joined = last == '\u{200d}' && matches!(c, '\u{2600}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}');
        let flag = index == last.len_utf8() && is_flag_half(last) && is_flag_half(c);
        last = c;
        !(repeats || joined || flag || is_extender(c))
    };
    text.char_indices().skip(1).find(ends).map_or(text.len(), |(index, _)| index)
}

/// Whether a line of these `pieces` is written in capitals.
pub(super) fn is_in_capitals(line: &str, pieces: &[Piece], version: Version) -> bool {
    let words = pieces.iter().filter(|piece| piece.kind == PieceKind::Word).map(|piece| &line[piece.range.clone()]);
    match version {
        Version::First => casing::is_in_capitals(line.split_whitespace()),
        Version::Second => casing::is_in_capitals(words),
    }
}

/// Where each word of a run of unspaced script ends, by ICU's dictionaries.
#[cfg(feature = "segmenter")]
fn word_ends(run: &str) -> Vec<usize> {
    use icu_segmenter::{WordSegmenter, WordSegmenterBorrowed};
    static DICTIONARIES: std::sync::LazyLock<WordSegmenterBorrowed<'static>> =
        std::sync::LazyLock::new(|| WordSegmenter::new_dictionary(Default::default()));
    // The segmenter's time grows with the square of a run's length, so an endless run is taken in parts.
    const PART: usize = 1024;
    let starts: Vec<_> = letter_ends(run).skip(PART - 1).step_by(PART).collect();
    let parts = [0].iter().chain(&starts).zip(starts.iter().copied().chain([run.len()]));
    let ends =
        parts.flat_map(|(&start, end)| DICTIONARIES.segment_str(&run[start..end]).skip(1).map(move |at| start + at));
    ends.filter(|&end| !run[end..].starts_with(is_extender)).collect()
}

/// Without dictionaries, each letter is a word.
#[cfg(not(feature = "segmenter"))]
fn word_ends(run: &str) -> Vec<usize> {
    letter_ends(run).collect()
}

fn letter_ends(run: &str) -> impl Iterator<Item = usize> {
    run.char_indices().skip(1).filter(|&(_, c)| !is_extender(c)).map(|(index, _)| index).chain([run.len()])
}
