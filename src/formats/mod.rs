//! The files that translators exchange. One parser for each format serves both uses: `corpus` takes the finished
//! pairs out of a file, and `document` fills in what is unfinished.
//!
//! A parser keeps the byte range of all that it finds. A document is never printed from a tree: it is its own text
//! with a few ranges replaced, so whatever we do not understand survives.

mod bars;
mod corpus;
pub(crate) mod directives;
mod document;
mod edits;
mod folder;
mod html;
mod inline;
mod languages;
mod memory;
mod pairs;
mod plain;
mod po;
mod recognise;
mod screen;
mod segment;
mod source;
mod table;
mod tbx;
mod tmx;
mod xliff;
mod xml;

pub(crate) use corpus::read_in_step;
pub(crate) use document::{Document, MAX_DOCUMENT};
pub use pairs::ParallelText;
pub(crate) use segment::{Assessment, Segment, Target};
