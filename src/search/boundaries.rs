//! Translation boundaries as a constraint on either search.

use std::borrow::Cow;

use super::input::Input;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::features::Scoring;
use crate::options::boundaries::{Cost, Mode};
use crate::reorder::Span;
use crate::reorder::boundaries::{Boundaries, Bracketing, Classifiers};

/// A span that is translated as a unit.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    pub span: Span,
    is_join: bool,
}

impl Bracket {
    pub fn phrase(span: Span) -> Self {
        Self { span, is_join: false }
    }

    pub fn join(span: Span) -> Self {
        Self { span, is_join: true }
    }
}

/// One sentence's boundaries, and what it costs to violate them.
pub(super) struct Constraint<'a> {
    boundaries: Cow<'a, Boundaries>,
    cost: Cost,
    /// The feature value that sums the costs, and its weight for this sentence.
    pub value: usize,
    pub penalty: f32,
    pub hard: bool,
    /// Whether they were hard until that proved impossible.
    pub relaxed: bool,
    /// The sentence's length, if it is searched backwards.
    mirror: Option<u16>,
    /// Whether every join is of two blocks.
    is_binary: bool,
}

impl<'a> Constraint<'a> {
    /// The constraint on `input`, if there is one.
    pub fn new(
        settings: &Settings,
        scoring: &Scoring,
        classifiers: Option<&Classifiers>,
        input: &'a Input,
    ) -> Result<Option<Self>> {
        let Some(value) = scoring.hooks.brackets.filter(|_| settings.has_boundaries(input)) else { return Ok(None) };
        let boundaries = match (&input.boundaries, classifiers) {
            (Some(given), _) => Cow::Borrowed(given),
            (_, Some(classifiers)) => Cow::Owned(classifiers.predict(input.words.iter().map(String::as_str))),
            (None, None) => {
                let problem = "boundaries are on, but the model has no classifiers and the sentence has no boundaries";
                let cure = "add classifiers with `chiasm boundaries train --model`, give each sentence its boundaries \
                            (`--boundary-file`), or set `boundaries` to off";
                return Err(Error::invalid(problem, cure));
            }
        };
        Ok(Some(Self {
            boundaries,
            cost: settings.boundary_cost,
            value,
            penalty: input.boundary_penalty.unwrap_or(scoring.weights[value]),
            hard: settings.boundaries == Some(Mode::Hard),
            relaxed: false,
            mirror: settings.reversal.source.then_some(input.words.len() as u16),
            is_binary: settings.automaton.is_itg() && input.words.len() > 1,
        }))
    }

    /// A span as a [`Bracketing`] has it, or back. Its tree must branch left in the natural order, as the labels' does.
    #[inline(always)]
    pub fn flip(&self, span: Span) -> Span {
        self.mirror.map_or(span, |words| Span { start: words - span.end, end: words - span.start })
    }

    /// Makes hard boundaries soft, and tells whether they were hard.
    pub fn relax(&mut self) -> bool {
        self.relaxed = std::mem::take(&mut self.hard);
        self.relaxed
    }

    #[inline(always)]
    pub fn forbids(&self, span: Span) -> bool {
        self.hard && self.is_violated_by(span)
    }

    /// Whether hard boundaries leave a phrase over `span` any place in a tree. A single word is one end of its join.
    #[inline]
    pub fn admits(&self, span: Span) -> bool {
        let is_stranded =
            || span.len() == 1 && self.is_binary && self.boundaries.edges(span.start.into()) == [false; 2];
        !self.hard || !self.is_violated_by(span) && !is_stranded()
    }

    /// Whether they leave it any after `bracketing`. The gap that a jump leaves beside the last block is part of a join
    /// that ends or starts there, if joins are binary or that block is all of the sentence so far.
    #[inline]
    pub fn may_follow(&self, bracketing: &Bracketing, span: Span) -> bool {
        let top = bracketing.blocks().last().map_or_else(Span::default, |&top| self.flip(top));
        let is_telling = self.is_binary || top.start == 0 && bracketing.blocks().len() <= 1;
        let is_stranded = span.start > top.end && !self.boundaries.edges(top.end.into())[0]
            || span.end < top.start && !self.boundaries.edges(usize::from(top.start) - 1)[1];
        self.admits(span) && !(is_telling && is_stranded)
    }

    #[inline(always)]
    pub fn cost(&self, Bracket { span, is_join }: Bracket) -> f32 {
        match self.cost {
            Cost::Count => f32::from(self.is_violated_by(span)),
            Cost::Probability => self.boundaries.cost_as(span.range(), is_join),
        }
    }

    /// The weighted score of translating `span` by one phrase or rule.
    #[inline(always)]
    pub fn phrase_score(&self, span: Span) -> f32 {
        -self.penalty * self.cost(Bracket::phrase(span))
    }

    /// The same for joining blocks into it.
    #[inline(always)]
    pub fn join_score(&self, span: Span) -> f32 {
        -self.penalty * self.cost(Bracket::join(span))
    }

    #[inline(always)]
    pub fn is_violated_by(&self, span: Span) -> bool {
        self.boundaries.violates(span.range())
    }

    /// The spans of a translation that takes `phrases` from left to right: their own, and those of their joins.
    pub fn brackets(&self, phrases: impl Iterator<Item = Span>) -> Vec<Bracket> {
        let (mut bracketing, mut spans) = (Bracketing::default(), Vec::new());
        for phrase in phrases {
            spans.push(Bracket::phrase(phrase));
            bracketing.push(self.flip(phrase), |span| spans.push(Bracket::join(self.flip(span))));
        }
        spans
    }
}
