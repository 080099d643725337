//! The features of the linear model. Each has one file in `kinds`, which says how it is stored, loaded and exported, which
//! searches take it, and what it scores at each of the [`hooks`].

mod feature;
pub(crate) mod hooks;
mod kinds;
mod origin;
mod pruning;
mod scoring;
mod set;
mod wire;

pub use feature::Feature;
pub(crate) use feature::{Definition, Examples, FLOOR, Function, InMoses, Prunable, floored_log};
pub(crate) use kinds::*;
pub use origin::WordOrigin;
pub(crate) use scoring::Scoring;
pub(crate) use set::FeatureSet;
pub(crate) use wire::{Format1Feature, StoredFeature};
