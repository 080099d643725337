//! Options that are given and can do nothing. Each gets a warning that says why.

use super::align::{ALIGNER, SYMMETRIZE};
use super::boundaries::{
    BOUNDARIES, CLASSIFIER, COST, Classifier, MARKOV_ORDER, Mode, PRIOR, PUNCTUATION_LIMIT, SWAP_WINDOW, ZONE_JUMP,
};
use super::directions::ENSEMBLE_NBEST;
use super::memory::{CONFIDENCE, MIN_CONFIDENCE};
use super::patterns::{
    CLASSES, COVERED_PATHS, ITG_PATHS, LATTICE_REORDERING, LATTICES, PATTERN_COUNT, PATTERN_DIFFERENCE, PATTERN_LENGTH,
    PATTERN_PROBABILITY, PATTERN_SCORES, SOURCE_TAG_LENGTH, SOURCE_TAG_ORDER, SOURCE_TAGSET, TAGGED,
};
use super::rules::CHART_SPAN;
use super::search::{
    BEAM, DISTORTION_LIMIT, GLOSSARY, GLOSSARY_MODE, JUMPS, MARKUP, MAX_BEAM, MBR, MBR_SCALE, MBR_SIZE, REORDERING,
    Reordering, THRESHOLD, WINDOW,
};
use super::systems::{SWAPS, TUPLE_MODEL};
use super::text::{COLUMNS, CORPUS_FORMAT, HEADER, QUOTES, SEPARATOR};
use super::train::{PAIRWISE_ORDER, System};
use super::{OptionInfo, Options, Task};

/// One system at one task.
pub(crate) struct Situation {
    pub task: Task,
    pub system: System,
    /// The caller's, over the model's and the system's own.
    pub options: Options,
    /// Whether training is given the links.
    pub has_links: bool,
    /// Whether training is given the source's tags, or a treebank or a tagger to get them from.
    pub has_tags: bool,
    /// Whether the system is one of an ensemble.
    pub is_member: bool,
}

impl Situation {
    pub fn new(task: Task, system: System, options: Options) -> Self {
        Self { task, system, options, has_links: false, has_tags: false, is_member: false }
    }

    fn reorders_by(&self, reordering: Reordering) -> bool {
        self.options.get(REORDERING) == reordering
    }

    fn jumps(&self) -> bool {
        !self.reorders_by(Reordering::Monotone) && !self.reorders_by(Reordering::Patterns)
    }

    fn has_patterns(&self) -> bool {
        self.reorders_by(Reordering::Patterns)
            || self.options.get(PATTERN_SCORES)
            || (self.task == Task::Train && (self.has_tags || self.system.has(TUPLE_MODEL)))
    }

    fn learns_boundaries(&self) -> bool {
        self.options.given(BOUNDARIES).is_some_and(|mode| mode != Mode::Off)
    }

    fn learns_chains(&self) -> bool {
        self.learns_boundaries() && self.options.get(CLASSIFIER) != Classifier::Network
    }

    fn has_glossary(&self) -> bool {
        self.options.given(GLOSSARY).is_some() || !self.options.glossary_entries().is_empty()
    }

    /// Why the option of `row` does nothing here, if so.
    fn excuse(&self, row: &OptionInfo, value: &str) -> Option<String> {
        if let Some(excuse) = belongs_elsewhere(row, self.task) {
            return Some(excuse);
        }
        // A limit of 0 asks any system to keep the source's order.
        let asks_for_monotone = row.name() == DISTORTION_LIMIT.name() && value == "0";
        if let Some(capability) = self.system.lacks_for(row.name()).filter(|_| !asks_for_monotone) {
            return Some(format!("a {} system has no {}", self.system, capability.name));
        }
        let mut needs = NEEDS.iter().filter(|need| need.options.contains(&row.name()));
        needs.find(|need| !(need.is_met)(self)).map(|need| need.excuse.to_owned())
    }
}

/// What some options need of the others.
struct Need {
    options: &'static [&'static str],
    is_met: fn(&Situation) -> bool,
    excuse: &'static str,
}

macro_rules! needs {
    ($([$($option:ident),+] $is_met:expr, $excuse:literal;)*) => {
        &[$(Need { options: &[$($option.name()),+], is_met: $is_met, excuse: $excuse }),*]
    };
}

const NEEDS: &[Need] = needs! {
    [WINDOW] |it| it.reorders_by(Reordering::Ibm), "it is for `reordering` ibm";
    [JUMPS] |it| it.reorders_by(Reordering::Local), "it is for `reordering` local";
    [DISTORTION_LIMIT, LATTICE_REORDERING, ZONE_JUMP] Situation::jumps,
        "phrases make no jumps of their own under `reordering` monotone or patterns";
    [SWAP_WINDOW, PUNCTUATION_LIMIT, CHART_SPAN, PAIRWISE_ORDER] |it| !it.reorders_by(Reordering::Monotone),
        "nothing moves under `reordering` monotone";
    [COVERED_PATHS, ITG_PATHS] |it| it.reorders_by(Reordering::Patterns) || it.task == Task::Train && it.has_patterns(),
        "it is for `reordering` patterns";
    [ZONE_JUMP] |it| it.options.get(DISTORTION_LIMIT).0.is_some_and(|limit| limit > 0 && limit < it.options.get(ZONE_JUMP)),
        "it must be more than a distortion limit that is neither 0 nor none";
    [ENSEMBLE_NBEST] |it| it.is_member, "it is for an ensemble";
    [THRESHOLD] |it| it.options.get(BEAM) < MAX_BEAM, "the widest beam prunes nothing";
    [MBR_SIZE, MBR_SCALE] |it| it.options.get(MBR), "`mbr` is off";
    [MARKUP] |it| !it.options.get(LATTICES) && !it.options.get(TAGGED), "lattices and tagged text have no markup";
    [CONFIDENCE] |it| it.options.given(MIN_CONFIDENCE).is_none() || it.options.given(CONFIDENCE) == Some(true),
        "`min-confidence` needs the confidence";
    [GLOSSARY_MODE] Situation::has_glossary, "there is no glossary";
    [CORPUS_FORMAT, SEPARATOR, COLUMNS, HEADER, QUOTES] |it| it.task != Task::Translate || it.options.given(GLOSSARY).is_some(),
        "a decoder reads no table but a glossary";
    [COST, ZONE_JUMP] |it| it.options.given(BOUNDARIES) != Some(Mode::Off), "`boundaries` is off";
    [CLASSIFIER, MARKOV_ORDER] Situation::learns_boundaries, "classifiers are learned only under `boundaries` soft or hard";
    [MARKOV_ORDER] Situation::learns_chains, "the network sees no previous labels";
    [PRIOR] |it| it.learns_chains() || it.system.has(SWAPS), "it is for maximum-entropy boundary classifiers and the btg system";
    [SOURCE_TAGSET, SOURCE_TAG_LENGTH, SOURCE_TAG_ORDER, CLASSES, PATTERN_LENGTH, PATTERN_DIFFERENCE,
        PATTERN_COUNT, PATTERN_PROBABILITY] Situation::has_patterns, "it is for `reordering` patterns and `pattern-scores`";
    [CLASSES] |it| !it.has_tags || it.system.has(TUPLE_MODEL), "the source's tags are given";
    [SOURCE_TAGSET] |it| it.task != Task::Train || it.has_tags, "there is no treebank of the source";
    [ALIGNER, SYMMETRIZE] |it| !it.has_links, "the links are given";
};

fn belongs_elsewhere(row: &OptionInfo, task: Task) -> Option<String> {
    let is_passed_on = row.is_remembered() && row.concerns(Task::Translate) && matches!(task, Task::Train | Task::Tune);
    if row.concerns(task) || is_passed_on {
        return None;
    }
    let is_settled = row.concerns(Task::Train) && matches!(task, Task::Translate | Task::Tune);
    Some(if is_settled { "it is for training, and the model is made" } else { "this work does not read it" }.into())
}

impl Options {
    /// Warns of each of these options that does nothing in any of `situations`, of which an ensemble has several.
    pub(crate) fn warn_of_idle(&self, situations: &[Situation]) {
        self.warn_of(|row, value| {
            let excuses: Option<Vec<_>> = situations.iter().map(|situation| situation.excuse(row, value)).collect();
            excuses?.into_iter().next()
        });
    }

    /// The same for a `task` that needs no system.
    pub(crate) fn warn_of_foreign(&self, task: Task) {
        self.warn_of(|row, _| belongs_elsewhere(row, task));
    }

    /// Warns of each of these options for which there is an `excuse`.
    pub(crate) fn warn_of(&self, excuse: impl Fn(&OptionInfo, &str) -> Option<String>) {
        for (name, value) in self.iter() {
            if let Some(excuse) = Self::table().find(|row| row.name() == name).and_then(|row| excuse(row, value)) {
                self.warn(format!("option `{name}` does nothing: {excuse}"));
            }
        }
    }
}
