//! The files that translators exchange: tables, gettext catalogues, TMX and XLIFF.

mod attributes;
mod bars;
mod cells;
mod corpus;
mod headings;
mod inline;
mod languages;
mod pairs;
mod po;
mod screen;
mod table;
mod xml;

pub(crate) use corpus::read_in_step;
pub use pairs::ParallelText;
