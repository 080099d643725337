//! Format 1's table, which is also the draft that new tables are streamed into.
//!
//! It is a trie over source words in one array of `u32`, with each node written after its children:
//!
//! - a node is the offset of its entries, their number, the number of children, the children's words in rising
//!   order, and the children's offsets; an offset takes two numbers, the low half first;
//! - entries are every entry's row of `f32`, then where each one's tail starts, then the tails;
//! - a tail is the numbers of target words and links (16 bits each), the words, and the links as pairs of bytes.
//!
//! Among a row's scores, each unit model has a pointer into an array of its own, which holds sequences of tokens, each
//! after its length.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use zerocopy::IntoBytes;

use super::entries::push_tokens;
use super::source::{Extent, Visitor};
use super::{Entries, GAP, Node, PhraseSource};
use crate::error::Result;
use crate::lm::UNKNOWN;
use crate::store::{Array, Container, Writer};
use crate::text::WordId;

pub(super) const DATA: &str = "phrases.trie";
pub(super) const SHAPE: &str = "phrases.shape";

/// A listing gives back its pages each time that it has gone through this many entries.
const RESIDENT: usize = 1 << 16;
/// A shelf has this many numbers, or as few more as make up whole first words.
const SHELF: u64 = 1 << 20;

pub(super) fn sequences_section(model: usize) -> String {
    format!("units{model}.sequences")
}

/// Frozen.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Shape {
    pub root: u64,
    /// The numbers in a row, pointers included.
    pub width: u32,
    pub sources: u64,
    pub entries: u64,
}

pub(super) struct Trie {
    data: Array<u32>,
    shape: Shape,
    /// For each unit model, its pointer's place in a row, and its sequences.
    units: Vec<(usize, Array<u32>)>,
}

fn offset([low, high]: [u32; 2]) -> u64 {
    u64::from(low) | u64::from(high) << 32
}

impl Trie {
    pub fn load(container: &Container, unit_columns: &[usize]) -> Result<Self> {
        let shape: Shape = container.value(SHAPE)?;
        let mut units = Vec::new();
        for (model, scores_before) in unit_columns.iter().enumerate() {
            if scores_before + model >= shape.width as usize {
                return Err(container.damaged(SHAPE));
            }
            units.push((scores_before + model, container.array(&sequences_section(model))?));
        }
        Ok(Self { data: container.array(DATA)?, shape, units })
    }

    fn evict(&self) {
        self.data.evict();
        self.units.iter().for_each(|(_, sequences)| sequences.evict());
    }

    fn from(&self, offset: u64) -> Option<&[u32]> {
        self.data.get(usize::try_from(offset).ok()?..)
    }

    fn branches(&self, node: Node) -> Option<(&[WordId], &[[u32; 2]])> {
        let (&[.., count], rest) = self.from(node.0)?.split_first_chunk::<4>()?;
        let (words, rest) = rest.split_at_checked(count as usize)?;
        Some((words, rest.get(..2 * words.len())?.as_chunks().0))
    }

    /// The rows of `node`'s entries, where their tails start, and all that follows.
    fn entries(&self, node: Node) -> Option<[&[u32]; 3]> {
        let &[low, high, count] = self.from(node.0)?.first_chunk()?;
        let numbers = (count as usize).checked_mul(self.shape.width as usize)?;
        let (rows, rest) = self.from(offset([low, high]))?.split_at_checked(numbers)?;
        let (starts, tails) = rest.split_at_checked(count as usize)?;
        Some([rows, starts, tails])
    }
}

impl PhraseSource for Trie {
    fn extent(&self) -> Extent {
        let Shape { width, sources, entries, .. } = self.shape;
        Extent { columns: width as usize - self.units.len(), sources, entries }
    }

    fn root(&self) -> Node {
        Node(self.shape.root)
    }

    fn child(&self, node: Node, word: WordId) -> Option<Node> {
        let (words, offsets) = self.branches(node)?;
        Some(Node(offset(offsets[words.binary_search(&word).ok()?])))
    }

    /// A gap is the last child of a node that has one.
    fn gap_child(&self, node: Node) -> Option<Node> {
        let (words, offsets) = self.branches(node)?;
        (*words.last()? == GAP).then(|| Node(offset(offsets[words.len() - 1])))
    }

    fn has_entries(&self, node: Node) -> bool {
        self.entries(node).is_some_and(|[_, starts, _]| !starts.is_empty())
    }

    fn read(&self, node: Node, entries: &mut Entries) {
        entries.clear();
        let ([rows, starts, tails], width) = (self.entries(node).unwrap_or_default(), self.shape.width as usize);
        for (index, &start) in starts.iter().enumerate() {
            let (row, mut next) = (&rows[index * width..][..width], 0);
            for (place, sequences) in &self.units {
                entries.scores.extend(row[next..*place].iter().copied().map(f32::from_bits));
                let sequence = sequences.get(row[*place] as usize..).and_then(<[u32]>::split_first);
                let tokens = sequence.and_then(|(&length, rest)| rest.get(..length as usize));
                push_tokens(&mut entries.units, tokens.unwrap_or(&[UNKNOWN]).iter().copied());
                next = place + 1;
            }
            entries.scores.extend(row[next..].iter().copied().map(f32::from_bits));
            let (&lengths, tail) = tails.get(start as usize..).and_then(<[u32]>::split_first).unwrap_or((&0, &[]));
            let (target, links) = tail.split_at_checked(lengths as usize & 0xffff).unwrap_or_default();
            entries.targets.extend_from_slice(target);
            let links = links.as_bytes().as_chunks().0.get(..lengths as usize >> 16);
            entries.links.extend_from_slice(links.unwrap_or_default());
            entries.end_entry();
        }
    }

    fn list(&self, visit: Visitor<'_>) -> Result<()> {
        self.list_shelf(0..usize::MAX, visit)
    }

    /// They are ranges of the root's children.
    fn shelves(&self) -> Vec<Range<usize>> {
        let (offsets, mut shelves) = (self.branches(self.root()).unwrap_or_default().1, Vec::new());
        let (mut first, mut start) = (0, 0u64);
        for (index, end) in offsets.iter().map(|&at| offset(at)).enumerate() {
            if end >= start.saturating_add(SHELF) || index + 1 == offsets.len() {
                shelves.push(first..index + 1);
                (first, start) = (index + 1, end);
            }
        }
        shelves
    }

    fn list_shelf(&self, shelf: Range<usize>, visit: Visitor<'_>) -> Result<()> {
        let (mut source, mut entries) = (Vec::new(), Entries::default());
        // Each open node, its next child, and the offset that the rest of its subtree lies after. Holding to that
        // visits no node twice, even in a damaged file.
        let firsts = self.branches(self.root()).unwrap_or_default().1;
        let before = shelf.start.checked_sub(1).and_then(|before| firsts.get(before));
        let start = before.map_or(0, |&at| offset(at).saturating_add(1));
        let (mut open, mut resident) = (vec![(self.root(), shelf.start, start)], 0);
        while let Some((node, next, after)) = open.last_mut() {
            let (words, offsets) = self.branches(*node).unwrap_or_default();
            let next_child = offsets.get(*next).filter(|_| !source.is_empty() || *next < shelf.end);
            let Some(child) = next_child.map(|&at| offset(at)).filter(|at| (*after..node.0).contains(at)) else {
                open.pop();
                source.pop();
                continue;
            };
            source.push(words[*next]);
            *next += 1;
            let after = std::mem::replace(after, child + 1);
            open.push((Node(child), 0, after));
            self.read(Node(child), &mut entries);
            resident += entries.len();
            if resident >= RESIDENT {
                self.evict();
                resident = 0;
            }
            if entries.len() > 0 {
                visit(&source, &entries)?;
            }
        }
        self.evict();
        Ok(())
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(SHAPE, &self.shape)?;
        for (model, (_, sequences)) in self.units.iter().enumerate() {
            writer.large_array(&sequences_section(model), sequences)?;
        }
        writer.large_array(DATA, &self.data)
    }

    fn evict_beyond(&self, bytes: usize) {
        if size_of_val(&self.data[..]) > bytes {
            self.data.evict();
        }
    }
}
