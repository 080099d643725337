//! How often each n-gram is used, for each token of the text that the model itself would write.

use crate::error::Result;
use crate::job::Job;
use crate::lm::closed::ClosedTrie;
use crate::lm::state::{BEGIN, END};

/// Rounds of the power method beyond those that reach the longest contexts. Text forgets its start quickly.
const EXTRA_ROUNDS: usize = 3;
/// Every context gets this share of the tokens at least, so that one which is never reached keeps its distribution.
const LEAST_SHARE: f32 = 1e-13;
/// Rounding may leave nothing of a probability that is the rest of a sum.
pub(super) const LEAST_REST: f64 = 1e-10;

/// By node.
pub(super) struct Traffic {
    /// The queries that reach a context: they start there, or back off to it. The word is not yet asked for, so all of
    /// a longer context's queries count, times its back-off.
    pub reaching: Vec<f64>,
    /// The tokens that an n-gram scores.
    pub scored: Vec<f64>,
}

/// The model's probability of an n-gram's last word. The start of a sentence is never predicted.
pub(super) fn probability(trie: &ClosedTrie, node: usize) -> f64 {
    if trie.word(node) == BEGIN { 0.0 } else { trie.log_prob(node).clamp(-80.0, 0.0).exp().into() }
}

/// The contexts of `length` words, which may be none.
pub(super) fn contexts(trie: &ClosedTrie, length: usize) -> impl Iterator<Item = usize> {
    let longer = (length > 0).then(|| trie.scan(length));
    (length == 0).then_some(ClosedTrie::ROOT).into_iter().chain(longer.into_iter().flatten())
}

impl Traffic {
    /// The traffic when each context is the longest one of the given share of the tokens.
    pub fn new(trie: &ClosedTrie, shares: &[f32]) -> Self {
        let mut reaching = Vec::from_iter(shares.iter().copied().map(f64::from));
        // Until an n-gram's turn comes, this holds the queries for which a longer one has its word.
        let mut scored = vec![0.0; trie.len()];
        for length in (0..trie.order()).rev() {
            for context in contexts(trie, length) {
                let passed_on = reaching[context] * f64::from(trie.backoff(context).min(20.0).exp());
                for node in trie.children(context) {
                    let asking = (reaching[context] - scored[node]).max(shares[context].into());
                    scored[node] = asking * probability(trie, node);
                    if length > 0 {
                        scored[trie.suffix(node)] += passed_on;
                    }
                }
                if length > 0 {
                    reaching[trie.suffix(context)] += passed_on;
                }
            }
        }
        Self { reaching, scored }
    }

    /// The tokens that back off from `context`.
    pub fn backing_off(&self, trie: &ClosedTrie, context: usize) -> f64 {
        let rest = 1.0 - trie.children(context).map(|node| probability(trie, node)).sum::<f64>();
        self.reaching[context] * rest.max(LEAST_REST)
    }
}

/// For each context, the share of the tokens whose longest context it is, in endless text.
pub(super) fn stationary_shares(trie: &ClosedTrie, job: &Job) -> Result<Vec<f32>> {
    let contexts_end = trie.end_of_length(trie.order() - 1);
    let mut shares = vec![LEAST_SHARE; contexts_end];
    shares[ClosedTrie::ROOT] = 1.0;
    for _ in 0..trie.order() + EXTRA_ROUNDS {
        job.check()?;
        let Traffic { reaching: mut next, scored } = Traffic::new(trie, &shares);
        next.fill(0.0);
        for node in (1..=trie.order()).flat_map(|length| trie.scan(length)) {
            // After a sentence's end the next one starts.
            let last = if trie.word(node) == END { BEGIN as usize + 1 } else { node };
            let context = if last < contexts_end { last } else { trie.suffix(last) };
            next[context] += scored[node];
        }
        let total: f64 = next.iter().sum();
        shares.iter_mut().zip(next).for_each(|(share, next)| *share = ((next / total) as f32).max(LEAST_SHARE));
    }
    Ok(shares)
}
