//! The packed store: the model as an automaton, with one record of a few bytes for each state.
//!
//! A record holds a state's back-off, the distance to its suffix's record, and an entry for each word that may
//! follow. An entry is a probability's code and the address of the next state. It names no word: the records of all
//! states that end in one word lie together, so the address tells the word. Within that region each record lies
//! shortly before its suffix's, which keeps the distances small and a chain of back-offs in few cache lines.
//!
//! ```text
//! record:  form (a byte) | distance | slots | back-off | pilots | entries
//! region:  ... (c b w) (d b w) (b w) (a w) (w)
//! ```

mod codebook;
mod form;
mod layout;
mod list;
mod pack;
mod perfect_hash;
mod query;

pub(crate) use codebook::Precision;
pub(super) use pack::{estimated_bytes, pack};
pub(super) use query::Packed;
