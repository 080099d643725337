//! Models made from others by adding or replacing a part. Nothing is written until the last is made.

use std::path::Path;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::{Adaptation, Factors, Model};
use crate::error::{Error, Result};
use crate::features::{Feature, FeatureSet, boundaries, host, patterns};
use crate::job::Job;
use crate::memory::{Memory, StoredPairs};
use crate::options::boundaries::{BOUNDARIES, Mode};
use crate::options::directions::{DIRECTION, Direction};
use crate::options::patterns::{LATTICE_WEIGHT, PATTERN_SCORES};
use crate::options::systems::PATTERNS;
use crate::options::{Options, Task};
use crate::reorder::boundaries::Classifiers;
use crate::reorder::patterns::Patterns;
use crate::store::Writer;
use crate::table::PhraseTable;
use crate::text::{Lines, Side};

impl Model {
    /// The features must have the same columns in the table.
    pub(crate) fn with_features(&self, features: FeatureSet) -> Self {
        self.changed(|it| it.features = features)
    }

    /// The table must have the same words and columns.
    pub(crate) fn with_table(&self, table: PhraseTable) -> Self {
        self.changed(|it| it.table = table)
    }

    /// This ensemble with as many other members, which have the same words.
    pub(crate) fn with_members(&self, members: Vec<Self>) -> Self {
        self.changed(|it| (it.table, it.members) = (members[0].table().clone(), members.clone()))
    }

    pub(crate) fn with_feature(&self, feature: Feature) -> Self {
        self.changed(|it| it.features.push(feature))
    }

    pub(crate) fn with_memory(&self, memory: Memory) -> Self {
        self.changed(|it| it.memory = memory)
    }

    /// It keeps its corrections.
    pub(crate) fn with_stored_pairs(&self, stored: Option<StoredPairs>) -> Self {
        self.changed(|it| it.memory.stored = stored)
    }

    pub(crate) fn with_adaptation(&self, adaptation: Adaptation) -> Self {
        self.changed(|it| it.adaptation = adaptation)
    }

    pub(crate) fn with_classifiers(&self, classifiers: Classifiers) -> Self {
        self.changed(|it| it.classifiers = Some(classifiers))
    }

    pub(crate) fn with_patterns(&self, patterns: Option<Patterns>) -> Self {
        self.changed(|it| it.patterns = Arc::new(OnceCell::with_value(patterns)))
    }

    pub(crate) fn with_factors(&self, factors: Option<Factors>) -> Self {
        self.changed(|it| it.factors = factors)
    }

    /// This model, known to be estimated from text in `direction`.
    pub(crate) fn with_direction(&self, direction: Direction) -> Self {
        let given = Options::of([(DIRECTION.name(), &*direction.to_string())]);
        if direction == Direction::Normal {
            self.clone()
        } else {
            self.changed(|it| it.options = given.over(&it.options))
        }
    }

    /// This model, remembering the search options among `options` over its own.
    pub(crate) fn with_options(&self, options: &Options) -> Self {
        // The tables have their direction for good.
        self.changed(|it| it.options = options.clone().unset(DIRECTION).over(&it.options).remembered())
    }

    /// This model with other weights, and the `options` and patterns that they were tuned under. A weight after those
    /// of the features is the lattice's.
    pub(crate) fn tuned(&self, weights: &[f32], options: &Options) -> Result<Self> {
        let (mut features, mut options) = (self.feature_set().clone(), options.clone());
        features.set_weights(weights);
        if let Some(weight) = weights.get(features.values()) {
            options.set(LATTICE_WEIGHT.name(), weight)?;
        }
        let patterns = Patterns::chosen(&options, self.patterns()?)?;
        Ok(self.with_features(features).with_options(&options).with_patterns(patterns))
    }

    /// This model with the features that `options` call for and that it was not tuned with: the host's, that of
    /// pattern scores, and that of boundaries if they are on, or are `given` and not off.
    pub(crate) fn with_features_for(&self, options: &Options, boundaries_given: bool) -> Result<Self> {
        if !self.members().is_empty() {
            return Ok(self.clone());
        }
        let (mut features, options) = (self.feature_set().clone(), self.resolved(options));
        let has_boundaries = options.given(BOUNDARIES).map_or(boundaries_given, |mode| mode != Mode::Off);
        if has_boundaries && !features.has(&boundaries::DEFINITION) {
            features.push(boundaries::beside(&features));
        }
        if options.get(PATTERN_SCORES) && self.system().has(PATTERNS) && !features.has(&patterns::DEFINITION) {
            features.push(patterns::beside(&features));
        }
        for feature in host::of_options(&options) {
            match features.named(&feature.name) {
                None => features.push(feature),
                Some(old) if host::fits(old, &feature) => {}
                Some(old) => {
                    let problem =
                        format!("the model has another feature `{}`, of {} values", old.name, old.values.len());
                    return Err(Error::invalid(problem, "choose another name, or add the one that it was tuned with"));
                }
            }
        }
        Ok(if features.len() == self.features().len() { self.clone() } else { self.with_features(features) })
    }

    /// Writes this model to the `.chiasm` file `output` with new boundary classifiers, and opens that. They are learnt
    /// from the text in `source`, and from `links` between the model's tokens of it and a translation.
    pub fn add_classifiers(
        &self,
        source: impl AsRef<Path>,
        links: impl AsRef<Path>,
        output: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self> {
        self.refuse_ensemble("take new classifiers")?;
        options.warn_of_foreign(Task::Boundaries);
        let (writer, lines) = (Writer::create(output.as_ref())?, Lines::open_with(&source, options)?);
        let corpus = Job::run(options, |job| self.processor(Side::Source).corpus(lines, job))?;
        self.with_classifiers(Classifiers::train_on((source.as_ref(), &corpus), links.as_ref(), options)?).save(writer)
    }
}
