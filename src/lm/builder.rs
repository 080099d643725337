//! Laying out a model's trie from its n-grams.

use hashbrown::HashMap;

use super::state::{Shape, State, too_large};
use super::trie::{self, Node, SCANNED, Trie, VACANT};
use crate::error::Result;
use crate::store::Array;
use crate::text::WordId;

/// An n-gram, as the index of its context in the order below and its last word.
#[derive(Clone, Copy)]
struct Entry {
    context: u32,
    word: WordId,
    /// NaN for a context that was never given as an n-gram; it gets its backed-off probability.
    log_prob: f32,
    backoff: f32,
}

/// Collects n-grams in any order, with natural logs.
pub(crate) struct Builder {
    /// Unigram `i` is word `i`.
    orders: Vec<Vec<Entry>>,
    /// For each order, entries by context and word. Only [`add`](Self::add) uses it.
    index: Vec<HashMap<(u32, WordId), u32>>,
    /// The last context that `add` resolved, as words and entries; files tend to repeat it.
    recent: Vec<(WordId, u32)>,
    interpolates: bool,
}

impl Builder {
    pub fn new(order: usize) -> Self {
        Self {
            orders: vec![Vec::new(); order],
            index: vec![HashMap::new(); order],
            recent: Vec::new(),
            interpolates: false,
        }
    }

    /// For a model with so many n-grams of each order. In place of its log probability, an n-gram above the unigrams
    /// is pushed with what it has beyond its backed-off probability.
    pub(super) fn interpolating(counts: &[u64]) -> Result<Self> {
        u32::try_from(counts.iter().sum::<u64>()).map_err(|_| too_large())?;
        let orders = counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        Ok(Self { orders, interpolates: true, ..Self::new(counts.len()) })
    }

    /// Adds a new n-gram of `order` words, whose context has the index `context` among those pushed for the order
    /// below. Unigrams have context 0 and come in id order. A builder is filled by this or by `add`, not both.
    pub fn push(&mut self, order: usize, context: u32, word: WordId, log_prob: f32, backoff: f32) -> u32 {
        let entries = &mut self.orders[order - 1];
        entries.push(Entry { context, word, log_prob, backoff });
        entries.len() as u32 - 1
    }

    /// Makes room for `count` n-grams of `order` words.
    pub fn reserve(&mut self, order: usize, count: usize) {
        self.orders[order - 1].reserve_exact(count);
    }

    /// Sets the back-off of an n-gram that was pushed.
    pub fn set_backoff(&mut self, order: usize, index: u32, backoff: f32) {
        self.orders[order - 1][index as usize].backoff = backoff;
    }

    /// Adds an n-gram by its words, with any contexts that are missing. If it was given before, this returns
    /// false and the later values hold.
    pub fn add(&mut self, ngram: &[WordId], log_prob: f32, backoff: f32) -> bool {
        let shared = self.recent.iter().zip(ngram).take_while(|((recent, _), word)| recent == *word).count();
        self.recent.truncate(shared);
        for (depth, &word) in ngram.iter().enumerate().skip(shared) {
            let entry = match self.recent.last() {
                None => {
                    while self.orders[0].len() <= word as usize {
                        self.push(1, 0, self.orders[0].len() as WordId, f32::NAN, 0.0);
                    }
                    word
                }
                Some(&(_, context)) => *self.index[depth].entry((context, word)).or_insert_with(|| {
                    self.orders[depth].push(Entry { context, word, log_prob: f32::NAN, backoff: 0.0 });
                    self.orders[depth].len() as u32 - 1
                }),
            };
            self.recent.push((word, entry));
        }
        let entry = &mut self.orders[ngram.len() - 1][self.recent[ngram.len() - 1].1 as usize];
        let new = entry.log_prob.is_nan();
        (entry.log_prob, entry.backoff) = (log_prob, backoff);
        new
    }

    pub(super) fn into_trie(self) -> Result<(Shape, Trie)> {
        let Self { orders, index, interpolates, .. } = self;
        drop(index);
        let counts = orders.iter().map(|entries| entries.len() as u64).collect();
        let room = 2 + slots(orders.iter().map(Vec::len).sum());
        u32::try_from(room).map_err(|_| too_large())?;
        let mut order_ends = vec![1];
        let nodes = Array::in_huge_pages(room, |nodes| lay_out(nodes, orders, &mut order_ends, interpolates));
        let nodes = nodes.map_err(|_| too_large())?;
        Ok((Shape { order_ends, counts }, Trie { nodes }))
    }
}

/// The room that `count` children take. Split among several parents, they take no more.
fn slots(count: usize) -> usize {
    if count <= SCANNED { count } else { count + count / 4 }
}

/// Writes one order after another, so that each one's entries are freed before the next one's pages are touched.
/// Returns the number of nodes.
fn lay_out(nodes: &mut [Node], orders: Vec<Vec<Entry>>, order_ends: &mut Vec<u32>, interpolates: bool) -> usize {
    let (order, vacant) = (orders.len(), Node { word: VACANT, log_prob: 0.0, backoff: 0.0, suffix: 0, children: 0 });
    nodes[0] = vacant;
    // The node of each entry of the order below.
    let mut places = vec![0u32];
    let mut parents = 0..1;
    for (depth, entries) in orders.into_iter().enumerate() {
        for entry in &entries {
            nodes[places[entry.context as usize] as usize].children += 1;
        }
        let mut end = parents.end;
        for parent in &mut nodes[parents.clone()] {
            let count = std::mem::replace(&mut parent.children, end as u32) as usize;
            end += if depth == 0 { count } else { slots(count) };
        }
        nodes[parents.end..=end].fill(vacant);
        for (index, entry) in entries.iter().enumerate() {
            let parent = places[entry.context as usize] as usize;
            let slots_end = if parent + 1 == parents.end { end } else { nodes[parent + 1].children as usize };
            let slots = nodes[parent].children as usize..slots_end;
            let backoff = if depth + 1 == order { 0.0 } else { entry.backoff };
            // Until the suffixes are linked, that field holds the entry's index.
            let node = Node { word: entry.word, log_prob: entry.log_prob, backoff, suffix: index as u32, children: 0 };
            if depth == 0 { nodes[slots.start + index] = node } else { insert(&mut nodes[slots], node) }
        }
        parents = parents.end..end;
        order_ends.push(end as u32);
        places = vec![0; entries.len()];
        for (place, node) in (parents.start..).zip(&mut nodes[parents.clone()]).filter(|(_, n)| n.word != VACANT) {
            places[std::mem::take(&mut node.suffix) as usize] = place as u32;
        }
    }
    let nodes = &mut nodes[..=parents.end];
    nodes[parents.start..].iter_mut().for_each(|node| node.children = parents.end as u32);
    link_suffixes(nodes, parents.start, interpolates);
    nodes.len()
}

/// Places a child as `trie::child` expects. The layout does not depend on the order of insertion.
fn insert(slots: &mut [Node], mut node: Node) {
    let mut slot = if slots.len() <= SCANNED { 0 } else { trie::home(node.word, slots.len()) };
    while node.word != VACANT {
        if slots[slot].word.wrapping_add(1) < node.word + 1 {
            std::mem::swap(&mut slots[slot], &mut node);
        }
        slot = if slot + 1 == slots.len() { 0 } else { slot + 1 };
    }
}

/// Links each n-gram to its suffix's state. A query from a parent's suffix meets only shorter n-grams, which are
/// linked already.
fn link_suffixes(nodes: &mut [Node], parents_end: usize, interpolates: bool) {
    for parent in 1..parents_end {
        let Node { suffix, backoff, .. } = nodes[parent];
        for child in trie::children(nodes, parent) {
            if nodes[child].word != VACANT {
                let (log_prob, state) = trie::step(nodes, State(suffix), nodes[child].word);
                nodes[child].suffix = state.0;
                if interpolates {
                    nodes[child].log_prob = (nodes[child].log_prob + (backoff + log_prob).exp()).ln().min(0.0);
                } else if nodes[child].log_prob.is_nan() {
                    nodes[child].log_prob = backoff + log_prob;
                }
            }
        }
    }
}
