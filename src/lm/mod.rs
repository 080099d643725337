//! The one n-gram engine: back-off models of any order, over words, tags or tuples.

mod arpa;
mod arpa_writer;
mod builder;
mod closed;
mod counts;
mod estimate;
mod kenlm;
mod model;
mod ngrams;
mod open;
mod packed;
mod prune;
mod scoring;
mod shrink;
mod smoothing;
mod spellings;
mod state;
#[cfg(test)]
mod tests;
mod train_arpa;
mod trie;

pub(crate) use builder::Builder;
pub(crate) use counts::{Counting, Counts};
pub(crate) use estimate::estimate;
pub use model::LanguageModel;
pub(crate) use packed::Precision;
pub(crate) use prune::Losses;
pub use scoring::{Context, Perplexity};
pub(crate) use state::{BEGIN, END, MARKERS, State, UNKNOWN};
