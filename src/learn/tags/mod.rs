//! Part-of-speech tags: a perceptron learned from tagged text, or word classes induced from plain text.

mod classes;
mod features;
mod given;
mod perceptron;
mod scheme;
mod tagger;
mod treebank;

pub use given::{TagFile, split_tagged};
pub(crate) use given::{check_count, check_tag, spell, take_tags};
pub(crate) use scheme::Scheme;
pub use tagger::{Tagger, Tags};
