//! Lexical, phrase, rule and reordering tables from word-aligned text.
//!
//! Every occurrence of a phrase pair is sorted by target to count the targets, and then every distinct pair by
//! source to be scored. A hierarchical rule is a phrase pair with gaps among its words.

mod blocks;
mod counts;
mod files;
mod lexicon;
mod occurrences;
mod orientation;
mod pipeline;
mod records;
mod rules;
mod scores;
mod settings;
mod sieve;
mod smoothing;

pub(crate) use counts::{Counted, Thinned};
pub use files::write_tables;
pub(crate) use lexicon::Lexicon;
pub(crate) use occurrences::Aligned;
pub(crate) use orientation::OrientationModel;
pub(crate) use pipeline::{count, count_parts, occurrences};
pub(crate) use scores::ScoredPair;
pub(crate) use settings::Settings;
pub(crate) use smoothing::CountsOfCounts;
