//! Asking the model's memory about a sentence, and handing its answer to the search.

use std::borrow::Cow;

use super::glossary::Glossary;
use super::{Sentence, Translation};
use crate::error::Result;
use crate::features::hooks::Proposal;
use crate::features::{WordOrigin, memory};
use crate::memory::{Match, Matching, keys, recall};
use crate::search::{Recall, Search};
use crate::text::Side;

impl Sentence {
    fn is_raw(&self) -> bool {
        !self.model.processor(Side::Source).is_tokenized()
    }

    fn keys(&self) -> Vec<u64> {
        keys(self.tokens.iter().map(|token| &*token.text), self.is_raw())
    }

    /// Whether its caller has left the translation wholly to the decoder.
    fn is_free(&self) -> bool {
        let input = &self.input;
        !self.tokens.is_empty() && !input.is_constrained() && input.lattice.is_none() && input.boundaries.is_none()
    }
}

/// One decoder's way to its model's memory.
#[derive(Clone, Copy)]
pub(super) struct Recaller<'a> {
    pub search: &'a Search,
    pub glossary: &'a Glossary,
    pub matching: Matching,
}

impl Recaller<'_> {
    /// The remembered translation of the very text of `line`, if there is one.
    pub fn verbatim(&self, line: &Sentence) -> Result<Option<Translation>> {
        let model = &self.search.model;
        if !line.is_free() || model.memory().is_empty() {
            return Ok(None);
        }
        let found = model.memory().same(line.text.trim(), &line.keys(), self.matching, &model.languages());
        let Some((found, share)) = found else { return Ok(None) };
        let words = line.markup.as_ref().map_or(Cow::Borrowed(line), |markup| Cow::Owned(line.without_markup(markup)));
        Ok(self.has_terms(&words, &found)?.then(|| Translation::verbatim(self.search, line, &found, share)).flatten())
    }

    /// What the memory has for a `sentence` without markup.
    pub fn matches(&self, sentence: &Sentence) -> Vec<Match> {
        let model = &self.search.model;
        if sentence.tokens.is_empty() || sentence.input.lattice.is_some() || model.memory().is_empty() {
            return Vec::new();
        }
        model.memory().matches(&sentence.keys(), self.matching, &model.languages())
    }

    /// The translation of the first of `matches` that differs from `sentence` only in its values, case or markup.
    pub fn adapted(&self, sentence: &Sentence, matches: &[Match]) -> Result<Option<Translation>> {
        for found in
            matches.iter().filter(|it| it.similarity == 1.0 && self.matching.least.is_some() && sentence.is_free())
        {
            if let Some(translation) = Translation::adapted(self.search, sentence, found)
                && self.has_terms(sentence, found)?
            {
                return Ok(Some(translation));
            }
        }
        Ok(None)
    }

    /// The similarity of the closest of `matches` in percent, if it is close enough. Only an exact match has 100.
    pub fn closest(&self, matches: &[Match]) -> Option<f32> {
        let best = matches.iter().map(|found| found.similarity).reduce(f32::max)?.min(0.99);
        (best >= self.matching.least?).then_some(100.0 * best)
    }

    /// Whether a pair has a translation of each term that the glossary forces on `sentence`.
    fn has_terms(&self, sentence: &Sentence, found: &Match) -> Result<bool> {
        let (with_terms, target) = (self.glossary.apply(sentence)?, sentence.model.processor(Side::Target));
        let forced = Vec::from_iter(with_terms.input.proposals.iter().filter(|proposal| proposal.forced));
        let spaced = |words: &mut dyn Iterator<Item = &str>| {
            String::from_iter(words.map(|it| format!(" {}", target.lowercase(it))))
        };
        let is_met = |term: &&Proposal| {
            spaced(&mut found.example.words(1)).contains(&spaced(&mut term.words.iter().map(String::as_str)))
        };
        Ok(forced.iter().all(|term| forced.iter().filter(|other| other.span == term.span).any(is_met)))
    }

    /// Offers the search the phrases of `matches`. A factored model's words have factors that no correction gives.
    pub fn offer(&self, sentence: &mut Cow<'_, Sentence>, matches: &[Match]) {
        let (model, feature) = (&self.search.model, self.search.features.named(memory::NAME));
        let takes_phrases = model.factors().is_none() && !model.feature_set().paths.is_empty();
        let Some(feature) = feature.filter(|_| takes_phrases && !matches.is_empty()) else { return };
        // What a stand-in stands for is put back by its links, so no phrase may hold it.
        let words = sentence.tokens.iter().zip(&sentence.input.words);
        let words = Vec::from_iter(words.map(|(token, word)| (token.text == *word).then_some(&**word)));
        let unknown = Vec::from_iter(sentence.input.words.iter().map(|word| model.table().find([&**word]).is_none()));
        let phrases = recall(&words, &sentence.keys(), &|at| unknown[at], matches, sentence.is_raw());
        let input = &mut sentence.to_mut().input;
        input.proposals.extend(phrases.filter(|(span, ..)| input.walls.admit(*span)).map(|(span, words, recalled)| {
            Proposal {
                span,
                words: words.into_iter().map(String::from).collect(),
                origin: WordOrigin::Memory,
                recalled: Some(recalled),
                ..Proposal::default()
            }
        }));
        input.recall = Some(Recall { matches: matches.to_vec(), first_value: feature.values.start });
    }
}
