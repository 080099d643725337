//! Every kind of feature, one to a file.

use crate::features::feature::Definition;

macro_rules! list {
    ($($(#[$condition:meta])* $module:ident,)*) => {
        $($(#[$condition])* pub(crate) mod $module;)*
        /// Every kind of feature. Hooks run in this order, and training adds features in it.
        pub(crate) const DEFINITIONS: &[&Definition] = &[$($(#[$condition])* &$module::DEFINITION),*];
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
    patterns,
    lattice,
    memory,
    combination,
    #[cfg(test)]
    example,
}
