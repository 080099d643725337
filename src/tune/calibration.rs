//! Fitting a model's confidences to how often its words are in the references.

use hashbrown::HashSet;

use crate::decoder::Translation;
use crate::decoder::confidence::{Confidence, USUAL_SENTENCES, USUAL_WORDS, sentence_signs};
use crate::learn::logistic::fit;
use crate::model::{Adaptation, Model};
use crate::text::Side;

/// How firmly the usual coefficients hold where a development set says little.
const PRECISION: f64 = 3.0;

/// One translation, held against its references.
struct Case<'a> {
    translation: &'a Translation,
    confidence: &'a Confidence,
    /// For each of its words, 1 if a reference has it.
    hits: Vec<f32>,
    /// The share of a reference's words that it has.
    recall: f32,
}

/// The coefficients of words and of sentences. `translations` has those that there are of each sentence.
pub(super) fn calibrate(
    model: &Model,
    translations: &[Option<Translation>],
    references: &[Vec<String>],
) -> [Vec<f32>; 2] {
    let words = |text: &str| {
        let tokens = model.processor(Side::Target).tokenize(text).into_iter();
        Vec::from_iter(tokens.map(|token| text[token.range].to_lowercase()))
    };
    let mut cases = Vec::new();
    for (line, translation) in translations.iter().enumerate() {
        let Some(translation) = translation else { continue };
        let Some(confidence) = translation.confidence.as_ref().filter(|it| !it.signs.is_empty()) else { continue };
        let own = Vec::from_iter(translation.tokens().iter().map(|it| translation.text()[it.clone()].to_lowercase()));
        let references = Vec::from_iter(references.iter().map(|texts| words(&texts[line])));
        let (had, due) =
            (HashSet::<&String>::from_iter(&own), HashSet::<&String>::from_iter(references.iter().flatten()));
        let recall =
            |words: &Vec<String>| words.iter().filter(|it| had.contains(it)).count() as f32 / words.len().max(1) as f32;
        let hits = own.iter().map(|word| f32::from(due.contains(word))).collect();
        cases.push(Case { translation, confidence, hits, recall: references.iter().map(recall).fold(0.0, f32::max) });
    }
    let examples = cases.iter().flat_map(|case| case.confidence.signs.iter().copied().zip(case.hits.iter().copied()));
    let of_words = fit(&Vec::from_iter(examples), &USUAL_WORDS, PRECISION).to_vec();

    let adaptation = Adaptation { confidence: [of_words.clone(), Vec::new()], ..Adaptation::default() };
    let example = |Case { translation, confidence: Confidence { signs, omitted, .. }, hits, recall }: &Case| {
        let words = Confidence::new(signs.clone(), translation.origins(), *omitted, &adaptation).words;
        let precision = hits.iter().sum::<f32>() / hits.len() as f32;
        (sentence_signs(signs, &words, *omitted), 2.0 * precision * recall / (precision + recall).max(f32::EPSILON))
    };
    // A sentence's F-measure tells as much as several words do.
    [of_words, fit(&Vec::from_iter(cases.iter().map(example)), &USUAL_SENTENCES, PRECISION / 10.0).to_vec()]
}
