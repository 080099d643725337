//! How likely a translation's words are to be right, by logistic regression on their signs.
//!
//! A word's confidence is its chance of being in a person's translation of the sentence. A sentence's is the expected
//! F-measure of its words against that translation's, so it also falls where words are left out.

use crate::features::WordOrigin;
use crate::model::Adaptation;
use crate::search::{Sign, Signs};

pub(crate) const SENTENCE_SIGNS: usize = 6;

/// The coefficients of a model that has not been calibrated, fitted on Spanish-English news and on German catalogues.
pub(crate) const USUAL_WORDS: Signs = [
    -1.35, 1.56, 0.18, 1.54, -0.30, 0.27, 0.15, 0.29, 0.13, 1.31, 0.07, 0.06, 0.09, 0.01, 0.13, 0.12, 0.05, -0.00,
    -1.91, -1.05, 0.50, -0.10, -0.11, 0.72,
];
pub(crate) const USUAL_SENTENCES: [f32; SENTENCE_SIGNS] = [0.14, 1.14, -0.20, 0.05, 0.03, -0.07];

#[derive(Clone, Debug, Default)]
pub(crate) struct Confidence {
    pub sentence: f32,
    pub words: Vec<f32>,
    /// What those were estimated from. Only the translation of one search has them.
    pub signs: Vec<Signs>,
    /// The share of the source's words that nothing is linked to.
    pub omitted: f32,
}

/// The probability that `coefficients` give, or the `usual` ones if there are none.
pub(crate) fn estimate<const N: usize>(signs: &[f32; N], coefficients: &[f32], usual: &[f32; N]) -> f32 {
    let coefficients = <&[f32; N]>::try_from(coefficients).unwrap_or(usual);
    let odds = signs.iter().zip(coefficients).map(|(sign, coefficient)| sign * coefficient).sum::<f32>();
    if odds.is_nan() { 0.0 } else { 1.0 / (1.0 + (-odds).exp()) }
}

/// The signs of a sentence whose words have `signs` and so `confidences`.
pub(crate) fn sentence_signs(signs: &[Signs], confidences: &[f32], omitted: f32) -> [f32; SENTENCE_SIGNS] {
    let mean = (confidences.iter().sum::<f32>() / confidences.len() as f32).clamp(0.01, 0.99);
    // A source word that its phrase drops makes the inverse lexical score low.
    let least_explained = signs.iter().map(|it| it[Sign::InverseLexical as usize]).fold(0.0, f32::min);
    let least = confidences.iter().copied().fold(1.0, f32::min);
    [1.0, (mean / (1.0 - mean)).ln(), least, least_explained, omitted, (signs.len() as f32).ln()]
}

impl Confidence {
    /// The same for the sentence and each of its `words`.
    pub fn even(confidence: f32, words: usize) -> Self {
        Self { sentence: confidence, words: vec![confidence; words], ..Self::default() }
    }

    /// Of words that have `signs` and `origins`. What a caller wrote is not in doubt.
    pub fn new(signs: Vec<Signs>, origins: &[WordOrigin], omitted: f32, adaptation: &Adaptation) -> Self {
        let [of_words, of_sentences] = &adaptation.confidence;
        let word = |(signs, origin): (&Signs, &WordOrigin)| match origin {
            WordOrigin::Given | WordOrigin::Glossary => 1.0,
            _ => estimate(signs, of_words, &USUAL_WORDS),
        };
        let words = Vec::from_iter(signs.iter().zip(origins).map(word));
        let sentence = match words.is_empty() {
            true => 1.0 - omitted,
            false => estimate(&sentence_signs(&signs, &words, omitted), of_sentences, &USUAL_SENTENCES),
        };
        Self { sentence, words, signs, omitted }
    }

    /// Adds that of the next sentence of a line. Each counts by its words.
    pub fn append(&mut self, next: &Self) {
        let [own, more] = [&self.words, &next.words].map(|words| words.len().max(1) as f32);
        self.sentence = (own * self.sentence + more * next.sentence) / (own + more);
        self.words.extend(&next.words);
        self.signs.clear();
    }
}
