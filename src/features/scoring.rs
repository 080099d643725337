//! A decoder's features, resolved into hooks and joined to its weights.

use std::sync::Arc;

use super::hooks::{Hooks, Pair, Setup, Values};
use super::{DEFINITIONS, FLOOR, FeatureSet};
use crate::options::Options;
use crate::options::systems::Algorithm;
use crate::reorder::Direction;
use crate::table::is_gap;
use crate::text::{Processor, WordId};

/// All that a search needs to score with. It does not know the features, only their hooks.
pub(crate) struct Scoring {
    pub hooks: Arc<Hooks>,
    /// One for each feature value.
    pub weights: Vec<f32>,
    /// The number of values that every translation has. The rest are those of features that only some inputs call for.
    pub standing: usize,
    /// The sums of the weights of the hooks of these names.
    pub per_word: f32,
    pub per_unknown: f32,
    pub per_jump: f32,
    pub per_arc: f32,
}

impl Scoring {
    /// The hooks of `features` for one `search` under `options`, with their own weights.
    pub fn new(
        features: &FeatureSet,
        standing: usize,
        search: Algorithm,
        options: &Options,
        target_text: &Arc<Processor>,
    ) -> Self {
        let mut hooks = Hooks { paths: vec![Vec::new(); features.paths.len()], ..Hooks::default() };
        for definition in DEFINITIONS.iter().filter(|definition| definition.searches.contains(&search)) {
            for (index, feature) in features.iter().enumerate().filter(|(_, feature)| feature.is(definition)) {
                let paths = features.paths.iter().enumerate().filter(|(_, path)| path.contains(&(index as u32)));
                let setup = Setup {
                    name: &feature.name,
                    values: feature.values.clone(),
                    columns: feature.columns.clone(),
                    rank: features.rank(index),
                    paths: paths.map(|(path, _)| path).collect(),
                    options,
                    target_text,
                };
                feature.function.hook(&setup, &mut hooks);
            }
        }
        hooks.columns = features.columns();
        Self::weighted(Arc::new(hooks), features.weights(), standing)
    }

    pub fn with_weights(&self, weights: Vec<f32>) -> Self {
        Self::weighted(self.hooks.clone(), weights, self.standing)
    }

    fn weighted(hooks: Arc<Hooks>, weights: Vec<f32>, standing: usize) -> Self {
        let sum = |values: &[usize]| values.iter().fold(0.0, |sum, &value| sum + weights[value]);
        let [per_word, per_unknown, per_jump] =
            [&hooks.per_word, &hooks.per_unknown, &hooks.per_jump].map(|it| sum(it));
        let per_arc = sum(hooks.per_arc.as_slice());
        Self { hooks, weights, standing, per_word, per_unknown, per_jump, per_arc }
    }

    /// Appends all the values that a phrase pair has on its own, but for those of n-gram models.
    #[inline]
    pub fn pair_values(&self, pair: &Pair<'_>, values: &mut Values) {
        self.hooks.pairs.iter().for_each(|score| score(pair, values));
        values.extend(self.hooks.per_word.iter().map(|&value| (value, -Self::length(pair.entry.target))));
        values.extend(self.hooks.per_unknown.iter().filter(|_| pair.is_unknown()).map(|&value| (value, FLOOR)));
        self.hooks.table_values(pair, values);
    }

    /// The number of words in a target, which a rule's gaps are not.
    #[inline]
    pub fn length(target: &[WordId]) -> f32 {
        target.iter().filter(|&&word| !is_gap(word)).count() as f32
    }

    #[inline]
    pub fn weigh(&self, values: &[(usize, f32)]) -> f32 {
        values.iter().fold(0.0, |score, &(value, amount)| score + self.weights[value] * amount)
    }

    /// Whether some feature looks at the stack of translated blocks.
    pub fn needs_blocks(&self) -> bool {
        self.hooks.orientations.iter().any(|cell| cell.hierarchical && cell.direction == Direction::Backward)
    }

    /// The sum of the magnitudes of the n-gram models' weights.
    pub fn context_scale(&self) -> f32 {
        self.hooks.contexts.iter().map(|model| self.weights[model.value].abs()).sum()
    }

    /// The same for all weights but the unknown words', which is a barrier and not a preference.
    pub fn scale(&self) -> f32 {
        self.weights[..self.standing].iter().map(|weight| weight.abs()).sum::<f32>() - self.per_unknown.abs()
    }
}
