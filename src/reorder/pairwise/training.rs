//! Learning a network's outputs from word links, by AdaGrad on one sentence at a time.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::keys::{self, Keys, Kind};
use super::network::{self, Network, OUTPUT, PairTerms, Vector, add, between_share, dot};
use super::weights::Weights;
use super::{PairNetwork, REACH};
use crate::align::{Alignments, Link};
use crate::error::Result;
use crate::job::{Job, Random};
use crate::text::Corpus;

/// The outputs' and the distances' vectors start within this. The keys' start at 0.
const SPREAD: f32 = 0.3;
/// Added to each sum of squares, so that a rare key's first steps are short.
const DAMPING: f32 = 1000.0;
/// A text of more words than this gains next to nothing from a second pass.
const LARGE_TEXT: usize = 3_000_000;
const SENTENCES_PER_REPORT: usize = 256;

/// What `N` outputs should say of one sentence's pairs of words.
pub(crate) trait Labels<const N: usize> {
    /// What progress reports call the learning.
    const STAGE: &str;

    fn new(words: usize, links: &[Link]) -> Self;

    /// Each output's answer for a pair, where the links tell it.
    fn of(&self, left: usize, right: usize) -> [Option<bool>; N];
}

struct Learner<const N: usize> {
    weights: Vec<Vector>,
    /// The place of each output's vector.
    outputs: [usize; N],
    /// For each vector, the sum of its gradients' squares.
    squares: Vec<f32>,
    network: Network,
    gradients: Vec<PairTerms>,
}

impl<const N: usize> Learner<N> {
    fn learn(&mut self, keys: impl ExactSizeIterator<Item = Keys>, labels: &impl Labels<N>) {
        let (Self { weights, outputs, squares, network, gradients }, words) = (self, keys.len());
        network.read(keys, |vector, sum| add(sum, 1.0, &weights[vector]));
        gradients.clear();
        gradients.resize(words, PairTerms::default());
        let (mut of_outputs, mut of_distances) = ([Vector::default(); N], [Vector::default(); REACH]);
        for left in 0..words {
            let mut of_pairs = [Vector::default(); REACH];
            network.pairs(weights, left, |right, hidden| {
                let mut back = Vector::default();
                for ((label, &output), gradient) in labels.of(left, right).iter().zip(&*outputs).zip(&mut of_outputs) {
                    let Some(label) = *label else { continue };
                    let error = 1.0 / (1.0 + (-dot(hidden, &weights[output])).exp()) - f32::from(label);
                    add(gradient, error, hidden);
                    add(&mut back, error, &weights[output]);
                }
                of_pairs[right - left - 1] =
                    std::array::from_fn(|unit| if hidden[unit] > 0.0 { back[unit] } else { 0.0 });
            });
            // A word lies between `left` and each word that is farther.
            let mut farther = Vector::default();
            for distance in (1..=REACH.min(words - 1 - left)).rev() {
                let gradient = &of_pairs[distance - 1];
                add(&mut of_distances[distance - 1], 1.0, gradient);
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
        outputs.iter().zip(&of_outputs).for_each(|(&vector, gradient)| descend(vector, gradient));
        (1..).zip(&of_distances).for_each(|(vector, gradient)| descend(vector, gradient));
        for (word, parts) in gradients.iter_mut().enumerate() {
            network.inputs(word, parts, |vector, gradient| descend(vector, gradient));
        }
    }
}

impl PairNetwork {
    /// The network, and the vectors of its outputs, of which it holds the first itself. It does not depend on the
    /// seed, so runs that differ in that share their untuned model.
    pub fn learn<const N: usize, L: Labels<N>>(
        (source, links): (&Corpus, &Alignments),
        kind: Kind,
        job: &Job,
    ) -> Result<(Self, [Vector; N])> {
        let (keys, mut random) = (keys::choose(source, kind)?, Random::seed_from_u64(0));
        let of_word = Vec::from_iter(source.words.words().map(|word| keys::of(&keys, word, kind)));
        let size = network::size(keys.len());
        let outputs = std::array::from_fn(|index| if index == 0 { OUTPUT } else { size + index - 1 });
        let mut weights = vec![Vector::default(); size + N - 1];
        for vector in (0..=REACH).chain(size..size + N - 1) {
            weights[vector].fill_with(|| random.random_range(-SPREAD..=SPREAD));
        }
        let squares = vec![DAMPING; weights.len()];
        let mut learner = Learner { weights, outputs, squares, network: Network::default(), gradients: Vec::new() };
        let mut order = Vec::from_iter(0..links.len());
        let passes = if source.sentences.items().len() > LARGE_TEXT { 1 } else { 2 };
        let stage = job.stage(L::STAGE, Some(passes * order.len() as u64));
        for _ in 0..passes {
            order.shuffle(&mut random);
            for batch in order.chunks(SENTENCES_PER_REPORT) {
                for (words, links) in batch.iter().map(|&pair| (&source.sentences[pair], &links[pair])) {
                    learner.learn(words.iter().map(|&word| of_word[word as usize]), &L::new(words.len(), links));
                }
                stage.advance(batch.len() as u64)?;
            }
        }
        let outputs = outputs.map(|output| learner.weights[output]);
        learner.weights.truncate(size);
        Ok((Self { keys, weights: Weights::new(learner.weights) }, outputs))
    }
}
