//! Writing a translation's tokens and its source's items, with the spaces that each calls for.

use std::ops::Range;

use super::super::characters::{closes, is_spaced_letter, is_unspaced, opens};
use super::items::Setting;

/// What last took room in the text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Last {
    /// White space, or the start of the text.
    Space,
    Token,
    /// A tag that is set as a word.
    Tag,
}

pub(super) struct Writer<'a> {
    text: String,
    tokens: Vec<Range<usize>>,
    last: Last,
    /// The items that have come since, and wait to learn where the space goes.
    clinging: Vec<(&'a str, Setting)>,
}

impl<'a> Writer<'a> {
    /// Goes on from `text`, which has these `tokens`.
    pub fn new(text: &str, tokens: &[Range<usize>]) -> Self {
        let last = if tokens.is_empty() || text.ends_with(char::is_whitespace) { Last::Space } else { Last::Token };
        Self { text: text.to_owned(), tokens: tokens.to_vec(), last, clinging: Vec::new() }
    }

    pub fn item(&mut self, text: &'a str, setting: Setting) {
        let (space, last) = match setting {
            Setting::Left | Setting::Right | Setting::Tight => return self.clinging.push((text, setting)),
            Setting::Space => ("", Last::Space),
            Setting::Word
                if self.last == Last::Token && self.last_token().ends_with(|c| opens(c) || is_unspaced(c)) =>
            {
                ("", Last::Tag)
            }
            Setting::Word => (" ", Last::Tag),
        };
        self.settle(space);
        self.text += text;
        self.last = last;
    }

    /// `gap` is what the translation has before the token.
    pub fn token(&mut self, text: &str, gap: &str) {
        let is_tight = self.clinging.iter().any(|&(_, setting)| setting == Setting::Tight)
            && self.last_token().ends_with(is_spaced_letter)
            && text.starts_with(is_spaced_letter);
        let is_set_off = text.starts_with(|c| (!closes(c) || c == '%') && !is_unspaced(c));
        self.settle(match self.last {
            Last::Tag if gap.is_empty() && is_set_off => " ",
            _ if is_tight => "",
            _ => gap,
        });
        self.tokens.push(self.text.len()..self.text.len() + text.len());
        self.text += text;
        // A token that has no text changes nothing.
        if !text.is_empty() {
            self.last = Last::Token;
        } else if !gap.is_empty() {
            self.last = Last::Space;
        }
    }

    pub fn finish(mut self) -> (String, Vec<Range<usize>>) {
        self.settle("");
        (self.text, self.tokens)
    }

    fn last_token(&self) -> &str {
        self.tokens.last().map_or("", |token| &self.text[token.clone()])
    }

    /// Writes the waiting items, with `space` before the first that clings to what follows.
    fn settle(&mut self, space: &str) {
        let space = if self.last == Last::Space { "" } else { space };
        let left = self.clinging.iter().take_while(|&&(_, setting)| setting == Setting::Left).count();
        self.text.extend(self.clinging.drain(..left).map(|(text, _)| text));
        self.text += space;
        self.text.extend(self.clinging.drain(..).map(|(text, _)| text));
    }
}
