//! The stored form of both sides' tokenising and casing.

use crate::error::{Error, Result};
use crate::store::{Container, WordList, Writer};
use crate::table::PhraseTable;
use crate::text::{Processor, Stored, is_unspaced};

const SECTION: &str = "text";

/// The source's and the target's.
pub(super) fn load(container: &Container, table: &PhraseTable) -> Result<[Processor; 2]> {
    let (source, target) = container.value::<(Stored, Stored)>(SECTION)?;
    let load = |stored, words: &WordList| {
        Processor::from_stored(stored, words.words()).ok_or_else(|| Error::newer("a later tokeniser"))
    };
    Ok([load(source, &table.source_words)?, load(target, &table.target_words)?])
}

pub(super) fn save([source, target]: [&Processor; 2], writer: &mut Writer) -> Result<()> {
    writer.value(SECTION, &(source.to_stored(), target.to_stored()))
}

/// Whether raw text must be split by dictionary to give `words`, as it must if many are several letters of a script
/// without spaces. A few such words in another language do not count.
pub(super) fn needs_segmenter(processor: &Processor, words: &WordList) -> bool {
    let segmented = words.words().filter(|word| word.chars().filter(|&c| is_unspaced(c)).count() > 1);
    !processor.is_tokenized() && segmented.count() * 10 > words.len()
}
