//! Where phrases come from.

use std::ops::Range;
use std::panic::RefUnwindSafe;

use super::{Entries, GAP};
use crate::error::{Error, Result};
use crate::store::Writer;
use crate::text::WordId;

/// A source phrase, or the start of one. Its number means something only to the source that gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node(pub(super) u64);

/// What every entry of a source has.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub columns: usize,
    pub sources: u64,
    pub entries: u64,
}

/// Gets each source phrase with its translations.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&[WordId], &Entries) -> Result<()>;

/// A table of phrases or rules, in any form. Damage gives wrong or missing entries, but each has all its columns.
pub(crate) trait PhraseSource: Send + Sync + RefUnwindSafe {
    fn extent(&self) -> Extent;

    /// The empty phrase.
    fn root(&self) -> Node;

    /// The phrase that is `node`'s followed by `word`, if any source phrase starts so.
    fn child(&self, node: Node, word: WordId) -> Option<Node>;

    /// The same for a gap.
    fn gap_child(&self, node: Node) -> Option<Node> {
        self.child(node, GAP)
    }

    /// Whether `node`'s phrase has translations, and is not only the start of longer ones.
    fn has_entries(&self, node: Node) -> bool;

    /// Puts the translations of `node`'s phrase in place of what `entries` held.
    fn read(&self, node: Node, entries: &mut Entries);

    /// Visits every source phrase that has entries, in order of word ids. Some sources can only be asked.
    fn list(&self, _visit: Visitor<'_>) -> Result<()> {
        Err(Error::unsupported("the model's table cannot be listed", "start from the text that it was made of"))
    }

    /// Stretches of the listing, in order, that threads can go through apart. No two share a first word.
    fn shelves(&self) -> Vec<Range<usize>> {
        vec![Range::default()]
    }

    /// Visits the source phrases of one of the [`shelves`](Self::shelves).
    fn list_shelf(&self, _shelf: Range<usize>, visit: Visitor<'_>) -> Result<()> {
        self.list(visit)
    }

    fn save(&self, writer: &mut Writer) -> Result<()>;

    /// Gives mapped pages back to the system if they take more than `bytes`.
    fn evict_beyond(&self, _bytes: usize) {}
}
