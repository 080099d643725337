//! The packed table: a trie of source phrases in three arrays, and each phrase's translations as a run of Huffman
//! codes.
//!
//! ```text
//! translations:  count | entry ...
//! entry:         pattern | partner of each target word | row | each free score | tokens of whole-entry unit models
//! ```
//!
//! - A *pattern* is the target's length and the links. They are numbered by frequency for each length of source.
//! - A target word is its rank among the *partners* of the first source word that it is linked to. A partner brings
//!   the word's token in each unit model that has one for every word.
//! - Scores are exact or rounded. Those that follow from small counts repeat together, so they are one *row* of a codebook.

mod census;
mod head;
mod levels;
mod pack;
mod read;

pub(crate) use pack::{Keeps, Packing, pack};
pub(super) use read::Packed;
