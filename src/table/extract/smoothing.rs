//! Discounts on the counts of phrase pairs, by Moses's formulas.

use serde::{Deserialize, Serialize};

use crate::options::train::Smoothing;

/// Good-Turing leaves greater counts alone.
const MAX_DISCOUNTED: usize = 8;

/// How many distinct pairs there are, in all and with each small count.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct CountsOfCounts {
    pub(super) pairs: u64,
    /// Those that have a record of their own, and not a stub.
    pub(super) records: u64,
    with_count: [u64; MAX_DISCOUNTED + 2],
}

impl CountsOfCounts {
    /// Of so many pairs that were seen once.
    pub(super) fn of_singletons(pairs: u64) -> Self {
        let mut counts = Self { pairs, ..Self::default() };
        counts.with_count[1] = pairs;
        counts
    }

    pub fn merge(&mut self, other: &Self) {
        self.pairs += other.pairs;
        self.records += other.records;
        self.with_count.iter_mut().zip(other.with_count).for_each(|(sum, pairs)| *sum += pairs);
    }

    pub(super) fn add(&mut self, count: u32) {
        self.pairs += 1;
        if let Some(pairs) = self.with_count.get_mut(count as usize) {
            *pairs += 1;
        }
    }
}

pub(super) enum Discounts {
    None,
    /// The factor on each small count.
    GoodTuring([f64; MAX_DISCOUNTED + 1]),
    /// What is taken from counts of 1, 2 and more, and the number of distinct pairs.
    KneserNey([f64; 3], f64),
}

impl Discounts {
    pub fn new(smoothing: Smoothing, counts: &CountsOfCounts) -> Self {
        let n = counts.with_count.map(|pairs| pairs as f64);
        match smoothing {
            Smoothing::None => Self::None,
            Smoothing::GoodTuring => {
                let mut factors = [0.01; MAX_DISCOUNTED + 1];
                for r in 1..=MAX_DISCOUNTED {
                    let factor = (r + 1) as f64 / r as f64 * (n[r + 1] + 0.1) / (n[r] + 0.1);
                    factors[r] = factor.clamp(factors[r - 1], 1.0);
                }
                Self::GoodTuring(factors)
            }
            Smoothing::KneserNey => {
                let y = n[1] / (n[1] + 2.0 * n[2]).max(1.0);
                // A tiny corpus may have no pair with a count, or more with the next, so the bounds matter.
                let discount =
                    |k: usize| (k as f64 - (k + 1) as f64 * y * n[k + 1] / n[k].max(1.0)).clamp(0.0, k as f64 - 0.1);
                Self::KneserNey([1, 2, 3].map(discount), counts.pairs as f64)
            }
        }
    }

    /// What is left of `count`, for a source with `targets` distinct partners and a target with `sources`.
    pub fn apply(&self, count: u32, targets: usize, sources: u32) -> f64 {
        let whole = f64::from(count);
        match self {
            Self::None => whole,
            Self::GoodTuring(factors) => whole * factors.get(count as usize).unwrap_or(&1.0),
            Self::KneserNey(discounts, pairs) => {
                whole - discounts[count.clamp(1, 3) as usize - 1] * (1.0 - targets as f64 * f64::from(sources) / pairs)
            }
        }
    }
}
