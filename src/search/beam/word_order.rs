//! The word-order hooks in the beam. A phrase is charged for each nearby word that is still untranslated, so the score
//! depends on the coverage alone, and splits no states.

use crate::reorder::Span;
use crate::reorder::pairwise::REACH;
use crate::search::candidates::PhraseId;
use crate::search::sentence::Sentence;
use crate::search::word_order::{self, Weighted};

#[derive(Default)]
pub(super) struct OrderScores {
    words: Vec<Weighted>,
    /// For each phrase, running sums of what it is charged for each untranslated word, from `REACH` before it to
    /// `REACH` after. Its own words cost nothing, and take no room.
    sums: Vec<[f32; 2 * REACH + 1]>,
}

impl OrderScores {
    pub fn compute(&mut self, sentence: &Sentence) {
        word_order::weigh(sentence, &mut self.words);
        self.sums.clear();
        if self.words.is_empty() {
            return;
        }
        for span in sentence.phrases.all.iter().map(|phrase| phrase.span.range()) {
            let mut sums = [0.0; 2 * REACH + 1];
            let (before, after) = sums[1..].split_at_mut(REACH);
            for word in span.clone() {
                let own = &self.words[word];
                before.iter_mut().skip(word - span.start).zip(own).for_each(|(sum, score)| *sum += score);
                after.iter_mut().zip(own.iter().skip(REACH + span.end - word)).for_each(|(sum, score)| *sum += score);
            }
            (1..sums.len()).for_each(|place| sums[place] += sums[place - 1]);
            self.sums.push(sums);
        }
    }

    /// The weighted score of translating `phrase`, which is `span`, while `gaps` are untranslated.
    #[inline(always)]
    pub fn of(&self, phrase: PhraseId, span: Span, gaps: &[Span]) -> f32 {
        let Some(sums) = self.sums.get(phrase as usize) else { return 0.0 };
        let sum = |position: u16| {
            let (before, after) = (span.start.saturating_sub(position), position.saturating_sub(span.end));
            sums[REACH - usize::from(before).min(REACH) + usize::from(after).min(REACH)]
        };
        gaps.iter().map(|gap| sum(gap.end) - sum(gap.start)).sum()
    }
}
