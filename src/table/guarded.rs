//! A table of raw text that was made with no care for values, seen without its pairs that change one.
//!
//! Training now leaves such pairs out. A model of format 1 may have `1400` as a translation of `329.900`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;

use super::source::Extent;
use super::{Entries, Node, PhraseSource, PhraseTable};
use crate::error::Result;
use crate::store::{WordList, Writer};
use crate::text::WordId;
use crate::text::values::{bears_on_values, keeps_values};

struct Guarded {
    table: PhraseTable,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    /// The words of each source phrase that has been asked for, from the first that bears on values.
    phrases: HashMap<Node, Vec<WordId>>,
    /// Whether each target word bears on values, once that has been asked.
    targets: Vec<Option<bool>>,
}

impl PhraseTable {
    /// The same without the pairs that change a value, for one thread to look phrases up in.
    pub fn guarded(&self) -> Self {
        let seen = Mutex::new(Seen { targets: vec![None; self.target_words.len()], ..Seen::default() });
        Self { phrases: Arc::new(Guarded { table: self.clone(), seen }), ..self.clone() }
    }
}

/// The gaps of rules have no text.
fn text(words: &WordList, id: WordId) -> &str {
    if (id as usize) < words.len() { words.word(id) } else { "" }
}

impl Guarded {
    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that `child` is `parent` and then `word`.
    fn note(&self, parent: Node, word: WordId, child: Node) -> Node {
        let phrases = &mut self.seen().phrases;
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
        // This is asked of every word, and one without a value all but always keeps some translation.
        if !self.seen().phrases.contains_key(&node) {
            return self.table.phrases.has_entries(node);
        }
        let mut entries = Entries::default();
        self.read(node, &mut entries);
        entries.len() > 0
    }

    fn read(&self, node: Node, entries: &mut Entries) {
        let PhraseTable { source_words, target_words, phrases, .. } = &self.table;
        phrases.read(node, entries);
        let Seen { phrases, targets } = &mut *self.seen();
        let source = Vec::from_iter(phrases.get(&node).into_iter().flatten().map(|&id| text(source_words, id)));
        let mut bears = |&id: &WordId| {
            let known = targets.get_mut(id as usize);
            known.is_some_and(|known| *known.get_or_insert_with(|| bears_on_values(target_words.word(id))))
        };
        let is_sound = Vec::from_iter(entries.iter().map(|entry| {
            source.is_empty() && !entry.target.iter().any(&mut bears)
                || keeps_values(&source, &Vec::from_iter(entry.target.iter().map(|&id| text(target_words, id))))
        }));
        if is_sound.contains(&false) {
            let all = std::mem::take(entries);
            all.iter().zip(is_sound).filter(|it| it.1).for_each(|(entry, _)| entries.push(entry));
        }
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        self.table.phrases.save(writer)
    }

    fn evict_beyond(&self, bytes: usize) {
        self.table.phrases.evict_beyond(bytes);
    }
}
