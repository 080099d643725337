//! What every store of n-grams shares: the markers' ids, and states.

use crate::text::WordId;

/// The spellings of [`UNKNOWN`], [`BEGIN`] and [`END`], which are the first words of every model.
pub(crate) const MARKERS: [&str; 3] = ["<unk>", "<s>", "</s>"];
pub(crate) const UNKNOWN: WordId = 0;
pub(crate) const BEGIN: WordId = 1;
pub(crate) const END: WordId = 2;

/// What a model remembers of the words so far: the longest n-gram at their end that still matters. It is one number
/// at any order, equal states have equal futures, and a state of fewer words has a smaller number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State(pub u32);

impl State {
    /// No context at all.
    pub const EMPTY: Self = Self(0);
}

/// The sizes of a model's orders.
#[derive(Clone)]
pub(super) struct Shape {
    /// `order_ends[k]` is the end of the states of `k` words.
    pub order_ends: Vec<u32>,
    /// The n-grams of each order, from 1.
    pub counts: Vec<u64>,
}
