//! From aligned text to pairs that are ready to be scored.

use super::{Lexicon, ScoredPairs, Settings, counts, occurrences};
use crate::align::Alignments;
use crate::error::Result;
use crate::job::Job;
use crate::text::Bitext;

/// Extracts and counts the phrase pairs of `bitext`, sorting within `memory` bytes. Pairs of sentences with more
/// than `LONGEST_SENTENCE` words on a side give none.
pub(crate) fn extract<'a>(
    job: &'a Job,
    bitext: &Bitext,
    alignments: &Alignments,
    lexicon: &'a Lexicon,
    settings: &'a Settings,
    memory: usize,
) -> Result<ScoredPairs<'a>> {
    // The first sorter may still be in memory while the second fills.
    let occurrences = occurrences::by_target(job, bitext, alignments, settings, memory / 2)?;
    Ok(ScoredPairs::new(job, counts::by_source(job, occurrences, settings, memory / 2)?, lexicon, settings))
}
