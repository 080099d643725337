//! Markup never enters the search. Tags, emphasis, accelerators, the syntax of messages and unusual white space are
//! lifted off a line before it is tokenised, and are put into its translation through the word links.
//!
//! `find` and `lift` give the text to tokenise. `items` records what stood between the tokens, `place` finds each
//! item's gap in the translation, and `write` spaces them.

mod accelerator;
mod correspondence;
mod escapes;
mod find;
mod items;
mod lift;
mod message;
mod place;
mod record;
mod tags;
mod write;

pub(crate) use correspondence::Correspondence;
pub(super) use lift::Lifted;
pub(crate) use record::{Markup, Unmarked};
