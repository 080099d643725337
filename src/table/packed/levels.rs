//! The trie of a table that is being packed. It grows in the order of listing, which within a level is the order of its
//! nodes.

use super::head::Head;
use crate::error::Result;
use crate::job::Job;
use crate::store::{Array, BitWriter, Numbers, Offsets, Plain, Spool};
use crate::text::{RowSpool, WordId};

/// The nodes of one length on one shelf. Offsets count from their first.
#[derive(Default)]
struct Piece {
    labels: Vec<u32>,
    first_children: Vec<u64>,
    runs: Vec<u64>,
    stream: BitWriter,
}

/// The nodes of some first words and all below them, by length from 1.
#[derive(Default)]
pub(super) struct Shelf {
    pieces: Vec<Piece>,
    last: Vec<WordId>,
}

impl Shelf {
    /// Adds the nodes on the way to `source`, and gives the stream that its entries go into.
    pub fn add(&mut self, head: &Head, source: &[WordId]) -> &mut BitWriter {
        let shared = self.last.iter().zip(source).take_while(|(old, new)| old == new).count();
        self.pieces.resize_with(self.pieces.len().max(source.len() + 1), Piece::default);
        for (depth, &word) in source.iter().enumerate().skip(shared) {
            let first_child = self.pieces[depth + 1].labels.len() as u64;
            let piece = &mut self.pieces[depth];
            piece.labels.push(head.label(word).unwrap_or_default() as u32);
            piece.first_children.push(first_child);
            piece.runs.push(piece.stream.len());
        }
        source.clone_into(&mut self.last);
        &mut self.pieces[source.len() - 1].stream
    }
}

/// The nodes of one length. Offsets count from the start of their level.
struct Level {
    labels: Spool<u32>,
    first_children: Spool<u64>,
    runs: Spool<u64>,
    /// Each shelf's stream, and its number of bits.
    streams: RowSpool<u8>,
    lengths: Vec<u64>,
    bits: u64,
}

/// All levels below the root.
pub(super) struct Levels<'a> {
    levels: Vec<Level>,
    job: &'a Job,
}

/// All levels as one, with an end after the last node's offsets.
pub(super) struct Joined {
    pub nodes: u64,
    pub labels: Numbers,
    pub children: Offsets,
    pub runs: Offsets,
    pub stream: Array<u8>,
}

/// The items of each level in turn, each with the number of its level.
fn all<T: Plain>(levels: &[Array<T>]) -> impl Iterator<Item = (usize, T)> + Clone {
    levels.iter().enumerate().flat_map(|(depth, items)| items.scan().flatten().map(move |&item| (depth, item)))
}

impl<'a> Levels<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self { levels: Vec::new(), job }
    }

    pub fn append(&mut self, shelf: Shelf) -> Result<()> {
        let job = self.job;
        self.levels.resize_with(self.levels.len().max(shelf.pieces.len()), || Level {
            labels: Spool::new(job),
            first_children: Spool::new(job),
            runs: Spool::new(job),
            streams: RowSpool::new(job),
            lengths: Vec::new(),
            bits: 0,
        });
        for (depth, piece) in shelf.pieces.into_iter().enumerate() {
            let children_before = self.levels.get(depth + 1).map_or(0, |below| below.labels.len() as u64);
            let level = &mut self.levels[depth];
            level.labels.append(&piece.labels)?;
            level.first_children.extend(piece.first_children.iter().map(|child| children_before + child))?;
            level.runs.extend(piece.runs.iter().map(|run| level.bits + run))?;
            level.lengths.push(piece.stream.len());
            level.bits += piece.stream.len();
            level.streams.push(&piece.stream.finish())?;
        }
        Ok(())
    }

    pub fn joined(self) -> Result<Joined> {
        let (mut labels, mut first_children, mut runs) = (Vec::new(), Vec::new(), Vec::new());
        let (mut stream, mut tail) = (Spool::new(self.job), BitWriter::default());
        // Where each level's nodes and bits start, and where the last level's end.
        let (mut node_starts, mut bit_starts) = (vec![1], vec![0]);
        for (depth, level) in self.levels.into_iter().enumerate() {
            node_starts.push(node_starts[depth] + level.labels.len() as u64);
            bit_starts.push(bit_starts[depth] + level.bits);
            labels.push(level.labels.finish()?);
            first_children.push(level.first_children.finish()?);
            runs.push(level.runs.finish()?);
            for (bytes, length) in level.streams.finish()?.iter().zip(level.lengths) {
                tail.append(bytes, length);
                stream.append(&tail.take_whole_bytes())?;
            }
        }
        stream.append(&tail.finish())?;
        let (nodes, bits) = (node_starts[labels.len()], bit_starts[labels.len()]);
        let first_children = all(&first_children).map(|(depth, child)| node_starts[depth + 1] + child);
        let runs = all(&runs).map(|(depth, run)| bit_starts[depth] + run);
        Ok(Joined {
            nodes,
            labels: Numbers::new([0].into_iter().chain(all(&labels).map(|(_, label)| label.into()))),
            children: Offsets::new([1].into_iter().chain(first_children).chain([nodes])),
            runs: Offsets::new([0].into_iter().chain(runs).chain([bits])),
            stream: stream.finish()?,
        })
    }
}
