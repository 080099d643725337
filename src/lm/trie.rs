//! The store that models are built in, and that format 1 keeps: a trie of plain floats.
//!
//! N-grams form a trie, first word first, laid out one order after another. A state is the number of its node, and
//! node 0 is the root. A node's children lie side by side, so the many queries that a decoder makes from one state
//! share cache lines.

use std::ops::Range;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::state::State;
use crate::error::Result;
use crate::store::{Array, Container, Writer};
use crate::text::WordId;

/// The word of a slot that holds no n-gram.
pub(super) const VACANT: WordId = WordId::MAX;
/// Up to this many children are packed and scanned; more are hashed.
pub(super) const SCANNED: usize = 4;

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Node {
    pub word: WordId,
    pub log_prob: f32,
    pub backoff: f32,
    /// The state of this n-gram without its first word; always an earlier node.
    pub suffix: u32,
    /// The children end where the next node's begin.
    pub children: u32,
}

impl Node {
    /// Whether the n-gram is a state: it changes the score of some word after it. `next` is the node after this one.
    #[inline(always)]
    pub fn matters(&self, next: &Self) -> bool {
        self.children != next.children || self.backoff != 0.0
    }
}

#[derive(Clone)]
pub(super) struct Trie {
    /// The root, the unigrams in id order, each higher order, and one node that ends the last one's children.
    pub nodes: Array<Node>,
}

/// The slot where the search for `word` starts among `slots` hashed children.
#[inline(always)]
pub(super) fn home(word: WordId, slots: usize) -> usize {
    ((u64::from(word.wrapping_mul(0x9e37_79b1)) * slots as u64) >> 32) as usize
}

#[inline(always)]
pub(super) fn children(nodes: &[Node], node: usize) -> Range<usize> {
    match nodes.get(node..node + 2) {
        Some([node, next]) => node.children as usize..next.children as usize,
        _ => 0..0,
    }
}

/// The child of `node` for `word`. Hashed children are placed so that larger words come first on every probe
/// sequence, which ends a failing search as soon as a successful one.
#[inline(always)]
pub(super) fn child(nodes: &[Node], node: usize, word: WordId) -> Option<usize> {
    let range = children(nodes, node);
    let first = range.start;
    let slots = nodes.get(range)?;
    if slots.len() <= SCANNED {
        return slots.iter().position(|slot| slot.word == word).map(|slot| first + slot);
    }
    let mut slot = home(word, slots.len());
    for _ in 0..slots.len() {
        // Adding 1 makes a vacant slot the smallest.
        let found = slots[slot].word;
        if found.wrapping_add(1) <= word.wrapping_add(1) {
            return (found == word).then_some(first + slot);
        }
        slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
    }
    None
}

/// The log probability of `word` after `state`, and the state after it.
#[inline(always)]
pub(super) fn step(nodes: &[Node], state: State, word: WordId) -> (f32, State) {
    try_step(nodes, state, word).unwrap_or((0.0, State::EMPTY))
}

/// The same, or nothing if a node is missing.
#[inline(always)]
fn try_step(nodes: &[Node], state: State, word: WordId) -> Option<(f32, State)> {
    let mut context = state.0 as usize;
    let mut backoff = 0.0;
    let found = loop {
        if context == 0 {
            break word as usize + 1;
        }
        if let Some(found) = child(nodes, context, word) {
            break found;
        }
        // Only a damaged file lacks the node, or has a suffix that would not end this loop.
        let node = nodes.get(context).filter(|node| (node.suffix as usize) < context)?;
        backoff += node.backoff;
        context = node.suffix as usize;
    };
    let Some([node, next]) = nodes.get(found..found + 2) else { return None };
    Some((backoff + node.log_prob, State(if node.matters(next) { found as u32 } else { node.suffix })))
}

impl Trie {
    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Ok(Self { nodes: container.array(&format!("{name}.nodes"))? })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(&format!("{name}.nodes"), &self.nodes).inspect(|()| self.nodes.evict())
    }

    #[inline(always)]
    pub fn step(&self, state: State, word: WordId) -> (f32, State) {
        step(&self.nodes, state, word)
    }

    #[inline]
    pub fn continues(&self, state: State, word: WordId) -> bool {
        child(&self.nodes, state.0 as usize, word).is_some()
    }

    pub fn each_ngram(&self, order: usize, visit: &mut impl FnMut(&[WordId], f32, f32) -> Result<()>) -> Result<()> {
        self.descend(0, &mut Vec::new(), order, visit)
    }

    fn descend(
        &self,
        parent: usize,
        ngram: &mut Vec<WordId>,
        order: usize,
        visit: &mut impl FnMut(&[WordId], f32, f32) -> Result<()>,
    ) -> Result<()> {
        let range = children(&self.nodes, parent);
        for (index, node) in (range.start..).zip(self.nodes.get(range).unwrap_or_default()) {
            if node.word != VACANT {
                ngram.push(node.word);
                if ngram.len() == order {
                    visit(ngram, node.log_prob, node.backoff)?;
                } else {
                    self.descend(index, ngram, order, visit)?;
                }
                ngram.pop();
            }
        }
        Ok(())
    }
}
