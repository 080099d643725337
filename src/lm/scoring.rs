//! Scoring word by word, and over a whole text.

use std::f64::consts::LN_10;

use super::model::LanguageModel;
use super::state::{END, State, UNKNOWN};
use crate::text;

/// What a model remembers of the words so far. Equal contexts give all later words equal scores. A context means
/// nothing to another model, and the default one remembers nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context(u32);

impl LanguageModel {
    /// Whether `word` is in the vocabulary. Any other word scores as `<unk>`.
    pub fn contains(&self, word: &str) -> bool {
        self.id(word) != UNKNOWN
    }

    /// The context at the start of a sentence.
    pub fn sentence_start(&self) -> Context {
        Context(self.start().0)
    }

    /// The natural log probability of `word` after `context`, and the context after it.
    pub fn score_word(&self, context: Context, word: &str) -> (f32, Context) {
        let (log_prob, state) = self.step(State(context.0), self.id(word));
        (log_prob, Context(state.0))
    }

    /// The natural log probability that the sentence ends after `context`.
    pub fn score_end(&self, context: Context) -> f32 {
        self.step(State(context.0), END).0
    }
}

/// How well a model predicts a text, summed sentence by sentence.
#[derive(Clone, Copy, Debug, Default)]
pub struct Perplexity {
    tokens: u64,
    unknown: u64,
    log_prob: f64,
    unknown_log_prob: f64,
}

impl Perplexity {
    /// Adds a tokenised sentence.
    pub fn add(&mut self, model: &LanguageModel, sentence: &str) {
        let mut state = model.start();
        for word in text::words(sentence).map(|word| model.id(word)).chain([END]) {
            let log_prob;
            (log_prob, state) = model.step(state, word);
            self.tokens += 1;
            self.log_prob += f64::from(log_prob);
            if word == UNKNOWN {
                self.unknown += 1;
                self.unknown_log_prob += f64::from(log_prob);
            }
        }
    }

    /// The number of words and sentence ends.
    pub fn tokens(&self) -> u64 {
        self.tokens
    }

    /// The number of words outside the vocabulary.
    pub fn unknown_words(&self) -> u64 {
        self.unknown
    }

    /// The log10 probability of the text.
    pub fn log10_score(&self) -> f64 {
        self.log_prob / LN_10
    }

    /// The perplexity over all tokens; 1 if there are none.
    pub fn of_all(&self) -> f64 {
        (-self.log_prob / self.tokens.max(1) as f64).exp()
    }

    /// The same without the unknown words.
    pub fn of_known(&self) -> f64 {
        ((self.unknown_log_prob - self.log_prob) / (self.tokens - self.unknown).max(1) as f64).exp()
    }
}
