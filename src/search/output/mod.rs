//! Derivations read out: their words, spans and links, and their feature values recomputed from the hooks.

mod mbr;
mod reading;
mod translation;

pub(super) use mbr::rank_by_risk;
pub(super) use reading::Reading;
pub(crate) use translation::{Charge, Charged, Output, Segment};
