//! The options of the search, read once for each decoder.

use super::input::Input;
use crate::align::Reversal;
use crate::options::boundaries::{
    BOUNDARIES, COST, Cost, MAX_SWAP_WINDOW, Mode, PUNCTUATION_LIMIT, SWAP_WINDOW, ZONE_JUMP,
};
use crate::options::patterns::{COVERED_PATHS, ITG_PATHS, LATTICE_REORDERING, PATTERN_SCORES};
use crate::options::rules::{CHART_SPAN, MAX_CHART_SPAN};
use crate::options::search::{
    BEAM, DISTORTION_LIMIT, REORDERING, Reordering, TABLE_LIMIT, THRESHOLD, UNKNOWN, Unknown,
};
use crate::options::systems::Algorithm;
use crate::options::{Limit, Options};
use crate::reorder::Automaton;

pub(super) struct Settings {
    pub algorithm: Algorithm,
    pub reversal: Reversal,
    pub automaton: Automaton,
    pub beam: usize,
    pub threshold: Option<f32>,
    /// In place of each table's own.
    pub table_limit: Option<Limit>,
    pub unknown: Unknown,
    pub boundaries: Option<Mode>,
    pub boundary_cost: Cost,
    pub zone_jump: usize,
    pub follows_graph: bool,
    pub covered_paths: bool,
    pub itg_paths: bool,
    pub pattern_scores: bool,
    pub lattice_reordering: bool,
    /// The most words in two blocks that swap on the BTG chart.
    pub swap_window: usize,
    pub punctuation_limit: bool,
    /// The most words under a rule with gaps.
    pub widest_rule: usize,
}

impl Settings {
    pub fn new(algorithm: Algorithm, reversal: Reversal, options: &Options) -> Self {
        let is_monotone = options.get(REORDERING) == Reordering::Monotone || options.get(DISTORTION_LIMIT).0 == Some(0);
        let width = |Limit(limit), widest| if is_monotone { 1 } else { limit.unwrap_or(widest) };
        Self {
            algorithm,
            reversal,
            automaton: Automaton::new(options),
            beam: options.get(BEAM),
            threshold: options.given(THRESHOLD),
            table_limit: options.given(TABLE_LIMIT),
            unknown: options.get(UNKNOWN),
            boundaries: options.given(BOUNDARIES),
            boundary_cost: options.get(COST),
            zone_jump: options.get(ZONE_JUMP),
            follows_graph: options.get(REORDERING) == Reordering::Patterns,
            covered_paths: options.get(COVERED_PATHS),
            itg_paths: options.get(ITG_PATHS),
            pattern_scores: options.get(PATTERN_SCORES) && algorithm == Algorithm::Beam,
            lattice_reordering: options.get(LATTICE_REORDERING),
            swap_window: width(options.get(SWAP_WINDOW), MAX_SWAP_WINDOW),
            punctuation_limit: options.get(PUNCTUATION_LIMIT),
            widest_rule: width(options.get(CHART_SPAN), MAX_CHART_SPAN),
        }
    }

    pub fn has_boundaries(&self, input: &Input) -> bool {
        self.boundaries.map_or(input.boundaries.is_some(), |mode| mode != Mode::Off)
    }
}
