//! One translation, in the model's tokens.

use std::ops::Range;

use crate::align::Link;
use crate::features::Scoring;
use crate::reorder::patterns::Outcome;
use crate::search::findings::Appraisal;
use crate::search::input::Input;
use crate::text::WordId;

/// One phrase pair of a translation.
pub(crate) struct Segment {
    /// Its words, or their first run if a graph put words together that are apart.
    pub source: Range<usize>,
    pub other_runs: Vec<Range<usize>>,
    pub target: Range<usize>,
    /// Whether the source is an unknown word, and the target its copy if it has one.
    pub unknown: bool,
}

impl Segment {
    /// The smallest span that holds its source words.
    pub fn hull(&self) -> Range<usize> {
        self.other_runs.iter().fold(self.source.clone(), |hull, run| hull.start.min(run.start)..hull.end.max(run.end))
    }
}

/// What a constraint on word order makes of one span.
#[derive(Clone)]
pub(crate) struct Charge {
    pub span: Range<usize>,
    pub kind: Charged,
    /// It is added to a feature's value.
    pub amount: f32,
}

#[derive(Clone, Copy)]
pub(crate) enum Charged {
    /// A phrase or a join, by the boundaries.
    Bracket,
    /// A match of the pattern at this place in the list.
    Match(usize, Outcome),
}

#[derive(Default)]
pub(crate) struct Output {
    /// `Workspace::word` spells them, until the next search.
    pub words: Vec<WordId>,
    /// In target order.
    pub segments: Vec<Segment>,
    /// The source and target words under each hierarchical rule, with those of its gaps. Outer rules come first.
    pub rules: Vec<(Range<usize>, Range<usize>)>,
    /// By phrase in target order, and within one by source and then target.
    pub links: Vec<Link>,
    /// One for each weight.
    pub values: Vec<f32>,
    /// The values of the features that its input does not call for.
    pub unused: Vec<usize>,
    /// The values times the weights.
    pub score: f64,
    /// What the search took the score to be.
    #[cfg(test)]
    pub search_score: f64,
    /// Its expected BLEU, if translations are ranked by that and not by score.
    pub expected_gain: Option<f64>,
    /// The spans that violate boundaries, if there are boundaries.
    pub violations: Option<Vec<Range<usize>>>,
    pub charges: Vec<Charge>,
    /// Whether hard boundaries had to be made soft.
    pub relaxed: bool,
    /// How many hypotheses the beam scored.
    pub hypotheses: usize,
    /// How many words it asked n-gram models for.
    pub probes: usize,
    pub appraisal: Appraisal,
}

impl Output {
    /// The translation of no words.
    pub(in crate::search) fn empty(scoring: &Scoring, input: &Input) -> Self {
        let arcs = scoring.hooks.per_arc.filter(|_| input.lattice.is_some());
        let unused = (scoring.standing..scoring.weights.len()).filter(|&value| Some(value) != arcs).collect();
        Self { values: vec![0.0; scoring.weights.len()], unused, ..Self::default() }
    }
}
