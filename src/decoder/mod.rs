//! Text in, translations out.

mod batch;
mod boundaries;
mod completion;
pub(crate) mod confidence;
mod cursor;
mod document;
mod engine;
mod ensemble;
mod evidence;
mod given;
mod glossary;
mod graphs;
mod guard;
mod markup;
mod open;
mod paragraph;
mod parts;
mod raw;
mod recall;
mod remembered;
mod sentence;
mod stand_ins;
mod translation;
mod translator;

pub use document::TranslatedDocument;
pub(crate) use ensemble::{entrants, member_options};
pub(crate) use evidence::Evidence;
pub use sentence::Sentence;
pub use translation::{PhrasePair, Translation};
pub use translator::Decoder;
