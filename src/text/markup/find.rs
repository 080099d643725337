//! Finding the parts of a line that are not its text as it is read.

use std::borrow::Cow;
use std::ops::Range;

use super::super::casing::is_capitals;
use super::super::characters::{closes, is_invisible, is_spaced_letter, plain_word};
use super::super::protected;
use super::super::verbatim::{self, ascii_span};
use super::accelerator::{self, Accelerator, LONGEST_WORD};
use super::message::Messages;
use super::tags::{Form, Tag};

/// A closing mark looks this far down the open ones for its partner.
const DEEPEST: usize = 100;
/// No link target is longer, in bytes.
const LONGEST_LINK: usize = 2000;
const ESCAPES: [(&str, char); 3] = [("\\n", '\n'), ("\\t", '\t'), ("\\r", '\r')];

/// What some bytes of a line are.
#[derive(Clone, Debug)]
pub(super) enum Meaning {
    /// Another way to write this text: an entity, an escape, or nothing for an invisible mark.
    Text(Cow<'static, str>),
    /// The first of a pair, of tags or of emphasis marks. The pairs of a line nest.
    Open,
    Close,
    /// A tag of a line whose tags do not nest.
    Stray(Form),
    /// A tag that holds nothing.
    Empty,
    /// `<br>`.
    LineBreak,
    /// What no sentence goes on past: a block's tag, a list's bullet, or a message's syntax.
    Break,
    Accelerator(Accelerator),
}

#[derive(Clone, Debug)]
pub(super) struct Found {
    pub bytes: Range<usize>,
    pub meaning: Meaning,
}

/// A mark that waits for its partner.
struct Opening<'a> {
    name: &'a str,
    /// Its place among the marks.
    index: usize,
    /// If it finds no partner, the tags do not nest. Otherwise it then keeps the meaning that it has for now.
    is_certain: bool,
}

struct Finder<'a> {
    line: &'a str,
    knows: &'a dyn Fn(&str) -> bool,
    /// Those with no meaning are text.
    marks: Vec<(Range<usize>, Option<Meaning>)>,
    open: Vec<Opening<'a>>,
    messages: Messages,
    is_ill_nested: bool,
    has_xml: bool,
}

/// All that is found in `line`, in order, and whether it has tags or entities. `knows` tells the language's words.
pub(super) fn find(line: &str, knows: &dyn Fn(&str) -> bool) -> (Vec<Found>, bool) {
    let (marks, open, messages) = Default::default();
    let mut finder = Finder { line, knows, marks, open, messages, is_ill_nested: false, has_xml: false };
    let mut at = 0;
    while let Some(first) = line[at..].chars().next() {
        at += finder.step(at, first);
    }
    let is_ill_nested = finder.is_ill_nested || finder.open.iter().any(|opening| opening.is_certain);
    let found = finder.marks.into_iter().filter_map(|(bytes, meaning)| {
        let meaning = match meaning? {
            Meaning::Open if is_ill_nested => Meaning::Stray(Form::Opening),
            Meaning::Close if is_ill_nested => Meaning::Stray(Form::Closing),
            meaning => meaning,
        };
        Some(Found { bytes, meaning })
    });
    (found.collect(), finder.has_xml)
}

/// Whether the letters that end `before` and those that start `after` are two words, and not one.
pub(super) fn are_two_words(before: &str, after: &str, knows: &dyn Fn(&str) -> bool) -> bool {
    let letters = |chars: &mut dyn Iterator<Item = char>| -> usize {
        chars.take(LONGEST_WORD).take_while(|&c| is_spaced_letter(c)).map(char::len_utf8).sum()
    };
    let (left, right) =
        (&before[before.len() - letters(&mut before.chars().rev())..], &after[..letters(&mut after.chars())]);
    left.ends_with(char::is_lowercase) && right.starts_with(char::is_uppercase)
        || knows(left) && knows(right) && !knows(&[left, right].concat())
}

/// The length of the code that `text` starts with, if it is one that sets a terminal's colours or the like.
fn terminal_code(text: &str) -> Option<usize> {
    let rest = text.strip_prefix("\u{1b}[")?;
    let parameters = ascii_span(rest, |byte| byte.is_ascii_digit() || byte == b';');
    rest[parameters..].starts_with(|c: char| c.is_ascii_alphabetic()).then_some(parameters + 3)
}

impl<'a> Finder<'a> {
    /// Reads what starts with the character `first` at byte `at`, and gives its length.
    fn step(&mut self, at: usize, first: char) -> usize {
        let rest = &self.line[at..];
        if let Some(length) =
            plain_word(rest).or(matches!(rest.as_bytes(), [b' ', next, ..] if *next != b'(').then_some(1))
        {
            return length;
        }
        let mark = match first {
            '<' if protected::code_element(rest).is_none() => self.tag(at),
            '{' if rest.starts_with("{%") => self.protected(at).map(|it| self.push(at, it, Some(Meaning::Break))),
            '{' | '}' | '#' | '[' | ']' | '*' | '!' | '|' => self.message(at).or_else(|| self.markdown(at)),
            '\u{1b}' => terminal_code(rest).map(|length| self.push(at, length, Some(Meaning::Empty))),
            'a'..='z' if rest[1..].starts_with(") ") && self.starts_line(at) => {
                Some(self.push(at, "a)".len(), Some(Meaning::Break)))
            }
            '-' => self.markdown(at).or_else(|| self.option_in_column(at)),
            '_' | '~' | '>' | '•' => self.markdown(at),
            ' ' | '(' => accelerator::in_brackets(self.line, at)
                .map(|(accelerator, length)| self.push(at, length, Some(Meaning::Accelerator(accelerator)))),
            '\u{2066}'..='\u{2069}' | '\u{202a}'..='\u{202e}' => Some(self.direction(at, first)),
            _ => None,
        };
        let length = mark
            .or_else(|| self.accelerator(at).map(|found| self.push_accelerator(at, found)))
            .or_else(|| self.character(at, first))
            .or_else(|| self.protected(at).map(|length| self.skip(at, length)));
        length.unwrap_or_else(|| {
            if first == '{' {
                self.messages.open_braces();
            }
            let letters = rest.find(|c| c == '_' || !is_spaced_letter(c)).unwrap_or(rest.len());
            letters.max(first.len_utf8())
        })
    }

    fn push(&mut self, at: usize, length: usize, meaning: Option<Meaning>) -> usize {
        self.marks.push((at..at + length, meaning));
        length
    }

    fn starts_line(&self, at: usize) -> bool {
        let before = self.line[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    fn accelerator(&self, at: usize) -> Option<Accelerator> {
        let is_in_word = self.line[..at].ends_with(is_spaced_letter);
        (!is_in_word).then(|| accelerator::in_word(self.line, at, self.knows))?
    }

    fn push_accelerator(&mut self, at: usize, accelerator: Accelerator) -> usize {
        let mark = accelerator.mark.clone();
        self.marks.push((mark.clone(), Some(Meaning::Accelerator(accelerator))));
        mark.end - at
    }

    fn protected(&self, at: usize) -> Option<usize> {
        let (before, rest) = self.line.split_at(at);
        let is_in_word = before.ends_with(is_spaced_letter) && rest.starts_with(is_spaced_letter);
        (!is_in_word).then(|| protected::length(rest, before))?
    }

    /// Passes a protected span, which has no marks. An address may have entities, and ends at one that is a quote.
    fn skip(&mut self, start: usize, length: usize) -> usize {
        let mut at = start;
        while let Some(offset) = self.line[at.min(start + length)..start + length].find('&') {
            if self.line[start..].starts_with(['<', '`', '&']) {
                break;
            }
            at += offset;
            at += self.character(at, '&').unwrap_or(1);
        }
        length.max(at - start)
    }

    /// An entity, an escaped line break or tab, or a character that does not show.
    fn character(&mut self, at: usize, first: char) -> Option<usize> {
        let (before, rest) = self.line.split_at(at);
        let (length, c) = match first {
            '&' => {
                let length = verbatim::length(rest, None)?;
                let c: char = html_escape::decode_html_entities(&rest[..length]).parse().ok()?;
                self.has_xml = true;
                Some((length, c)).filter(|_| c.is_whitespace() || !c.is_control())?
            }
            '\\' => (2, ESCAPES.iter().find(|(escape, _)| rest.starts_with(escape))?.1),
            _ if is_invisible(first) => (first.len_utf8(), first),
            _ => return None,
        };
        let after = &rest[length..];
        let is_hidden = match c {
            '\u{200b}' => {
                let is_in_word = before.ends_with(is_spaced_letter) && after.starts_with(is_spaced_letter);
                is_in_word && !are_two_words(before, after, self.knows)
            }
            // Joiners are part of the spelling in the Arabic and Indic scripts, and in emoji.
            '\u{200c}' | '\u{200d}' => before.chars().next_back().is_none_or(|last| last < '\u{590}'),
            '\u{180b}'..='\u{180f}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0000}'.. => false,
            _ => is_invisible(c),
        };
        let text = if is_hidden { Cow::Borrowed("") } else { c.to_string().into() };
        (is_hidden || c != first || first == '&').then(|| self.push(at, length, Some(Meaning::Text(text))))
    }

    fn open(&mut self, name: &'a str, at: usize, length: usize, alone: Option<Meaning>) -> usize {
        let is_certain = matches!(alone, Some(Meaning::Open));
        self.open.push(Opening { name, index: self.marks.len(), is_certain });
        self.push(at, length, alone)
    }

    /// Closes the innermost mark called `name`, unless a tag is open inside it. Tells the place of that mark.
    fn close(&mut self, name: &str, at: usize, length: usize) -> Option<usize> {
        let is_named = |opening: &Opening<'_>| opening.name.eq_ignore_ascii_case(name);
        let depth = self.open.iter().rev().take(DEEPEST).position(|opening| is_named(opening) || opening.is_certain)?;
        let place = self.open.len() - 1 - depth;
        let index = Some(&self.open[place]).filter(|opening| is_named(opening))?.index;
        self.open.truncate(place);
        self.marks[index].1 = Some(Meaning::Open);
        self.push(at, length, Some(Meaning::Close));
        Some(index)
    }

    fn tag(&mut self, at: usize) -> Option<usize> {
        let tag = Tag::parse(&self.line[at..])?.with_native_code(&self.line[at..]);
        self.has_xml |= tag.is_certain;
        let meaning = match tag.form {
            _ if tag.is_block() => Meaning::Break,
            Form::Empty if tag.is_line_break() => Meaning::LineBreak,
            Form::Empty => Meaning::Empty,
            Form::Opening => return Some(self.open(tag.name, at, tag.length, tag.is_certain.then_some(Meaning::Open))),
            Form::Closing => {
                if let Some(index) = self.close(tag.name, at, tag.length) {
                    for index in [index, self.marks.len() - 1].into_iter().filter(|_| tag.is_block_in_a_pair()) {
                        self.marks[index].1 = Some(Meaning::Break);
                    }
                    return Some(tag.length);
                }
                self.is_ill_nested = true;
                // Its partner is a tag after all, though another pair crosses theirs.
                if let Some(opening) = self.open.iter().rev().take(DEEPEST).find(|opening| opening.name == tag.name) {
                    self.marks[opening.index].1 = Some(Meaning::Open);
                }
                Meaning::Close
            }
        };
        Some(self.push(at, tag.length, Some(meaning)))
    }

    /// The marks that set a run of text off in its own direction are a pair, as tags are.
    fn direction(&mut self, at: usize, mark: char) -> usize {
        let (name, length) = (if mark >= '\u{2066}' { "\u{2069}" } else { "\u{202c}" }, mark.len_utf8());
        let hidden = Some(Meaning::Text("".into()));
        if !name.starts_with(mark) {
            self.open(name, at, length, hidden);
        } else if self.close(name, at, length).is_none() {
            self.push(at, length, hidden);
        }
        length
    }

    /// In a program's help, `--output=FILE` names a value that the next column speaks of, so that name is text.
    fn option_in_column(&mut self, at: usize) -> Option<usize> {
        let (option, after) = self.line[at..].split_at(self.protected(at)?);
        let (name, value) = option.split_at(option.find('=')? + 1);
        let spaces = after.len() - after.trim_start_matches(' ').len();
        if spaces < 2 || name.contains('[') || !is_capitals(value) || !value.chars().all(char::is_alphabetic) {
            return None;
        }
        self.push(at, name.len(), Some(Meaning::Break));
        Some(option.len() + self.push(at + option.len(), spaces, Some(Meaning::Break)))
    }

    fn message(&mut self, at: usize) -> Option<usize> {
        let rest = &self.line[at..];
        if rest.starts_with('#') && self.messages.has_number() {
            // To the model it is the placeholder that it has most likely seen for a number.
            return Some(self.push(at, 1, Some(Meaning::Text("%d".into()))));
        }
        let length = self.messages.syntax(rest)?;
        Some(self.push(at, length, Some(Meaning::Break)))
    }

    /// A bullet, a heading's mark, the edge of a cell, the parts of a link, or emphasis.
    fn markdown(&mut self, at: usize) -> Option<usize> {
        let (before, rest) = self.line.split_at(at);
        let first = rest.chars().next()?;
        let run = if first.is_ascii() { ascii_span(rest, |byte| byte == first as u8) } else { first.len_utf8() };
        let is_bullet = "*-•".contains(first) && run == first.len_utf8() || "#>".contains(first);
        let is_set_apart = |neighbour: Option<char>| neighbour.is_none_or(char::is_whitespace);
        let parts_cells = first == '|' && is_set_apart(before.chars().next_back()) && is_set_apart(rest.chars().nth(1));
        if parts_cells || is_bullet && rest[run..].starts_with(' ') && self.starts_line(at) {
            return Some(self.push(at, run, Some(Meaning::Break)));
        }
        match first {
            '!' if rest.starts_with("![") => Some(self.open("[", at, 2, None)),
            '[' => Some(self.open("[", at, 1, None)),
            ']' => self.link_end(at),
            '*' | '_' | '~' => self.emphasis(at, run),
            _ => None,
        }
    }

    fn link_end(&mut self, at: usize) -> Option<usize> {
        let (mut depth, target) = (0, self.line[at..].strip_prefix("](").unwrap_or(""));
        let end = target.bytes().take(LONGEST_LINK).position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth < 0
        });
        let is_address = |&end: &usize| !target[..end].contains(' ') || target[..end].ends_with('"');
        // In `[OPTION][FILE]` the second is no label of a link.
        let label = self.line[at..].strip_prefix("][").and_then(|rest| {
            let length = ascii_span(rest, |byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-');
            (rest[length..].starts_with(']') && !rest.starts_with('-')).then_some(length)
        });
        let length = end.filter(is_address).or(label).map(|end| end + "]()".len());
        let closed = length.filter(|&length| self.close("[", at, length).is_some());
        if closed.is_none() {
            self.open.pop_if(|opening| opening.name == "[");
        }
        closed
    }

    /// `run` is the number of like characters at `at`.
    fn emphasis(&mut self, at: usize, run: usize) -> Option<usize> {
        let (before, rest) = self.line.split_at(at);
        let (marks, after) = rest.split_at(run);
        let innermost = self.open.iter().rev().take(DEEPEST).find(|opening| opening.name.starts_with(&marks[..1]));
        let partner = innermost.filter(|it| marks.starts_with(it.name) && self.marks[it.index].0.end < at);
        let ends_word = !after.starts_with(is_spaced_letter) || marks.starts_with("**");
        if let Some(name) = partner.map(|it| it.name).filter(|_| ends_word && !before.ends_with(char::is_whitespace)) {
            return self.close(name, at, name.len()).map(|_| name.len());
        }
        // Two underscores around a word in capitals, or before a call or an extension, are part of a name.
        let name = &rest[..self.protected(at).unwrap_or(0)];
        let is_constant = name.ends_with("__") && !name.contains(char::is_lowercase);
        let is_name = marks == "__" && (is_constant || name.contains(['.', '(']));
        let starts_word = !before.ends_with(|c: char| is_spaced_letter(c) && c != '_' || c == '\\')
            && after.starts_with(|c: char| !c.is_whitespace() && (c == '%' || !closes(c)));
        if !starts_word || is_name || run > 3 || marks == "~" {
            return None;
        }
        let alone = self.accelerator(at).map(Meaning::Accelerator);
        Some(self.open(marks, at, run, alone))
    }
}
