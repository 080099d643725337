//! A line's markup, kept while its words are translated.

use std::ops::Range;

use hashbrown::HashMap;

use super::super::Token;
use super::super::characters::is_space;
use super::correspondence::{Correspondence, REACH};
use super::escapes::Escapes;
use super::find::Meaning;
use super::items::{Items, Motion, Setting};
use super::lift::Lifted;
use super::place::place;
use super::write::Writer;

const NO_BREAK_SPACES: [&str; 3] = ["\u{a0}", "\u{202f}", "\u{2009}"];

/// A raw line, as its words and what stands among them.
#[derive(Clone, Debug)]
pub(crate) struct Markup {
    line: String,
    /// The bytes of each token in `line`.
    tokens: Vec<Range<usize>>,
    /// The words as the line writes them, with one space wherever it has any, and the bytes of each token in that.
    words: (String, Vec<Range<usize>>),
    items: Items,
    escapes: Escapes,
}

/// A translation of a line's words.
pub(crate) struct Unmarked<'a> {
    pub text: &'a str,
    pub tokens: &'a [Range<usize>],
    /// The source positions at which it was joined from separate translations, each with its own position.
    pub joins: &'a [(usize, usize)],
    /// A caller's text for its first tokens.
    pub prefix: Option<&'a Markup>,
}

impl Markup {
    /// `tokens` are those of the `lifted` text. They get their bytes in `line`.
    pub(in super::super) fn new(line: &str, lifted: &Lifted, tokens: &mut [Token<'_>]) -> Self {
        let ranges = Vec::from_iter(tokens.iter().map(|token| lifted.in_line(&token.range)));
        let items = Items::new(line, lifted, tokens, &ranges);
        let words = words(line, lifted, tokens, &ranges);
        let escapes = Escapes::new(line, lifted, words.1.iter().map(|token| &words.0[token.clone()]));
        tokens.iter_mut().zip(&ranges).for_each(|(token, range)| token.range = range.clone());
        Self { line: line.to_owned(), tokens: ranges, words, items, escapes }
    }

    /// The line without its markup, and the bytes of each token in that. Entities are still there.
    pub fn words(&self) -> (&str, &[Range<usize>]) {
        (&self.words.0, &self.words.1)
    }

    /// The positions inside the line that no sentence goes on past, in order.
    pub fn breaks(&self) -> &[usize] {
        &self.items.breaks
    }

    /// The tokens of each pair of tags or marks that moves with its words, by their first. The spans may overlap.
    pub fn pairs(&self) -> impl Iterator<Item = Range<usize>> {
        let items = &self.items.all;
        items.iter().filter_map(|item| match item.motion {
            Motion::Open(close) => Some(item.position..items[close].position),
            _ => None,
        })
    }

    /// Whether a translation of the words is a translation of the line.
    pub fn is_plain(&self) -> bool {
        self.line == self.words.0 && self.items.all.is_empty() && self.escapes.is_empty()
    }

    /// The `translation` with this markup, and the bytes of each of its tokens.
    pub fn restore(&self, translation: &Unmarked<'_>, correspondence: &Correspondence) -> (String, Vec<Range<usize>>) {
        let &Unmarked { text, tokens, joins, prefix } = translation;
        if prefix.is_none() && (text, tokens) == self.words() {
            return (self.line.clone(), self.tokens.clone());
        }
        let gap = |at: usize| match (tokens.get(at.wrapping_sub(1)), tokens.get(at)) {
            (Some(last), Some(next)) => &text[last.end..next.start],
            _ => "",
        };
        let cuts = [&[(0, 0)], joins, &[(self.tokens.len(), tokens.len())]].concat();
        let is_blank = |token: usize| text[tokens[token].clone()].trim().is_empty();
        let placed = place(&self.items.all, correspondence, &cuts, &|at| !gap(at).is_empty(), &is_blank);
        let written = prefix.map_or(0, |prefix| prefix.tokens.len().min(tokens.len()));
        let mut writer = prefix.map_or(Writer::new("", &[]), |it| Writer::new(&it.line, &it.tokens[..written]));
        let mut placed = self.not_yet_written(placed, prefix, written).into_iter().peekable();
        let words = self.with_accelerators(translation, written, correspondence);
        for at in written..=tokens.len() {
            while let Some((_, item)) = placed.next_if(|&(gap, _)| gap <= at) {
                let item = &self.items.all[item];
                writer.item(&self.line[item.bytes.clone()], item.setting);
            }
            if let Some(word) = words.get(at) {
                writer.token(word, gap(at));
            }
        }
        writer.finish()
    }

    /// The `placed` items but for the tags that `prefix` has, and the white space among its `written` tokens.
    fn not_yet_written(
        &self,
        mut placed: Vec<(usize, usize)>,
        prefix: Option<&Self>,
        written: usize,
    ) -> Vec<(usize, usize)> {
        let Some(prefix) = prefix else { return placed };
        let mut counts = HashMap::<&str, usize>::new();
        for item in &prefix.items.all {
            *counts.entry(&prefix.line[item.bytes.clone()]).or_default() += 1;
        }
        placed.retain(|&(gap, item)| {
            let item = &self.items.all[item];
            let text = &self.line[item.bytes.clone()];
            match counts.get_mut(text).filter(|count| **count > 0) {
                Some(count) => *count -= 1,
                None => return gap >= written || item.setting != Setting::Space || !text.trim().is_empty(),
            }
            false
        });
        placed
    }

    /// The tokens of `translation`, escaped. Those after the first `written` get the line's accelerators.
    fn with_accelerators(
        &self,
        translation: &Unmarked<'_>,
        written: usize,
        correspondence: &Correspondence,
    ) -> Vec<String> {
        let escaped = |token: &Range<usize>| self.escapes.apply(&translation.text[token.clone()]).into_owned();
        let mut words = Vec::from_iter(translation.tokens.iter().map(escaped));
        let mut is_taken = vec![false; words.len()];
        let done = translation.prefix.map_or(0, |prefix| prefix.items.accelerators.len());
        for (token, accelerator) in self.items.accelerators.iter().skip(done) {
            let linked = correspondence.targets(*token);
            let near =
                linked.start.saturating_sub(REACH).max(written)..(linked.end.max(written) + REACH).min(words.len());
            let free = Vec::from_iter(near.clone().filter(|&at| !is_taken[at]).map(|at| (at, words[at].as_str())));
            // With every word taken, it goes after the last in brackets.
            let shared = || Some((near.clone().next_back()?, accelerator.in_brackets(&self.line)));
            if let Some((at, byte, mark)) = accelerator.place(&self.line, &free, linked) {
                words[at].insert_str(byte, &mark);
                is_taken[at] = true;
            } else if let Some((at, mark)) = shared() {
                words[at] += &mark;
            }
        }
        words
    }
}

/// The words of `line` as [`Markup::words`] gives them. `tokens` are those of the `lifted` text, at `ranges`.
fn words(line: &str, lifted: &Lifted, tokens: &[Token<'_>], ranges: &[Range<usize>]) -> (String, Vec<Range<usize>>) {
    let mut marks = lifted.found.iter().filter(|found| !matches!(found.meaning, Meaning::Text(_))).peekable();
    let (mut text, mut own) = (String::with_capacity(line.len()), Vec::with_capacity(ranges.len()));
    for (index, range) in ranges.iter().enumerate() {
        let mut has_marks = false;
        while marks.next_if(|mark| mark.bytes.start < range.start).is_some() {
            has_marks = true;
        }
        if let Some(last) = index.checked_sub(1) {
            let gap = &lifted.text[tokens[last].range.end..tokens[index].range.start];
            match NO_BREAK_SPACES.contains(&gap) && !has_marks {
                true => text += &line[ranges[last].end..range.start],
                false => text.extend(gap.contains(is_space).then_some(' ')),
            }
        }
        let (start, mut done) = (text.len(), range.start);
        while let Some(mark) = marks.next_if(|mark| mark.bytes.start < range.end) {
            text += &line[done..mark.bytes.start];
            done = mark.bytes.end.min(range.end);
        }
        text += &line[done..range.end];
        own.push(start..text.len());
    }
    (text, own)
}
