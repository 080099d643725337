//! CSV and TSV.

mod cells;
mod headings;
mod read;

pub(super) use read::read;
