//! What becomes of each match in an order of phrases: the pattern's order is taken, the source's is kept, or neither.
//!
//! A match is followed only while it is partly translated, and by two bits. So orders that have translated the same
//! words nearly always have the same [`Progress`], and still recombine.

use super::{Match, Patterns};
use crate::options::patterns::MAX_PATTERN;
use crate::reorder::Span;

/// A bit for each order that a match's words still fit: the source's, and the pattern's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// Another phrase came between its words, or they are in a third order.
    Broken = 0,
    Kept = 1,
    Taken = 2,
    /// No phrase has told the two apart, as when one holds all of its words.
    Undecided = 3,
}

impl Outcome {
    pub const ALL: [Self; 4] = [Self::Broken, Self::Kept, Self::Taken, Self::Undecided];

    /// Which of the three feature values counts it.
    pub fn value(self) -> Option<usize> {
        [Some(2), Some(1), Some(0), None][self as usize]
    }
}

/// A match without the words that stay put at its ends.
#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub span: Span,
    /// Its place in the list of patterns.
    pub pattern: usize,
    pub probability: f32,
    /// For each number of words, a bit for each of the first so many in the pattern's order.
    prefixes: [u16; MAX_PATTERN + 1],
}

impl Placed {
    fn new(found: Match, patterns: &Patterns) -> Option<Self> {
        let moved = found.moved()?;
        let mut prefixes = [0; MAX_PATTERN + 1];
        for (count, position) in found.positions().skip(moved.start - found.start).take(moved.len()).enumerate() {
            prefixes[count + 1] = prefixes[count] | 1 << (position - moved.start);
        }
        let probability = patterns.list()[found.pattern].probability();
        Some(Self { span: Span::new(moved.start, moved.end), pattern: found.pattern, probability, prefixes })
    }

    /// The word that the pattern's order has after `count` others.
    pub fn word(&self, count: usize) -> usize {
        usize::from(self.span.start) + (self.prefixes[count + 1] ^ self.prefixes[count]).trailing_zeros() as usize
    }

    /// Its outcome and its number of translated words, once `run` is translated after `count` of them.
    #[inline(always)]
    fn after(&self, outcome: Outcome, count: usize, run: Span) -> (Outcome, usize) {
        if !run.overlaps(self.span) {
            return (Outcome::Broken, count);
        }
        let offset = |position: u16| usize::from(position - self.span.start);
        let (first, end) = (offset(run.start.max(self.span.start)), offset(run.end.min(self.span.end)));
        let total = count + end - first;
        let is_next = u32::from(self.prefixes[total] ^ self.prefixes[count]) == (1 << end) - (1 << first);
        (Outcome::ALL[outcome as usize & (usize::from(first == count) | usize::from(is_next) << 1)], total)
    }
}

/// The matches that are partly translated, in order. Each is its index, its number of translated words and its outcome
/// so far.
pub(crate) type Progress = Vec<u32>;

#[inline(always)]
fn unpack(open: u32) -> (usize, usize, Outcome) {
    (open as usize >> 8, open as usize >> 2 & 63, Outcome::ALL[open as usize & 3])
}

/// One sentence's matches, by start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matches(Vec<Placed>);

impl Matches {
    /// `tags` are in upper case.
    pub fn new(patterns: &Patterns, tags: &[impl AsRef<str>]) -> Self {
        let mut all = Vec::from_iter(patterns.matches(tags).into_iter().filter_map(|it| Placed::new(it, patterns)));
        all.sort_by_key(|placed| placed.span.start);
        Self(all)
    }

    pub fn all(&self) -> &[Placed] {
        &self.0
    }

    #[inline]
    fn overlapping(&self, run: Span) -> impl Iterator<Item = (usize, &Placed)> {
        let first = self.0.partition_point(|it| usize::from(it.span.start) + MAX_PATTERN <= run.start.into());
        let near = (first..).zip(&self.0[first..]).take_while(move |(_, it)| it.span.start < run.end);
        near.filter(move |(_, it)| it.span.end > run.start)
    }

    /// What `run` adds to the sum of `score` over all matches' outcomes, if none is partly translated.
    pub fn fresh_gain(&self, run: Span, score: impl Fn(&Placed, Outcome) -> f32) -> f32 {
        self.overlapping(run).map(|(_, it)| score(it, it.after(Outcome::Undecided, 0, run).0)).sum()
    }

    /// What it adds beyond that after `progress`. An outcome counts as it stands, and is taken back if it changes.
    #[inline(always)]
    pub fn further_gain(&self, progress: &[u32], run: Span, score: impl Fn(&Placed, Outcome) -> f32) -> f32 {
        let gain = |&open: &u32| {
            let (index, count, outcome) = unpack(open);
            let placed = &self.0[index];
            let fresh =
                if run.overlaps(placed.span) { placed.after(Outcome::Undecided, 0, run).0 } else { Outcome::Undecided };
            score(placed, placed.after(outcome, count, run).0) - score(placed, outcome) - score(placed, fresh)
        };
        progress.iter().map(gain).sum()
    }

    /// Translates `run` next, and gives `settle` each match that it finishes.
    #[inline]
    pub fn advance(&self, progress: &mut Progress, run: Span, mut settle: impl FnMut(&Placed, Outcome)) {
        let known = progress.len();
        for (index, _) in self.overlapping(run) {
            if !progress[..known].iter().any(|&open| unpack(open).0 == index) {
                progress.push((index << 8) as u32 | Outcome::Undecided as u32);
            }
        }
        progress.retain_mut(|open| {
            let (index, count, outcome) = unpack(*open);
            let placed = &self.0[index];
            let (outcome, count) = placed.after(outcome, count, run);
            *open = (index << 8 | count << 2) as u32 | outcome as u32;
            if count == placed.span.len() {
                settle(placed, outcome);
            }
            count < placed.span.len()
        });
        progress.sort_unstable();
    }
}
