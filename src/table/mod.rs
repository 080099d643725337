//! Tables of phrases and rules: extraction, scoring and look-up.

mod entries;
mod gaps;
mod guarded;
mod packed;
mod phrase_table;
mod source;
mod trie;
mod writer;

pub mod extract;
pub(crate) mod tuples;

pub(crate) use entries::{Entries, Entry, MAX_PHRASE_WORDS, packed_links, push_tokens};
pub(crate) use gaps::{CROSSED_GAP, GAP, GAP_LABEL, GLUE_RULES, MAX_GAPS, RULE_LABEL, glue_grammar, is_gap, runs};
pub(crate) use packed::{Keeps, Packing, pack};
pub(crate) use phrase_table::PhraseTable;
pub(crate) use source::{Node, PhraseSource};
pub use tuples::{Tuple, tuples};
pub(crate) use writer::TableWriter;
