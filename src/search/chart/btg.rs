//! The CKY search of a bracketing transduction grammar, with cube pruning (Chiang 2007).
//!
//! A span is translated by one phrase, or by joining two smaller spans straight or inverted.

use std::ops::Range;

use super::brackets::Brackets;
use super::cell::{BEAM_PER_OFFER, Item, Offer};
use super::lm_state::{self, LmState, LmStates};
use super::swaps::{self, BoundaryWords, Swaps};
use super::table::{Group, Place, Table};
use super::word_order::BlockScores;
use crate::error::Result;
use crate::reorder::Span;
use crate::reorder::btg::join_scores;
use crate::search::boundaries::{Bracket, Constraint};
use crate::search::candidates::{Candidates, OptionId, PhraseId, Phrases};
use crate::search::forest::{Derivation, Edge, Forest, NONE, NodeId};
use crate::search::output::{Output, Reading};
use crate::search::sentence::Sentence;

/// Every translation of one span followed by every one of its neighbour.
struct Cube {
    place: Place,
    /// In target order.
    tails: [Range<NodeId>; 2],
    inverted: bool,
    /// The source's part of the log odds of inversion.
    odds: f32,
    /// The weighted scores that are the same all over the cube.
    score: f32,
}

#[derive(Default)]
pub(in crate::search) struct Workspace {
    lm_states: lm_state::Workspace,
    swaps: swaps::Workspace,
    order: BlockScores,
    table: Table<BoundaryWords>,
    cubes: Vec<Cube>,
    leaves: Vec<(Place, PhraseId, OptionId)>,
}

struct Chart<'a> {
    sentence: &'a Sentence<'a>,
    candidates: &'a Candidates,
    phrases: &'a Phrases,
    constraint: Option<&'a Constraint<'a>>,
    words: usize,
    brackets: Brackets<'a>,
    lm_states: LmStates<'a>,
    start: LmState,
    swaps: Swaps<'a>,
    order: &'a BlockScores,
    /// Of the reordering model's log probability, and of minus the number of inversions.
    swap_weights: [f32; 2],
    table: &'a mut Table<BoundaryWords>,
    cubes: &'a mut Vec<Cube>,
    leaves: &'a mut Vec<(Place, PhraseId, OptionId)>,
    forest: &'a mut Forest,
}

/// Fills `forest` and returns its goal, unless nothing covers the sentence.
pub(in crate::search) fn search(sentence: &Sentence, workspace: &mut Workspace, forest: &mut Forest) -> Option<NodeId> {
    let (model, value) = sentence.scoring.hooks.joins.as_ref()?;
    let mut lm_states = LmStates::new(sentence.scoring, &mut workspace.lm_states);
    workspace.order.compute(sentence);
    let chart = Chart {
        sentence,
        candidates: sentence.candidates,
        phrases: sentence.phrases,
        constraint: sentence.boundaries.as_ref(),
        words: sentence.length(),
        brackets: Brackets::new(sentence),
        start: lm_states.start(),
        lm_states,
        swaps: Swaps::new(model, &sentence.input.words, &mut workspace.swaps),
        order: &workspace.order,
        swap_weights: [*value, value + 1].map(|value| sentence.scoring.weights[value]),
        table: &mut workspace.table,
        cubes: &mut workspace.cubes,
        leaves: &mut workspace.leaves,
        forest,
    };
    chart.run()
}

impl Chart<'_> {
    fn run(mut self) -> Option<NodeId> {
        self.forest.clear();
        self.table.clear(self.words);
        let longest = |start| self.phrases.starting_at(start).last().map_or(0, |(_, phrase)| phrase.span.end.into());
        let reach: Vec<_> = (0..self.words).map(|start| self.brackets.reach(start).max(longest(start))).collect();
        for end in 1..=self.words {
            self.sentence.watch.check().ok()?;
            for start in (0..end).rev().filter(|&start| end <= reach[start]) {
                self.fill(Span::new(start, end));
                self.table.end_cell(start);
            }
        }
        Table::<BoundaryWords>::goal(self.table.span(0..self.words), self.phrases.prefix.as_ref())
    }

    fn fill(&mut self, span: Span) {
        if self.constraint.is_some_and(|constraint| constraint.forbids(span)) {
            return;
        }
        let [as_phrase, as_join] = self.constraint.map_or([0.0; 2], |it| [it.phrase_score(span), it.join_score(span)]);
        let (mut leaves, mut cubes) = (std::mem::take(self.leaves), std::mem::take(self.cubes));
        self.list_leaves(span, &mut leaves);
        self.list_cubes(span, as_join, &mut cubes);
        let score = if leaves.is_empty() { 0.0 } else { as_phrase - self.order.inside(span) };
        if self.phrases.prefix.is_some() {
            leaves.sort_by_key(|leaf| leaf.0);
            cubes.sort_by_key(|cube| cube.place);
        }
        let (mut other_leaves, mut other_cubes) = (&leaves[..], &cubes[..]);
        while let Some(place) =
            other_leaves.first().map(|leaf| leaf.0).into_iter().chain(other_cubes.first().map(|cube| cube.place)).min()
        {
            let (leaves, cubes);
            (leaves, other_leaves) = other_leaves.split_at(other_leaves.partition_point(|leaf| leaf.0 == place));
            (cubes, other_cubes) = other_cubes.split_at(other_cubes.partition_point(|cube| cube.place == place));
            for &(_, phrase, option) in leaves {
                let edge = Edge {
                    tails: [NONE; 2],
                    phrase,
                    option,
                    score: score + self.candidates.scores[option as usize].estimate,
                };
                let (lm_state, boundary) =
                    (self.lm_states.leaf(self.candidates, option), self.swaps.boundary_words(self.candidates, option));
                self.offer(span, Offer { item: Item { score: edge.score, lm_state, boundary }, edge, cube: NONE });
            }
            self.prune_cubes(span, cubes);
            self.table.end_group(place, self.forest, self.sentence.keeps_losers);
        }
        (*self.leaves, *self.cubes) = (leaves, cubes);
    }

    fn list_leaves(&self, span: Span, leaves: &mut Vec<(Place, PhraseId, OptionId)>) {
        leaves.clear();
        let Some((id, phrase)) = self.phrases.starting_at(span.start.into()).find(|(_, it)| it.span == span) else {
            return;
        };
        for option in phrase.list.options.clone() {
            let Some(prefix) = &self.phrases.prefix else {
                leaves.push(((0, 0), id, option));
                continue;
            };
            let place = |before| Some((before as u32, prefix.after(before, self.candidates.words(option))? as u32));
            leaves.extend((0..=prefix.words.len()).filter_map(place).map(|place| (place, id, option)));
        }
        leaves.retain(|(place, ..)| place.0 == 0 || !self.brackets.is_anchored(span));
    }

    fn list_cubes(&self, span: Span, score: f32, cubes: &mut Vec<Cube>) {
        cubes.clear();
        if !self.brackets.may_join(span) {
            return;
        }
        let Range { start, end } = span.range();
        let is_anchored = self.brackets.is_anchored(span);
        for middle in start + 1..end {
            let (left, right) = (self.table.span(start..middle), self.table.span(middle..end));
            if left.is_empty() || right.is_empty() {
                continue;
            }
            let odds = self.swaps.odds(span, middle);
            let mut add = |firsts: &[Group], seconds: &[Group], inverted, score| {
                for first in firsts.iter().filter(|first| first.place.0 == 0 || !is_anchored) {
                    for second in Group::starting_at(seconds, first.place.1) {
                        let tails = [first.items.clone(), second.items.clone()];
                        cubes.push(Cube { place: (first.place.0, second.place.1), tails, inverted, odds, score });
                    }
                }
            };
            add(left, right, false, score);
            if self.brackets.may_invert(span, middle) {
                let swap = self.order.swap(Span::new(start, middle), Span::new(middle, end));
                add(right, left, true, score - self.swap_weights[1] + swap);
            }
        }
    }

    fn prune_cubes(&mut self, span: Span, cubes: &[Cube]) {
        for (index, cube) in (0..).zip(cubes) {
            self.offer_join(span, (index, cube), [cube.tails[0].start, cube.tails[1].start]);
        }
        for _ in 0..self.sentence.settings.beam.div_ceil(BEAM_PER_OFFER) {
            let Some(Offer { edge: Edge { tails: [first, second], .. }, cube: index, .. }) = self.table.cell.take()
            else {
                break;
            };
            let Some(cube) = cubes.get(index as usize) else { continue };
            // Each point has one predecessor, so none is offered twice.
            if second + 1 < cube.tails[1].end {
                self.offer_join(span, (index, cube), [first, second + 1]);
            }
            if second == cube.tails[1].start && first + 1 < cube.tails[0].end {
                self.offer_join(span, (index, cube), [first + 1, second]);
            }
        }
    }

    #[inline(always)]
    fn offer_join(&mut self, span: Span, (index, cube): (u32, &Cube), tails: [NodeId; 2]) {
        let [first, second] = tails.map(|tail| self.table.items[tail as usize]);
        let (gain, lm_state) = self.lm_states.join(first.lm_state, second.lm_state);
        let odds = if cube.inverted {
            BoundaryWords::odds(second.boundary, first.boundary)
        } else {
            BoundaryWords::odds(first.boundary, second.boundary)
        };
        let order = join_scores(cube.odds + odds)[usize::from(cube.inverted)];
        let edge = Edge::join(tails, cube.score + gain + self.swap_weights[0] * order);
        let item = Item {
            score: first.score + second.score + edge.score,
            lm_state,
            boundary: first.boundary.then(second.boundary),
        };
        self.offer(span, Offer { item, edge, cube: index });
    }

    /// Makes the cell an offer, with the sentence's start and end where its span is sure to have them.
    #[inline(always)]
    fn offer(&mut self, span: Span, mut offer: Offer<BoundaryWords>) {
        if self.brackets.is_anchored(span) {
            let (mut gain, lm_state) = self.lm_states.join(self.start, offer.item.lm_state);
            offer.item.lm_state = lm_state;
            if span.len() == self.words {
                gain += self.lm_states.finish(lm_state) + self.order.inside(span);
                // Whole translations have no future, so they all recombine into the goal.
                offer.item = Item { score: offer.item.score, ..Item::default() };
            }
            offer.item.score += gain;
            offer.edge.score += gain;
        }
        self.table.cell.offer(offer);
    }
}

pub(in crate::search) fn read(sentence: &Sentence, derivation: &Derivation) -> Result<Output> {
    let (mut reading, mut workspace) = (Reading::new(sentence, derivation), swaps::Workspace::default());
    reading.write_phrases();
    reading.charge_order();
    let Some((model, value)) = &sentence.scoring.hooks.joins else { return reading.finish() };
    let mut swaps = Swaps::new(model, &sentence.input.words, &mut workspace);
    let (mut blocks, mut spans, mut values) = (Vec::<(Span, BoundaryWords)>::new(), Vec::new(), [0.0; 2]);
    for edge in derivation {
        let block = match blocks[..] {
            [.., first, second] if edge.option == NONE => {
                blocks.truncate(blocks.len() - 2);
                let inverted = second.0.start < first.0.start;
                let (left, right) = if inverted { (second, first) } else { (first, second) };
                let span = Span { start: left.0.start, end: right.0.end };
                let odds = swaps.odds(span, right.0.start.into()) + BoundaryWords::odds(left.1, right.1);
                values[0] += join_scores(odds)[usize::from(inverted)];
                values[1] -= f32::from(inverted);
                (span, first.1.then(second.1))
            }
            _ => (
                sentence.phrases.all[edge.phrase as usize].span,
                swaps.boundary_words(sentence.candidates, edge.option),
            ),
        };
        blocks.push(block);
        spans.push(if edge.option == NONE { Bracket::join(block.0) } else { Bracket::phrase(block.0) });
    }
    reading.values.extend((*value..).zip(values));
    reading.charge_boundaries(&spans);
    reading.finish()
}
