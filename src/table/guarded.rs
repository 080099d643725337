//! A table of raw text that was made with no care for values, seen without its pairs that change one.
//!
//! Training now leaves such pairs out. A model of format 1 may have `1400` as a translation of `329.900`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

use super::source::Extent;
use super::{Entries, Entry, Node, PhraseSource, PhraseTable};
use crate::error::Result;
use crate::store::{WordList, Writer};
use crate::text::WordId;
use crate::text::values::{bears_on_values, keeps_values};

struct Guarded {
    table: PhraseTable,
    /// The words of each source phrase that has been asked for, from the first that bears on values.
    phrases: Mutex<HashMap<Node, Vec<WordId>>>,
}

impl PhraseTable {
    /// The same without the pairs that change a value, for one thread to look phrases up in.
    pub fn guarded(&self) -> Self {
        Self { phrases: Arc::new(Guarded { table: self.clone(), phrases: Mutex::default() }), ..self.clone() }
    }
}

/// The gaps of rules have no text.
fn text(words: &WordList, id: WordId) -> &str {
    if (id as usize) < words.len() { words.word(id) } else { "" }
}

impl Guarded {
    fn phrases(&self) -> MutexGuard<'_, HashMap<Node, Vec<WordId>>> {
        self.phrases.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that `child` is `parent` and then `word`.
    fn note(&self, parent: Node, word: WordId, child: Node) -> Node {
        let mut phrases = self.phrases();
        if let Some(earlier) = phrases.get(&parent) {
            let phrase = [earlier, &[word][..]].concat();
            phrases.insert(child, phrase);
        } else if bears_on_values(text(&self.table.source_words, word)) {
            // Of the words before, it only matters that there are some.
            let earlier = (parent != self.root()).then_some(WordId::MAX);
            phrases.insert(child, earlier.into_iter().chain([word]).collect());
        }
        child
    }
}

impl PhraseSource for Guarded {
    fn extent(&self) -> Extent {
        self.table.phrases.extent()
    }

    fn root(&self) -> Node {
        self.table.phrases.root()
    }

    fn child(&self, node: Node, word: WordId) -> Option<Node> {
        self.table.phrases.child(node, word).map(|child| self.note(node, word, child))
    }

    fn gap_child(&self, node: Node) -> Option<Node> {
        self.table.phrases.gap_child(node).map(|child| self.note(node, WordId::MAX, child))
    }

    fn has_entries(&self, node: Node) -> bool {
        let mut entries = Entries::default();
        self.read(node, &mut entries);
        entries.len() > 0
    }

    fn read(&self, node: Node, entries: &mut Entries) {
        let PhraseTable { source_words, target_words, phrases, .. } = &self.table;
        phrases.read(node, entries);
        let source = Vec::from_iter(self.phrases().get(&node).into_iter().flatten().map(|&id| text(source_words, id)));
        let is_sound = |entry: &Entry<'_>| {
            let target = entry.target.iter().map(|&id| text(target_words, id));
            source.is_empty() && !target.clone().any(bears_on_values) || keeps_values(&source, &Vec::from_iter(target))
        };
        if !entries.iter().all(|entry| is_sound(&entry)) {
            std::mem::take(entries).iter().filter(is_sound).for_each(|entry| entries.push(entry));
        }
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        self.table.phrases.save(writer)
    }

    fn evict_beyond(&self, bytes: usize) {
        self.table.phrases.evict_beyond(bytes);
    }
}
