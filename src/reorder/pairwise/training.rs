//! Learning the odds of swaps from word links, by AdaGrad on one sentence at a time.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::keys::{self, Keys};
use super::network::{self, Network, OUTPUT, PairTerms, Vector, add, between_share, dot};
use super::weights::Weights;
use super::{PairwiseOrder, REACH};
use crate::align::Alignments;
use crate::error::Result;
use crate::job::{Job, Random};
use crate::reorder::patterns::{Reach, reaches};
use crate::text::Corpus;

/// The output's and the distances' vectors start within this. The keys' start at 0.
const SPREAD: f32 = 0.3;
/// Added to each sum of squares, so that a rare key's first steps are short.
const DAMPING: f32 = 1000.0;
/// A text of more words than this gains next to nothing from a second pass.
const LARGE_TEXT: usize = 3_000_000;
const SENTENCES_PER_REPORT: usize = 256;

/// Whether two words swap, unless their links are missing or overlap.
fn swaps(left: Reach, right: Reach) -> Option<bool> {
    let (left, right) = left.zip(right)?;
    (right.1 < left.0 || left.1 < right.0).then_some(right.1 < left.0)
}

struct Learner {
    weights: Vec<Vector>,
    /// For each vector, the sum of its gradients' squares.
    squares: Vec<f32>,
    network: Network,
    gradients: Vec<PairTerms>,
}

impl Learner {
    fn learn(&mut self, keys: impl Iterator<Item = Keys>, words: &[Reach]) {
        let Self { weights, squares, network, gradients } = self;
        network.read(keys, |vector, sum| add(sum, 1.0, &weights[vector]));
        gradients.clear();
        gradients.resize(words.len(), PairTerms::default());
        let mut shared = [Vector::default(); 1 + REACH];
        for left in (0..words.len()).filter(|&left| words[left].is_some()) {
            let mut of_pairs = [Vector::default(); REACH];
            network.pairs(weights, left, |right, hidden, odds| {
                let Some(swaps) = swaps(words[left], words[right]) else { return };
                let error = 1.0 / (1.0 + (-odds).exp()) - f32::from(swaps);
                add(&mut shared[OUTPUT], error, hidden);
                let back = |unit: usize| if hidden[unit] > 0.0 { error * weights[OUTPUT][unit] } else { 0.0 };
                of_pairs[right - left - 1] = std::array::from_fn(back);
            });
            // A word lies between `left` and each word that is farther.
            let mut farther = Vector::default();
            for distance in (1..=REACH.min(words.len() - 1 - left)).rev() {
                let gradient = &of_pairs[distance - 1];
                add(&mut shared[distance], 1.0, gradient);
                add(&mut gradients[left].left, 1.0, gradient);
                add(&mut gradients[left + distance].right, 1.0, gradient);
                add(&mut gradients[left + distance].between, 1.0, &farther);
                add(&mut farther, between_share(distance), gradient);
            }
        }
        let mut descend = |vector: usize, gradient: &Vector| {
            squares[vector] += dot(gradient, gradient);
            add(&mut weights[vector], -1.0 / squares[vector].sqrt(), gradient);
        };
        shared.iter().enumerate().for_each(|(vector, gradient)| descend(vector, gradient));
        for (word, parts) in gradients.iter_mut().enumerate() {
            network.inputs(word, parts, |vector, gradient| descend(vector, gradient));
        }
    }
}

impl PairwiseOrder {
    /// It does not depend on the seed, so runs that differ in that share their untuned model.
    pub fn learn(source: &Corpus, links: &Alignments, job: &Job) -> Result<Self> {
        let (keys, mut random) = (keys::choose(source)?, Random::seed_from_u64(0));
        let of_word = Vec::from_iter(source.words.words().map(|word| keys::of(&keys, word)));
        let mut weights = vec![Vector::default(); network::size(keys.len())];
        weights[..=REACH].as_flattened_mut().fill_with(|| random.random_range(-SPREAD..=SPREAD));
        let squares = vec![DAMPING; weights.len()];
        let mut learner = Learner { weights, squares, network: Network::default(), gradients: Vec::new() };
        let mut order = Vec::from_iter(0..links.len());
        let passes = if source.sentences.items().len() > LARGE_TEXT { 1 } else { 2 };
        let stage = job.stage("learning word order", Some(passes * order.len() as u64));
        for _ in 0..passes {
            order.shuffle(&mut random);
            for batch in order.chunks(SENTENCES_PER_REPORT) {
                for (words, links) in batch.iter().map(|&pair| (&source.sentences[pair], &links[pair])) {
                    learner.learn(words.iter().map(|&word| of_word[word as usize]), &reaches(words.len(), links));
                }
                stage.advance(batch.len() as u64)?;
            }
        }
        Ok(Self { keys, weights: Weights::new(learner.weights) })
    }
}
