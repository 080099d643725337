//! The CYK+ search of a hierarchical grammar (Chiang 2007).
//!
//! Rules translate spans up to a fixed width, and glue joins those in order from the start of the sentence. So time
//! and workspace are linear in the sentence's length.

use super::cubes::{self, Cube, NO_TAILS};
use super::grammar::{Grammar, RuleId};
use super::matches::Matches;
use super::pieces;
use crate::features::hooks::Values;
use crate::reorder::Span;
use crate::search::chart::cell::{BEAM_PER_OFFER, Item, Offer};
use crate::search::chart::lm_state::{self, LmState, LmStates};
use crate::search::chart::table::{Group, Table};
use crate::search::chart::word_order::BlockScores;
use crate::search::forest::{Edge, Forest, NONE, NodeId};
use crate::search::rank::ordered;
use crate::search::sentence::Sentence;
use crate::table::MAX_GAPS;

/// A glued cell takes this many offers for each hypothesis of the beam. A word has only one such cell.
const GLUE_OFFERS: usize = 2;

#[derive(Default)]
pub(in crate::search) struct Workspace {
    lm_states: lm_state::Workspace,
    work: Work,
}

impl Workspace {
    /// The words under each node of the last forest.
    pub(super) fn spans(&self) -> &[Span] {
        &self.work.spans
    }
}

#[derive(Default)]
struct Work {
    /// After the rows of spans, one more has the glued translations of the first 0, 1, 2, ... words.
    table: Table<()>,
    /// The words under each item.
    spans: Vec<Span>,
    grammar: Grammar,
    order: BlockScores,
    matches: Matches,
    cubes: Vec<Cube>,
    corners: Vec<u64>,
}

struct Chart<'a, 's> {
    sentence: &'a mut Sentence<'s>,
    lm_states: LmStates<'a>,
    /// Of the cell that is being filled.
    span: Span,
    work: &'a mut Work,
    forest: &'a mut Forest,
}

/// Fills `forest` and returns its goal, unless nothing covers the sentence.
pub(in crate::search) fn search(
    sentence: &mut Sentence,
    workspace: &mut Workspace,
    forest: &mut Forest,
) -> Option<NodeId> {
    let lm_states = LmStates::new(sentence.scoring, &mut workspace.lm_states);
    Chart { sentence, lm_states, span: Span::default(), work: &mut workspace.work, forest }.run()
}

impl Chart<'_, '_> {
    fn run(mut self) -> Option<NodeId> {
        let (scoring, words) = (self.sentence.scoring, self.sentence.length());
        let [bare, with_one] = [0, 1].map(|pieces| {
            let mut values = Values::new();
            scoring.hooks.glue.iter().for_each(|score| score(pieces, &mut values));
            scoring.weigh(&values)
        });
        self.forest.clear();
        self.work.table.clear(words + 1);
        self.work.spans.clear();
        self.work.order.compute(self.sentence);
        self.work.grammar.start_sentence(with_one - bare);
        let source_words = &self.sentence.candidates.table.source_words;
        self.work.matches.start_sentence(&self.sentence.input, |word| source_words.id(word));
        let mut widest = 0;
        for start in (0..words).rev() {
            self.sentence.watch.check().ok()?;
            widest = widest.max(self.fill_row(start));
        }
        self.start_glue(bare + self.work.order.inside(Span::new(0, words)));
        (1..=words).for_each(|end| self.glue(end.saturating_sub(widest), end));
        Table::<()>::goal(self.work.table.groups(words, words), self.sentence.phrases.prefix.as_ref())
    }

    /// Fills the cells of the spans that begin at `start`, and tells how many there are.
    fn fill_row(&mut self, start: usize) -> usize {
        let (rules, settings) = (self.sentence.candidates.table.phrases.clone(), self.sentence.settings);
        let bounds = Span::new(start, self.sentence.length().min(start + settings.widest_rule));
        self.work.matches.start(bounds, &*rules, &self.work.table);
        let longest = self.sentence.phrases.starting_at(start).last().map_or(0, |(_, phrase)| phrase.span.end);
        for end in bounds.start + 1..=bounds.end.max(longest) {
            let span = Span { end, ..bounds };
            if self.sentence.input.walls.admit(span) && !self.is_forbidden(span) {
                self.list_cubes(span);
                self.fill(span, settings.beam.div_ceil(BEAM_PER_OFFER), false);
            }
            let Work { table, matches, .. } = &mut *self.work;
            table.end_cell(start);
            if !table.span(span.range()).is_empty() {
                matches.after_gap(span, &*rules, table);
            }
        }
        usize::from(bounds.end.max(longest)) - start
    }

    fn is_forbidden(&self, span: Span) -> bool {
        self.sentence.boundaries.as_ref().is_some_and(|boundaries| boundaries.forbids(span))
    }

    fn list_cubes(&mut self, span: Span) {
        let sentence = &mut *self.sentence;
        let score = sentence.boundaries.as_ref().map_or(0.0, |boundaries| boundaries.phrase_score(span));
        let Work { table, grammar, order, matches, cubes, .. } = &mut *self.work;
        if let Some((_, phrase)) = sentence.phrases.starting_at(span.start.into()).find(|(_, it)| it.span == span) {
            let rules = grammar.add(sentence.candidates, &phrase.list, 0);
            cubes::list(cubes, sentence, grammar, rules, &[], score - order.inside(span));
        }
        for found in matches.over(span) {
            if found.keeps(&sentence.input.walls.zones) {
                let gaps = found.gaps();
                let rules = grammar.of_source(sentence, found.node, gaps.len());
                let cells = [0, 1].map(|gap| gaps.get(gap).map_or(&[][..], |gap| table.span(gap.range())));
                let inside: f32 = pieces::of(span, gaps).iter().step_by(2).map(|&words| order.inside(words)).sum();
                cubes::list(cubes, sentence, grammar, rules, &cells[..gaps.len()], score - inside);
            }
        }
    }

    fn start_glue(&mut self, score: f32) {
        let (Work { table, spans, .. }, lm_state) = (&mut *self.work, self.lm_states.start());
        table.cell.offer(Offer {
            item: Item { score, lm_state, boundary: () },
            edge: Edge::join([NONE; 2], score),
            cube: NONE,
        });
        table.cell.take();
        table.end_group((0, 0), self.forest, false);
        table.end_cell(self.sentence.length());
        spans.resize(table.items.len(), Span::default());
    }

    /// Translates the first `end` words, with a last piece that starts at `earliest` or later.
    fn glue(&mut self, earliest: usize, end: usize) {
        let (words, span) = (self.sentence.length(), Span::new(0, end));
        if !self.is_forbidden(span) {
            let of_span = self.sentence.boundaries.as_ref().map_or(0.0, |boundaries| boundaries.join_score(span));
            let Work { table, cubes, .. } = &mut *self.work;
            for middle in earliest..end {
                // The first piece has paid for its span already.
                let score = if middle > 0 { of_span } else { 0.0 };
                for first in table.groups(words, middle) {
                    cubes.extend(Group::starting_at(table.span(middle..end), first.place.1).map(|second| Cube {
                        place: (0, second.place.1),
                        rules: Grammar::GLUE..Grammar::GLUE + 1,
                        tails: [first.items.clone(), second.items.clone()],
                        score,
                    }));
                }
            }
            self.fill(span, self.sentence.settings.beam * GLUE_OFFERS, end == words);
        }
        self.work.table.end_cell(words);
    }

    /// Takes up to `limit` offers for each place from the listed cubes, and empties the list.
    fn fill(&mut self, span: Span, limit: usize, is_last: bool) {
        self.span = span;
        let mut all = std::mem::take(&mut self.work.cubes);
        if self.sentence.phrases.prefix.is_some() {
            all.sort_by_key(|cube| cube.place);
        }
        for cubes in all.chunk_by(|a, b| a.place == b.place) {
            self.open(cubes, limit, is_last);
            for _ in 0..limit {
                let Some(taken) = self.work.table.cell.take() else { break };
                self.offer_neighbours(taken, &cubes[taken.cube as usize], is_last);
            }
            self.work.table.end_group(cubes[0].place, self.forest, self.sentence.keeps_losers);
        }
        all.clear();
        self.work.cubes = all;
        self.work.spans.resize(self.work.table.items.len(), span);
    }

    /// Offers the corners of the `limit` cubes that look best before the language models are asked.
    fn open(&mut self, cubes: &[Cube], limit: usize, is_last: bool) {
        let (mut corners, Work { table, grammar, .. }) = (std::mem::take(&mut self.work.corners), &*self.work);
        corners.extend((0..).zip(cubes).map(|(index, cube): (u64, _)| {
            let tails = cube.tails.iter().filter_map(|tails| table.items.get(tails.start as usize));
            let estimate = cube.score + grammar.rules[cube.rules.start as usize].estimate;
            u64::from(!ordered(tails.fold(estimate, |score, tail| score + tail.score))) << 32 | index
        }));
        if corners.len() > limit {
            corners.select_nth_unstable(limit);
            corners.truncate(limit);
        }
        for index in corners.drain(..).map(|key| key as u32) {
            let cube = &cubes[index as usize];
            self.offer((index, cube), cube.rules.start, [cube.tails[0].start, cube.tails[1].start], is_last);
        }
        self.work.corners = corners;
    }

    /// Each point of a cube has one predecessor, so none is offered twice.
    #[inline(always)]
    fn offer_neighbours(&mut self, taken: Offer<()>, cube: &Cube, is_last: bool) {
        let (rule, mut tails) = (taken.edge.phrase, taken.edge.tails);
        if self.work.grammar.rules[rule as usize].is_crossed {
            tails.reverse();
        }
        for gap in (0..MAX_GAPS).rev().filter(|&gap| cube.tails[gap] != NO_TAILS) {
            if tails[gap] + 1 < cube.tails[gap].end {
                let mut next = tails;
                next[gap] += 1;
                self.offer((taken.cube, cube), rule, next, is_last);
            }
            if tails[gap] != cube.tails[gap].start {
                return;
            }
        }
        if rule + 1 < cube.rules.end {
            self.offer((taken.cube, cube), rule + 1, tails, is_last);
        }
    }

    /// What the word-order hooks add for the pieces that a rule swaps. Its `tails` are in source order.
    #[inline(always)]
    fn swap_score(&mut self, id: RuleId, tails: [NodeId; MAX_GAPS]) -> f32 {
        let Work { grammar, order, spans, .. } = &mut *self.work;
        let rule = &mut grammar.rules[id as usize];
        if order.is_empty() || rule.swaps == Some(0) {
            return 0.0;
        }
        let gaps =
            tails.map(|tail| spans.get(tail as usize).copied().unwrap_or(Span { start: self.span.end, ..self.span }));
        let (pieces, entry) = (pieces::of(self.span, &gaps), self.sentence.candidates.pair(rule.option).entry);
        let swaps = *rule.swaps.get_or_insert_with(|| pieces::swaps(entry, rule.is_crossed, &pieces));
        let swapped = pieces::pairs().enumerate().filter(|(bit, _)| swaps >> bit & 1 == 1);
        swapped.map(|(_, (left, right))| order.swap(pieces[left], pieces[right])).sum()
    }

    /// Offers a rule with `tails`, which are in source order.
    fn offer(&mut self, (index, cube): (u32, &Cube), id: RuleId, mut tails: [NodeId; MAX_GAPS], is_last: bool) {
        let swapped = self.swap_score(id, tails);
        let (Work { table, grammar, .. }, lm_states) = (&mut *self.work, &mut self.lm_states);
        let (runs, rule) = (grammar.runs(id, self.sentence.candidates, lm_states), grammar.rules[id as usize]);
        if rule.is_crossed {
            tails.reverse();
        }
        let (mut score, mut below, mut text) = (cube.score + rule.estimate + swapped, 0.0, runs[0]);
        for (&tail, run) in tails.iter().zip(&runs[1..]) {
            let Some(item) = table.items.get(tail as usize) else { break };
            below += item.score;
            let mut append = |text, next| {
                let (gain, lm_state) = lm_states.join(text, next);
                score += gain;
                lm_state
            };
            let filled = text.map_or(item.lm_state, |text| append(text, item.lm_state));
            text = Some(run.map_or(filled, |run| append(filled, run)));
        }
        let mut lm_state = text.unwrap_or_default();
        if is_last {
            // Whole translations have no future, so they all recombine into the goal.
            score += lm_states.finish(lm_state);
            lm_state = LmState::default();
        }
        let edge = Edge { tails, phrase: id, option: rule.option, score };
        table.cell.offer(Offer { item: Item { score: below + score, lm_state, boundary: () }, edge, cube: index });
    }
}
