//! The objective as a smooth function, for the optimisers that follow its slope.

use rand::Rng;

use super::problem::{List, Objective, Problem, spread, step, variance};
use crate::job::Random;

const SAMPLES: usize = 16;

/// The objective's mean over test sets that differ from the pool's by chance. That rounds off corners such as the
/// brevity penalty's, by as much as another test set would.
///
/// Its unit is the typical difference between one sentence's candidates, whatever the metric.
pub(super) struct Smooth<'a> {
    objective: Objective<'a>,
    /// How resampling the sentences changes the summed statistics.
    deviations: Vec<Vec<f64>>,
    unit: f64,
}

impl<'a> Smooth<'a> {
    pub fn new(problem: &Problem<'a>, random: &mut Random) -> Self {
        let (lists, winners) = (&problem.lists, problem.winners(&problem.start));
        let total = problem.total(&winners);
        let mut deviations = Vec::new();
        for _ in 0..SAMPLES {
            let mut deviation = vec![0.0; total.len()];
            step(&mut deviation, -1.0, &total);
            for _ in lists {
                let drawn = random.random_range(0..lists.len());
                lists[drawn].count(winners[drawn], 1.0, &mut deviation);
            }
            // With its mirror image, so that the samples have no bias.
            deviations.extend([deviation.iter().map(|x| -x).collect(), deviation]);
        }
        let mut smooth = Self { objective: problem.objective, deviations, unit: 1.0 };
        let slope = smooth.slope(&total);
        smooth.unit = spread(lists.iter().map(|list| variance(gains(list, &slope)))).unwrap_or(1.0);
        smooth
    }

    pub fn value(&self, total: &[f64]) -> f64 {
        let mut sample = total.to_vec();
        let value = |deviation: &Vec<f64>| {
            sample.iter_mut().zip(total).zip(deviation).for_each(|((x, total), d)| *x = (total + d).max(0.0));
            (self.objective)(&sample)
        };
        self.deviations.iter().map(value).sum::<f64>() / (self.deviations.len() as f64 * self.unit)
    }

    /// What one more of each statistic is worth.
    pub fn slope(&self, total: &[f64]) -> Vec<f32> {
        const NUDGE: f64 = 0.5;
        let (mut nudged, value) = (total.to_vec(), self.value(total));
        let slope = |i: usize| {
            nudged[i] += NUDGE;
            let slope = (self.value(&nudged) - value) / NUDGE;
            nudged[i] = total[i];
            slope as f32
        };
        (0..total.len()).map(slope).collect()
    }
}

/// What a candidate is worth where the objective has `slope`.
pub(super) fn gain(list: &List<'_>, candidate: usize, slope: &[f32]) -> f32 {
    list.statistics(candidate).iter().zip(slope).map(|(value, slope)| value * slope).sum()
}

/// The same for every candidate.
pub(super) fn gains(list: &List<'_>, slope: &[f32]) -> impl Iterator<Item = f32> + Clone {
    (0..list.len()).map(move |candidate| gain(list, candidate, slope))
}
