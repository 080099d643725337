//! The features of the linear model. Each has one file, which says how it is stored, loaded and exported, which
//! searches take it, and what it scores at each of the [`hooks`].

mod feature;
pub(crate) mod hooks;
mod scoring;
mod set;
mod wire;

pub use feature::Feature;
pub(crate) use feature::{Examples, FLOOR, InMoses, floored_log};
pub(crate) use scoring::Scoring;
pub(crate) use set::FeatureSet;
pub(crate) use wire::{Format1Feature, StoredFeature};

macro_rules! list {
    ($($(#[$condition:meta])* $module:ident,)*) => {
        $($(#[$condition])* pub(crate) mod $module;)*
        /// Every kind of feature. Hooks run in this order, and training adds features in it.
        pub(crate) const DEFINITIONS: &[&feature::Definition] = &[$($(#[$condition])* &$module::DEFINITION),*];
    };
}

list! {
    table,
    orientation,
    language_model,
    unit_model,
    distortion,
    phrase_penalty,
    word_penalty,
    unknown_penalty,
    glue,
    swaps,
    host,
    backoff,
    pairwise,
    source_tags,
    boundaries,
    lattice,
    combination,
    #[cfg(test)]
    example,
}
