//! A network with one hidden layer, which sums what is around each of two words, what lies between, and how far.
//!
//! Its shape is part of the model format.

use super::keys::{EDGE, Keys};

/// Words farther apart than this are no pair.
pub(crate) const REACH: usize = 16;

pub(super) const WIDTH: usize = 32;
pub(crate) type Vector = [f32; WIDTH];

/// The neighbours that are read on each side of a word.
const MARGIN: usize = 2;
const WINDOW: usize = 2 * MARGIN + 1;
/// A key has a vector for each place around the left word, the same for the right word, and one for between.
pub(super) const ROLES: usize = 2 * WINDOW + 1;

/// The vectors are the output's, one for each distance, and then the keys'.
pub(super) const OUTPUT: usize = 0;

pub(super) fn size(keys: usize) -> usize {
    1 + REACH + keys * ROLES
}

/// What a word brings as the left one of a pair, as the right one, and from between them.
#[derive(Clone, Copy, Default)]
pub(super) struct PairTerms {
    pub left: Vector,
    pub right: Vector,
    pub between: Vector,
}

#[inline(always)]
pub(super) fn add(sum: &mut Vector, factor: f32, term: &Vector) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}

/// In lanes, so that it is vectorised and yet the same on every processor.
#[inline(always)]
pub(crate) fn dot(a: &Vector, b: &Vector) -> f32 {
    let mut lanes = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum()
}

/// What the sum of the words between two that are `distance` apart is scaled by.
#[inline(always)]
pub(super) fn between_share(distance: usize) -> f32 {
    (distance as f32).sqrt().recip()
}

/// One sentence in the network.
#[derive(Default)]
pub(super) struct Network {
    /// With a margin at each end.
    keys: Vec<Keys>,
    words: Vec<PairTerms>,
}

impl Network {
    /// `add_vector` adds the vector of some number to a sum.
    pub fn read(&mut self, keys: impl Iterator<Item = Keys>, add_vector: impl Fn(usize, &mut Vector)) {
        self.keys.clear();
        self.keys.extend([EDGE; MARGIN].into_iter().chain(keys).chain([EDGE; MARGIN]));
        self.words.clear();
        for word in 0..self.keys.len() - 2 * MARGIN {
            let mut terms = PairTerms::default();
            self.inputs(word, &mut terms, &add_vector);
            self.words.push(terms);
        }
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    /// Visits each vector that `word` sums, with the one of `terms` that it goes into.
    #[inline(always)]
    pub fn inputs(&self, word: usize, terms: &mut PairTerms, mut visit: impl FnMut(usize, &mut Vector)) {
        for (place, keys) in self.keys[word..][..WINDOW].iter().enumerate() {
            for first in keys.map(|key| size(key as usize)) {
                visit(first + place, &mut terms.left);
                visit(first + WINDOW + place, &mut terms.right);
                if place == MARGIN {
                    visit(first + 2 * WINDOW, &mut terms.between);
                }
            }
        }
    }

    /// Visits the words within reach after `left`, each with the hidden layer.
    #[inline(always)]
    pub fn pairs(&self, weights: &[Vector], left: usize, mut visit: impl FnMut(usize, &Vector)) {
        let mut between = Vector::default();
        for (distance, right) in (1..=REACH).zip(&self.words[left + 1..]) {
            let (own, share) = (&self.words[left].left, between_share(distance));
            let hidden = std::array::from_fn(|unit| {
                let sum = own[unit] + right.right[unit] + share * between[unit] + weights[distance][unit];
                if sum > 0.0 { sum } else { 0.0 }
            });
            visit(left + distance, &hidden);
            add(&mut between, 1.0, &right.between);
        }
    }
}
