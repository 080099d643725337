//! Translation boundaries (Xiong, Zhang and Li 2010): the source words that may begin or end a span that is
//! translated as a unit.

mod accuracy;
mod bracketing;
mod brackets;
mod chain;
mod classifiers;
mod file;
mod network;
mod parse;
mod sentence;

pub use accuracy::{Accuracy, Tally};
pub(crate) use bracketing::Bracketing;
pub use classifiers::Classifiers;
pub use file::BoundaryFile;
pub use sentence::Boundaries;
