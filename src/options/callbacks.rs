//! Adding a host's callbacks and terms to options.

use std::sync::Arc;

use super::Options;
use super::host::{Callback, HostFeature, Outcome, Proposals, SourcePhrase, TargetScorer};
use crate::error::{Error, Result, quoted};

const MOST_VALUES: usize = 1000;
const LARGEST_STATE: usize = 1 << 16;

impl Options {
    /// Adds a feature of phrase pairs, with a value for each of `weights`. `score` gets each pair that is within the
    /// table limit, as source and target, and fills in its values, which start at 0.
    pub fn add_phrase_scorer(
        &mut self,
        name: &str,
        weights: &[f32],
        score: impl Fn(&SourcePhrase<'_>, &[&str], &mut [f32]) -> Outcome + Send + Sync + 'static,
    ) -> Result<&mut Self> {
        self.add_feature(name, weights, Callback::PhraseScorer(Arc::new(score)))
    }

    /// Adds a source of translation options. `propose` gets each run of at most `longest` words. Its options compete
    /// with the model's: they have 0 for the tables' features, and the model's have 0 for this one.
    pub fn add_option_source(
        &mut self,
        name: &str,
        weights: &[f32],
        longest: usize,
        propose: impl Fn(&SourcePhrase<'_>, &mut Proposals) -> Outcome + Send + Sync + 'static,
    ) -> Result<&mut Self> {
        if longest == 0 {
            return Err(Error::invalid(
                format!("the longest phrase of {} has 0 words", quoted(name)),
                "give 1 or more",
            ));
        }
        self.add_feature(name, weights, Callback::OptionSource { propose: Arc::new(propose), longest })
    }

    /// Adds a feature whose one value is the sum of `scorer`'s scores. It needs a search from left to right.
    pub fn add_target_scorer(
        &mut self,
        name: &str,
        weight: f32,
        scorer: impl TargetScorer + 'static,
    ) -> Result<&mut Self> {
        if scorer.state_size() > LARGEST_STATE {
            let problem = format!("a state of {} has more than {LARGEST_STATE} bytes", quoted(name));
            return Err(Error::limit(problem, "keep large states yourself, and put their numbers in ours"));
        }
        self.add_feature(name, &[weight], Callback::TargetScorer(Arc::new(scorer)))
    }

    /// Adds a term and its translation, as raw text, to those of the option `glossary`.
    pub fn add_glossary_entry(&mut self, source: &str, target: &str) -> Result<&mut Self> {
        if source.trim().is_empty() || target.trim().is_empty() {
            let problem = format!("the entry from {} to {} has an empty side", quoted(source), quoted(target));
            return Err(Error::invalid(problem, "give a term and its translation"));
        }
        Arc::make_mut(&mut self.glossary).push((source.to_owned(), target.to_owned()));
        Ok(self)
    }

    pub(crate) fn glossary_entries(&self) -> &[(String, String)] {
        &self.glossary
    }

    pub(crate) fn host_features(&self) -> &[HostFeature] {
        &self.features
    }

    fn add_feature(&mut self, name: &str, weights: &[f32], callback: Callback) -> Result<&mut Self> {
        let refuse =
            |problem: &str, cure: &str| Err(Error::invalid(format!("feature {} {problem}", quoted(name)), cure));
        // Names appear in n-best lists and in weight files.
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c)) {
            return refuse("has no valid name", "start with a letter, and go on with letters, digits, `_`, `-` or `.`");
        }
        if self.features.iter().any(|feature| feature.name == name) {
            return refuse("is added already", "give each a name of its own");
        }
        if !(1..=MOST_VALUES).contains(&weights.len()) || !weights.iter().all(|weight| weight.is_finite()) {
            return refuse("has no valid weights", &format!("give from 1 to {MOST_VALUES} finite numbers"));
        }
        self.features.push(HostFeature { name: name.to_owned(), weights: weights.to_vec(), callback });
        Ok(self)
    }
}
