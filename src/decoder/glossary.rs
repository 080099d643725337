//! A user's terms, found in each sentence and turned into its forced or suggested translations.

use std::borrow::Cow;

use hashbrown::HashMap;

use super::Sentence;
use crate::error::{Error, Result};
use crate::features::hooks::Proposal;
use crate::features::host::GLOSSARY_FEATURE;
use crate::formats::ParallelText;
use crate::model::Model;
use crate::options::Options;
use crate::options::search::{GLOSSARY, GLOSSARY_MODE, GlossaryMode};
use crate::reorder::Span;
use crate::text::{Side, Token};

struct Entry {
    /// The term's words as they were written.
    written: Vec<String>,
    target: String,
}

#[derive(Default)]
pub(super) struct Glossary {
    /// By the term's words in lower case.
    entries: HashMap<Vec<String>, Vec<Entry>>,
    longest: usize,
    /// If it only suggests, the place of its feature's value.
    feature: Option<usize>,
}

/// A word as it stands in its text and in lower case. Both ignore the differences that its token does, but for case.
fn spellings<'a>(text: &'a str, tokens: &[Token<'_>]) -> (Vec<&'a str>, Vec<String>) {
    tokens.iter().map(|token| (&text[token.range.clone()], token.text.to_lowercase())).unzip()
}

/// Whether `word` has a capital wherever `term` has one.
fn has_capitals_of(word: &str, term: &str) -> bool {
    word.chars().zip(term.chars()).all(|(own, wanted)| own.is_uppercase() || !wanted.is_uppercase())
}

impl Glossary {
    /// The terms of `options`, for a model that has their features.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let feature = model.features().iter().find(|feature| feature.name == GLOSSARY_FEATURE);
        let feature = feature.filter(|_| options.get(GLOSSARY_MODE) == GlossaryMode::Suggest);
        let mut glossary = Self { feature: feature.map(|feature| feature.values.start), ..Self::default() };
        if let Some(path) = options.given(GLOSSARY) {
            let terms = ParallelText::open(&path, None, options)?;
            let whole = terms.pairs().filter(|(source, target)| !source.trim().is_empty() && !target.trim().is_empty());
            if whole.map(|(source, target)| glossary.add(model, source, target)).count() < terms.len() {
                options.warn(format!("{}: entries with an empty side are left out", path.display()));
            } else if terms.len() == 0 {
                options.warn(format!("{}: the glossary has no entries", path.display()));
            }
        }
        options.glossary_entries().iter().for_each(|(source, target)| glossary.add(model, source, target));
        Ok(glossary)
    }

    fn add(&mut self, model: &Model, source: &str, target: &str) {
        let (written, key) = spellings(source, &model.processor(Side::Source).tokenize_phrase(source));
        self.longest = self.longest.max(key.len());
        let entries = self.entries.entry(key).or_default();
        if !entries.iter().any(|entry| entry.written == written && entry.target == target) {
            entries
                .push(Entry { written: written.into_iter().map(str::to_owned).collect(), target: target.to_owned() });
        }
    }

    /// The translations of a run of words. Terms with more capitals shut out those with fewer.
    fn translations(&self, written: &[&str], key: &[String]) -> Vec<&str> {
        let fits = |entry: &&Entry| written.iter().zip(&entry.written).all(|(word, term)| has_capitals_of(word, term));
        let capitals = |entry: &Entry| entry.written.iter().flat_map(|it| it.matches(char::is_uppercase)).count();
        let entries = self.entries.get(key).into_iter().flatten().filter(fits);
        let most = entries.clone().map(capitals).max();
        entries.filter(|entry| Some(capitals(entry)) == most).map(|entry| entry.target.as_str()).collect()
    }

    /// `sentence` with its terms' translations. Forced terms are taken longest first and then from the left, and
    /// yield to the sentence's own constraints.
    pub fn apply<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        let mut sentence_with_terms = Cow::Borrowed(sentence);
        if self.entries.is_empty() {
            return Ok(sentence_with_terms);
        } else if sentence.input.lattice.is_some() {
            return Err(Error::unsupported("a glossary does not apply to lattices", "translate lattices without it"));
        }
        let (written, keys) = spellings(&sentence.text, &sentence.tokens);
        for length in (1..=self.longest.min(keys.len())).rev() {
            for (start, key) in keys.windows(length).enumerate() {
                let (span, input) = (Span::new(start, start + length), &sentence_with_terms.input);
                let translations = self.translations(&written[span.range()], key);
                let is_taken = |proposal: &Proposal| proposal.forced && proposal.span.overlaps(span);
                if translations.is_empty() || !input.walls.admit(span) || input.proposals.iter().any(is_taken) {
                    continue;
                }
                for translation in translations {
                    let proposal = sentence.proposal(span.range(), translation)?;
                    sentence_with_terms.to_mut().input.proposals.push(Proposal {
                        forced: self.feature.is_none(),
                        values: Vec::from_iter(self.feature.map(|place| (place, 1.0))),
                        ..proposal
                    });
                }
            }
        }
        Ok(sentence_with_terms)
    }
}
