//! What a decoder returns.

use std::ops::Range;
use std::sync::Arc;

use super::Sentence;
use crate::align::Link;
use crate::features::FeatureSet;
use crate::model::Model;
use crate::options::search::Unknown;
use crate::search::{Output, Search, Segment, Workspace};
use crate::text::{Origin, Side};

/// What the option `unknown` set to `mark` puts before a copied word.
const UNKNOWN_MARK: &str = "UNK";

/// A run of source tokens and the run of target tokens that translates it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PhrasePair {
    /// Positions in the sentence's tokens.
    pub source: Range<usize>,
    /// Positions in the translation's tokens.
    pub target: Range<usize>,
}

/// One translation of a sentence.
#[derive(Clone)]
pub struct Translation {
    pub(super) model: Model,
    pub(super) text: String,
    pub(super) tokens: Vec<Range<usize>>,
    pub(super) score: f64,
    /// What the search took the score to be.
    #[cfg(test)]
    pub(crate) search_score: f64,
    /// What its list is ranked by: its score, or its expected BLEU.
    pub(super) merit: f64,
    /// The decoder's, with all their values, and the places of those that its input does not call for.
    pub(super) features: Arc<FeatureSet>,
    pub(super) values: Vec<f32>,
    pub(super) unused: Vec<usize>,
    pub(super) phrases: Vec<PhrasePair>,
    pub(super) rules: Vec<PhrasePair>,
    pub(super) links: Vec<Link>,
    pub(super) violations: Option<Vec<Range<usize>>>,
    /// The target tokens that are copies of unknown words.
    pub(crate) copies: Vec<usize>,
    pub(super) relaxed: bool,
    pub(super) hypotheses: usize,
    pub(super) probes: usize,
}

impl Translation {
    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of the text that each target token stands for.
    pub fn tokens(&self) -> &[Range<usize>] {
        &self.tokens
    }

    /// The sum of the feature values times the decoder's weights. Higher is better.
    pub fn score(&self) -> f64 {
        self.score
    }

    /// Each feature's name and unweighted values, in the model's order. Last come those that only its input calls
    /// for: `Lattice0` for a lattice, and `Boundaries0` for boundaries that the model has no feature for.
    pub fn features(&self) -> impl ExactSizeIterator<Item = (&str, &[f32])> {
        let used = self.features.iter().filter(|feature| !self.unused.contains(&feature.values.start));
        Vec::from_iter(used.map(|feature| (feature.name(), &self.values[feature.values.clone()]))).into_iter()
    }

    /// The phrases, in target order. One that a graph made of words that are apart comes as several, of which the
    /// first has all the target. A rule with gaps comes as its runs of words, so one side of a pair may be empty.
    pub fn phrases(&self) -> &[PhrasePair] {
        &self.phrases
    }

    /// The tokens under each rule of a hierarchical system, with those in its gaps. The pairs nest, and each comes
    /// before those inside it. Other systems have none.
    pub fn rules(&self) -> &[PhrasePair] {
        &self.rules
    }

    /// Links between source and target tokens, phrase by phrase. A caller's own translations have none.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// How many of its phrases and their joins violate translation boundaries, if any applied.
    pub fn violations(&self) -> Option<usize> {
        self.violations.as_ref().map(Vec::len)
    }

    pub(crate) fn violating_spans(&self) -> &[Range<usize>] {
        self.violations.as_deref().unwrap_or_default()
    }

    /// Whether hard boundaries left no way to translate the sentence, so that they were made soft.
    pub fn boundaries_relaxed(&self) -> bool {
        self.relaxed
    }

    /// How many hypotheses a left-to-right search expanded for the sentence: a measure of its work.
    pub fn hypotheses(&self) -> usize {
        self.hypotheses
    }

    /// How many words that search asked its n-gram models for, where no memo had the answer.
    pub fn probes(&self) -> usize {
        self.probes
    }

    /// Every feature's values, end to end.
    pub(crate) fn values(&self) -> Vec<f32> {
        self.features().flat_map(|(_, values)| values).copied().collect()
    }

    pub(super) fn new(search: &Search, workspace: &Workspace, sentence: &Sentence, output: Output) -> Self {
        let model = &search.model;
        let mut words: Vec<_> = output.words.iter().map(|&word| (workspace.word(word), None)).collect();
        let copies = || output.segments.iter().filter(|segment| segment.unknown && !segment.target.is_empty());
        for copy in copies() {
            words[copy.target.start].1 = Some(copy.source.start);
        }
        let shown = model.factors().map(|factors| {
            let shown = |&(word, copied): &(&str, Option<usize>)| match copied {
                Some(source) => factors.pick(&sentence.tokens[source].text, &factors.input, &factors.output),
                None => factors.pick(word, &factors.target, &factors.output),
            };
            Vec::from_iter(words.iter().map(shown))
        });
        if let Some(shown) = &shown {
            words = shown.iter().map(|word| (word.as_str(), None)).collect();
        }
        let origin =
            Origin { processor: model.processor(Side::Source), line: &sentence.text, tokens: &sentence.tokens };
        let (mut text, mut tokens) = model.processor(Side::Target).restore(&words, Some(origin));
        for copy in copies().filter(|_| search.unknown() == Unknown::Mark) {
            text.insert_str(tokens[copy.target.start].start, UNKNOWN_MARK);
            tokens[copy.target.start].end += UNKNOWN_MARK.len();
            for later in &mut tokens[copy.target.end..] {
                *later = later.start + UNKNOWN_MARK.len()..later.end + UNKNOWN_MARK.len();
            }
        }
        let copies = copies().map(|copy| copy.target.start).collect();
        let phrases = output.segments.into_iter().flat_map(|segment| pairs(segment, sentence.input.lattice.is_none()));
        let Output { score, values, unused, rules, links, violations, relaxed, hypotheses, probes, .. } = output;
        Self {
            model: model.clone(),
            features: search.features.clone(),
            #[cfg(test)]
            search_score: output.search_score,
            merit: output.expected_gain.unwrap_or(score),
            unused,
            text,
            tokens,
            score,
            values,
            phrases: phrases.collect(),
            rules: rules.into_iter().map(|(source, target)| PhrasePair { source, target }).collect(),
            links,
            violations,
            copies,
            relaxed,
            hypotheses,
            probes,
        }
    }
}

/// A segment as runs of source tokens. If it may `merge` them, runs that fill a span in any order are that span.
fn pairs(segment: Segment, merge: bool) -> impl Iterator<Item = PhrasePair> {
    let hull = segment.hull();
    let Segment { mut source, mut other_runs, target, .. } = segment;
    if merge && hull.len() == source.len() + other_runs.iter().map(Range::len).sum::<usize>() {
        (source, other_runs) = (hull, Vec::new());
    }
    let others = other_runs.into_iter().map(move |source| PhrasePair { source, target: target.end..target.end });
    [PhrasePair { source, target }].into_iter().chain(others)
}

impl std::fmt::Debug for Translation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { text, score, values, phrases, links, .. } = self;
        write!(f, "{text:?} {score} {values:?} {phrases:?} {links:?}")
    }
}
