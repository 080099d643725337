//! The space of an automaton over source spans.

use super::future_cost::FutureCosts;
use super::space::{Move, Space, StateId};
use super::word_order::OrderScores;
use crate::reorder::{Automaton, Licences, Orientation, Orientations, Span, Stacks, WallsAndZones};
use crate::search::candidates::{Phrase, PhraseId, Phrases};
use crate::search::interner::Interner;
use crate::search::sentence::Sentence;

#[derive(Default)]
pub(super) struct Workspace {
    future: FutureCosts,
    order: OrderScores,
    states: Interner,
    state: Stacks,
    gaps: Vec<Span>,
}

pub(super) struct Spans<'a> {
    automaton: Automaton,
    licences: Option<Licences>,
    start: Stacks,
    words: usize,
    phrases: &'a Phrases,
    walls: Option<&'a WallsAndZones>,
    distortion: f32,
    /// If the spans run between the nodes of a lattice, the weight of its arcs.
    arc_weight: f32,
    workspace: &'a mut Workspace,
}

impl<'a> Spans<'a> {
    pub fn new(sentence: &'a Sentence, workspace: &'a mut Workspace) -> Self {
        let (automaton, scoring, words) = (sentence.settings.automaton, sentence.scoring, sentence.length());
        let licences = sentence.licences();
        workspace.future.compute(sentence, licences.as_ref().map(Licences::width).or(automaton.limit()));
        workspace.order.compute(sentence);
        Self {
            automaton,
            licences,
            start: automaton.start(words, scoring.needs_blocks()),
            words,
            phrases: sentence.phrases,
            walls: Some(&sentence.input.walls).filter(|walls| !walls.is_empty()),
            distortion: scoring.per_jump,
            arc_weight: scoring.per_arc,
            workspace,
        }
    }
}

/// What is left untranslated, as far as the jumps still to come depend on it.
#[derive(Clone, Copy)]
struct Rest {
    words: usize,
    start: usize,
    end: usize,
}

impl Rest {
    /// After translating `span` of `gaps[index]`.
    #[inline(always)]
    fn after(self, gaps: &[Span], index: usize, span: Span) -> Self {
        let gap = gaps[index];
        let (before, after) = (gap.start < span.start, span.end < gap.end);
        let mut rest = Self { words: self.words - span.len(), ..self };
        if index == 0 && !before {
            rest.start = if after { span.end } else { gaps.get(1).map_or(span.end, |next| next.start) }.into();
        }
        if index + 1 == gaps.len() && !after {
            rest.end = if before { span.start } else { gaps[..index].last().map_or(span.end, |last| last.end) }.into();
        }
        rest
    }
}

impl Space for Spans<'_> {
    fn last_stack(&self) -> usize {
        self.words
    }

    fn start(&mut self) -> StateId {
        self.workspace.states.clear();
        self.workspace.states.intern(|packed| self.start.pack(packed))
    }

    #[inline]
    fn moves(&mut self, state: StateId, mut visit: impl FnMut(usize, Move)) {
        let Workspace { future, order, states, state: stacks, gaps } = &mut *self.workspace;
        stacks.unpack(states.get(state));
        gaps.clear();
        gaps.extend(stacks.gaps());
        let (Some(first), Some(last)) = (gaps.first(), gaps.last()) else { return };
        let words = gaps.iter().map(|gap| gap.len()).sum();
        let rest = Rest { words, start: first.start.into(), end: last.end.into() };
        let future_cost: f32 = gaps.iter().map(|&gap| future.of(gap)).sum();
        let (mut index, arc_weight) = (0, self.arc_weight);
        Licences::runs(self.licences.as_ref(), self.automaton, stacks, |gap, longest| {
            while gaps[index] != gap {
                index += 1;
            }
            let future_cost = future_cost - future.of(gap) + future.of(Span { start: gap.start, end: longest.start });
            let score = -self.distortion * f32::from(longest.start.abs_diff(stacks.end));
            for (phrase, &Phrase { span, arcs, .. }) in self.phrases.starting_at(longest.start.into()) {
                if span.end > longest.end {
                    break;
                }
                let future_cost = future_cost + future.of(Span { start: span.end, end: gap.end });
                if !future_cost.is_finite()
                    || self.walls.is_some_and(|it| !it.allow(gaps, span, self.automaton.limit()))
                {
                    continue;
                }
                // The jump back to the first gap, and those over the blocks after it, are certain to come. Charging
                // them now (Moore and Quirk 2007) changes no total, and lets a small beam do a large one's work.
                let rest = rest.after(gaps, index, span);
                let end = usize::from(span.end);
                let distance = end.abs_diff(rest.start) + (rest.end - rest.start - rest.words);
                let next = if rest.start >= end {
                    if rest.start == end { Orientation::Monotone } else { Orientation::Right }
                } else if gap.start < span.start {
                    Orientation::Swap
                } else {
                    Orientation::Left
                };
                let future_cost = future_cost - self.distortion * distance as f32;
                let then = Orientations { phrase: next, block_backward: next, block_forward: next };
                let score = score + arc_weight * arcs + order.of(phrase, span, gaps);
                visit(
                    span.len(),
                    Move { phrase, score, future_cost, orientations: Orientations::of(stacks, span), then },
                );
            }
        });
    }

    fn next_stack(&mut self) {
        self.workspace.states.forget();
    }

    #[inline]
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        let Workspace { states, state: stacks, .. } = &mut *self.workspace;
        stacks.unpack(states.get(state));
        self.automaton.advance(stacks, self.phrases.all[phrase as usize].span, |_, _| {});
        states.intern(|packed| stacks.pack(packed))
    }
}
