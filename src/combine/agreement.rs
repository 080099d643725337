//! N-gram agreement: a language model of one sentence's hypotheses, which rewards each n-gram by who has it.

use std::collections::BTreeMap;

use super::hypothesis::Hypotheses;
use super::weights::{Layout, ORDER};
use crate::error::Result;
use crate::lm::{self, Builder, LanguageModel};
use crate::store::WordList;
use crate::text::WordId;

pub(super) struct Agreement {
    /// Each n-gram's systems, with the share of each that has it.
    ngrams: BTreeMap<Vec<WordId>, Vec<(usize, f32)>>,
    voters: f32,
}

fn marked(words: &[WordId]) -> Vec<WordId> {
    [&[lm::BEGIN], words, &[lm::END]].concat()
}

impl Agreement {
    pub fn new(sentence: &Hypotheses) -> Self {
        let mut votes = BTreeMap::<_, u64>::new();
        for (index, hypothesis) in sentence.all.iter().enumerate() {
            let words = marked(&hypothesis.words);
            for ngram in (1..=ORDER).flat_map(|order| words.windows(order)) {
                *votes.entry(ngram.to_vec()).or_default() |= 1 << index;
            }
        }
        let ngrams = votes.into_iter().map(|(ngram, votes)| (ngram, sentence.shares(votes))).collect();
        Self { ngrams, voters: sentence.shares(u64::MAX).len() as f32 }
    }

    /// Visits the feature values of the last word of `words`: those of each n-gram that it ends.
    fn last_word(&self, words: &[WordId], layout: Layout, visit: &mut impl FnMut(usize, f32)) {
        let found = (1..=words.len().min(ORDER)).map_while(|order| self.ngrams.get(&words[words.len() - order..]));
        for (index, shares) in found.enumerate() {
            visit(layout.agreement(index), shares.iter().map(|it| it.1).sum::<f32>() / self.voters);
            shares.iter().for_each(|&(system, share)| visit(layout.system_ngrams(system), share / ORDER as f32));
        }
    }

    /// Visits the feature values of a whole text.
    pub fn values(&self, words: &[WordId], layout: Layout, mut visit: impl FnMut(usize, f32)) {
        let words = marked(words);
        (2..=words.len()).for_each(|end| self.last_word(&words[..end], layout, &mut visit));
    }

    /// The model whose "log probabilities" are the weighted values, so that the search has states for them.
    pub fn model(&self, layout: Layout, weights: &[f32]) -> Result<LanguageModel> {
        let mut builder = Builder::new(ORDER);
        builder.add(&[lm::UNKNOWN], 0.0, 0.0);
        for ngram in self.ngrams.keys() {
            let mut score = 0.0;
            self.last_word(ngram, layout, &mut |feature, value| score += weights[feature] * value);
            builder.add(ngram, score, 0.0);
        }
        builder.finish(WordList::new(lm::MARKERS.into_iter())?)
    }
}
