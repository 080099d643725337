//! Values that a host's callback gives, or that its glossary's suggestions bring. A model stores only their weights,
//! and without the callback they are 0.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function, parameters};
use crate::features::hooks::{Hooks, Proposal, Proposing, ScorerHook, Setup, SpanHook};
use crate::options::Options;
use crate::options::host::{Callback, HostFeature, OptionSource, Proposals, SourcePhrase};
use crate::options::search::{GLOSSARY, GLOSSARY_MODE, GlossaryMode};
use crate::reorder::{Span, check_length};
use crate::text::Processor;

pub(crate) const DEFINITION: Definition = Definition {
    tag: "host",
    meaning: "the host's own",
    searches: EVERY_SEARCH,
    load: |stored| stored.parameters().map(|(values, stateful)| Arc::new(Host { values, stateful }) as _),
    learn: None,
};

/// Counts the suggestions of a glossary that a translation takes.
pub(crate) const GLOSSARY_FEATURE: &str = "Glossary0";

#[derive(PartialEq)]
struct Host {
    values: u32,
    stateful: bool,
}

/// The features that `options` bring, with their default weights.
pub(crate) fn of_options(options: &Options) -> Vec<Feature> {
    let feature = |name: &str, weights: &[f32], stateful| {
        Feature::new(name, &DEFINITION, Host { values: weights.len() as u32, stateful }, 0.0).weighted(weights)
    };
    let own = options.host_features().iter();
    own.map(|own| feature(&own.name, &own.weights, matches!(own.callback, Callback::TargetScorer(_))))
        .chain(suggests_terms(options).then(|| feature(GLOSSARY_FEATURE, &[0.0], false)))
        .collect()
}

/// Whether a model's feature can take the callback of `given`.
pub(crate) fn fits(stored: &Feature, given: &Feature) -> bool {
    stored.downcast::<Host>() == given.downcast::<Host>()
}

fn suggests_terms(options: &Options) -> bool {
    let has_glossary = options.given(GLOSSARY).is_some() || !options.glossary_entries().is_empty();
    has_glossary && options.get(GLOSSARY_MODE) == GlossaryMode::Suggest
}

impl Function for Host {
    fn values(&self) -> usize {
        self.values as usize
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let &Setup { name, options, .. } = setup;
        let Some(feature) = options.host_features().iter().find(|given| given.name == name).cloned() else {
            if name != GLOSSARY_FEATURE || !suggests_terms(options) {
                options.warn(format!("the model was tuned with `{name}`, which is not attached and scores 0"));
            }
            return;
        };
        let value = setup.values.start;
        match feature.callback.clone() {
            Callback::PhraseScorer(callback) => {
                let score = move |source: &SourcePhrase<'_>, target: &[&str], values: &mut [f32]| {
                    feature.answer(callback(source, target, values))?;
                    feature.check(values)
                };
                hooks.spans.push(SpanHook { values: setup.values.clone(), score: Box::new(score) });
            }
            Callback::OptionSource { propose, longest } => {
                let source = Source { feature, propose, longest, value, target_text: setup.target_text.clone() };
                hooks.proposers.push(Box::new(move |sentence| source.propose(sentence)));
            }
            Callback::TargetScorer(callback) => hooks.scorers.push(ScorerHook { feature, callback, value }),
        }
    }

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters((self.values, self.stateful))
    }
}

/// A host's source of translation options.
struct Source {
    feature: HostFeature,
    propose: Arc<OptionSource>,
    longest: usize,
    value: usize,
    target_text: Arc<Processor>,
}

impl Source {
    fn propose(&self, proposing: &mut Proposing<'_>) -> Result<()> {
        let feature = &self.feature;
        if proposing.is_lattice {
            let problem = format!("the option source `{}` does not apply to lattices", feature.name);
            return Err(Error::unsupported(problem, "translate lattices without it"));
        }
        let sentence = Vec::from_iter(proposing.words.iter().map(String::as_str));
        let (positions, mut answers) = (Vec::from_iter(0..sentence.len()), Proposals::new(feature.weights.len()));
        for start in 0..sentence.len() {
            for end in (start + 1..=sentence.len()).take(self.longest) {
                proposing.watch.check()?;
                let (words, positions) = (&sentence[start..end], &positions[start..end]);
                feature
                    .answer((self.propose)(&SourcePhrase { sentence: &sentence, words, positions }, &mut answers))?;
                for (text, values) in answers.all.drain(..) {
                    feature.check(&values)?;
                    let tokens = self.target_text.tokenize_phrase(&text);
                    check_length(tokens.len())?;
                    proposing.proposals.push(Proposal {
                        span: Span::new(start, end),
                        words: tokens.into_iter().map(|token| token.text.into_owned()).collect(),
                        values: (self.value..).zip(values).collect(),
                        ..Proposal::default()
                    });
                }
            }
        }
        Ok(())
    }
}
