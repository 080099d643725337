//! The one n-gram engine: back-off models of any order, over words, tags or tuples.

mod arpa;
mod arpa_writer;
mod builder;
mod counts;
mod estimate;
mod kenlm;
mod model;
mod ngrams;
mod open;
mod scoring;
mod state;
mod trie;

pub(crate) use builder::Builder;
pub(crate) use estimate::{check_options, estimate};
pub use model::LanguageModel;
pub use scoring::{Context, Perplexity};
pub(crate) use state::{BEGIN, END, MARKERS, State, UNKNOWN};
