//! How each system is made. What it can do once it is made is its row in `options/systems.rs`.

use super::text::Text;
use super::{Run, phrases, tuples};
use crate::error::Result;
use crate::model::Model;
use crate::options::Options;
use crate::options::train::System;

pub(super) struct Recipe {
    /// The caller's options with the system's own defaults.
    pub options: fn(&Options) -> Result<Options>,
    /// Its table and features, with default weights.
    pub build: fn(&Run, &Text) -> Result<Model>,
}

pub(super) fn of(system: System) -> Recipe {
    match system {
        System::Phrase | System::Hierarchical => {
            Recipe { options: |options| Ok(options.clone()), build: phrases::build }
        }
        System::Btg => Recipe { options: phrases::without_orientations, build: phrases::build },
        System::Tuple => Recipe { options: tuples::with_defaults, build: tuples::build },
    }
}
