//! From tokens to raw text.

use std::ops::Range;

use super::casing::{Starts, capitalised, is_in_capitals};
use super::characters::normalised;
use super::spacing::Marked;
use super::tokenizer_model::TokenizerModel;
use super::typography::{Role, Roles};
use super::{Token, verbatim};

/// The line that a translation is of.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub line: &'a str,
    /// Their ranges lie in `line`.
    pub tokens: &'a [Token<'a>],
    /// It starts with a small letter where its language has a capital.
    pub starts_small: bool,
}

/// The text of `tokens`, and the bytes of each. A token comes with the source position that it is a copy of, if any.
pub(super) fn detokenize(
    tokens: &[(&str, Option<usize>)],
    origin: Option<Source<'_>>,
    model: &TokenizerModel,
) -> (String, Vec<Range<usize>>) {
    let copied = |index: usize| origin?.tokens.get(tokens[index].1?);
    let marked: Vec<_> = (0..tokens.len())
        .map(|index| match origin.zip(copied(index)) {
            Some((origin, token)) => {
                Marked { text: origin.line[token.range.clone()].into(), ..Marked::parse(&token.text) }
            }
            None => Marked::parse(tokens[index].0),
        })
        .collect();
    let is_spaced = |index: usize| {
        let (left, right) = (&marked[index - 1], &marked[index]);
        match copied(index - 1).zip(copied(index)) {
            _ if left.text.is_empty() => false,
            Some((left, right)) if left.range.end == right.range.start => false,
            _ => (right.before.or(left.after))
                .unwrap_or_else(|| model.spacing.is_usual(&normalised(&left.text), &normalised(&right.text))),
        }
    };
    let spaces: Vec<_> =
        (0..=tokens.len()).map(|index| index == 0 || index == tokens.len() || is_spaced(index)).collect();

    let in_capitals = model.capitalises && origin.is_some_and(|origin| is_in_capitals(origin.line));
    let mut capitalise = model.capitalises && !origin.is_some_and(|origin| origin.starts_small);
    let (mut starts, mut roles) = (Starts::new(), Roles::default());
    let (mut text, mut ranges) = (String::new(), Vec::with_capacity(tokens.len()));
    for (index, token) in marked.iter().enumerate() {
        let word = &*token.text;
        let at_edge = text.is_empty() || word.is_empty() && index + 1 == tokens.len();
        if spaces[index] && !at_edge {
            text.push(' ');
        }
        let start = text.len();
        let is_start = starts.next(word, spaces[index]);
        let role = word.parse().ok().and_then(|mark| Some((mark, roles.next(mark, spaces[index], spaces[index + 1])?)));
        if let Some((mark, role)) = role {
            text.push(model.typography.shape(mark, role));
        } else if copied(index).is_some() || verbatim::is_whole(word) {
            text.push_str(word);
        } else {
            let cased = match word {
                _ if in_capitals => word.to_uppercase(),
                _ if is_start && capitalise => capitalised(word),
                _ => word.to_owned(),
            };
            text.extend(cased.chars().map(|c| if c == '\'' { model.typography.shape(c, Role::Inside) } else { c }));
        }
        if is_start {
            capitalise = model.capitalises;
        }
        ranges.push(start..text.len());
    }
    (text, ranges)
}
