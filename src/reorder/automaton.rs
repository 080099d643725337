//! Reordering constraints as automata: which source spans may be translated next, and the state after each.

use std::ops::Range;

use super::{Span, Stacks, Transition};
use crate::options::Options;
use crate::options::search::{DISTORTION_LIMIT, JUMPS, REORDERING, Reordering, WINDOW};

/// Which of the untranslated words a phrase may start at, before the distortion limit applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Rule {
    Any,
    /// In a gap that touches the top block.
    Itg,
    /// In the nearest gap on either side (Zens et al. 2004).
    CoverVector,
    /// Among the first so many.
    Ibm(usize),
    /// Anywhere, until so many moves have gone forward over an untranslated word.
    Local(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Automaton {
    rule: Rule,
    limit: Option<usize>,
}

/// Where phrases may start in one gap.
struct Opening {
    gap: Span,
    starts: Range<usize>,
    /// The first untranslated word, and where a phrase that starts elsewhere must end.
    first: usize,
    reach: usize,
}

impl Opening {
    /// The end of the longest phrase from `start`.
    #[inline(always)]
    fn end(&self, start: usize) -> usize {
        usize::from(self.gap.end).min(if start == self.first { usize::MAX } else { self.reach })
    }
}

impl Automaton {
    pub fn new(options: &Options) -> Self {
        let limit = options.get(DISTORTION_LIMIT).0;
        let rule = match options.get(REORDERING) {
            Reordering::Itg => Rule::Itg,
            Reordering::Distortion => Rule::Any,
            Reordering::CoverVector => Rule::CoverVector,
            Reordering::Ibm => Rule::Ibm(options.get(WINDOW)),
            Reordering::Local => Rule::Local(options.get(JUMPS) as u16),
            // Patterns add their paths to the monotone one, in a space of their own.
            Reordering::Monotone | Reordering::Patterns => return Self { rule: Rule::Any, limit: Some(0) },
        };
        Self { rule, limit }
    }

    /// The longest jump. Every translated word lies within it of the first gap.
    pub fn limit(&self) -> Option<usize> {
        self.limit
    }

    pub fn with_limit(self, limit: usize) -> Self {
        Self { limit: Some(limit), ..self }
    }

    pub fn is_itg(&self) -> bool {
        self.rule == Rule::Itg
    }

    /// The start state. It keeps blocks if this automaton or the caller needs them.
    pub fn start(&self, words: usize, keep_blocks: bool) -> Stacks {
        Stacks::start(words, keep_blocks || self.is_itg())
    }

    /// Visits, in source order, each gap in which phrases may start, with the longest legal span for each start.
    /// Every shorter span from that start is legal too.
    #[inline]
    pub fn runs(&self, state: &Stacks, mut visit: impl FnMut(Span, Span)) {
        self.openings(state, |opening| {
            opening.starts.clone().for_each(|start| visit(opening.gap, Span::new(start, opening.end(start))))
        });
    }

    /// Whether the words `span` may be translated next.
    #[inline]
    pub fn allows(&self, state: &Stacks, span: Range<usize>) -> bool {
        let mut allowed = false;
        // No short circuits: their branches would cost more than the comparisons.
        self.openings(state, |it| {
            allowed |=
                (it.starts.start <= span.start) & (span.start < it.starts.end) & (span.end <= it.end(span.start));
        });
        allowed
    }

    #[inline(always)]
    fn openings(&self, state: &Stacks, mut visit: impl FnMut(Opening)) {
        let Some(first) = state.first_gap().map(|gap| usize::from(gap.start)) else { return };
        let (end, limit) = (usize::from(state.end), self.limit.unwrap_or(usize::MAX / 2));
        // Moses's rule: a move must leave the first gap within reach. Without it there are dead ends.
        let reach = first + limit;
        let mut within = |gap: Span, starts_end: usize| {
            let starts_end = starts_end.min(gap.end.into()).min(reach.max(first + 1)).min(end + limit + 1);
            visit(Opening { gap, starts: end.saturating_sub(limit).max(gap.start.into())..starts_end, first, reach });
        };
        let (left, right) = (state.left.last().copied(), state.right.last().copied());
        match self.rule {
            Rule::Itg => {
                let top = state.blocks[state.blocks.len() - 1];
                let (left, right) = (left.unwrap_or_default(), right.unwrap_or_default());
                within(left, if left.end == top.start { usize::MAX } else { 0 });
                within(right, if right.start == top.end { usize::MAX } else { 0 });
            }
            Rule::CoverVector => [left, right].into_iter().flatten().for_each(|gap| within(gap, usize::MAX)),
            Rule::Ibm(mut window) => state.gaps().for_each(|gap| {
                within(gap, usize::from(gap.start) + window);
                window = window.saturating_sub(gap.len());
            }),
            Rule::Local(jumps) if state.jumps >= jumps => {
                state.left.iter().for_each(|&gap| within(gap, usize::MAX));
                right.into_iter().for_each(|gap| within(gap, usize::from(gap.start) + 1));
            }
            Rule::Any | Rule::Local(_) => state.gaps().for_each(|gap| within(gap, usize::MAX)),
        }
    }

    /// Translates a legal span, reducing eagerly, and shows `observe` the state after each transition.
    #[inline]
    pub fn advance(&self, state: &mut Stacks, span: Span, mut observe: impl FnMut(Transition, &Stacks)) {
        if matches!(self.rule, Rule::Local(_)) && state.right.last().is_some_and(|gap| gap.start < span.start) {
            state.jumps += 1;
        }
        let shift = state.shift(span);
        observe(shift, state);
        while state.reduce() {
            observe(Transition::Reduce, state);
        }
    }
}
