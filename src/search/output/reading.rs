//! The part of reading a derivation that every search shares. A hypothesis holds only a total, so each value is
//! worked out again here, by other means than the search's.

use super::{Charge, Charged, Output, Segment};
use crate::align::Link;
use crate::error::Result;
use crate::features::hooks::{Origin, Values};
use crate::lm;
use crate::reorder::Span;
use crate::search::boundaries::Bracket;
use crate::search::candidates::OptionId;
use crate::search::forest::{Derivation, Edge, NONE};
use crate::search::sentence::Sentence;
use crate::search::word_order;
use crate::table::{Entry, is_gap};

/// A derivation while it is read.
pub(in crate::search) struct Reading<'a> {
    sentence: &'a Sentence<'a>,
    derivation: &'a Derivation,
    pub output: Output,
    /// Those of the search's own hooks: of moves, joins and glue.
    pub values: Values,
    /// Each run of the target, as its option and its place among that option's runs.
    pub written: Vec<(OptionId, usize)>,
}

impl<'a> Reading<'a> {
    pub fn new(sentence: &'a Sentence<'a>, derivation: &'a Derivation) -> Self {
        let output = Output::empty(sentence.scoring, &sentence.input);
        Self { sentence, derivation, output, values: Values::new(), written: Vec::new() }
    }

    /// The edges that have an option. Those of phrases come in target order.
    pub fn edges(&self) -> impl Iterator<Item = &'a Edge> + Clone + use<'a> {
        self.derivation.iter().filter(|edge| edge.option != NONE)
    }

    /// An option's links, by position within its two sides. A caller's translation has none.
    pub fn links(&self, option: OptionId) -> impl Iterator<Item = Link> + use<'a> {
        let pair = self.sentence.candidates.pair(option);
        let of_table = matches!(pair.origin, Origin::Table { .. }).then(|| pair.entry.links());
        of_table.into_iter().flatten().chain(pair.is_unknown().then_some(Link { source: 0, target: 0 }))
    }

    /// Writes the words, segments and links of a derivation of phrases.
    pub fn write_phrases(&mut self) {
        for edge in self.edges() {
            let (words, pair) = (self.sentence.phrases.words(edge.phrase), self.sentence.candidates.pair(edge.option));
            let (written, length) = (self.output.words.len(), pair.entry.target.len());
            self.output.words.extend(pair.entry.target);
            self.written.push((edge.option, 0));
            let inside = |link: &Link| (link.source as usize) < words.len() && (link.target as usize) < length;
            let placed =
                |link: Link| Link { source: words[link.source as usize].into(), target: link.target + written as u32 };
            let links = self.links(edge.option).filter(inside).map(placed);
            self.output.links.extend(links);
            let mut runs = Span::runs(&words).map(Span::range);
            let (source, target) = (runs.next().unwrap_or_default(), written..written + length);
            self.output.segments.push(Segment {
                source,
                other_runs: runs.collect(),
                target,
                unknown: pair.is_unknown(),
            });
        }
    }

    /// Charges the word-order hooks for the segments, which must be written.
    pub fn charge_order(&mut self) {
        let runs = self.output.segments.iter().flat_map(|it| [&it.source].into_iter().chain(&it.other_runs));
        word_order::values(self.sentence, runs.map(|run| Span::new(run.start, run.end)), &mut self.values);
    }

    /// Scores the sentence's matches, if it has any, for translating `runs` in this order.
    pub fn charge_matches(&mut self, runs: impl Iterator<Item = Span>) {
        let (Some((matches, first)), mut progress) = (&self.sentence.matches, Vec::new()) else { return };
        for run in runs {
            matches.advance(&mut progress, run, |placed, outcome| {
                let (span, amount) = (placed.span.range(), placed.probability);
                self.values.extend(outcome.value().map(|value| (first + value, amount)));
                self.output.charges.push(Charge { span, kind: Charged::Match(placed.pattern, outcome), amount });
            });
        }
    }

    /// Charges the sentence's boundaries, if it has any, for the phrases and their joins.
    pub fn charge_boundaries(&mut self, brackets: &[Bracket]) {
        let Some(boundaries) = &self.sentence.boundaries else { return };
        let charge =
            |&it: &Bracket| Charge { span: it.span.range(), kind: Charged::Bracket, amount: -boundaries.cost(it) };
        let charges = Vec::from_iter(brackets.iter().map(charge).filter(|charge| charge.amount != 0.0));
        self.values.push((boundaries.value, charges.iter().fold(0.0, |value, charge| value + charge.amount)));
        self.output.charges.extend(charges);
        let violations = brackets.iter().filter(|it| boundaries.is_violated_by(it.span)).map(|it| it.span.range());
        (self.output.violations, self.output.relaxed) = (Some(violations.collect()), boundaries.relaxed);
        self.output.unused.retain(|&value| value != boundaries.value);
    }

    /// Adds the values of the pairs and of their contexts to those so far, and weighs them all. The words must be
    /// written.
    pub fn finish(mut self) -> Result<Output> {
        let Sentence { scoring, candidates, scorers, boundaries, .. } = self.sentence;
        for edge in self.edges() {
            scoring.pair_values(&candidates.pair(edge.option), &mut self.values);
            self.values.extend(candidates.values_in_place(edge.option));
        }
        scorers.borrow_mut().values(candidates, &self.output.words, &mut self.values)?;
        let mut totals = vec![0.0; scoring.weights.len()];
        self.values.iter().for_each(|&(value, amount)| totals[value] += f64::from(amount));
        self.add_contexts(&mut totals);

        let own_weight = |value| boundaries.as_ref().filter(|it| it.value == value).map(|it| it.penalty);
        let weights = scoring.weights.iter().enumerate().map(|(value, &weight)| own_weight(value).unwrap_or(weight));
        Ok(Output {
            score: totals.iter().zip(weights).map(|(total, weight)| total * f64::from(weight)).sum(),
            #[cfg(test)]
            search_score: self.derivation.iter().map(|edge| f64::from(edge.score)).sum(),
            values: totals.into_iter().map(|total| total as f32).collect(),
            ..self.output
        })
    }

    fn add_contexts(&self, totals: &mut [f64]) {
        let candidates = &*self.sentence.candidates;
        for model in &self.sentence.scoring.hooks.contexts {
            let mut tokens = Vec::new();
            let read = |entry| candidates.target_words.tokens(model, entry);
            if model.reads_words() {
                tokens.extend(read(Entry { target: &self.output.words, ..Entry::default() }));
            } else {
                for &(option, run) in &self.written {
                    let mut own = read(candidates.pair(option).entry);
                    (0..run).for_each(|_| _ = own.find(|&token| is_gap(token)));
                    tokens.extend(own.take_while(|&token| !is_gap(token)));
                }
            }
            totals[model.value] += model.lm.walk(model.lm.start(), tokens.iter().copied().chain([lm::END])).0;
            if let Some(value) = model.unknown_value {
                totals[value] += tokens.iter().filter(|&&token| token == lm::UNKNOWN).count() as f64;
            }
        }
    }
}
