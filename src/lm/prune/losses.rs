//! What dropping each n-gram would cost.

use super::refit::{self, Kept};
use super::traffic::{LEAST_REST, Traffic, contexts, probability, stationary_shares};
use crate::error::Result;
use crate::job::Job;
use crate::lm::builder::Builder;
use crate::lm::closed::ClosedTrie;
use crate::lm::packed::{self, Precision};
use crate::store::{Array, Spool};

/// The relative entropy, in nats a token, that each n-gram saves a model. No n-gram's is below that of one which needs
/// it as context or suffix, so a threshold keeps a sound model. Unigrams are always kept. The losses of a large model
/// lie in temporary files.
pub(crate) struct Losses {
    trie: ClosedTrie,
    shares: Array<f32>,
    /// By node; NaN where there is no n-gram, which no threshold keeps.
    losses: Array<f32>,
    /// For each context that has n-grams, the largest of their losses.
    of_contexts: Array<f32>,
    job: Job,
}

fn at_least(losses: &Array<f32>, threshold: f64) -> usize {
    losses.scan().flatten().filter(|&&loss| f64::from(loss) >= threshold).count()
}

impl Losses {
    pub(in crate::lm) fn new(trie: ClosedTrie, job: &Job) -> Result<Self> {
        let trie = trie.spooled(job)?;
        let shares = stationary_shares(&trie, job)?;
        let (as_context, as_ngram) = marginals(&trie, &shares);
        let (mut losses, mut of_contexts) = (vec![f32::NAN; trie.len()], Vec::new());
        for context in (1..trie.order()).rev().flat_map(|length| trie.scan(length)) {
            let given = |node: usize| as_ngram[node] / as_context[context];
            let given_less = |node: usize| as_ngram[trie.suffix(node)] / as_context[trie.suffix(context)];
            let rest = (1.0 - trie.children(context).map(given).sum::<f64>()).max(LEAST_REST);
            let rest_below = (1.0 - trie.children(context).map(given_less).sum::<f64>()).max(LEAST_REST);
            let mut largest = f32::NAN;
            for node in trie.children(context) {
                // Without the n-gram, its word joins the rest, which the shorter context shares out.
                let (own, below) = (given(node), given_less(node));
                let backoff = (rest + own) / (rest_below + below);
                let entropy = own * (own / (backoff * below)).ln() + rest * (rest / (backoff * rest_below)).ln();
                // `max` passes over NaN, whether it means "unset" or comes from a word that is never predicted.
                losses[node] = losses[node].max((as_context[context] * entropy) as f32).max(0.0);
                losses[trie.suffix(node)] = losses[trie.suffix(node)].max(losses[node]);
                largest = largest.max(losses[node]);
            }
            losses[context] = losses[context].max(largest);
            of_contexts.extend((!largest.is_nan()).then_some(largest));
        }
        trie.of_length(1).for_each(|node| losses[node] = f32::INFINITY);
        trie.evict();
        let spooled = |numbers: Vec<f32>| Array::spooled(&numbers, job);
        Ok(Self {
            shares: spooled(shares)?,
            losses: spooled(losses)?,
            of_contexts: spooled(of_contexts)?,
            trie,
            job: job.clone(),
        })
    }

    /// The number of n-grams whose loss is `threshold` or more. A threshold of 0 keeps all.
    pub fn kept(&self, threshold: f64) -> usize {
        at_least(&self.losses, threshold)
    }

    /// About the bytes that those n-grams take when packed, without their words' spellings.
    pub fn estimated_bytes(&self, threshold: f64, precision: Precision) -> usize {
        let words = self.trie.counts()[0] as usize;
        let ngrams = self.kept(threshold).saturating_sub(words);
        packed::estimated_bytes(words, ngrams, at_least(&self.of_contexts, threshold), precision)
    }

    /// The n-grams that `threshold` keeps, with new probabilities and back-offs.
    pub(in crate::lm) fn pruned(&self, threshold: f64) -> Result<Builder> {
        let trie = &self.trie;
        let is_kept = |node: usize| node < trie.end_of_length(1) || f64::from(self.losses[node]) >= threshold;
        let mut traffic = Traffic::new(trie, &self.shares);
        // The tokens of a dropped n-gram back off from its context, and go to its suffix.
        let mut backing_off = vec![0.0; self.shares.len()];
        let mut starting = Vec::from_iter(self.shares.iter().copied().map(f64::from));
        for context in (1..trie.order()).rev().flat_map(|length| trie.scan(length)) {
            backing_off[context] = traffic.backing_off(trie, context);
            for node in trie.children(context).filter(|&node| !is_kept(node)) {
                backing_off[context] += traffic.scored[node];
                traffic.scored[trie.suffix(node)] += traffic.scored[node];
            }
            if !is_kept(context) {
                starting[trie.suffix(context)] += backing_off[context];
            }
        }

        let Traffic { scored, .. } = { traffic };
        self.shares.evict();
        // These wait on disk until the numbers that they are made of have gone.
        let mut kept = Spool::new(&self.job);
        kept.extend([Kept { starting: starting[ClosedTrie::ROOT], ..Kept::default() }])?;
        let mut places = vec![0; self.shares.len()];
        for length in 0..trie.order() {
            for context in contexts(trie, length).filter(|&context| is_kept(context)) {
                for node in trie.children(context).filter(|&node| is_kept(node)) {
                    if let Some(place) = places.get_mut(node) {
                        *place = kept.len() as u32;
                    }
                    kept.extend([Kept {
                        word: trie.word(node),
                        length: length as u32 + 1,
                        context: places[context],
                        suffix: places[trie.suffix(node)],
                        probability: probability(trie, node),
                        scored: scored[node],
                        starting: starting.get(node).copied().unwrap_or(0.0),
                        backing_off: backing_off.get(node).copied().unwrap_or(0.0),
                    }])?;
                }
            }
        }
        drop((scored, backing_off, starting, places));
        self.losses.evict();
        trie.evict();
        let (spooled, mut kept) = (kept.finish()?, Vec::new());
        kept.reserve_exact(spooled.len());
        spooled.scan().for_each(|piece| kept.extend_from_slice(piece));
        refit::model(kept, trie.order(), &self.job)
    }
}

/// By node, the share of the tokens that come after it, and the share that end it, whatever longer n-gram they match.
fn marginals(trie: &ClosedTrie, shares: &[f32]) -> (Vec<f64>, Vec<f64>) {
    let mut as_ngram = Traffic::new(trie, shares).scored;
    let mut as_context = Vec::from_iter(shares.iter().copied().map(f64::from));
    for node in (1..=trie.order()).rev().flat_map(|length| trie.scan(length)) {
        as_ngram[trie.suffix(node)] += as_ngram[node];
        as_context[trie.suffix(node)] += as_context.get(node).copied().unwrap_or(0.0);
    }
    (as_context, as_ngram)
}
