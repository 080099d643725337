//! The search graph: the monotone path, and one more for each match (Crego and Mariño 2006, section 3.2).

use foldhash::HashMap;

use super::{Match, Patterns};
use crate::error::Result;
use crate::learn::tags::check_count;
use crate::reorder::lattice::{Edge, Graph, Lattice};

impl Patterns {
    /// The orders that the patterns allow for a sentence, given a tag for each word. Every path has each word once.
    ///
    /// At most 32 matches start at one word, so the graph has at most 513 arcs a word.
    pub fn graph(&self, words: &[impl AsRef<str>], tags: &[impl AsRef<str>]) -> Result<Lattice> {
        check_count(tags.len(), words.len())?;
        let tags: Vec<_> = tags.iter().map(|tag| self.spell(tag.as_ref())).collect();
        let words: Vec<_> = words.iter().map(|word| word.as_ref().to_owned()).collect();
        words.iter().try_for_each(|word| Lattice::check_arc(word, 0.0))?;
        Ok(Lattice { graph: graph(words.len(), self.matches(&tags)), words })
    }
}

/// The graph of `length` words with `matches`. Paths that start alike share their first edges, and nodes are
/// numbered by the words read so far, which keeps every edge short.
pub(crate) fn graph<'a>(length: usize, matches: impl IntoIterator<Item = Match<'a>>) -> Graph {
    let edge = |from, to, position: usize| Edge { from, to, position: position as u32, score: 0.0 };
    let mut edges: Vec<_> = (0..length).map(|word| edge(word as u32, word as u32 + 1, word)).collect();
    let mut depths: Vec<_> = (0..=length).collect();
    let mut targets = HashMap::default();
    for found in matches {
        let Some(moved) = found.moved() else { continue };
        let mut node = moved.start as u32;
        for (place, position) in found.span().zip(found.positions()).filter(|(place, _)| moved.contains(place)) {
            let is_last = place + 1 == moved.end;
            node = *targets.entry((node, position, is_last)).or_insert_with(|| {
                let to = if is_last { place + 1 } else { depths.len() } as u32;
                depths.extend((!is_last).then_some(place + 1));
                edges.push(edge(node, to, position));
                to
            });
        }
    }
    let mut nodes: Vec<_> = (0..depths.len()).collect();
    nodes.sort_by_key(|&node| depths[node]);
    let mut ranks = vec![0; nodes.len()];
    (0..).zip(nodes).for_each(|(rank, node)| ranks[node] = rank);
    edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (ranks[edge.from as usize], ranks[edge.to as usize]));
    Graph::indexed(edges)
}
