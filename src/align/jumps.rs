//! The HMM's weights for the jump from one picked word to the next.
//!
//! A jump's weight is a product: one factor for its length, and one for each of three words that see it.

use super::limits::MAX_WORDS;
use super::matrix::LANES;
use super::words::CLASSES;

/// Longer jumps than this weigh alike.
const FAR: isize = 48;
/// The same, for the factors of words.
const NEAR: isize = 7;
const LENGTHS: usize = 2 * FAR as usize + 1;
const BUCKETS: usize = 2 * NEAR as usize + 1;
/// The longest jump that a padded row can ask about.
const REACH: usize = MAX_WORDS + 3 * LANES;

/// A word whose class bears on a jump.
#[derive(Clone, Copy)]
pub(super) enum Role {
    /// The picked word that the jump leaves.
    Origin,
    /// The word that picks.
    Picker,
    /// The word before that.
    Previous,
}

const ROLES: usize = 3;
/// The roles see the same jumps, so each one's evidence counts only in part.
const POWERS: [f32; ROLES] = [0.7, 0.5, 0.5];
/// A class is taken to have seen this many jumps of the usual kind.
const SMOOTHING: f32 = 200.0;
/// The least weight of a length, so that no word order is ruled out.
const FLOOR: f32 = 0.002;

fn bucket(jump: isize, limit: isize) -> usize {
    (jump.clamp(-limit, limit) + limit) as usize
}

/// Expected jumps in fixed point, so that the order of adding does not matter.
#[derive(Clone)]
pub(super) struct JumpCounts(Vec<u64>);

impl Default for JumpCounts {
    fn default() -> Self {
        Self(vec![0; Self::SIZE])
    }
}

impl JumpCounts {
    const SIZE: usize = LENGTHS + ROLES * CLASSES * BUCKETS;
    const ONE: f32 = 65536.0;

    /// `classes` has one for each [`Role`].
    #[inline(always)]
    pub fn add(&mut self, jump: isize, classes: [usize; ROLES], count: f32) {
        let count = u64::from((count * Self::ONE) as u32);
        self.0[bucket(jump, FAR)] += count;
        for (role, class) in classes.into_iter().enumerate() {
            self.0[LENGTHS + (role * CLASSES + class) * BUCKETS + bucket(jump, NEAR)] += count;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(sum, count)| *sum += count);
    }

    pub fn from_slice(counts: &[u64]) -> Option<Self> {
        (counts.len() == Self::SIZE).then(|| Self(counts.to_vec()))
    }

    pub fn as_slice(&self) -> &[u64] {
        &self.0
    }
}

pub(super) struct Jumps {
    pub counts: JumpCounts,
    /// For each role and class, the factor of every jump. The origin's includes the factor of the length.
    factors: Vec<[f32; 2 * REACH]>,
}

impl Jumps {
    pub fn new(counts: JumpCounts) -> Self {
        let real: Vec<_> = counts.0.iter().map(|&count| count as f32 / JumpCounts::ONE).collect();
        let (seen, by_class) = real.split_at(LENGTHS);
        // The prior favours the next word, and is all there is before the first pass.
        let prior = |jump: isize| 30.0 / (1.0 + (jump - 1).abs() as f32);
        let mut lengths: Vec<_> = (-FAR..=FAR).zip(seen).map(|(jump, count)| count + prior(jump)).collect();
        let total: f32 = lengths.iter().sum();
        let mut shares = [0.0; BUCKETS];
        (-FAR..=FAR).zip(&lengths).for_each(|(jump, count)| shares[bucket(jump, NEAR)] += count / total);
        // The outermost counts stand for many lengths, so those take their neighbours' weight.
        (lengths[0], lengths[LENGTHS - 1]) = (lengths[1], lengths[LENGTHS - 2]);
        lengths.iter_mut().for_each(|weight| *weight = *weight / total + FLOOR);

        let factors = by_class.chunks(BUCKETS).enumerate().map(|(row, seen)| {
            let role = row / CLASSES;
            let total = seen.iter().sum::<f32>() + SMOOTHING;
            let ratios: [f32; BUCKETS] =
                std::array::from_fn(|k| ((seen[k] / shares[k] + SMOOTHING) / total).powf(POWERS[role]));
            std::array::from_fn(|at| {
                let jump = at as isize - REACH as isize;
                ratios[bucket(jump, NEAR)]
                    * if role == Role::Origin as usize { lengths[bucket(jump, FAR)] } else { 1.0 }
            })
        });
        Self { factors: factors.collect(), counts }
    }

    /// The factors of `count` jumps, from the jump `first` up.
    #[inline(always)]
    pub fn factors(&self, role: Role, class: usize, first: isize, count: usize) -> &[f32] {
        &self.factors[role as usize * CLASSES + class][(REACH as isize + first) as usize..][..count]
    }
}
