//! The boundaries of one sentence, and what they make a span cost.

use std::fmt;
use std::ops::Range;

use crate::align::Link;
use crate::error::{Error, Result};
use crate::reorder::pairwise::REACH;
use crate::reorder::zones;

/// More than the longest line of input can hold.
const MAX_WORDS: usize = 1 << 24;
/// Smaller probabilities count as this, so that no cost is infinite.
const LEAST_PROBABILITY: f32 = 1e-4;

/// For each word of a sentence, whether it may begin and whether it may end a multi-word translation zone.
///
/// The whole sentence is a zone, so its first word always begins one and its last always ends one.
///
/// ```
/// use chiasm::reorder::boundaries::Boundaries;
/// let boundaries = Boundaries::from_flags(&[true, true, false], &[false, false, true])?;
/// assert!(boundaries.violates(0..2) && !boundaries.violates(1..3));
/// assert_eq!(boundaries.to_string(), "B B E");
/// # Ok::<(), chiasm::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Boundaries {
    begins: Vec<bool>,
    ends: Vec<bool>,
    evidence: Evidence,
}

#[derive(Clone, Debug, PartialEq)]
enum Evidence {
    Flags,
    Probabilities {
        begins: Vec<f32>,
        ends: Vec<f32>,
        /// For each word, the negative logs of both.
        costs: Vec<[f32; 2]>,
        spans: Option<SpanCosts>,
    },
    /// For each position, the part that all constituents with words on both sides of it have in common.
    Constituents(Vec<Range<usize>>),
}

/// What a classifier of whole spans makes of those that it can judge.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SpanCosts {
    /// By first word and by length from 2: as a phrase, and as a join.
    pub near: Vec<[[f32; 2]; REACH]>,
    /// By last word, for a join that starts the sentence.
    pub prefixes: Vec<f32>,
    /// Whether spans are asked for in the reversed sentence.
    pub is_mirrored: bool,
}

impl SpanCosts {
    #[inline(always)]
    fn of(&self, span: &Range<usize>, is_join: bool) -> Option<f32> {
        let start = if self.is_mirrored { self.near.len() - span.end } else { span.start };
        if is_join && start == 0 {
            return Some(self.prefixes[span.len() - 1]);
        }
        Some(self.near[start].get(span.len() - 2)?[usize::from(is_join)])
    }
}

pub(super) fn cost(probability: f32) -> f32 {
    0.0 - probability.max(LEAST_PROBABILITY).ln()
}

impl Boundaries {
    fn new(mut begins: Vec<bool>, mut ends: Vec<bool>, evidence: Evidence) -> Self {
        if let ([first, _, ..], [.., last]) = (&mut begins[..], &mut ends[..]) {
            (*first, *last) = (true, true);
        }
        Self { begins, ends, evidence }
    }

    fn of_spans<'a>(words: usize, spans: impl Iterator<Item = &'a Range<usize>>, evidence: Evidence) -> Self {
        let (mut begins, mut ends) = (vec![false; words], vec![false; words]);
        for span in spans.filter(|span| span.len() > 1) {
            (begins[span.start], ends[span.end - 1]) = (true, true);
        }
        Self::new(begins, ends, evidence)
    }

    /// From two flags for each word.
    pub fn from_flags(begins: &[bool], ends: &[bool]) -> Result<Self> {
        check_lengths(begins.len(), ends.len())?;
        Ok(Self::new(begins.to_vec(), ends.to_vec(), Evidence::Flags))
    }

    /// From two probabilities for each word. A word is flagged where its probability is at least a half.
    pub fn from_probabilities(begins: &[f32], ends: &[f32]) -> Result<Self> {
        check_lengths(begins.len(), ends.len())?;
        if let Some(wrong) = begins.iter().chain(ends).find(|p| !(0.0..=1.0).contains(*p)) {
            return Err(Error::invalid(format!("{wrong} is not a probability"), "give numbers from 0 to 1"));
        }
        let flags = |probabilities: &[f32]| probabilities.iter().map(|&p| p >= 0.5).collect();
        Ok(Self::predicted((flags(begins), begins.to_vec()), (flags(ends), ends.to_vec())))
    }

    /// From the flags and probabilities of beginnings, and those of ends.
    pub(super) fn predicted(mut begins: (Vec<bool>, Vec<f32>), mut ends: (Vec<bool>, Vec<f32>)) -> Self {
        if let ([first, _, ..], [.., last]) = (&mut begins.1[..], &mut ends.1[..]) {
            (*first, *last) = (1.0, 1.0);
        }
        let costs = begins.1.iter().zip(&ends.1).map(|(&begin, &end)| [cost(begin), cost(end)]).collect();
        Self::new(begins.0, ends.0, Evidence::Probabilities { begins: begins.1, ends: ends.1, costs, spans: None })
    }

    /// These predicted boundaries, with costs that take the place of their words'.
    pub(super) fn with_spans(mut self, costs: SpanCosts) -> Self {
        if let Evidence::Probabilities { spans, .. } = &mut self.evidence {
            *spans = Some(costs);
        }
        self
    }

    /// The true boundaries of a sentence of `words` words, from its links to a translation.
    pub fn from_links(words: usize, links: &[Link]) -> Result<Self> {
        if words > MAX_WORDS {
            return Err(Error::limit(format!("the sentence has {words} words"), "give its true length"));
        }
        check_links(words, links)?;
        Ok(Self::of_spans(words, zones(links).iter().map(|zone| &zone.source), Evidence::Flags))
    }

    /// From the spans of a parse's constituents.
    pub(super) fn from_constituents(words: usize, spans: &[Range<usize>]) -> Self {
        let mut around = vec![0..words; words + 1];
        for span in spans {
            for common in &mut around[span.start + 1..span.end] {
                *common = common.start.max(span.start)..common.end.min(span.end);
            }
        }
        Self::of_spans(words, spans.iter(), Evidence::Constituents(around))
    }

    /// The boundaries of the words at `places`, in that order, which is mostly `backwards` or mostly not.
    pub(crate) fn moved(&self, places: &[usize], backwards: bool) -> Self {
        fn pick<T: Copy>(sides: [&[T]; 2], places: &[usize], backwards: bool) -> [Vec<T>; 2] {
            [0, 1].map(|side| places.iter().map(|&place| sides[side ^ usize::from(backwards)][place]).collect())
        }
        let ([begins, ends], words) = (pick([&self.begins, &self.ends], places, backwards), places.len());
        match &self.evidence {
            Evidence::Probabilities { begins: of_begins, ends: of_ends, spans, .. } => {
                let [of_begins, of_ends] = pick([of_begins, of_ends], places, backwards);
                let moved = Self::predicted((begins, of_begins), (ends, of_ends));
                match spans.clone().filter(|_| places.is_sorted() || places.iter().rev().is_sorted()) {
                    Some(spans) => moved.with_spans(SpanCosts { is_mirrored: spans.is_mirrored != backwards, ..spans }),
                    None => moved,
                }
            }
            Evidence::Constituents(_) if places.is_sorted() => self.clone(),
            Evidence::Constituents(around) if places.iter().rev().is_sorted() => {
                let mirrored = around.iter().rev().map(|span| words - span.end..words - span.start);
                Self::new(begins, ends, Evidence::Constituents(mirrored.collect()))
            }
            _ => Self::new(begins, ends, Evidence::Flags),
        }
    }

    /// Whether each word may begin a multi-word zone.
    pub fn begins(&self) -> &[bool] {
        &self.begins
    }

    /// Whether each word may end one.
    pub fn ends(&self) -> &[bool] {
        &self.ends
    }

    /// Each word's probability of beginning a zone and of ending one, if those were predicted or given.
    pub fn probabilities(&self) -> Option<(&[f32], &[f32])> {
        match &self.evidence {
            Evidence::Probabilities { begins, ends, .. } => Some((begins, ends)),
            _ => None,
        }
    }

    /// Whether translating `span` as a unit is a violation: its first word may not begin a zone or its last may not
    /// end one; or, for a parse, it crosses a constituent. Single words and spans outside the sentence never are.
    #[inline]
    pub fn violates(&self, span: Range<usize>) -> bool {
        self.constrains(&span)
            && match &self.evidence {
                Evidence::Constituents(around) => {
                    around[span.start].end < span.end || around[span.end].start > span.start
                }
                _ => !(self.begins[span.start] && self.ends[span.end - 1]),
            }
    }

    /// The negative log probability that `span` both begins and ends at a boundary. Without probabilities, 1 for a
    /// violation and otherwise 0. The classifier `network` judges the span as a whole, as a join of two blocks.
    #[inline]
    pub fn cost(&self, span: Range<usize>) -> f32 {
        self.cost_as(span, true)
    }

    /// The same for a join, or else for a phrase.
    #[inline(always)]
    pub(crate) fn cost_as(&self, span: Range<usize>, is_join: bool) -> f32 {
        match &self.evidence {
            Evidence::Probabilities { costs, spans, .. } if self.constrains(&span) => {
                let whole = spans.as_ref().and_then(|spans| spans.of(&span, is_join));
                whole.unwrap_or_else(|| costs[span.start][0] + costs[span.end - 1][1])
            }
            _ => f32::from(self.violates(span)),
        }
    }

    /// Whether some span of several words that is no violation could begin at `word`, and whether one could end there.
    #[inline]
    pub(crate) fn edges(&self, word: usize) -> [bool; 2] {
        let is_parse = matches!(self.evidence, Evidence::Constituents(_));
        [is_parse || self.begins[word], is_parse || self.ends[word]]
    }

    #[inline]
    fn constrains(&self, span: &Range<usize>) -> bool {
        span.len() > 1 && span.end <= self.begins.len()
    }

    /// Fails unless these are the boundaries of a sentence of `words` words.
    pub(crate) fn check_length(&self, words: usize) -> Result<()> {
        if self.begins.len() == words {
            return Ok(());
        }
        let problem = format!("there are boundaries for {} words, but the sentence has {words}", self.begins.len());
        Err(Error::invalid(problem, "give them for each of the model's tokens"))
    }
}

pub(super) fn check_links(words: usize, links: &[Link]) -> Result<()> {
    let Some(link) = links.iter().find(|link| link.source as usize >= words) else { return Ok(()) };
    let problem = format!("link `{link}` lies outside the sentence's {words} words");
    Err(Error::invalid(problem, "count from 0, and put the source first"))
}

fn check_lengths(begins: usize, ends: usize) -> Result<()> {
    if begins == ends {
        return Ok(());
    }
    Err(Error::invalid(format!("there are {begins} beginnings but {ends} ends"), "give one of each for every word"))
}

/// A line of a boundary file: `B`, `E`, `BE` or `O` for each word. The alternate form, `{:#}`, has the two
/// probabilities where there are any, as in `0.9120/0.0305`.
impl fmt::Display for Boundaries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (word, flags) in self.begins.iter().zip(&self.ends).enumerate() {
            f.write_str(if word == 0 { "" } else { " " })?;
            match (self.probabilities().filter(|_| f.alternate()), flags) {
                (Some((begins, ends)), _) => write!(f, "{:.4}/{:.4}", begins[word], ends[word]),
                (None, (true, true)) => f.write_str("BE"),
                (None, (true, false)) => f.write_str("B"),
                (None, (false, true)) => f.write_str("E"),
                (None, (false, false)) => f.write_str("O"),
            }?;
        }
        Ok(())
    }
}
