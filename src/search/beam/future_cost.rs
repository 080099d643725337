//! Future cost: the best score to expect for a run of untranslated words.

use crate::reorder::Span;
use crate::search::sentence::Sentence;

#[derive(Default)]
pub(super) struct FutureCosts {
    words: usize,
    /// The longest run that does not reach the end of the sentence.
    width: usize,
    /// By start and length. A distortion limit bounds the width, which keeps the work linear.
    inner: Vec<f32>,
    /// By start, for runs to the end of the sentence.
    to_end: Vec<f32>,
}

impl FutureCosts {
    pub fn compute(&mut self, sentence: &Sentence, limit: Option<usize>) {
        let (phrases, words, arc_weight) = (&*sentence.phrases, sentence.length(), sentence.scoring.per_arc);
        let is_admitted = |span| sentence.boundaries.as_ref().is_none_or(|boundaries| boundaries.admits(span));
        (self.words, self.width) = (words, limit.unwrap_or(words).min(words));
        let row = self.width + 1;
        self.inner.clear();
        self.inner.resize((words + 1) * row, f32::NEG_INFINITY);
        self.inner.iter_mut().step_by(row).for_each(|empty| *empty = 0.0);
        self.to_end.clear();
        self.to_end.resize(words, f32::NEG_INFINITY);
        self.to_end.push(0.0);
        for start in (0..words).rev() {
            for (_, phrase) in phrases.starting_at(start).filter(|(_, phrase)| is_admitted(phrase.span)) {
                let (end, own) = (usize::from(phrase.span.end), phrase.list.estimate + arc_weight * phrase.arcs);
                self.to_end[start] = self.to_end[start].max(own + self.to_end[end]);
                let (before, rest) = self.inner.split_at_mut(end * row);
                for (cost, rest) in before[start * row..][..row].iter_mut().skip(end - start).zip(rest) {
                    *cost = cost.max(own + *rest);
                }
            }
        }
    }

    /// Minus infinity if the run cannot be translated.
    #[inline(always)]
    pub fn of(&self, run: Span) -> f32 {
        if usize::from(run.end) == self.words {
            self.to_end[usize::from(run.start)]
        } else {
            self.inner[usize::from(run.start) * (self.width + 1) + run.len()]
        }
    }
}
