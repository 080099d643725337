//! A source of phrases with the words that its numbers stand for.

use std::sync::Arc;

use super::packed::Packed;
use super::trie::Trie;
use super::{Node, PhraseSource};
use crate::error::Result;
use crate::store::{Container, WordList, Writer};

const SOURCE_WORDS: &str = "source.words";
const TARGET_WORDS: &str = "target.words";

/// Clones share it.
#[derive(Clone)]
pub(crate) struct PhraseTable {
    pub source_words: WordList,
    pub target_words: WordList,
    pub phrases: Arc<dyn PhraseSource>,
    /// The most source words that are looked up as one phrase.
    pub longest_phrase: usize,
}

impl PhraseTable {
    /// `unit_columns` has, for each unit model, the number of columns that the features before it have.
    pub fn load(container: &Container, longest_phrase: usize, unit_columns: &[usize]) -> Result<Self> {
        Ok(Self {
            source_words: WordList::load(container, SOURCE_WORDS)?,
            target_words: WordList::load(container, TARGET_WORDS)?,
            phrases: match Packed::load(container)? {
                Some(packed) => Arc::new(packed),
                None => Arc::new(Trie::load(container, unit_columns)?),
            },
            longest_phrase,
        })
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.source_words.save(writer, SOURCE_WORDS)?;
        self.target_words.save(writer, TARGET_WORDS)?;
        self.phrases.save(writer)
    }

    /// The source phrase that `words` spell, if it has translations.
    pub fn find<'a>(&self, words: impl IntoIterator<Item = &'a str>) -> Option<Node> {
        let child = |node, word| self.phrases.child(node, self.source_words.id(word)?);
        words.into_iter().try_fold(self.phrases.root(), child).filter(|&node| self.phrases.has_entries(node))
    }
}
