//! The hooks of a context: what the translation so far adds to the next phrase, and to the end of the sentence.

use std::sync::Arc;

use crate::lm::{LanguageModel, State};
use crate::options::host::{HostFeature, TargetScorer};
use crate::store::Array;
use crate::table::is_gap;
use crate::text::WordId;

/// What an n-gram model reads.
pub(crate) enum Tokens {
    /// The target's words. This is the model's id of each word of the target vocabulary.
    Words(Array<WordId>),
    /// The tokens that each table entry brings for the unit model of this number.
    Units(usize),
}

pub(crate) struct NgramHook {
    pub lm: LanguageModel,
    pub tokens: Tokens,
    /// The value that sums its log probabilities.
    pub value: usize,
    /// The value that counts the tokens that it does not know.
    pub unknown_value: Option<usize>,
}

impl NgramHook {
    pub fn reads_words(&self) -> bool {
        matches!(self.tokens, Tokens::Words(_))
    }

    /// The log probability of a phrase's `tokens` with no context, and the state after them. Each run of a rule's
    /// words starts afresh. `visit` gets each token with its own log probability.
    #[inline]
    pub fn alone(&self, tokens: impl Iterator<Item = WordId>, mut visit: impl FnMut(WordId, f32)) -> (f32, State) {
        tokens.fold((0.0, State::EMPTY), |(sum, state), token| {
            let (log_prob, next) = if is_gap(token) { (0.0, State::EMPTY) } else { self.lm.step(state, token) };
            visit(token, log_prob);
            (sum + log_prob, next)
        })
    }
}

/// A host's scorer of target words. It is the one hook that makes dynamic calls inside the beam.
#[derive(Clone)]
pub(crate) struct ScorerHook {
    pub feature: HostFeature,
    pub callback: Arc<dyn TargetScorer>,
    pub value: usize,
}
