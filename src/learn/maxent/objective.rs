//! The negative log posterior, and its gradient.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

/// Sums over examples are kept as whole multiples of `1 / UNIT`. Those add up alike in any order, and so on any
/// number of threads.
const UNIT: f64 = (1u64 << 28) as f64;
/// Each worker has a gradient of its own; beyond this many, adding them up costs more than they save.
const MAX_WORKERS: usize = 16;

/// Training examples, which are made afresh on each pass so that they need not all be in memory.
pub(crate) trait Examples: Sync {
    /// One more than the largest feature.
    fn features(&self) -> usize;

    /// The number of blocks. Threads share out the blocks, so each should be about a millisecond's work.
    fn blocks(&self) -> usize;

    /// Gives the features and the class of each example in a block.
    fn visit(&self, block: usize, visit: impl FnMut(&[u32], usize));
}

/// The probabilities of `C` classes with these scores.
#[inline(always)]
pub(crate) fn softmax<const C: usize>(scores: [f64; C]) -> [f64; C] {
    let best = scores.into_iter().fold(f64::MIN, f64::max);
    let odds = scores.map(|score| if score == best { 1.0 } else { (score - best).exp() });
    let scale = odds.iter().sum::<f64>().recip();
    odds.map(|odds| odds * scale)
}

/// A point is the weights, each divided by a scale that gives all of them about the same curvature. Otherwise the
/// commonest words would set the step size, and the rare ones would need hundreds of iterations.
pub(super) struct Objective<'a, E, const C: usize> {
    examples: &'a E,
    count: u64,
    variance: f64,
    scales: Vec<f64>,
}

impl<'a, E: Examples, const C: usize> Objective<'a, E, C> {
    pub fn new(examples: &'a E, variance: f64) -> Self {
        let (mut count, mut uses) = (0, vec![0u64; examples.features()]);
        for block in 0..examples.blocks() {
            examples.visit(block, |features, _| {
                count += 1;
                features.iter().for_each(|&feature| uses[feature as usize] += 1);
            });
        }
        // An example adds p(1 - p) to the curvature, which is typically a fifth.
        let scale = |&uses: &u64| (uses as f64 / 5.0 + variance.recip()).sqrt().recip();
        let scales = uses.iter().flat_map(|uses| std::iter::repeat_n(scale(uses), C - 1)).collect();
        Self { examples, count, variance, scales }
    }

    pub fn examples(&self) -> u64 {
        self.count
    }

    pub fn dimensions(&self) -> usize {
        self.scales.len()
    }

    pub fn weights(&self, point: &[f64]) -> Vec<f32> {
        point.iter().zip(&self.scales).map(|(x, scale)| (x * scale) as f32).collect()
    }

    /// The loss and its gradient.
    pub fn evaluate(&self, point: &[f64]) -> (f64, Vec<f64>) {
        let weights = self.weights(point);
        let next_block = AtomicUsize::new(0);
        let work = |_| {
            let (mut loss, mut gradient) = (0, vec![0; weights.len()]);
            let blocks = std::iter::repeat_with(|| next_block.fetch_add(1, Relaxed));
            for block in blocks.take_while(|&block| block < self.examples.blocks()) {
                loss += (self.add_block(block, &weights, &mut gradient) * UNIT) as i128;
            }
            (loss, gradient)
        };
        let sums: Vec<_> = (0..rayon::current_num_threads().min(MAX_WORKERS)).into_par_iter().map(work).collect();
        let mut loss = sums.iter().map(|(loss, _)| loss).sum::<i128>() as f64 / UNIT;
        let slope = |(index, (x, scale)): (usize, (&f64, &f64))| {
            let weight = x * scale;
            loss += weight * weight / (2.0 * self.variance);
            let observed: i64 = sums.iter().map(|(_, gradient)| gradient[index]).sum();
            (observed as f64 / UNIT + weight / self.variance) * scale
        };
        let gradient = point.iter().zip(&self.scales).enumerate().map(slope).collect();
        (loss, gradient)
    }

    /// Adds one block's gradient, and returns its loss.
    fn add_block(&self, block: usize, weights: &[f32], gradient: &mut [i64]) -> f64 {
        // Multiplying the probabilities spares nearly every logarithm.
        let (mut loss, mut product) = (0.0, 1.0f64);
        self.examples.visit(block, |features, class| {
            let mut scores = [0.0; C];
            for &feature in features {
                let weights = &weights[feature as usize * (C - 1)..][..C - 1];
                scores[1..].iter_mut().zip(weights).for_each(|(score, &weight)| *score += f64::from(weight));
            }
            let mut errors = softmax(scores);
            product *= errors[class].max(1e-150);
            if product < 1e-150 {
                loss -= std::mem::replace(&mut product, 1.0).ln();
            }
            errors[class] -= 1.0;
            let errors = errors.map(|error| (error * UNIT) as i64);
            for &feature in features {
                let slopes = &mut gradient[feature as usize * (C - 1)..][..C - 1];
                slopes.iter_mut().zip(&errors[1..]).for_each(|(slope, error)| *slope += error);
            }
        });
        loss - product.ln()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::job::{Job, Random};
    use crate::options::Options;

    const FEATURES: u32 = 12;

    struct Listed(Vec<([u32; 3], usize)>);

    impl Examples for Listed {
        fn features(&self) -> usize {
            FEATURES as usize
        }

        fn blocks(&self) -> usize {
            self.0.len()
        }

        fn visit(&self, block: usize, mut visit: impl FnMut(&[u32], usize)) {
            visit(&self.0[block].0, self.0[block].1);
        }
    }

    fn check_gradient<const C: usize>(seed: u64) {
        const STEP: f64 = 1e-2;
        let random = &mut Random::seed_from_u64(seed);
        let example = |_| ([(); 3].map(|()| random.random_range(0..FEATURES)), random.random_range(0..C));
        let examples = Listed((0..40).map(example).collect());
        let objective = Objective::<_, C>::new(&examples, random.random_range(0.2..5.0));
        let point: Vec<f64> = (0..objective.dimensions()).map(|_| random.random_range(-3.0..3.0)).collect();
        for (index, slope) in objective.evaluate(&point).1.into_iter().enumerate() {
            let loss = |step| {
                let mut moved = point.clone();
                moved[index] += step;
                objective.evaluate(&moved).0
            };
            let difference = (loss(STEP) - loss(-STEP)) / (2.0 * STEP);
            assert!((slope - difference).abs() < 1e-3, "seed {seed}, weight {index}: {slope} against {difference}");
        }
    }

    #[test]
    fn the_gradient_matches_finite_differences() {
        let check = |_: &Job| {
            (0..20).for_each(check_gradient::<2>);
            (0..20).for_each(check_gradient::<3>);
            Ok(())
        };
        Job::run(&Options::new(), check).unwrap();
    }
}
