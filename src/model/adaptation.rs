//! What tuning finds out after the weights: how far to trust the memory, and how to estimate confidence.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::store::{Container, Writer};

const SECTION: &str = "adaptation";

/// It is stored, so it is frozen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adaptation {
    /// Factors on the usual weights of close matches, and of corrections.
    pub strengths: [f32; 2],
    /// The coefficients of a word's confidence, and of a sentence's. Without them, the usual ones apply.
    pub confidence: [Vec<f32>; 2],
}

impl Default for Adaptation {
    fn default() -> Self {
        Self { strengths: [1.0; 2], confidence: Default::default() }
    }
}

impl Adaptation {
    pub(super) fn load(container: &Container) -> Result<Self> {
        if container.has(SECTION) { container.value(SECTION) } else { Ok(Self::default()) }
    }

    pub(super) fn save(&self, writer: &mut Writer) -> Result<()> {
        if *self == Self::default() { Ok(()) } else { writer.value(SECTION, self) }
    }
}
