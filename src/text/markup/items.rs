//! What stands between the tokens of a line, and must stand in its translation.

use std::ops::Range;

use super::super::characters::{closes, is_spaced_letter, opens};
use super::super::sentences::is_stop;
use super::super::{Token, values};
use super::accelerator::Accelerator;
use super::find::{Found, Meaning};
use super::lift::Lifted;
use super::tags::Form;

/// A line of this many tokens may have been wrapped. One of this many bytes was, even if a capital follows.
const WRAPPED_TOKENS: usize = 4;
const WRAPPED_BYTES: usize = 50;
pub(super) const LINE_ENDS: [char; 7] = ['\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'];

/// How an item moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Motion {
    /// It and the item at this place go around the translation of the tokens between them.
    Open(usize),
    Close,
    /// It moves with the pair that holds it, and keeps its order among the points there.
    Point,
    /// It keeps its order among all items. No pair that moves holds one.
    Fixed,
}

/// How an item is spaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    /// Against the word before it.
    Left,
    /// Against the word after it.
    Right,
    /// Between two words, in place of a space.
    Tight,
    /// As a word is.
    Word,
    /// It is white space, or needs none beside it.
    Space,
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    pub bytes: Range<usize>,
    /// The number of tokens before it.
    pub position: usize,
    pub motion: Motion,
    pub setting: Setting,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Items {
    /// In the line's order.
    pub all: Vec<Item>,
    /// Each with its token.
    pub accelerators: Vec<(usize, Accelerator)>,
    /// The positions inside the line that no sentence goes on past.
    pub breaks: Vec<usize>,
}

/// What lies between two tokens, or between a token and an end of the line.
struct Gap<'a> {
    position: usize,
    bytes: Range<usize>,
    marks: &'a [&'a Found],
    /// As the tokeniser read it.
    text: &'a str,
}

impl Gap<'_> {
    /// The run before each mark, and the one after the last.
    fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = [self.bytes.start].into_iter().chain(self.marks.iter().map(|mark| mark.bytes.end));
        let ends = self.marks.iter().map(|mark| mark.bytes.start).chain([self.bytes.end]);
        starts.zip(ends).map(|(start, end)| start..end)
    }

    fn has(&self, wanted: fn(&Meaning) -> bool) -> bool {
        self.marks.iter().any(|mark| wanted(&mark.meaning))
    }
}

struct Builder<'a> {
    line: &'a str,
    /// Their ranges are in the lifted text.
    tokens: &'a [Token<'a>],
    lifted: &'a Lifted,
    items: Items,
    /// The places of the pairs that are open.
    open: Vec<usize>,
    last_fixed: Option<usize>,
    /// The position after the last line end or break.
    line_start: usize,
    is_ill_nested: bool,
}

impl Items {
    /// `tokens` are those of the `lifted` text, and `ranges` their bytes in `line`.
    pub fn new(line: &str, lifted: &Lifted, tokens: &[Token<'_>], ranges: &[Range<usize>]) -> Self {
        let marks = Vec::from_iter(lifted.found.iter().filter(|found| !matches!(found.meaning, Meaning::Text(_))));
        let is_ill_nested = marks.iter().any(|mark| matches!(mark.meaning, Meaning::Stray(_)));
        let (items, open) = Default::default();
        let mut builder = Builder { line, tokens, lifted, items, open, last_fixed: None, line_start: 0, is_ill_nested };
        let mut rest = &marks[..];
        let mut take_before = |end: usize| {
            let taken;
            (taken, rest) = rest.split_at(rest.iter().take_while(|mark| mark.bytes.start < end).count());
            taken
        };
        for position in 0..=tokens.len() {
            let between = |range: &dyn Fn(usize) -> Range<usize>, length: usize| {
                let start = position.checked_sub(1).map_or(0, |last| range(last).end);
                start..if position < tokens.len() { range(position).start.max(start) } else { length }
            };
            let bytes = between(&|token| ranges[token].clone(), line.len());
            let text = &lifted.text[between(&|token| tokens[token].range.clone(), lifted.text.len())];
            builder.add_gap(&Gap { position, marks: take_before(bytes.end), bytes, text });
            for mark in take_before(ranges.get(position).map_or(0, |token| token.end)) {
                builder.add_inside(mark, position);
            }
        }
        builder.items
    }
}

impl Builder<'_> {
    fn written(&self, token: usize) -> &str {
        self.tokens.get(token).map_or("", |token| &self.lifted.text[token.range.clone()])
    }

    /// Whether no sentence goes on past `gap`, which is inside the line.
    fn is_break(&self, gap: &Gap<'_>) -> bool {
        let (last, next) = (self.written(gap.position - 1), self.written(gap.position));
        let has_ended = || is_stop(last) || last == ":";
        let is_wrapped = || {
            let bytes = self.tokens[gap.position].range.start - self.tokens[self.line_start].range.start;
            let goes_on = !next.starts_with(char::is_uppercase) || bytes >= WRAPPED_BYTES;
            gap.position - self.line_start >= WRAPPED_TOKENS && goes_on && !next.starts_with('-') && !has_ended()
        };
        let has_spaces = |spaces: &str| gap.runs().any(|run| self.line[run].contains(spaces));
        let line_ends = gap.text.matches(LINE_ENDS).count() - gap.text.matches("\r\n").count();
        if line_ends > 1 || gap.text.contains('\t') || gap.has(|meaning| matches!(meaning, Meaning::Break)) {
            true
        } else if gap.has(|meaning| matches!(meaning, Meaning::LineBreak)) {
            has_ended() || !next.starts_with(char::is_lowercase) && !is_wrapped()
        } else if line_ends == 1 {
            !is_wrapped()
        } else {
            // Columns are set apart by more spaces than a slip makes.
            has_spaces("  ") && (has_spaces("   ") || has_ended() || [last, next].into_iter().any(values::is_protected))
        }
    }

    fn add_gap(&mut self, gap: &Gap<'_>) {
        let position = gap.position;
        if gap.bytes.len() <= 1
            && gap.marks.is_empty()
            && (1..self.tokens.len()).contains(&position)
            && " ".contains(gap.text)
        {
            return;
        }
        let is_edge = position == 0 || position == self.tokens.len();
        let is_break = is_edge || self.is_break(gap);
        if is_break && !is_edge {
            self.items.breaks.push(position);
        }
        let ends_line = gap.text.contains(LINE_ENDS);
        if is_break || ends_line {
            self.line_start = position;
        }
        let runs = Vec::from_iter(gap.runs());
        let spaced = [runs.iter().position(|run| !run.is_empty()), runs.iter().rposition(|run| !run.is_empty())];
        for (index, run) in runs.into_iter().enumerate() {
            let text = &self.line[run.clone()];
            let is_unusual = text.contains("  ") || ends_line && text != " ";
            if !run.is_empty() && (is_break || is_unusual) {
                // A space inside a pair is not at the line's edge, and moves with the pair.
                let is_fixed = is_break && !(is_edge && text == " " && !self.open.is_empty());
                self.push(run, position, if is_fixed { Motion::Fixed } else { Motion::Point }, Setting::Space);
            }
            let Some(mark) = gap.marks.get(index) else { break };
            let before = position == 0 || spaced[0].is_some_and(|first| first <= index);
            let after = position == self.tokens.len() || spaced[1].is_some_and(|last| last > index);
            match &mark.meaning {
                Meaning::Accelerator(accelerator) => {
                    // One in brackets follows its word.
                    let token = position.saturating_sub(usize::from(accelerator.mark != mark.bytes));
                    self.items.accelerators.push((token, accelerator.clone()));
                }
                Meaning::LineBreak if is_break => {
                    self.push(mark.bytes.clone(), position, Motion::Fixed, Setting::Space)
                }
                _ => self.add_mark(mark, position, self.setting(position, before, after)),
            }
        }
    }

    /// How a tag that holds nothing is set, if it has white space `before` and `after` it or not.
    fn setting(&self, position: usize, before: bool, after: bool) -> Setting {
        let (last, next) = (self.written(position.wrapping_sub(1)), self.written(position));
        match (before, after) {
            (true, _) if after || next.starts_with(|c| closes(c) && c != '%') => Setting::Word,
            (false, true) if last.ends_with(opens) => Setting::Word,
            (false, false) if last.ends_with(is_spaced_letter) && next.starts_with(is_spaced_letter) => Setting::Tight,
            _ if before || last.ends_with(opens) => Setting::Right,
            _ => Setting::Left,
        }
    }

    /// A mark inside a token goes to its edge, so that a pair holds the whole token.
    fn add_inside(&mut self, mark: &Found, token: usize) {
        match &mark.meaning {
            Meaning::Accelerator(accelerator) => self.items.accelerators.push((token, accelerator.clone())),
            Meaning::Open | Meaning::Stray(Form::Opening) => self.add_mark(mark, token, Setting::Right),
            _ => self.add_mark(mark, token + 1, Setting::Left),
        }
    }

    fn add_mark(&mut self, mark: &Found, position: usize, setting: Setting) {
        let bytes = mark.bytes.clone();
        match mark.meaning {
            Meaning::Open => {
                // A footnote's number or a power stays against its word.
                let is_raised = setting == Setting::Tight && self.written(position).starts_with(char::is_numeric);
                self.open.push(self.items.all.len());
                self.push(bytes, position, Motion::Open(0), if is_raised { Setting::Tight } else { Setting::Right });
            }
            Meaning::Close => self.close(bytes, position, setting),
            Meaning::Stray(Form::Opening) => self.push(bytes, position, Motion::Fixed, Setting::Right),
            Meaning::Stray(_) => self.push(bytes, position, Motion::Fixed, Setting::Left),
            Meaning::Break => self.push(bytes, position, Motion::Fixed, Setting::Space),
            _ if self.is_ill_nested => self.push(bytes, position, Motion::Fixed, setting),
            _ => self.push(bytes, position, Motion::Point, setting),
        }
    }

    fn close(&mut self, bytes: Range<usize>, position: usize, setting: Setting) {
        let Some(open) = self.open.pop() else { return };
        let place = self.items.all.len();
        if self.last_fixed > Some(open) {
            self.items.all[open].motion = Motion::Fixed;
            self.push(bytes, position, Motion::Fixed, Setting::Left);
        } else if self.items.all[open].position >= position {
            // A pair that holds no token is one point.
            let start = self.items.all[open].bytes.start;
            self.items.all.truncate(open);
            self.push(start..bytes.end, position, Motion::Point, setting);
        } else {
            self.items.all[open].motion = Motion::Open(place);
            self.push(bytes, position, Motion::Close, Setting::Left);
        }
    }

    fn push(&mut self, bytes: Range<usize>, position: usize, motion: Motion, setting: Setting) {
        let all = &mut self.items.all;
        let is_tag = |motion, setting| motion == Motion::Point && setting != Setting::Space;
        // Tags that touch stay together.
        if let Some(last) =
            all.last_mut().filter(|last| last.bytes.end == bytes.start && is_tag(last.motion, last.setting))
            && is_tag(motion, setting)
        {
            last.bytes.end = bytes.end;
            return;
        }
        if motion == Motion::Fixed {
            self.last_fixed = Some(all.len());
        }
        all.push(Item { bytes, position, motion, setting });
    }
}
