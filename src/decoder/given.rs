//! A caller's own text in a translation, which comes back as it was written.

use std::ops::Range;

use crate::text::{Given, Token, Word};

/// A caller's translation of a span, or the start of the whole.
#[derive(Clone, Debug)]
pub(super) struct GivenText {
    /// The source tokens that it translates. A prefix has none.
    pub span: Option<Range<usize>>,
    pub text: String,
    /// Their ranges lie in `text`.
    pub tokens: Vec<Token<'static>>,
    /// Otherwise it takes the capitals that its place calls for, as a glossary's term does.
    pub keeps_case: bool,
}

impl GivenText {
    /// Gives its spelling to the `words` that it accounts for, if they have its tokens. Each of `phrases` is a source
    /// span and the words that translate it.
    pub fn spell<'a>(
        &'a self,
        words: &mut [Word<'a>],
        mut phrases: impl Iterator<Item = (Range<usize>, Range<usize>)>,
    ) {
        let holds = |span: &Range<usize>, source: &Range<usize>| source.start <= span.start && span.end <= source.end;
        let place = match &self.span {
            Some(span) => phrases.find(|(source, target)| holds(span, source) && !target.is_empty()).map(|it| it.1),
            None => Some(0..self.tokens.len().min(words.len())),
        };
        let Some(words) = place.map(|place| &mut words[place]) else { return };
        let is_own =
            |run: &[Word<'_>]| run.iter().map(|word| word.token).eq(self.tokens.iter().map(|token| &*token.text));
        let Some(start) = words.windows(self.tokens.len().max(1)).position(is_own) else { return };
        let mut end = None;
        for (word, token) in words[start..].iter_mut().zip(&self.tokens) {
            let gap = end.replace(token.range.end).map(|end| &self.text[end..token.range.start]);
            word.given = Some(Given { text: &self.text[token.range.clone()], gap, keeps_case: self.keeps_case });
            word.source = word.source.or(self.span.as_ref().map(|span| span.start));
        }
    }
}
