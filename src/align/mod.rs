//! Word alignment: train an [`Aligner`], join given directions with [`symmetrize()`], or measure against [`Gold`].

mod aligner;
mod beliefs;
mod directions;
mod fertility;
mod given;
mod hmm;
mod ibm1;
mod inference;
mod jumps;
mod limits;
mod links;
mod matrix;
mod model;
mod pairs;
mod reversal;
mod symmetrize;
mod training;
mod weights;
mod words;

pub use aligner::Aligner;
pub(crate) use directions::{Directions, Trained};
pub use given::{Accuracy, Gold, symmetrize};
pub(crate) use ibm1::Lexicon;
pub use links::Link;
pub(crate) use links::{Alignments, parse_links, read_links};
pub(crate) use reversal::{Reversal, merge_links};
pub(crate) use training::least_memory;

pub use crate::formats::ParallelText;
