//! A model's features together: where each one's values and columns lie, and storing them all.

use std::ops::Deref;

use super::feature::{Definition, Examples, Stored};
use super::{DEFINITIONS, Feature, StoredFeature, language_model, table, unit_model};
use crate::error::{Error, Result, quoted};
use crate::store::{Container, Writer};

/// Features, in the order of their values and columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct FeatureSet {
    features: Vec<Feature>,
    /// Each path is a set of tables, by index. A pair that is in all of a path's tables is a translation option,
    /// scored by those tables alone.
    pub paths: Vec<Vec<u32>>,
}

impl Deref for FeatureSet {
    type Target = [Feature];

    fn deref(&self) -> &[Feature] {
        &self.features
    }
}

impl FeatureSet {
    /// All tables, if any, are on one path.
    pub fn new(features: impl IntoIterator<Item = Feature>) -> Self {
        let mut set = Self::default();
        features.into_iter().for_each(|feature| set.push(feature));
        let tables = Vec::from_iter((0..).zip(&*set).filter(|(_, it)| it.is(&table::DEFINITION)).map(|(at, _)| at));
        set.paths.extend((!tables.is_empty()).then_some(tables));
        set
    }

    pub fn push(&mut self, feature: Feature) {
        let (value, column) = (self.values(), self.columns());
        let (values, columns) = (value..value + feature.function.values(), column..column + feature.function.columns());
        self.features.push(Feature { values, columns, ..feature });
    }

    /// The same set, with each feature as `change` gives it.
    pub fn mapped(&self, mut change: impl FnMut(&Feature) -> Result<Feature>) -> Result<Self> {
        let mut set = Self { features: Vec::new(), paths: self.paths.clone() };
        self.iter().try_for_each(|feature| change(feature).map(|feature| set.push(feature)))?;
        Ok(set)
    }

    pub fn values(&self) -> usize {
        self.last().map_or(0, |feature| feature.values.end)
    }

    /// The number of scores that the features keep in each table entry. After them, an entry may have each language
    /// model's score of its target phrase alone.
    pub fn columns(&self) -> usize {
        self.last().map_or(0, |feature| feature.columns.end)
    }

    /// For each unit model, the number of columns before it.
    pub fn unit_columns(&self) -> Vec<usize> {
        self.of(&unit_model::DEFINITION).map(|feature| feature.columns.start).collect()
    }

    pub fn of(&self, definition: &'static Definition) -> impl Iterator<Item = &Feature> + Clone {
        self.iter().filter(move |feature| feature.is(definition))
    }

    pub fn has(&self, definition: &'static Definition) -> bool {
        self.of(definition).next().is_some()
    }

    pub fn named(&self, name: &str) -> Option<&Feature> {
        self.iter().find(|feature| feature.name == name)
    }

    pub fn language_models(&self) -> impl Iterator<Item = &language_model::TargetModel> + Clone {
        self.iter().filter_map(Feature::downcast)
    }

    /// The number of earlier features of the same kind as the one at `index`.
    pub fn rank(&self, index: usize) -> usize {
        self[..index].iter().filter(|earlier| earlier.is(self[index].definition)).count()
    }

    /// Every feature's weights, end to end.
    pub fn weights(&self) -> Vec<f32> {
        self.iter().flat_map(|feature| feature.weights.iter().copied()).collect()
    }

    pub fn set_weights(&mut self, weights: &[f32]) {
        self.features.iter_mut().for_each(|feature| feature.weights = weights[feature.values.clone()].to_vec());
    }

    /// Adds the features that learn themselves, where the system's search takes them.
    pub fn learn(&mut self, examples: &Examples) -> Result<()> {
        let taken = DEFINITIONS.iter().filter(|it| it.searches.contains(&examples.system.row().algorithm));
        for learn in taken.filter_map(|definition| definition.learn) {
            learn(examples)?.into_iter().for_each(|feature| self.push(feature));
        }
        Ok(())
    }

    /// `section` is the one that `stored` and `paths` came from.
    pub fn load(container: &Container, section: &str, stored: &[StoredFeature], paths: Vec<Vec<u32>>) -> Result<Self> {
        let mut set = Self { features: Vec::new(), paths };
        for StoredFeature { tag, name, parameters, weights, tunable } in stored {
            let definition = DEFINITIONS.iter().find(|definition| definition.tag == tag).ok_or_else(|| {
                Error::newer(format!("the feature {}, of the kind {}", quoted(name), quoted(tag)))
                    .in_file(container.name())
            })?;
            let function = (definition.load)(&Stored { container, rank: set.of(definition).count(), parameters })?;
            if [weights.len(), tunable.len()] != [function.values(); 2] {
                return Err(container.damaged(section));
            }
            let (name, weights, tunable) = (name.clone(), weights.clone(), tunable.clone());
            set.push(Feature { name, definition, function, weights, tunable, values: 0..0, columns: 0..0 });
        }
        let is_table =
            |&at: &u32| set.get(at as usize).is_some_and(|it| it.is(&table::DEFINITION) && !it.columns.is_empty());
        let is_sound = set.paths.iter().all(|path| !path.is_empty() && path.iter().all(is_table));
        if is_sound { Ok(set) } else { Err(container.damaged(section)) }
    }

    /// Writes the features' sections, and returns the rest for the model to store.
    pub fn save(&self, writer: &mut Writer) -> Result<Vec<StoredFeature>> {
        let save = |(index, feature): (usize, &Feature)| {
            feature.function.save(writer, self.rank(index))?;
            StoredFeature::of(feature)
        };
        self.iter().enumerate().map(save).collect()
    }
}
