//! A trie in which every n-gram has its suffix, as packing and pruning need. Making one checks every node, so its
//! users may trust it even if it came from a damaged file.

use super::state::{Shape, damaged};
use super::trie::{self, Node, Trie, VACANT};
use crate::error::Result;
use crate::job::Job;
use crate::store::Array;
use crate::text::WordId;

/// Nodes are numbered by length, and word `i` is node `i + 1`.
pub(super) struct ClosedTrie {
    nodes: Array<Node>,
    order_ends: Vec<u32>,
    /// Each n-gram without its first word.
    suffixes: Array<u32>,
    counts: Vec<u64>,
}

impl ClosedTrie {
    pub const ROOT: usize = 0;

    /// Nothing if some suffix is missing.
    pub fn if_closed(shape: &Shape, trie: &Trie) -> Result<Option<Self>> {
        let (nodes, order_ends) = (trie.nodes.clone(), shape.order_ends.clone());
        if !is_laid_out(&nodes, &order_ends) {
            return Err(damaged());
        }
        let mut closed = Self { nodes, order_ends, suffixes: Vec::new().into(), counts: Vec::new() };
        let (mut suffixes, mut is_closed) = (vec![0; closed.len()], true);
        for length in 1..closed.order() {
            for context in closed.of_length(length) {
                for node in closed.children(context) {
                    let (word, shorter) = (closed.word(node), suffixes[context] as usize);
                    // Of two children with one word, only one can be found.
                    if trie::child(&closed.nodes, context, word) != Some(node) {
                        return Err(damaged());
                    }
                    let suffix = match shorter {
                        Self::ROOT => Some(word as usize + 1),
                        _ => trie::child(&closed.nodes, shorter, word),
                    };
                    is_closed &= suffix.is_some();
                    suffixes[node] = suffix.unwrap_or(Self::ROOT) as u32;
                }
            }
        }
        closed.counts = (1..=closed.order()).map(|length| closed.of_length(length).count() as u64).collect();
        Ok(is_closed.then_some(Self { suffixes: suffixes.into(), ..closed }))
    }

    pub fn order(&self) -> usize {
        self.order_ends.len() - 1
    }

    /// The n-grams of each order, from 1.
    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// The nodes, vacant ones included.
    pub fn len(&self) -> usize {
        self.end_of_length(self.order())
    }

    pub fn end_of_length(&self, length: usize) -> usize {
        self.order_ends[length] as usize
    }

    /// The n-grams of `length` words, which are at least one.
    pub fn of_length(&self, length: usize) -> impl Iterator<Item = usize> + Clone {
        (self.end_of_length(length - 1)..self.end_of_length(length)).filter(|&node| self.word(node) != VACANT)
    }

    /// The same for a pass that reads only these n-grams and their children, and so can give back the pages of a file.
    pub fn scan(&self, length: usize) -> impl Iterator<Item = usize> {
        const RESIDENT: usize = 1 << 16;
        let nodes = self.end_of_length(length - 1)..self.end_of_length(length);
        let nodes = nodes.inspect(|node| {
            if node.is_multiple_of(RESIDENT) {
                self.evict();
            }
        });
        nodes.filter(|&node| self.word(node) != VACANT)
    }

    /// Gives back the memory of what has been read from a file.
    pub fn evict(&self) {
        self.nodes.evict();
        self.suffixes.evict();
    }

    /// The same trie with its own numbers in a temporary file, if they are many.
    pub fn spooled(self, job: &Job) -> Result<Self> {
        self.evict();
        Ok(Self { suffixes: Array::spooled(&self.suffixes, job)?, ..self })
    }

    /// The n-grams whose context is `node`.
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        trie::children(&self.nodes, node).filter(|&child| self.word(child) != VACANT)
    }

    pub fn suffix(&self, node: usize) -> usize {
        self.suffixes[node] as usize
    }

    /// The n-gram's last word.
    pub fn word(&self, node: usize) -> WordId {
        self.nodes[node].word
    }

    pub fn log_prob(&self, node: usize) -> f32 {
        self.nodes[node].log_prob
    }

    pub fn backoff(&self, node: usize) -> f32 {
        self.nodes[node].backoff
    }

    /// Whether the n-gram matters to the next word.
    pub fn is_state(&self, node: usize) -> bool {
        self.nodes[node].matters(&self.nodes[node + 1])
    }
}

/// Whether `nodes` are as the builder leaves them, as far as indexing by them and computing with them goes.
fn is_laid_out(nodes: &[Node], order_ends: &[u32]) -> bool {
    let &[1, words_end, ..] = order_ends else { return false };
    let &[.., contexts_end, end] = order_ends else { return false };
    let is_sound = |(index, pair): (u32, &[Node])| {
        let (node, is_vacant) = (pair[0], pair[0].word == VACANT);
        let word_is_sound =
            if index < words_end { node.word == index - 1 } else { is_vacant || node.word < words_end - 1 };
        let may_matter = !is_vacant && index < contexts_end;
        word_is_sound
            && node.log_prob.is_finite()
            && node.backoff.is_finite()
            && (may_matter || !node.matters(&pair[1]))
    };
    order_ends.is_sorted()
        && nodes.len() == end as usize + 1
        && nodes.is_sorted_by_key(|node| node.children)
        && nodes[0].children == 1
        && order_ends.windows(2).all(|ends| nodes[ends[0] as usize].children == ends[1])
        && (1..).zip(nodes[1..].windows(2)).all(is_sound)
}
