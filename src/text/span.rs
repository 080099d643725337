//! Runs of source words.

use std::ops::Range;

/// The most words in one sentence. Positions fit 16 bits.
pub(crate) const MAX_WORDS: usize = 2000;

/// A half-open run of source words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u16,
    pub end: u16,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u16, end: end as u16 }
    }

    /// The longest runs that `positions` fall into, in their order.
    pub fn runs(positions: &[u16]) -> impl Iterator<Item = Self> + Clone {
        positions.chunk_by(|a, b| a + 1 == *b).map(|run| Self { start: run[0], end: run[run.len() - 1] + 1 })
    }

    /// The smallest span that holds `positions`.
    pub fn hull(positions: &[u16]) -> Self {
        let ends = positions.iter().min().zip(positions.iter().max());
        ends.map_or_else(Self::default, |(&start, &last)| Self { start, end: last + 1 })
    }

    pub fn range(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }

    pub fn len(self) -> usize {
        (self.end - self.start).into()
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn to_bits(self) -> u32 {
        u32::from(self.start) | u32::from(self.end) << 16
    }

    pub fn from_bits(bits: u32) -> Self {
        Self { start: bits as u16, end: (bits >> 16) as u16 }
    }
}
