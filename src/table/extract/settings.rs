//! The options that shape the tables.

use super::OrientationModel;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::options::rules::{
    FRACTIONAL_COUNTS, GAP_LENGTH, LOOSE_EDGES, LooseEdges, RULE_COUNT, RULE_LENGTH, RULE_SPAN,
};
use crate::options::train::{
    COUNT_FEATURES, KEEP_TRANSLATIONS, ORIENTATIONS, PHRASE_LENGTH, SINGLETON_LENGTH, SMOOTHING, SYSTEM, Smoothing,
    System,
};

/// A count feature is on for a pair seen more often than this.
pub(super) const COUNT_THRESHOLDS: [u32; 4] = [1, 2, 3, 5];

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub phrase_length: usize,
    pub smoothing: Smoothing,
    pub count_features: bool,
    pub orientations: Vec<OrientationModel>,
    /// The most translations of one source phrase.
    pub keep: Option<usize>,
    /// The most words on a side of a pair that is seen once.
    pub singleton_length: Option<usize>,
    /// Present if the pairs are hierarchical rules.
    pub rules: Option<RuleSettings>,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleSettings {
    /// The most words on a side of a block.
    pub span: usize,
    /// The most symbols in a source.
    pub length: usize,
    /// The fewest source words under a gap.
    pub gap_length: usize,
    pub loose_edges: LooseEdges,
    pub fractional: bool,
    /// The least count of a rule with gaps that is stored.
    pub count: u32,
    /// Whether two more scores tell if a rule has gaps, and if one is at an edge of its source.
    pub indicators: bool,
}

impl RuleSettings {
    fn new(options: &Options) -> Self {
        Self {
            span: options.get(RULE_SPAN),
            length: options.get(RULE_LENGTH),
            gap_length: options.given(GAP_LENGTH).unwrap_or(2),
            loose_edges: options.given(LOOSE_EDGES).unwrap_or(LooseEdges::Gaps),
            fractional: options.given(FRACTIONAL_COUNTS).unwrap_or(true),
            count: options.given(RULE_COUNT).unwrap_or(1) as u32,
            indicators: options.given(COUNT_FEATURES).unwrap_or(false),
        }
    }
}

impl Settings {
    /// Where `options` are silent, the tables are plain and whole, as Moses's are.
    pub fn new(options: &Options) -> Result<Self> {
        let rules = (options.get(SYSTEM) == System::Hierarchical).then(|| RuleSettings::new(options));
        let usual = if rules.is_some() { "none" } else { "wbe-msd" };
        let orientations = OrientationModel::parse_list(options.given(ORIENTATIONS).as_deref().unwrap_or(usual))?;
        if rules.is_some() && !orientations.is_empty() {
            return Err(Error::invalid("hierarchical rules have no orientation models", "leave out `orientations`"));
        }
        Ok(Self {
            phrase_length: options.get(PHRASE_LENGTH),
            smoothing: options.given(SMOOTHING).unwrap_or(Smoothing::None),
            count_features: options.given(COUNT_FEATURES).unwrap_or(false),
            orientations,
            rules,
            keep: options.given(KEEP_TRANSLATIONS).and_then(|limit| limit.0),
            singleton_length: options.given(SINGLETON_LENGTH).and_then(|limit| limit.0),
        })
    }

    /// The number of scores that a pair has.
    pub fn scores(&self) -> usize {
        let indicators = if self.rules.as_ref().is_some_and(|rules| rules.indicators) { 2 } else { 0 };
        4 + indicators + if self.count_features { COUNT_THRESHOLDS.len() } else { 0 }
    }

    /// Long pairs that are seen once are most of a table, and seldom match new text. A word keeps all its
    /// translations, so that none becomes unknown.
    #[inline]
    pub(super) fn stores_singleton(&self, source_words: usize, target_words: impl FnOnce() -> usize) -> bool {
        source_words == 1
            || self.singleton_length.is_none_or(|longest| source_words <= longest && target_words() <= longest)
    }

    pub(super) fn is_fractional(&self) -> bool {
        self.rules.as_ref().is_some_and(|rules| rules.fractional)
    }

    /// The number of bytes that end a variant, after its links.
    pub(super) fn observations(&self) -> usize {
        if self.is_fractional() { size_of::<f32>() } else { self.orientations.len() }
    }

    /// What `count` occurrences of a variant add to its pair's count. `variant` need only be its end.
    pub(super) fn mass(&self, count: u32, variant: &[u8]) -> f64 {
        let share = variant.last_chunk().filter(|_| self.is_fractional());
        f64::from(count) * share.map_or(1.0, |&bytes| f32::from_be_bytes(bytes).into())
    }
}
