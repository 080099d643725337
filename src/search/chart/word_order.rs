//! The word-order hooks on a chart. A translation scores what the source's own order would, less the pairs inside its
//! phrases, plus what changes for each two blocks that swap. So a straight join costs no work.

use crate::reorder::Span;
use crate::reorder::pairwise::REACH;
use crate::search::sentence::Sentence;
use crate::search::word_order::{self, Weighted};

#[derive(Default)]
pub(super) struct BlockScores {
    words: Vec<Weighted>,
    /// For each word, running sums over the words after it: of the scores of their order, and of the gains in a swap.
    sums: Vec<[[f32; REACH + 1]; 2]>,
}

impl BlockScores {
    pub fn compute(&mut self, sentence: &Sentence) {
        let Self { words, sums } = self;
        word_order::weigh(sentence, words);
        sums.clear();
        sums.extend(words.iter().enumerate().map(|(word, own)| {
            let [mut kept, mut swapped] = [[0.0; REACH + 1]; 2];
            for (distance, later) in (1..=REACH).zip(&words[word + 1..]) {
                kept[distance] = kept[distance - 1] + own[REACH + distance];
                swapped[distance] = swapped[distance - 1] + later[REACH - distance] - own[REACH + distance];
            }
            [kept, swapped]
        }));
    }

    pub fn is_empty(&self) -> bool {
        self.sums.is_empty()
    }

    /// The score of the pairs inside `span`, in the source's order.
    pub fn inside(&self, span: Span) -> f32 {
        let words = self.sums.get(span.range()).unwrap_or_default();
        words.iter().rev().enumerate().map(|(after, [kept, _])| kept[after.min(REACH)]).sum()
    }

    /// What it adds that `right` goes before `left`.
    #[inline]
    pub fn swap(&self, left: Span, right: Span) -> f32 {
        let near = left.range().start.max(right.range().start.saturating_sub(REACH))..left.range().end;
        let words = near.clone().zip(self.sums.get(near).unwrap_or_default());
        let before = |sums: &[f32; REACH + 1], word: usize, end: u16| sums[(usize::from(end) - 1 - word).min(REACH)];
        words.map(|(word, [_, gains])| before(gains, word, right.end) - before(gains, word, right.start)).sum()
    }
}
