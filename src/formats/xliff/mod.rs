//! XLIFF 1.2 and 2, with the dialects of Trados and memoQ.

mod fill;
mod pairs;
mod quality;
mod slots;

pub(super) use fill::Filling;
pub(super) use pairs::read;
