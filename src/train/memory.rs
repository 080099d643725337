//! The stage that stores the training pairs.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::Run;
use super::text::Text;
use crate::error::Result;
use crate::formats::ParallelText;
use crate::memory::{Packer, StoredPairs};
use crate::options::memory::STORE_CORPUS;
use crate::pack::affordable;
use crate::store::WordList;

/// The pairs that are tokenised at a time.
const BATCH: usize = 4096;

/// All pairs of `raw`, for a model of `text`, unless the options leave them out.
pub(super) fn store(run: &Run, raw: ParallelText, text: &Text) -> Result<Option<StoredPairs>> {
    if run.options.given(STORE_CORPUS) == Some(false) {
        return Ok(None);
    }
    // These are the lists that the packed table has, so the file holds them once.
    let [source, target] = [&text.bitext.source, &text.bitext.target].map(|side| WordList::new(side.words.words()));
    let (words, bytes) =
        ([source?.packed(), target?.packed()], raw.pairs().map(|(a, b)| (a.len() + b.len()) as u64).sum());
    let mut packer = Packer::new([&text.source_processor, &text.target_processor], words, bytes, run.job);
    let composed = |written| match text.source_processor.is_tokenized() || is_nfc(written) {
        true => Cow::Borrowed(written),
        false => Cow::Owned(written.nfc().collect()),
    };
    let stage = run.job.stage("packing pairs", Some(raw.len() as u64));
    for start in (0..raw.len()).step_by(BATCH) {
        let batch = Vec::from_iter((start..raw.len().min(start + BATCH)).map(|index| raw.written(index).map(composed)));
        packer.add(&Vec::from_iter(batch.iter().map(|[source, target]| [&**source, &**target])))?;
        stage.advance(batch.len() as u64)?;
    }
    affordable(Some(packer.finish(run.work.draft()?, run.job)?), run.options, run.job)
}
