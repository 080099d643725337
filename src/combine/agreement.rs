//! N-gram agreement: a language model of one sentence's hypotheses, which rewards each n-gram by who has it.

use std::collections::BTreeMap;

use super::hypothesis::Hypotheses;
use super::weights::{Layout, ORDER};
use crate::error::Result;
use crate::lm::{self, Builder, LanguageModel};
use crate::store::WordList;
use crate::text::WordId;

pub(super) struct Agreement {
    /// The systems that have each n-gram, one bit for each.
    ngrams: BTreeMap<Vec<WordId>, u64>,
    voters: f32,
}

fn marked(words: &[WordId]) -> Vec<WordId> {
    [&[lm::BEGIN], words, &[lm::END]].concat()
}

impl Agreement {
    pub fn new(sentence: &Hypotheses) -> Self {
        let mut ngrams = BTreeMap::new();
        for hypothesis in &sentence.all {
            let words = marked(&hypothesis.words);
            for ngram in (1..=ORDER).flat_map(|order| words.windows(order)) {
                *ngrams.entry(ngram.to_vec()).or_default() |= 1 << hypothesis.system;
            }
        }
        Self { ngrams, voters: sentence.all.len() as f32 }
    }

    /// Visits the feature values of the last word of `words`: those of each n-gram that it ends.
    fn last_word(&self, words: &[WordId], layout: Layout, visit: &mut impl FnMut(usize, f32)) {
        let found = (1..=words.len().min(ORDER)).map_while(|order| self.ngrams.get(&words[words.len() - order..]));
        for (index, &systems) in found.enumerate() {
            visit(layout.agreement(index), systems.count_ones() as f32 / self.voters);
            layout.each_system(systems).for_each(|system| visit(layout.system_ngrams(system), 1.0 / ORDER as f32));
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
