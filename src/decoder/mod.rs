//! Text in, translations out.

mod batch;
mod boundaries;
mod engine;
mod ensemble;
mod evidence;
mod glossary;
mod graphs;
mod markup;
mod open;
mod paragraph;
mod sentence;
mod translation;
mod translator;

pub(crate) use evidence::Evidence;
pub use sentence::Sentence;
pub use translation::{PhrasePair, Translation};
pub use translator::Decoder;
