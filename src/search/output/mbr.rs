//! Minimum Bayes risk (Kumar and Byrne 2004).

use super::Output;
use crate::metric::bleu::{Ngrams, smoothed};

/// Sorts `outputs` by expected BLEU against them all, weighted by the softmax of `scale` times their scores.
pub(crate) fn rank_by_risk(outputs: &mut [Output], scale: f32) {
    let best = outputs.iter().map(|output| output.score).fold(f64::NEG_INFINITY, f64::max);
    let evidence: Vec<_> = outputs
        .iter()
        .map(|output| (Ngrams::new(&output.words), (f64::from(scale) * (output.score - best)).exp()))
        .collect();
    let mass: f64 = evidence.iter().map(|(_, weight)| weight).sum();
    let gain = |own: &Ngrams| evidence.iter().map(|(other, weight)| weight * smoothed(own, other)).sum::<f64>();
    let gains = Vec::from_iter(evidence.iter().map(|(own, _)| gain(own) / mass));
    outputs.iter_mut().zip(gains).for_each(|(output, gain)| output.expected_gain = Some(gain));
    outputs.sort_by(|a, b| b.expected_gain.unwrap_or(0.0).total_cmp(&a.expected_gain.unwrap_or(0.0)));
}
