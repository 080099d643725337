//! References, prepared for one metric.

use std::borrow::Cow;

use super::ngrams::Ngrams;
use super::{Score, bleu, chrf, edits, nist, ter, tokens};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::options::score::{
    IGNORE_CASE, METRIC, METRIC_TOKENIZER, Metric, MetricTokenizer, REFERENCE_LENGTH, ReferenceLength,
};
use crate::options::text::TOKENIZED;
use crate::text::Vocabulary;

/// Stands for every word that no reference has.
const UNMATCHED: u32 = u32::MAX;

impl Metric {
    /// The score of a corpus whose statistics sum to `statistics`, as it is reported.
    pub(crate) fn value(self, statistics: &[f64]) -> f64 {
        match self {
            Self::Bleu => 100.0 * bleu::score(statistics),
            Self::Chrf => 100.0 * chrf::score(statistics),
            Self::Nist => nist::score(statistics),
            Self::Ter | Self::Mwer | Self::Per => 100.0 * edits::rate(statistics),
        }
    }

    /// The same, negated for an error rate, so that higher is better.
    pub(crate) fn gain(self, statistics: &[f64]) -> f64 {
        match self {
            Self::Bleu | Self::Chrf | Self::Nist => self.value(statistics),
            Self::Ter | Self::Mwer | Self::Per => -self.value(statistics),
        }
    }

    /// The name as papers spell it.
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Bleu => "BLEU",
            Self::Chrf => "chrF",
            Self::Ter => "TER",
            Self::Nist => "NIST",
            Self::Mwer => "mWER",
            Self::Per => "PER",
        }
    }
}

/// How text becomes the units that a metric counts.
#[derive(Clone, Copy)]
struct Reading {
    lowercase: bool,
    /// Without one, it splits at white space.
    tokenizer: Option<MetricTokenizer>,
}

impl Reading {
    fn new(options: &Options) -> Result<Self> {
        let (metric, given) = (options.get(METRIC), options.given(METRIC_TOKENIZER));
        let tokenizer = match (metric, given) {
            (Metric::Chrf, Some(MetricTokenizer::Mteval | MetricTokenizer::Chinese)) => {
                return Err(Error::invalid(
                    "chrF counts characters, not words",
                    "leave out the option `metric-tokenizer`",
                ));
            }
            (Metric::Chrf, _) => Some(MetricTokenizer::Characters),
            (_, None) if metric != Metric::Ter && !options.get(TOKENIZED) => Some(MetricTokenizer::Mteval),
            _ => given,
        };
        Ok(Self { lowercase: metric == Metric::Ter || options.get(IGNORE_CASE), tokenizer })
    }

    fn units(self, text: &str, id: impl FnMut(&str) -> u32) -> Vec<u32> {
        let text = if self.lowercase { Cow::Owned(text.to_lowercase()) } else { Cow::Borrowed(text) };
        match self.tokenizer {
            Some(MetricTokenizer::Characters) => tokens::split(&text).flat_map(str::chars).map(u32::from).collect(),
            Some(MetricTokenizer::Mteval) => tokens::split(&tokens::spaced(&text)).map(id).collect(),
            Some(MetricTokenizer::Chinese) => tokens::split(&tokens::spaced_chinese(&text)).map(id).collect(),
            None => tokens::split(&text).map(id).collect(),
        }
    }
}

/// The references of one sentence.
struct References {
    units: Vec<Vec<u32>>,
    /// Empty unless the metric matches n-grams against all references at once.
    union: Ngrams,
}

/// Scores translations against fixed references.
///
/// ```
/// use chiasm::{Options, metric::Scorer};
///
/// let references = [["the green house is old"]];
/// let scorer = Scorer::new(&references, Options::new().set("metric", "ter")?)?;
/// assert_eq!(scorer.score(&["the house green is old"])?.value(), 20.0);
/// # Ok::<(), chiasm::Error>(())
/// ```
pub struct Scorer {
    metric: Metric,
    reference_length: ReferenceLength,
    reading: Reading,
    words: Vocabulary,
    sentences: Vec<References>,
    information: nist::Information,
    options: Options,
}

impl Scorer {
    /// Prepares `references`, each of which is a whole translation of the test set, with one text for each sentence.
    ///
    /// It reads the options `metric`, `metric-tokenizer`, `tokenized`, `ignore-case`, `reference-length`, `resamples`
    /// and `seed`.
    pub fn new<S: AsRef<str>>(references: &[impl AsRef<[S]>], options: &Options) -> Result<Self> {
        let count = references.first().map_or(0, |first| first.as_ref().len());
        if let Some(other) = references.iter().position(|other| other.as_ref().len() != count) {
            let lines = references[other].as_ref().len();
            let problem = format!("reference 1 has {count} lines, but reference {} has {lines}", other + 1);
            return Err(Error::format(problem, "give references that match line by line"));
        }
        if count == 0 {
            return Err(Error::format("there are no references", "give a reference for each sentence"));
        }
        let (metric, reading) = (options.get(METRIC), Reading::new(options)?);
        let is_told = metric == Metric::Chrf || options.get(TOKENIZED) || options.given(METRIC_TOKENIZER).is_some();
        if !is_told && tokens::are_unsegmented(references[0].as_ref().iter().map(AsRef::as_ref)) {
            Job::new(options).warn(format!(
                "the references have no spaces between their words, so {} takes whole clauses for words; \
                 set the option `metric-tokenizer` to zh for Chinese, or else to char",
                metric.title()
            ));
        }
        let order = match metric {
            Metric::Bleu => bleu::ORDER,
            Metric::Nist => nist::ORDER,
            _ => 0,
        };
        let mut words = Vocabulary::default();
        let sentences = Vec::from_iter((0..count).map(|sentence| {
            let texts = references.iter().map(|reference| reference.as_ref()[sentence].as_ref());
            let units = Vec::from_iter(texts.map(|text| reading.units(text, |word| words.intern(word))));
            References { union: Ngrams::union(order, &units), units }
        }));
        let information = match metric {
            Metric::Nist => nist::Information::new(sentences.iter().flat_map(|references| &references.units)),
            _ => nist::Information::default(),
        };
        let reference_length = options.get(REFERENCE_LENGTH);
        Ok(Self { metric, reference_length, reading, words, sentences, information, options: options.clone() })
    }

    /// Scores one system's translations, one for each sentence. Blank lines after the other side's end are ignored.
    pub fn score(&self, translations: &[impl AsRef<str>]) -> Result<Score> {
        let (given, wanted) = (translations.len(), self.sentences.len());
        let is_text = |text: &str| !text.trim().is_empty();
        if translations.iter().skip(wanted).any(|text| is_text(text.as_ref()))
            || self.sentences.iter().skip(given).flat_map(|it| &it.units).any(|units| !units.is_empty())
            || given == 0
        {
            let problem = format!("there are {given} translations, but references for {wanted}");
            return Err(Error::format(problem, "give one translation for each line of the references"));
        }
        let statistics = translations
            .iter()
            .take(wanted)
            .enumerate()
            .map(|(sentence, text)| self.statistics(sentence, text.as_ref()));
        Ok(Score::new(self.metric, statistics.collect(), self.options.clone()))
    }

    /// The number of sentences.
    pub(crate) fn sentences(&self) -> usize {
        self.sentences.len()
    }

    pub(crate) fn metric(&self) -> Metric {
        self.metric
    }

    /// What `text` adds to the corpus's statistics as the translation of `sentence`. Their number is the metric's.
    pub(crate) fn statistics(&self, sentence: usize, text: &str) -> Vec<f64> {
        let units = self.reading.units(text, |word| self.words.id(word).unwrap_or(UNMATCHED));
        let References { units: references, union } = &self.sentences[sentence];
        match self.metric {
            Metric::Bleu => bleu::statistics(&units, union, references, self.reference_length).into(),
            Metric::Chrf => chrf::statistics(&units, references),
            Metric::Nist => self.information.statistics(&units, union, references).into(),
            Metric::Ter => edits::statistics(&units, references, ter::edits).into(),
            Metric::Mwer => edits::statistics(&units, references, edits::levenshtein).into(),
            Metric::Per => edits::statistics(&units, references, edits::position_independent).into(),
        }
    }
}
