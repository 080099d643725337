//! Refusing a `max-size` that no model can meet, before the long work.

use std::path::Path;

use crate::error::Result;
use crate::options::Options;
use crate::options::train::MAX_SIZE;
use crate::pack::check_size;
use crate::store::{WordList, Writer};
use crate::text::{Bitext, Corpus, Processor};

/// The least that a model takes, beyond its vocabularies and tokenisers: for a source word's best translation, for a
/// target word's unigram and class, and for all else. These are a little high, so that a size which passes is met.
const SOURCE_WORD: u64 = 15;
const TARGET_WORD: u64 = 15;
const REST: u64 = 20 << 10;

/// Each of an ensemble's `members` must fit its share of the size.
pub(super) fn check(options: &Options, members: usize, read: (&Bitext, &Corpus, &[Processor; 2])) -> Result<()> {
    let Some(size) = options.given(MAX_SIZE) else { return Ok(()) };
    let (Bitext { source, target }, monolingual, processors) = read;
    let further = Vec::from_iter(monolingual.words.words().filter(|word| target.words.id(word).is_none()));
    let mut writer = Writer::measuring(Path::new("the vocabularies"))?;
    writer.value("text", &processors.each_ref().map(Processor::to_stored))?;
    WordList::new(source.words.words())?.packed().save(&mut writer, "source")?;
    WordList::new(target.words.words())?.packed().save(&mut writer, "target")?;
    WordList::new(further.iter().copied())?.packed().save(&mut writer, "further")?;
    let words = SOURCE_WORD * source.words.len() as u64 + TARGET_WORD * (target.words.len() + further.len()) as u64;
    check_size(size, members as u64 * (writer.size()? + words + REST))
}
