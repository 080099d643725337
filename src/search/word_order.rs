//! The word-order hooks, as every search reads them: two nearby words are charged when the first is translated, unless
//! they lie in one run of one phrase.

use super::sentence::Sentence;
use crate::features::hooks::Values;
use crate::reorder::Span;
use crate::reorder::pairwise::REACH;

/// What one word is charged for each that is still untranslated, from [`REACH`] before it to as far after.
pub(super) type Weighted = [f32; 2 * REACH + 1];

/// Fills `words` with each word's weighted charges. It stays empty without hooks.
pub(super) fn weigh(sentence: &Sentence, words: &mut Vec<Weighted>) {
    words.clear();
    for hook in &sentence.charges {
        words.resize(hook.len(), [0.0; 2 * REACH + 1]);
        for (score, &(value, amount)) in words.as_flattened_mut().iter_mut().zip(hook.as_flattened()) {
            *score += sentence.scoring.weights[value] * amount;
        }
    }
}

/// Translates `run`, and visits the charges of its words for those that stay open.
pub(super) fn translate<T>(words: &[[T; 2 * REACH + 1]], is_open: &mut [bool], run: Span, mut visit: impl FnMut(&T)) {
    let run = run.range();
    is_open[run.clone()].fill(false);
    let near = run.start.saturating_sub(REACH)..is_open.len().min(run.end + REACH);
    for other in near.filter(|&other| is_open[other]) {
        run.clone().filter_map(|word| words[word].get((other + REACH).checked_sub(word)?)).for_each(&mut visit);
    }
}

/// Appends the values of a translation that takes `runs` in this order.
pub(super) fn values(sentence: &Sentence, runs: impl Iterator<Item = Span> + Clone, values: &mut Values) {
    for charges in &sentence.charges {
        let (mut totals, mut is_open) = (vec![0.0; sentence.scoring.weights.len()], vec![true; charges.len()]);
        for run in runs.clone() {
            translate(charges, &mut is_open, run, |&(value, amount)| totals[value] += amount);
        }
        values.extend(totals.into_iter().enumerate().filter(|&(_, total)| total != 0.0));
    }
}
