//! The stored form of both sides' tokenising and casing.

use crate::error::Result;
use crate::store::{Container, WordList, Writer};
use crate::text::{Processor, is_unspaced};

const SECTION: &str = "text";

/// The source's and the target's.
pub(super) fn load(container: &Container) -> Result<[Processor; 2]> {
    container.value::<(Processor, Processor)>(SECTION).map(Into::into)
}

pub(super) fn save([source, target]: [&Processor; 2], writer: &mut Writer) -> Result<()> {
    writer.value(SECTION, &(source, target))
}

/// Whether raw text must be split by dictionary to give `words`, as it must if many are several letters of a script
/// without spaces. A few such words in another language do not count.
pub(super) fn needs_segmenter(processor: &Processor, words: &WordList) -> bool {
    let segmented = words.words().filter(|word| word.chars().filter(|&c| is_unspaced(c)).count() > 1);
    !processor.is_tokenized() && segmented.count() * 10 > words.len()
}
