//! The hooks of a phrase pair on its own.

use std::ops::Range;

use crate::table::Entry;

/// Amounts to add to feature values, each after the value's place among all.
pub(crate) type Values = Vec<(usize, f32)>;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// The tables of one of the model's paths.
    Table { path: u32 },
    /// An unknown word, copied or dropped.
    Unknown,
    /// The sentence's proposal `index`.
    Proposal { log_prob: f32, index: u32 },
}

#[derive(Clone, Copy)]
pub(crate) struct Pair<'a> {
    pub origin: Origin,
    /// Of a pair that the table lacks, it has only the target.
    pub entry: Entry<'a>,
}

impl Pair<'_> {
    pub fn is_unknown(&self) -> bool {
        matches!(self.origin, Origin::Unknown)
    }
}

/// Columns of the phrase table that are feature values as they stand.
#[derive(Clone)]
pub(crate) struct TableHook {
    pub values: Range<usize>,
    pub columns: Range<usize>,
    /// Only so many of a source phrase's translations are tried, the best first.
    pub limit: Option<usize>,
}
