//! What the driver and the executors agree on.

use serde::{Deserialize, Serialize};

use crate::lm::Counting;
use crate::store::PARTS;

/// Sections of a task's file: the version that wrote it, the [`Task`], and the aligner if it needs one.
pub(super) const VERSION: &str = "version";
pub(super) const TASK: &str = "task";
pub(super) const ALIGNER: &str = "aligner";
/// Sections of a shard, as far as its task needs them, and of its links once it is aligned.
pub(super) const SOURCE: &str = "source";
pub(super) const TARGET: &str = "target";
pub(super) const LINKS: &str = "links";
/// The key of frames that count phrase pairs. Lower keys are a sorter's parts.
pub(super) const TOTALS: u32 = PARTS as u32;

#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    /// From each shard to its links, under its own key.
    Align,
    /// From shards to sorted records, and from whole parts of those to their counts.
    Ngrams(Counting),
    /// From shards to occurrences by target, from those to pairs by source, and from those to what the scores need.
    /// It has the options of the tables.
    Phrases(Vec<(String, String)>),
}

impl Task {
    pub fn steps(&self) -> usize {
        match self {
            Self::Align => 1,
            Self::Ngrams(_) => 2,
            Self::Phrases(_) => 3,
        }
    }
}
