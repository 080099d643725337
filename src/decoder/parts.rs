//! The parts of a line that are translated apart.

use std::ops::Range;

use super::Sentence;
use super::given::GivenText;
use crate::features::hooks::Proposal;
use crate::reorder::{MAX_WORDS, Span};
use crate::search::Input;
use crate::text::{Markup, Token, sentence_ends};

impl Sentence {
    /// The same tokens and constraints in the text of its words alone. `markup` is its own.
    pub(super) fn without_markup(&self, markup: &Markup) -> Self {
        let (text, ranges) = markup.words();
        let mut words = Self { text: text.to_owned(), markup: None, prefix: None, ..self.clone() };
        words.tokens.iter_mut().zip(ranges).for_each(|(token, range)| token.range = range.clone());
        words
    }

    /// Whether it has a constraint that bears on all of it at once.
    pub(super) fn is_indivisible(&self) -> bool {
        self.input.required.is_some() || self.input.boundaries.is_some()
    }

    /// Whether a caller's translation or zone has tokens on both sides of `position`.
    pub(super) fn has_constraint_across(&self, position: usize) -> bool {
        let mut spans = self.input.proposals.iter().map(|proposal| &proposal.span).chain(&self.input.walls.zones);
        spans.any(|span| span.range().start < position && position < span.range().end)
    }

    /// The runs of raw text's tokens that are translated apart. They end at `breaks`, but no constraint is cut. Where
    /// nothing counts positions, a run of more than `longest` tokens is cut into its sentences.
    pub(super) fn parts(&self, breaks: &[usize], longest: Option<usize>) -> Vec<Range<usize>> {
        let is_free = !self.input.is_constrained() && !self.is_indivisible() && self.input.tags.is_none();
        let longest = longest.filter(|_| is_free).map(|longest| longest.min(MAX_WORDS));
        let breaks = breaks.iter().copied().filter(|&at| !self.is_indivisible() && !self.has_constraint_across(at));
        let (mut parts, mut start) = (Vec::new(), 0);
        for end in breaks.chain([self.tokens.len()]) {
            let (first, tokens) = (start, &self.tokens[start..end]);
            let cuts =
                longest.filter(|&it| tokens.len() > it).map(|longest| sentence_ends(&self.text, tokens, longest));
            for cut in cuts.into_iter().flatten().map(|cut| first + cut).chain([end]) {
                parts.push(start..cut);
                start = cut;
            }
        }
        parts
    }

    /// The sentence of the tokens `span`, with the constraints that lie there. It has no markup.
    pub(super) fn part(&self, span: Range<usize>) -> Self {
        let bytes = self.tokens[span.start].range.start..self.tokens[span.end - 1].range.end;
        let token = |token: &Token<'static>| Token {
            text: token.text.clone(),
            range: token.range.start - bytes.start..token.range.end - bytes.start,
        };
        let moved = |own: Range<usize>| {
            (span.start <= own.start && own.end <= span.end).then(|| own.start - span.start..own.end - span.start)
        };
        let moved_span = |own: &Span| moved(own.range()).map(|own| Span::new(own.start, own.end));
        let proposal = |it: &Proposal| moved_span(&it.span).map(|span| Proposal { span, ..it.clone() });
        let given = |it: &GivenText| moved(it.span.clone()?).map(|span| GivenText { span: Some(span), ..it.clone() });
        let mut input = Input {
            words: self.input.words[span.clone()].into(),
            proposals: self.input.proposals.iter().filter_map(proposal).collect(),
            tags: self.input.tags.as_ref().map(|tags| tags[span.clone()].into()),
            boundary_penalty: self.input.boundary_penalty,
            detail: self.input.detail,
            ..Input::default()
        };
        let wall = |&wall: &u16| moved(wall.into()..wall.into()).map(|wall| wall.start as u16);
        input.walls.positions = self.input.walls.positions.iter().filter_map(wall).collect();
        input.walls.zones = self.input.walls.zones.iter().filter_map(moved_span).collect();
        Self {
            given: self.given.iter().filter_map(given).collect(),
            ..Self::of(
                &self.model,
                &self.text[bytes.clone()],
                self.tokens[span.clone()].iter().map(token).collect(),
                input,
            )
        }
    }
}
