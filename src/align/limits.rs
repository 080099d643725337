//! How long a pair may be, and how many are taken at a time.

use crate::error::Result;
use crate::job::Stage;

/// The longest side that is aligned. Time grows with the cube of the length.
pub(super) const MAX_WORDS: usize = 1000;

/// The pairs that a thread takes at a time.
pub(super) const BATCH: usize = 256;

pub(super) fn trainable<T>(source: &[T], target: &[T]) -> bool {
    [source, target].iter().all(|side| (1..=MAX_WORDS).contains(&side.len()))
}

/// Reports progress for the batch that starts at `pair`, if one does.
pub(super) fn tick(stage: &Stage, pair: usize, pairs: usize) -> Result<()> {
    if pair.is_multiple_of(BATCH) { stage.advance(BATCH.min(pairs - pair) as u64) } else { Ok(()) }
}
