//! Logistic regression on a few real-valued features, by Newton's method.

/// The steps that are taken at most, and a step so small that no other follows.
const STEPS: usize = 25;
const SETTLED: f64 = 1e-4;

/// The coefficients of greatest posterior probability for `examples`, each of which is its features and a probability
/// to match. The prior is Gaussian, around `usual` and of this `precision`.
pub(crate) fn fit<const N: usize>(examples: &[([f32; N], f32)], usual: &[f32; N], precision: f64) -> [f32; N] {
    let mut coefficients = usual.map(f64::from);
    for _ in 0..STEPS {
        let mut gradient: [f64; N] = std::array::from_fn(|at| precision * (coefficients[at] - f64::from(usual[at])));
        let mut hessian: [[f64; N]; N] =
            std::array::from_fn(|row| std::array::from_fn(|at| precision * f64::from(row == at)));
        for (features, wanted) in examples {
            let features = features.map(f64::from);
            let odds =
                features.iter().zip(&coefficients).map(|(feature, coefficient)| feature * coefficient).sum::<f64>();
            let chance = 1.0 / (1.0 + (-odds).exp());
            // The floor keeps a step short where the examples are fitted very badly or all too well.
            let curvature = (chance * (1.0 - chance)).max(0.05);
            for ((slope, row), feature) in gradient.iter_mut().zip(&mut hessian).zip(features) {
                *slope += (chance - f64::from(*wanted)) * feature;
                row.iter_mut().zip(features).for_each(|(sum, other)| *sum += curvature * feature * other);
            }
        }
        let step = solve(hessian, gradient);
        coefficients.iter_mut().zip(step).for_each(|(coefficient, step)| *coefficient -= step);
        if step.iter().all(|step| step.abs() < SETTLED) {
            break;
        }
    }
    coefficients.map(|coefficient| coefficient as f32)
}

/// Gauss-Jordan elimination. The `matrix` is positive definite, so it needs no pivoting.
fn solve<const N: usize>(mut matrix: [[f64; N]; N], mut vector: [f64; N]) -> [f64; N] {
    for pivot in 0..N {
        let (own, value) = (matrix[pivot], vector[pivot]);
        for row in (0..N).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / own[pivot];
            matrix[row].iter_mut().zip(own).for_each(|(entry, own)| *entry -= factor * own);
            vector[row] -= factor * value;
        }
    }
    std::array::from_fn(|at| vector[at] / matrix[at][at])
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_coefficients_behind_exact_probabilities_are_found() {
        let chance = |x: f32, y: f32| 1.0 / (1.0 + (0.5 - 2.0 * x + y).exp());
        let points = (0..100).map(|at| ((at % 10) as f32 / 5.0 - 1.0, (at / 10) as f32 / 5.0));
        let examples = Vec::from_iter(points.map(|(x, y)| ([1.0, x, y], chance(x, y))));
        let found = super::fit(&examples, &[0.0; 3], 1e-6);
        assert!(found.iter().zip([-0.5, 2.0, -1.0]).all(|(found, due)| (found - due).abs() < 0.01), "{found:?}");
    }
}
