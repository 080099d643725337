//! What a decoder returns.

use std::ops::Range;
use std::sync::Arc;

use super::Sentence;
use super::confidence::Confidence;
use crate::align::Link;
use crate::features::{FeatureSet, WordOrigin};
use crate::model::Model;
use crate::options::search::Unknown;
use crate::search::{Charge, Output, Search, Segment, Workspace};
use crate::text::values::{is_same_token, takes_next_argument};
use crate::text::{Correspondence, Side, Word};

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
    /// What boundaries and patterns made of its spans.
    pub(crate) charges: Vec<Charge>,
    /// The target tokens that are copies of unknown words.
    pub(crate) copies: Vec<usize>,
    /// Whether the placeholders that take their arguments in order are in the source's order.
    pub(super) keeps_arguments: bool,
    pub(super) relaxed: bool,
    pub(super) hypotheses: usize,
    pub(super) probes: usize,
    pub(super) origins: Vec<WordOrigin>,
    pub(crate) confidence: Option<Confidence>,
    /// In percent.
    pub(super) matched: Option<f32>,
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
    /// for: `Lattice0` for a lattice, `Boundaries0` for boundaries that the model has no feature for, and `Memory0`
    /// for a sentence that the memory has anything for.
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

    /// Where each target token comes from.
    pub fn origins(&self) -> &[WordOrigin] {
        &self.origins
    }

    /// How good it is likely to be, from 0 to 1: the F-measure to expect of its words against those of a person's
    /// translation. It has one under the option `confidence`.
    pub fn confidence(&self) -> Option<f32> {
        self.confidence.as_ref().map(|confidence| confidence.sentence)
    }

    /// For each target token, the chance that a person's translation has it too. It has them under the same option.
    pub fn word_confidences(&self) -> Option<&[f32]> {
        self.confidence.as_ref().map(|confidence| &*confidence.words)
    }

    /// How close the memory's best match for the source is, in percent, if it has one within the option `min-match`.
    /// Only an exact match has 100.
    pub fn matched(&self) -> Option<u8> {
        // Parts of a line that all match exactly must not fall short by rounding.
        self.matched.map(|percent| (percent + 1e-3) as u8)
    }

    /// Every feature's values, end to end.
    pub(crate) fn values(&self) -> Vec<f32> {
        self.features().flat_map(|(_, values)| values).copied().collect()
    }

    /// How its tokens stand for those of `sentence`.
    pub(super) fn correspondence(&self, sentence: &Sentence) -> Correspondence {
        Correspondence::new(
            (sentence.tokens.len(), self.tokens.len()),
            self.links.iter().map(|link| (link.source as usize, link.target as usize)),
            self.phrases.iter().map(|phrase| (phrase.source.clone(), phrase.target.clone())),
        )
    }

    /// A translation that no search has made: one phrase, whose features are all 0. `text` comes with its tokens.
    pub(super) fn unsearched(
        search: &Search,
        sentence: &Sentence,
        (text, tokens): (String, Vec<Range<usize>>),
        links: Vec<Link>,
        origins: Vec<WordOrigin>,
    ) -> Self {
        let whole = PhrasePair { source: 0..sentence.tokens.len(), target: 0..tokens.len() };
        Self {
            model: search.model.clone(),
            charges: Vec::new(),
            features: search.features.clone(),
            #[cfg(test)]
            search_score: 0.0,
            merit: 0.0,
            unused: (search.model.feature_set().values()..search.features.values()).collect(),
            text,
            tokens,
            score: 0.0,
            values: vec![0.0; search.features.values()],
            phrases: vec![whole],
            rules: Vec::new(),
            links,
            violations: None,
            copies: Vec::new(),
            keeps_arguments: true,
            relaxed: false,
            hypotheses: 0,
            probes: 0,
            origins,
            confidence: None,
            matched: None,
        }
    }

    /// Leaves only what is known of the sentence as a whole.
    pub(super) fn withhold(&mut self) {
        (self.text, self.tokens, self.phrases, self.rules, self.links, self.copies, self.origins) = Default::default();
        self.confidence.iter_mut().for_each(|confidence| confidence.words.clear());
    }

    /// Gives each word of an ensemble's translation the origin and the mean confidence that its `voters` give it.
    pub(super) fn inherit(&mut self, voters: &[Self]) {
        let votes = |at: usize| {
            let word = &self.text[self.tokens[at].clone()];
            voters.iter().filter_map(move |voter| {
                let same = (0..voter.tokens.len()).filter(|&own| voter.text[voter.tokens[own].clone()] == *word);
                Some((voter, same.min_by_key(|own| own.abs_diff(at))?))
            })
        };
        let mean = |all: Vec<f32>| all.iter().sum::<f32>() / all.len().max(1) as f32;
        let origin =
            |at| votes(at).find_map(|(voter, own)| voter.origins.get(own).copied()).unwrap_or(WordOrigin::Model);
        let word =
            |at| mean(votes(at).filter_map(|(voter, own)| voter.word_confidences()?.get(own).copied()).collect());
        let confidence = self.confidence.as_ref().map(|_| Confidence {
            sentence: mean(voters.iter().filter_map(Self::confidence).collect()),
            words: (0..self.tokens.len()).map(word).collect(),
            ..Confidence::default()
        });
        (self.origins, self.confidence) = ((0..self.tokens.len()).map(origin).collect(), confidence);
    }

    pub(super) fn new(search: &Search, workspace: &Workspace, sentence: &Sentence, mut output: Output) -> Self {
        let model = &search.model;
        let mut words = words(output.words.iter().map(|&word| workspace.word(word)), &output, sentence);
        let mut origins = std::mem::take(&mut output.appraisal.origins);
        origins
            .iter_mut()
            .zip(&words)
            .filter(|(_, word)| word.is_copy && word.given.is_none())
            .for_each(|it| *it.0 = WordOrigin::Copied);
        let signs = std::mem::take(&mut output.appraisal.signs);
        let confidence = sentence
            .wants_confidence()
            .then(|| Confidence::new(signs, &origins, omitted(&output, sentence), model.adaptation()));
        if let Some(recall) = &sentence.input.recall {
            output.unused.retain(|&value| value != recall.first_value);
        }
        let copies = || output.segments.iter().filter(|segment| segment.unknown && !segment.target.is_empty());
        let shown = model.factors().map(|factors| {
            let shown = |word: &Word<'_>| match word.source.filter(|_| word.is_copy) {
                Some(source) => factors.pick(&sentence.tokens[source].text, &factors.input, &factors.output),
                None => factors.pick(word.token, &factors.target, &factors.output),
            };
            Vec::from_iter(words.iter().map(shown))
        });
        if let Some(shown) = &shown {
            words = shown.iter().map(|token| Word { token, ..Word::default() }).collect();
        }
        let keeps_arguments = keeps_arguments(&words, sentence);
        let source = (model.processor(Side::Source), &*sentence.text, &*sentence.tokens);
        let (mut text, mut tokens) = model.processor(Side::Target).render(&words, source);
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
            charges: output.charges,
            copies,
            keeps_arguments,
            relaxed,
            hypotheses,
            probes,
            origins,
            confidence,
            matched: None,
        }
    }
}

/// The words of `output`, each spelt as in `spelt`, with what `sentence` tells of it.
fn words<'a>(spelt: impl Iterator<Item = &'a str>, output: &Output, sentence: &'a Sentence) -> Vec<Word<'a>> {
    let mut words = Vec::from_iter(spelt.map(|token| Word { token, ..Word::default() }));
    for link in &output.links {
        let (word, source) = (&mut words[link.target as usize], link.source as usize);
        // The best link is to the same token, and the next best is to a word.
        let fitness = |source: usize| {
            let token = &sentence.input.words[source];
            (is_same_token(word.token, token), token.contains(char::is_alphanumeric))
        };
        if word.source.is_none_or(|old| fitness(source) > fitness(old)) {
            word.source = Some(source);
        }
    }
    // A forced copy has no link.
    for Segment { source, target, .. } in
        output.segments.iter().filter(|it| it.source.len() == 1 && it.target.len() == 1)
    {
        words[target.start].source.get_or_insert(source.start);
    }
    for copy in output.segments.iter().filter(|segment| segment.unknown && !segment.target.is_empty()) {
        words[copy.target.start] = Word { source: Some(copy.source.start), is_copy: true, ..words[copy.target.start] };
    }
    for given in &sentence.given {
        given.spell(&mut words, output.segments.iter().map(|segment| (segment.hull(), segment.target.clone())));
    }
    if sentence.model.factors().is_none() {
        sentence.replace_stand_ins(&mut words);
    }
    words
}

/// The share of the words of `sentence` that are linked to nothing, in phrases that have links or no words at all.
fn omitted(output: &Output, sentence: &Sentence) -> f32 {
    let is_linked = |at: usize| output.links.iter().any(|link| link.source as usize == at);
    let telling = output.segments.iter().filter(|it| it.target.is_empty() || it.source.clone().any(is_linked));
    let is_omitted = |&at: &usize| sentence.input.words[at].contains(char::is_alphanumeric) && !is_linked(at);
    telling.flat_map(|it| it.source.clone()).filter(is_omitted).count() as f32 / sentence.tokens.len().max(1) as f32
}

/// Whether the placeholders among `words` take the arguments that they take in `sentence`.
pub(super) fn keeps_arguments(words: &[Word<'_>], sentence: &Sentence) -> bool {
    let wanted = (0..sentence.tokens.len()).filter(|&at| takes_next_argument(&sentence.tokens[at].text));
    let wanted = Vec::from_iter(wanted);
    let is_argument = |word: &&Word<'_>| match word.source.filter(|_| word.is_copy) {
        Some(source) => wanted.contains(&source),
        None => takes_next_argument(word.token),
    };
    let is_wanted = |(word, &at): (&Word<'_>, &usize)| {
        let is_another = word.source.is_some_and(|source| source != at && wanted.contains(&source));
        word.given.is_some() || is_same_token(word.token, &sentence.input.words[at]) && !is_another
    };
    wanted.len() < 2 || words.iter().filter(is_argument).zip(&wanted).all(is_wanted)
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
