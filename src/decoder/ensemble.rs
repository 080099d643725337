//! An ensemble's translations: the consensus of its members' best.

use super::{PhrasePair, Sentence, Translation};
use crate::align::Link;
use crate::combine::{Entrant, MAX_SYSTEMS, Weights, consensus_of};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::options::Options;
use crate::options::directions::ENSEMBLE_NBEST;
use crate::options::search::NBEST;
use crate::search::Search;
use crate::text::Side;
use crate::text::values::has_value;

/// The tokens that come in pairs.
const PAIRED: [char; 9] = ['"', '(', ')', '[', ']', '{', '}', '¿', '¡'];

/// Each member's best translations. At least one gave some.
pub(super) struct Votes(pub Vec<Vec<Translation>>);

/// The options of an ensemble's members. It remembers those that it was tuned under, and those were theirs.
pub(crate) fn member_options(ensemble: &Model, options: &Options) -> Result<Options> {
    let mut options = options.over(ensemble.options());
    let count = options.given(ENSEMBLE_NBEST).unwrap_or(1).min(MAX_SYSTEMS / ensemble.members().len().max(1));
    options.set(NBEST.name(), count)?;
    Ok(options)
}

/// One member's `translations` as its ensemble combines them under `options`.
pub(crate) fn entrants(system: usize, translations: &[Translation], options: &Options) -> Vec<Entrant> {
    let is_linked = options.given(ENSEMBLE_NBEST).is_some();
    let entrant = |(rank, own): (usize, &Translation)| {
        let links = own.links.iter().filter(|_| is_linked);
        let sources = links.map(|link| (own.tokens[link.target as usize].clone(), link.source)).collect();
        Entrant { system, rank, text: own.text.clone(), sources }
    };
    translations.iter().enumerate().map(entrant).collect()
}

impl Votes {
    /// `search` has the combination's weights.
    pub fn consensus(self, search: &Search, options: &Options, sentence: &Sentence) -> Result<Vec<Translation>> {
        let weights = Weights::of(self.0.len(), search.weights().to_vec())
            .ok_or_else(|| Error::format("the ensemble's weights do not fit its members", "train it again"))?;
        let entrants =
            Vec::from_iter(self.0.iter().enumerate().flat_map(|(system, own)| entrants(system, own, options)));
        let voters = Vec::from_iter(self.0.into_iter().flatten());
        let translation = |(text, values): (String, Vec<f32>)| {
            let score = values.iter().zip(&weights.all).map(|(&value, &weight)| f64::from(value * weight)).sum();
            let same = voters.iter().find(|voter| voter.text == text).cloned();
            let translation = same.unwrap_or_else(|| mixture(text, &voters, sentence));
            let (model, features) = (search.model.clone(), search.features.clone());
            Translation { model, features, score, merit: score, values, unused: Vec::new(), ..translation }
        };
        let is_tokenized = search.model.processor(Side::Target).is_tokenized();
        let mut best = consensus_of(&entrants, is_tokenized, &weights, search.nbest)?;
        let is_sound =
            |text: &String| is_tokenized || voters.iter().any(|it| it.text == *text) || keeps_all_of(text, &voters[0]);
        if !best.iter().any(|(text, _)| is_sound(text)) {
            best[0].0.clone_from(&voters[0].text);
        }
        Ok(best.into_iter().filter(|(text, _)| is_sound(text)).map(translation).collect())
    }
}

/// Whether a mixture of raw translations has the values of one of them, in its order, and as many quotes and brackets.
fn keeps_all_of(mixture: &str, voter: &Translation) -> bool {
    let kept = |text: &str| {
        let tokens = voter.model.processor(Side::Target).lift(text).0.into_iter();
        Vec::from_iter(
            tokens
                .filter(|token| has_value(&token.text) || token.text.contains(PAIRED))
                .map(|token| text[token.range].to_owned()),
        )
    };
    kept(mixture) == kept(&voter.text)
}

/// A text that no member wrote is one phrase. Each word has the links of the nearest like it in the first member that
/// has one.
fn mixture(text: String, voters: &[Translation], sentence: &Sentence) -> Translation {
    let tokens = sentence.model.processor(Side::Target).tokenize(&text).into_iter().map(|token| token.range);
    let (tokens, mut links) = (Vec::from_iter(tokens), Vec::new());
    for (target, bytes) in tokens.iter().enumerate() {
        let found = voters.iter().find_map(|voter| {
            let same =
                (0..voter.tokens.len()).filter(|&at| voter.text[voter.tokens[at].clone()] == text[bytes.clone()]);
            let nearest = same.min_by_key(|at| at.abs_diff(target))?;
            Some(voter.links.iter().filter(move |link| link.target as usize == nearest))
        });
        links.extend(found.into_iter().flatten().map(|link| Link { target: target as u32, ..*link }));
    }
    links.sort_unstable();
    let phrases = vec![PhrasePair { source: 0..sentence.tokens.len(), target: 0..tokens.len() }];
    let keeps_arguments = voters.iter().all(|voter| voter.keeps_arguments);
    let (rules, copies, charges) = Default::default();
    Translation {
        text,
        tokens,
        phrases,
        links,
        rules,
        copies,
        charges,
        violations: None,
        keeps_arguments,
        ..voters[0].clone()
    }
}
