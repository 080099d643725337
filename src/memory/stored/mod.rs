//! The training pairs, packed, and used in place.
//!
//! A text is cut into `pieces`, most of which are the model's own words. A `grammar` gives frequent runs of them one
//! symbol, and codes the symbols. Pairs lie in the order of their sources' hashes, which is the index of exact matches.
//! For close ones, each source is listed under a few of its rarest bigrams: its `signatures`.

mod grammar;
mod packer;
mod pairs;
mod pieces;
mod signatures;

pub(crate) use packer::Packer;
pub(crate) use pairs::StoredPairs;
