//! A pool as the optimisers see it: only the weights that can matter, on features of equal spread.
//!
//! A *point* has one coordinate for each such weight.

use rayon::prelude::*;

use super::{Candidates, Pool};

/// Values that differ by less than this share of their size differ only in rounding.
const ROUNDING: f32 = 1e-5;

/// Judges summed statistics; higher is better.
pub(crate) type Objective<'a> = &'a (dyn Fn(&[f64]) -> f64 + Sync);

/// Where to look for weights. Lists say little about weights far from those that made them.
#[derive(Clone, Copy)]
pub(crate) struct Region<'a> {
    pub centre: &'a [f32],
    /// For each weight, whether it may change.
    pub tunable: &'a [bool],
    /// As a share of the centre's length, with every feature scaled to the same spread.
    pub radius: f64,
}

/// One sentence's candidates; never empty.
pub(super) struct List<'a> {
    /// One column for each coordinate, less its first value.
    columns: Vec<f32>,
    /// What the fixed weights add to each candidate's score.
    pub offsets: Vec<f32>,
    statistics: &'a [f32],
    width: usize,
}

impl List<'_> {
    pub fn len(&self) -> usize {
        self.offsets.len()
    }

    pub fn columns(&self) -> impl Iterator<Item = &[f32]> {
        self.columns.chunks_exact(self.len())
    }

    pub fn statistics(&self, candidate: usize) -> &[f32] {
        &self.statistics[candidate * self.width..][..self.width]
    }

    /// Adds `share` times the candidate's statistics to `total`.
    pub fn count(&self, candidate: usize, share: f64, total: &mut [f64]) {
        total.iter_mut().zip(self.statistics(candidate)).for_each(|(sum, &value)| *sum += share * f64::from(value));
    }

    /// Each candidate's score at `point`, with the fixed weights multiplied by `fixed`.
    pub fn scores(&self, point: &[f64], fixed: f64) -> Vec<f32> {
        let mut scores = Vec::from_iter(self.offsets.iter().map(|offset| offset * fixed as f32));
        for (column, &weight) in self.columns().zip(point).filter(|(_, weight)| **weight != 0.0) {
            scores.iter_mut().zip(column).for_each(|(score, value)| *score += weight as f32 * value);
        }
        scores
    }

    pub fn winner(&self, point: &[f64]) -> usize {
        highest(self.scores(point, 1.0))
    }
}

/// The position of the first of the highest values.
pub(super) fn highest(values: impl IntoIterator<Item = f32>) -> usize {
    let higher = |best: (usize, f32), next: (usize, f32)| if next.1 > best.1 { next } else { best };
    values.into_iter().enumerate().fold((0, f32::NEG_INFINITY), higher).0
}

pub(super) fn norm(point: &[f64]) -> f64 {
    point.iter().map(|x| x * x).sum::<f64>().sqrt()
}

pub(super) fn scaled(point: &[f64], factor: f64) -> Vec<f64> {
    point.iter().map(|x| x * factor).collect()
}

/// Adds `factor` times `direction` to `point`.
pub(super) fn step(point: &mut [f64], factor: f64, direction: &[f64]) {
    point.iter_mut().zip(direction).for_each(|(x, d)| *x += factor * d);
}

/// The variance of `values`, unless they are all the same.
pub(super) fn variance(values: impl Iterator<Item = f32> + Clone) -> Option<f64> {
    let first = values.clone().next()?;
    values.clone().find(|value| (value - first).abs() > ROUNDING * first.abs())?;
    let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for deviation in values.map(|value| f64::from(value - first)) {
        (count, sum, squares) = (count + 1.0, sum + deviation, squares + deviation * deviation);
    }
    Some(squares / count - (sum / count).powi(2))
}

/// The typical deviation within the lists that have any, given their variances.
pub(super) fn spread(variances: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    let variances = Vec::from_iter(variances.flatten());
    (!variances.is_empty()).then(|| (variances.iter().sum::<f64>() / variances.len() as f64).sqrt())
}

/// The middle value, or 0 if there are none.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

pub(super) struct Problem<'a> {
    pub lists: Vec<List<'a>>,
    pub objective: Objective<'a>,
    pub start: Vec<f64>,
    /// The length of `start` and the fixed weights together, or 1 if they have none.
    pub size: f64,
    /// How far a point may lie from `start`.
    pub radius: f64,
    /// For each coordinate, its feature and the spread that the feature was divided by.
    axes: Vec<(usize, f64)>,
}

impl<'a> Problem<'a> {
    pub fn new(pool: &'a Pool, objective: Objective<'a>, region: Region<'_>) -> Self {
        let Region { centre: weights, tunable, radius } = region;
        let pool = Vec::from_iter(pool.iter().filter(|candidates| candidates.len() > 0));
        let column = |candidates: &'a Candidates, feature: usize| {
            candidates.features[feature..].iter().step_by(weights.len()).copied()
        };
        let axis = |feature| Some((feature, spread(pool.iter().map(|list| variance(column(list, feature))))?));
        let mut axes: Vec<_> = (0..weights.len()).into_par_iter().filter(|&i| tunable[i]).filter_map(axis).collect();
        // A feature that hardly varies in the lists may vary freely outside them, so its weight gets no wider leave.
        let least = median(axes.iter().map(|axis| axis.1));
        axes.iter_mut().for_each(|axis| axis.1 = axis.1.max(least));
        let list = |&candidates: &&'a Candidates| {
            let (mut columns, mut offsets) = (Vec::new(), vec![0.0; candidates.len()]);
            for (feature, weight) in weights.iter().enumerate() {
                let centred = column(candidates, feature).map(|value| value - candidates.features[feature]);
                match axes.iter().find(|axis| axis.0 == feature) {
                    Some(&(_, spread)) => columns.extend(centred.map(|value| value / spread as f32)),
                    None => offsets.iter_mut().zip(centred).for_each(|(offset, value)| *offset += weight * value),
                }
            }
            let statistics = &candidates.statistics[..];
            List { columns, offsets, statistics, width: statistics.len() / candidates.len() }
        };
        let start: Vec<_> = axes.iter().map(|&(feature, spread)| f64::from(weights[feature]) * spread).collect();
        let lists: Vec<_> = pool.par_iter().map(list).collect();
        // The median, because a fixed penalty for rare events is huge in the few lists that have one.
        let fixed = median(lists.iter().map(|list| variance(list.offsets.iter().copied()).unwrap_or(0.0)));
        let size = norm(&start).hypot(fixed.sqrt());
        let size = if size > 0.0 { size } else { 1.0 };
        Self { lists, objective, start, size, radius: radius * size, axes }
    }

    /// `point` less the start.
    pub fn offset(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(&self.start).map(|(x, start)| x - start).collect()
    }

    /// The nearest point within the radius.
    pub fn confined(&self, point: &[f64]) -> Vec<f64> {
        let (mut confined, offset) = (self.start.clone(), self.offset(point));
        step(&mut confined, (self.radius / norm(&offset)).min(1.0), &offset);
        confined
    }

    /// The number of statistics.
    pub fn width(&self) -> usize {
        self.lists[0].width
    }

    pub fn winners(&self, point: &[f64]) -> Vec<usize> {
        self.lists.par_iter().map(|list| list.winner(point)).collect()
    }

    /// The summed statistics of one candidate from each list.
    pub fn total(&self, choices: &[usize]) -> Vec<f64> {
        let mut total = vec![0.0; self.width()];
        self.lists.iter().zip(choices).for_each(|(list, &choice)| list.count(choice, 1.0, &mut total));
        total
    }

    /// The objective for the candidates that `point` picks.
    pub fn value(&self, point: &[f64]) -> f64 {
        (self.objective)(&self.total(&self.winners(point)))
    }

    /// `start` with the weights of `point` in it.
    pub fn weights(&self, point: &[f64], start: &[f32]) -> Vec<f32> {
        let size = |point: &[f64]| point.iter().zip(&self.axes).map(|(x, axis)| x.abs() / axis.1).sum::<f64>();
        let mut weights = start.to_vec();
        if !size(point).is_normal() {
            return weights;
        }
        let resized = scaled(point, size(&self.start) / size(point));
        // Ties may fall the other way after rounding, so a slight loss is no sign that the scale matters.
        let value = self.value(point);
        let harmless = norm(&resized) > 0.0 && self.value(&resized) >= value - 1e-3 * value.abs();
        for (x, &(feature, spread)) in if harmless { &resized } else { point }.iter().zip(&self.axes) {
            weights[feature] = (x / spread) as f32;
        }
        weights
    }
}
