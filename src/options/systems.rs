//! What each system can do. Warnings, refusals, the table in `docs/systems.md` and the matrix test all come from
//! these rows.

use super::boundaries::{PUNCTUATION_LIMIT, SWAP_WINDOW, ZONE_JUMP};
use super::patterns::{
    CLASSES, COVERED_PATHS, ITG_PATHS, LATTICE_REORDERING, LATTICE_WEIGHT, PATTERN_COUNT, PATTERN_DIFFERENCE,
    PATTERN_LENGTH, PATTERN_PROBABILITY, PATTERN_SCORES, SOURCE_TAG_LENGTH, SOURCE_TAG_ORDER, SOURCE_TAGSET,
    TARGET_TAG_LENGTH, TARGET_TAG_ORDER, TARGET_TAGSET, TUPLE_ORDER, TUPLE_TRANSLATIONS, TUPLES, UNLINKED,
};
use super::rules::{CHART_SPAN, FRACTIONAL_COUNTS, GAP_LENGTH, LOOSE_EDGES, RULE_COUNT, RULE_LENGTH, RULE_SPAN};
use super::search::{DISTORTION_LIMIT, JUMPS, Reordering, THRESHOLD, WINDOW};
use super::train::{
    BILINGUAL_ORDER, COUNT_FEATURES, KEEP_TRANSLATIONS, ORIENTATIONS, PHRASE_LENGTH, SINGLETON_LENGTH, SMOOTHING,
    System,
};
use crate::error::{Error, Result};

/// The search that translates with a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    /// A beam, from left to right.
    Beam,
    /// A chart of straight and inverted joins.
    Btg,
    /// A chart of hierarchical rules.
    Rules,
}

/// Something that only some systems have.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Capability {
    /// It completes "this system has no ...".
    pub name: &'static str,
    /// The options that do nothing without it.
    pub options: &'static [&'static str],
}

macro_rules! capabilities {
    ($($capability:ident = $name:literal, [$($option:ident),*];)*) => {
        $(pub(crate) const $capability: Capability = Capability { name: $name, options: &[$($option.name()),*] };)*
        pub(crate) const CAPABILITIES: &[Capability] = &[$($capability),*];
    };
}

capabilities! {
    STACKS = "left-to-right search", [DISTORTION_LIMIT, THRESHOLD, WINDOW, JUMPS, ZONE_JUMP];
    LATTICES = "lattice input", [LATTICE_WEIGHT, LATTICE_REORDERING];
    PATTERNS = "reordering patterns", [
        PATTERN_SCORES, COVERED_PATHS, ITG_PATHS, SOURCE_TAGSET, SOURCE_TAG_LENGTH, SOURCE_TAG_ORDER, CLASSES,
        PATTERN_LENGTH, PATTERN_DIFFERENCE, PATTERN_COUNT, PATTERN_PROBABILITY
    ];
    BILINGUAL = "bilingual n-gram model", [BILINGUAL_ORDER];
    ORIENTATION = "orientation models", [ORIENTATIONS];
    COUNTED_TABLE = "table of counted pairs", [SMOOTHING, COUNT_FEATURES, KEEP_TRANSLATIONS, SINGLETON_LENGTH];
    PHRASES = "extracted phrases", [PHRASE_LENGTH];
    SWAPS = "inverted joins", [SWAP_WINDOW, PUNCTUATION_LIMIT];
    TUPLE_MODEL = "tuples", [TUPLES, UNLINKED, TUPLE_TRANSLATIONS, TUPLE_ORDER, TARGET_TAG_ORDER, TARGET_TAGSET, TARGET_TAG_LENGTH];
    RULES = "rules with gaps", [CHART_SPAN, RULE_SPAN, RULE_LENGTH, GAP_LENGTH, LOOSE_EDGES, FRACTIONAL_COUNTS, RULE_COUNT];
}

pub(crate) const REORDERINGS: &[Reordering] = &[
    Reordering::Itg,
    Reordering::Distortion,
    Reordering::CoverVector,
    Reordering::Ibm,
    Reordering::Local,
    Reordering::Patterns,
    Reordering::Monotone,
];
/// A chart has orders of its own, which it can only switch off.
const ON_A_CHART: &[Reordering] = &[Reordering::Itg, Reordering::Monotone];

/// One system's row.
pub(crate) struct Row {
    pub system: System,
    pub algorithm: Algorithm,
    pub reorderings: &'static [Reordering],
    capabilities: &'static [Capability],
}

pub(crate) const SYSTEMS: &[Row] = &[
    Row {
        system: System::Phrase,
        algorithm: Algorithm::Beam,
        reorderings: REORDERINGS,
        capabilities: &[STACKS, LATTICES, PATTERNS, BILINGUAL, ORIENTATION, COUNTED_TABLE, PHRASES],
    },
    Row {
        system: System::Btg,
        algorithm: Algorithm::Btg,
        reorderings: ON_A_CHART,
        capabilities: &[BILINGUAL, COUNTED_TABLE, PHRASES, SWAPS],
    },
    Row {
        system: System::Tuple,
        algorithm: Algorithm::Beam,
        reorderings: REORDERINGS,
        capabilities: &[STACKS, LATTICES, PATTERNS, TUPLE_MODEL],
    },
    Row {
        system: System::Hierarchical,
        algorithm: Algorithm::Rules,
        reorderings: ON_A_CHART,
        capabilities: &[BILINGUAL, COUNTED_TABLE, RULES],
    },
];

impl System {
    pub fn row(self) -> &'static Row {
        SYSTEMS.iter().find(|row| row.system == self).expect("every system has a row")
    }

    pub fn has(self, capability: Capability) -> bool {
        self.row().capabilities.contains(&capability)
    }

    /// The capability that `option` needs, if this system lacks it.
    pub fn lacks_for(self, option: &str) -> Option<&'static Capability> {
        CAPABILITIES.iter().find(|it| it.options.contains(&option) && !self.row().capabilities.contains(it))
    }

    /// Fails without `capability`, which `what` needs.
    pub fn require(self, capability: Capability, what: &str) -> Result<()> {
        if self.row().capabilities.contains(&capability) {
            return Ok(());
        }
        let able = SYSTEMS.iter().filter(|row| row.capabilities.contains(&capability));
        let able = Vec::from_iter(able.map(|row| row.system.to_string())).join(" or ");
        let problem = format!("a {self} system has no {}, which {what} needs", capability.name);
        Err(Error::unsupported(problem, format!("use a {able} system")))
    }

    /// Fails for orders that its search cannot give.
    pub fn check_reordering(self, reordering: Reordering) -> Result<()> {
        let own = self.row().reorderings;
        if own.contains(&reordering) {
            return Ok(());
        }
        let own = Vec::from_iter(own.iter().map(Reordering::to_string)).join(" or ");
        let problem = format!("a {self} system cannot reorder by `{reordering}`");
        Err(Error::invalid(problem, format!("use {own}, or a phrase system")))
    }
}
