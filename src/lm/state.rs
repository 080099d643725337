//! What every store of n-grams shares: the markers' ids, states, and their errors.

use crate::error::Error;
use crate::text::WordId;

/// The spellings of [`UNKNOWN`], [`BEGIN`] and [`END`], which are the first words of every model.
pub(crate) const MARKERS: [&str; 3] = ["<unk>", "<s>", "</s>"];
pub(crate) const UNKNOWN: WordId = 0;
pub(crate) const BEGIN: WordId = 1;
pub(crate) const END: WordId = 2;

/// What a model remembers of the words so far: the longest n-gram at their end that still matters. It is one number
/// at any order, and equal states have equal futures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State(pub u32);

impl State {
    /// No context at all.
    pub const EMPTY: Self = Self(0);
}

/// The sizes of a model's orders.
#[derive(Clone)]
pub(super) struct Shape {
    /// `order_ends[k]` is the end of the states of `k` words, in a store that numbers its states by length.
    pub order_ends: Vec<u32>,
    /// The n-grams of each order, from 1.
    pub counts: Vec<u64>,
}

pub(super) fn too_large() -> Error {
    Error::limit("the model has too many n-grams", "prune it")
}

pub(super) fn damaged() -> Error {
    Error::format("the language model is damaged", "copy it again, or import or train it again")
}
