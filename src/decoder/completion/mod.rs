//! Completing what a translator has typed.
//!
//! A sentence is searched once, and its prospects are kept. Each typed word then moves two readers of those on: one in
//! the `graph` of whole translations, by edit distance (Koehn 2009), and one among the `phrases`, which are free to come
//! in any order. A `guide` weighs their guesses at the next word with the language models', and the `rest` is the
//! graph's best way on from there. A `session` turns that into text.

mod call;
mod graph;
mod guide;
mod phrases;
mod rest;
mod session;
mod vocabulary;

pub(super) use session::Completer;
