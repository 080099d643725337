//! The probability of each link in one sentence pair, and the links chosen from that.

use super::hmm::{Chain, Trellis};
use super::jumps::JumpCounts;
use super::limits::trainable;
use super::matrix::{Matrix, above, scale, sum};
use super::model::Model;
use super::weights::{NULL, SoftLink, Weights};
use super::words::Word;
use super::{Link, fertility};
use crate::options::align::Method;
use crate::text::WordId;

/// See `Chain::beam`.
const BEAM: f32 = 0.1;
/// How much a link gains from the other direction's belief in it.
const SUPPORT: f32 = 3.0;
/// Smaller counts are dropped, which keeps the tables sparse.
const LEAST_COUNT: f32 = 0.01;
/// A word picks nothing unless the mean of a link's two posteriors exceeds this.
const LEAST_PICK: f32 = 0.35;

/// Working memory. Arrays of two are indexed by the side that picks.
#[derive(Default)]
pub(super) struct Inference {
    pub pair: [Vec<Word>; 2],
    pub posteriors: [Matrix; 2],
    weights: Weights,
    trellises: [Trellis; 2],
    /// The other direction's posteriors, transposed.
    other: Matrix,
    columns: Vec<u16>,
}

/// How far a link lies from the diagonal, from 0 to 1.
#[inline(always)]
pub(super) fn off_diagonal(positions: [usize; 2], lengths: [usize; 2]) -> f32 {
    ((positions[0] as f32 + 0.5) / lengths[0] as f32 - (positions[1] as f32 + 0.5) / lengths[1] as f32).abs()
}

impl Inference {
    /// Takes up a pair of the corpus that `model` is trained on.
    pub fn take_pair(&mut self, model: &Model, pair: [&[WordId]; 2]) {
        for (side, words) in self.pair.iter_mut().enumerate() {
            words.clear();
            words.extend(pair[side].iter().map(|&word| model.words[side].all()[word as usize]));
        }
    }

    /// The source's picks and the target's; none if a side is empty or overlong.
    pub fn decode(&mut self, model: &Model) -> [Vec<Link>; 2] {
        if !trainable(&self.pair[0], &self.pair[1]) {
            return Default::default();
        }
        self.run(model, &[], None);
        [0, 1].map(|side| self.picks(side))
    }

    /// Finds a trainable pair's posteriors, leaving `own` out of the model's counts, and adds the expected jumps to `jumps`.
    pub fn run(&mut self, model: &Model, own: &[SoftLink], jumps: Option<&mut [JumpCounts; 2]>) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn wide(this: &mut Inference, model: &Model, own: &[SoftLink], jumps: Option<&mut [JumpCounts; 2]>) {
                this.infer(model, own, jumps);
            }
            // SAFETY: the processor has AVX2.
            return unsafe { wide(self, model, own, jumps) };
        }
        self.infer(model, own, jumps);
    }

    #[inline(always)]
    fn infer(&mut self, model: &Model, own: &[SoftLink], mut jumps: Option<&mut [JumpCounts; 2]>) {
        self.weights.fill(&model.counts, &self.pair, own);
        let rounds = match model.method {
            Method::Ibm1 => return self.independently(0.0),
            Method::Diagonal => return self.independently(model.tension),
            Method::Hmm => 1,
            Method::Fertility => 2,
        };
        for round in 1..=rounds {
            for side in 0..2 {
                if round > 1 {
                    self.reweigh(model, side);
                }
                let chain = Chain {
                    pickers: &self.pair[side],
                    picked: &self.pair[1 - side],
                    jumps: &model.jumps[side],
                    weights: &self.weights.links[side],
                    beam: BEAM,
                };
                if round == 1 {
                    self.trellises[side].prepare(&chain);
                }
                let counts = jumps.as_mut().filter(|_| round == rounds).map(|jumps| &mut jumps[side]);
                self.trellises[side].infer(&chain, &mut self.posteriors[side], counts);
            }
        }
    }

    /// IBM 1 and 2, in which each word picks by itself.
    #[inline(always)]
    fn independently(&mut self, tension: f32) {
        for side in 0..2 {
            let lengths = [self.pair[side].len(), self.pair[1 - side].len()];
            self.posteriors[side].reset(lengths[0], lengths[1]);
            for (picker, row) in self.posteriors[side].rows_mut().enumerate() {
                if tension == 0.0 {
                    row[..lengths[1]].fill(1.0);
                } else {
                    for (at, prior) in row[..lengths[1]].iter_mut().enumerate() {
                        *prior = (-tension * off_diagonal([picker, at], lengths)).exp();
                    }
                }
                let null = NULL * sum(row);
                row.iter_mut().zip(&self.weights.links[side][picker]).for_each(|(cell, weight)| *cell *= weight);
                scale(row, 1.0 / (sum(row) + null));
            }
        }
    }

    /// Brings fertility and the other direction's opinion to bear on one direction's weights.
    #[inline(always)]
    fn reweigh(&mut self, model: &Model, side: usize) {
        let (weights, picked) = (&mut self.weights.links[side], &self.pair[1 - side]);
        fertility::reweigh(weights, &self.posteriors[side], |at| {
            let known = picked.get(at).and_then(|word| model.fertilities[1 - side].get(word.id as usize));
            known.copied().unwrap_or([1.0; 4])
        });
        self.other.transpose(&self.posteriors[1 - side], self.pair[side].len());
        for (weights, other) in weights.rows_mut().zip(self.other.rows()) {
            weights.iter_mut().zip(other).for_each(|(weight, other)| *weight *= 0.5 + SUPPORT * other);
        }
    }

    /// Appends the links that both directions believe in, each with the product of its posteriors to `power`.
    pub fn agreed(&mut self, links: &mut Vec<SoftLink>, power: f32) {
        let least = LEAST_COUNT.powf(1.0 / power);
        self.other.transpose(&self.posteriors[1], self.pair[0].len());
        for (source, (row, products)) in self.posteriors[0].rows().zip(self.other.rows_mut()).enumerate() {
            products.iter_mut().zip(row).for_each(|(product, own)| *product *= own);
            self.columns.clear();
            above(products, least, &mut self.columns);
            links.extend(self.columns.iter().map(|&target| SoftLink {
                positions: [source as u16, target],
                count: products[usize::from(target)].powf(power),
            }));
        }
    }

    /// For each word of `side`, its best link by both directions' posteriors, if that is likely enough. Sorted.
    fn picks(&mut self, side: usize) -> Vec<Link> {
        self.other.transpose(&self.posteriors[1 - side], self.pair[side].len());
        let mut links = Vec::new();
        for (picker, (row, other)) in self.posteriors[side].rows().zip(self.other.rows()).enumerate() {
            let beliefs = row.iter().zip(other).map(|(a, b)| 0.5 * (a + b)).take(self.pair[1 - side].len());
            let best = beliefs
                .enumerate()
                .fold((None, LEAST_PICK), |best, (at, p)| if p > best.1 { (Some(at), p) } else { best });
            links.extend(best.0.map(|picked| {
                let (source, target) = if side == 0 { (picker, picked) } else { (picked, picker) };
                Link { source: source as u32, target: target as u32 }
            }));
        }
        links.sort_unstable();
        links
    }
}
