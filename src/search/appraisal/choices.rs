//! How likely each of a sentence's options is to be used, whatever its neighbours and its place in the translation.
//!
//! Unlike the forest's posteriors, these owe nothing to the beam, so they also know the words that it lost.

use crate::reorder::Span;
use crate::search::candidates::{OptionId, PhraseId};
use crate::search::forest::log_sum;
use crate::search::sentence::Sentence;

/// Each option of a run of words, with its phrase and its probability. The options' estimates count `scale` times, and
/// every way to cut the sentence into phrases counts.
pub(super) fn choices(sentence: &Sentence, scale: f32) -> Vec<(PhraseId, Span, OptionId, f32)> {
    let Sentence { phrases, candidates, input, .. } = sentence;
    let estimate = |option: OptionId| scale * candidates.scores[option as usize].estimate;
    let options = |phrase: PhraseId| phrases.all[phrase as usize].list.options.clone();
    let originals = phrases.ending_parts.first().map_or(phrases.all.len() as PhraseId, |part| part.copy);
    let runs = (0..originals).map(|phrase| (phrases.hull(phrase), phrase));
    let mut runs = Vec::from_iter(runs.filter(|&(span, phrase)| Span::runs(&phrases.words(phrase)).eq([span])));
    // A graph may have several walks over one run.
    runs.sort_by_key(|(span, _)| (span.start, span.end));
    runs.dedup_by_key(|(span, _)| *span);
    let sums =
        Vec::from_iter(runs.iter().map(|&(_, phrase)| options(phrase).map(estimate).fold(f32::NEG_INFINITY, log_sum)));

    let words = input.words.len();
    let (mut before, mut after) = (vec![f32::NEG_INFINITY; words + 1], vec![f32::NEG_INFINITY; words + 1]);
    (before[0], after[words]) = (0.0, 0.0);
    let edges = runs.iter().zip(&sums).map(|((span, _), &sum)| (span.range(), sum));
    edges.clone().for_each(|(span, sum)| before[span.end] = log_sum(before[span.end], before[span.start] + sum));
    edges.rev().for_each(|(span, sum)| after[span.start] = log_sum(after[span.start], sum + after[span.end]));
    let mut choices = Vec::new();
    for &(span, phrase) in runs.iter().filter(|_| before[words].is_finite()) {
        let around = before[span.range().start] + after[span.range().end] - before[words];
        choices.extend(options(phrase).map(|option| (phrase, span, option, (around + estimate(option)).exp())));
    }
    choices
}
