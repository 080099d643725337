//! The pass that appraises a search's translations.

use super::signs::Witness;
use super::words;
use crate::features::WordOrigin;
use crate::search::findings::{Appraisal, Prospects};
use crate::search::forest::{Derivation, Forest, NodeId};
use crate::search::input::Detail;
use crate::search::output::Output;
use crate::search::sentence::Sentence;

/// The appraisal of each of `outputs`, which are the `derivations` of `goal` read out.
pub(in crate::search) fn appraise(
    sentence: &Sentence,
    (forest, goal): (&Forest, NodeId),
    derivations: &[Derivation],
    outputs: &[Output],
) -> Vec<Appraisal> {
    let Sentence { candidates, input, settings, scoring, .. } = sentence;
    let options = Vec::from_iter(derivations.iter().map(|derivation| words::options(derivation, candidates)));
    let required = input.required.as_ref().map_or(0, |required| required.words.len());
    let origins = |options: &Vec<_>| {
        let is_required = |at: usize| required > if settings.reversal.target { options.len() - 1 - at } else { at };
        let origin = |(at, &option)| if is_required(at) { WordOrigin::Given } else { candidates.origin(option, input) };
        Vec::from_iter(options.iter().enumerate().map(origin))
    };
    let origins = Vec::from_iter(options.iter().map(origins));

    // Scores are in no fixed unit, but the n-gram models' weights tell what a nat is.
    let unit = scoring.context_scale().max(scoring.scale() / 50.0).max(f32::EPSILON);
    let mut prospects = (input.detail == Detail::Prospects)
        .then(|| Box::new(Prospects::new(sentence, (forest, goal), outputs, &origins, unit)));
    let witness = (input.detail == Detail::Signs).then(|| Witness::new(sentence, forest, goal, unit));
    let appraisal = |((output, options), mut origins): ((_, &Vec<_>), Vec<_>)| {
        let mut signs = witness.as_ref().map_or(Vec::new(), |witness| witness.signs(output, options, &origins));
        if settings.reversal.target {
            origins.reverse();
            signs.reverse();
        }
        Appraisal { origins, signs, prospects: prospects.take() }
    };
    outputs.iter().zip(&options).zip(origins).map(appraisal).collect()
}
