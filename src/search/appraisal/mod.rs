//! What a finished search can tell beyond its translations: where their words come from, the `signs` that each is
//! right, and the `prospects` that typed text is completed from.

mod choices;
mod pass;
mod prospects;
mod signs;
mod words;

pub(super) use pass::appraise;
