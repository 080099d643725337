//! A translation's words, and what its source line tells of how to write them.

use std::borrow::Cow;

use super::Token;
use super::casing::{is_capitals, is_in_capitals};
use super::characters::{is_cased, is_digit, is_unspaced};
use super::sentences::is_stop;
use super::spacing::Marked;
use super::tokenizer_model::TokenizerModel;
use super::values::is_protected;

/// A translation of this many tokens that differs from its source only in case is a copy of it.
const SURE_COPY: usize = 3;

/// One token of a translation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Word<'a> {
    pub token: &'a str,
    /// A source token that it is linked to.
    pub source: Option<usize>,
    /// It is a copy of that token, which the model does not know.
    pub is_copy: bool,
    pub given: Option<Given<'a>>,
}

/// A token as a caller wrote it.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub text: &'a str,
    /// What the caller wrote between the token before and this one.
    pub gap: Option<&'a str>,
    /// Otherwise it takes the capitals that its place calls for.
    pub keeps_case: bool,
}

/// The line that a translation is of.
pub(super) struct Source<'a> {
    pub line: &'a str,
    /// Their ranges lie in `line`.
    pub tokens: &'a [Token<'a>],
    pub model: &'a TokenizerModel,
    pub marked: Vec<Marked<'a>>,
    pub is_protected: Vec<bool>,
}

impl<'a> Source<'a> {
    pub fn new(line: &'a str, tokens: &'a [Token<'a>], model: &'a TokenizerModel) -> Self {
        let marked = Vec::from_iter(tokens.iter().map(|token| Marked::parse(&token.text)));
        let is_protected = Vec::from_iter(tokens.iter().map(|token| is_protected(&token.text)));
        Self { line, tokens, model, marked, is_protected }
    }

    pub fn written(&self, token: usize) -> &'a str {
        &self.line[self.tokens[token].range.clone()]
    }

    /// As it is written, with its entities read.
    pub fn read(&self, token: usize) -> Cow<'a, str> {
        html_escape::decode_html_entities(self.written(token))
    }

    pub fn gap_before(&self, token: usize) -> &'a str {
        &self.line[self.tokens[token - 1].range.end..self.tokens[token].range.start]
    }

    /// Whether a word is written in capitals that are not its own.
    pub fn is_emphatic(&self, token: usize) -> bool {
        self.marked[token].text.contains(char::is_lowercase)
            && !self.is_protected[token]
            && is_capitals(&self.read(token))
    }

    pub fn is_in_capitals(&self) -> bool {
        let words = || (0..self.tokens.len()).filter(|&token| !self.is_protected[token]);
        if words().any(|token| self.read(token).contains(|c: char| c.is_lowercase() || is_unspaced(c))) {
            return false;
        }
        let read = Vec::from_iter(words().map(|token| self.read(token)));
        is_in_capitals(read.iter().map(|word| &**word)) || words().any(|token| self.is_emphatic(token))
    }

    /// Whether the line starts with a small letter where its language has a capital. A placeholder has no case, so a
    /// line that starts with one is a sentence if it ends as one.
    pub fn starts_small(&self) -> bool {
        let has_letters = |&token: &usize| self.marked[token].text.contains(char::is_alphanumeric);
        let mut words = (0..self.tokens.len()).filter(has_letters).peekable();
        let is_placeholder = words.peek().is_some_and(|&first| self.is_protected[first]);
        let is_sentence = is_placeholder && self.marked.last().is_some_and(|last| is_stop(&last.text));
        let first = words.find(|&token| !self.is_protected[token]);
        let letter = first.and_then(|token| self.read(token).chars().find(|c| c.is_alphanumeric()));
        self.model.capitalises && !is_sentence && letter.is_some_and(char::is_lowercase)
    }

    /// Whether it has no closing mark, in a script that has them.
    pub fn ends_in_a_word(&self) -> bool {
        self.marked.last().is_some_and(|last| last.text.ends_with(is_cased))
            && !self.marked.iter().any(|token| token.text.starts_with(is_unspaced))
    }

    /// The token that `word` is a copy of, whether the model knows it or not.
    pub fn original(&self, word: &Word<'_>, text: &str) -> Option<usize> {
        let is_same = |&token: &usize| self.marked[token].text == text;
        let unlinked = || (0..self.tokens.len()).filter(|&token| self.is_protected[token]).find(is_same);
        word.source.filter(|token| word.is_copy || is_same(token)).or_else(unlinked)
    }

    /// Whether `words` are the line's own tokens, and the target's language would write them no differently.
    pub fn is_copied_by(&self, words: &[Word<'_>], target: &TokenizerModel) -> bool {
        let source_text =
            |word: &Word<'_>| word.source.filter(|_| word.is_copy).map(|token| self.marked[token].text.clone());
        let is_same = |(word, own): (&Word<'_>, &Marked<'_>)| {
            let text = source_text(word).unwrap_or_else(|| Marked::parse(word.token).text);
            word.given.is_none()
                && (text == own.text || words.len() >= SURE_COPY && text.to_lowercase() == own.text.to_lowercase())
        };
        let is_text = |own: &Marked<'_>| own.text.contains(|c: char| is_digit(c) || "\"'?!:;".contains(c));
        let is_alike =
            || (&self.model.typography, &self.model.conventions) == (&target.typography, &target.conventions);
        let has_no_words = || {
            (self.marked.iter().zip(&self.is_protected))
                .all(|(own, &is_protected)| is_protected || !is_text(own) && !own.text.contains(char::is_alphabetic))
        };
        words.len() == self.tokens.len()
            && words.iter().zip(&self.marked).all(is_same)
            && (is_alike() || has_no_words())
    }
}
