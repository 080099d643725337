//! Streaming a phrase table into a draft, in the layout that `trie` describes.

use std::sync::Arc;

use super::trie::{self, Shape, Trie};
use super::{Entry, MAX_PHRASE_WORDS, PhraseSource};
use crate::error::{Error, Result};
use crate::store::{Spool, Writer};
use crate::text::WordId;

/// A node whose children are still being written.
#[derive(Default)]
struct Open {
    entries_at: u64,
    entry_count: u32,
    words: Vec<WordId>,
    offsets: Vec<[u32; 2]>,
}

/// It holds only the current source phrase's entries, and the nodes on the path to it.
pub(crate) struct TableWriter {
    writer: Writer,
    /// For each unit model, the number of scores before its pointer, and its sequences.
    units: Vec<(usize, Spool<u32>)>,
    shape: Shape,
    written: u64,
    source: Vec<WordId>,
    /// The root, and a node for each word of `source`.
    open: Vec<Open>,
    scores: Vec<f32>,
    starts: Vec<u32>,
    tails: Vec<u32>,
}

fn halves(offset: u64) -> [u32; 2] {
    [offset as u32, (offset >> 32) as u32]
}

impl TableWriter {
    /// A table whose entries have so many `columns`. `unit_columns` is as for `PhraseTable::load`.
    pub fn new(mut writer: Writer, columns: usize, unit_columns: &[usize]) -> Result<Self> {
        writer.begin(trie::DATA)?;
        Ok(Self {
            units: unit_columns.iter().map(|&column| (column, writer.spool())).collect(),
            writer,
            shape: Shape { width: (columns + unit_columns.len()) as u32, ..Shape::default() },
            written: 0,
            source: Vec::new(),
            open: vec![Open::default()],
            scores: Vec::new(),
            starts: Vec::new(),
            tails: Vec::new(),
        })
    }

    /// Adds a pair. Sources come in lexicographic order of their word ids, a prefix first.
    pub fn push(&mut self, source: &[WordId], entry: Entry<'_>) -> Result<()> {
        let Entry { target, scores, links, .. } = entry;
        if source.len().max(target.len()) > MAX_PHRASE_WORDS {
            return Err(Error::limit(format!("a phrase has more than {MAX_PHRASE_WORDS} words"), "leave it out"));
        }
        if source.is_empty()
            || source < &self.source[..]
            || scores.len() + self.units.len() != self.shape.width as usize
        {
            return Err(Error::internal("a phrase pair is out of order or has the wrong number of scores"));
        }
        if source != self.source {
            let shared = self.source.iter().zip(source).take_while(|(old, new)| old == new).count();
            self.close_down_to(shared)?;
            self.source.extend(&source[shared..]);
            self.open.resize_with(source.len() + 1, Open::default);
            self.shape.sources += 1;
        }
        self.shape.entries += 1;
        let mut next = 0;
        for (model, (column, sequences)) in self.units.iter_mut().enumerate() {
            let too_many = |_| Error::limit("the table's pairs have over 4 billion tokens", "keep fewer pairs");
            self.scores.extend(&scores[std::mem::replace(&mut next, *column)..*column]);
            self.scores.push(f32::from_bits(sequences.len().try_into().map_err(too_many)?));
            let tokens = entry.tokens(model);
            sequences.extend([tokens.len() as u32])?;
            sequences.append(tokens)?;
        }
        self.scores.extend(&scores[next..]);
        self.starts.push(self.tails.len() as u32);
        self.tails.push(target.len() as u32 | (links.len() as u32) << 16);
        self.tails.extend(target);
        let pack = |pair: &[[u8; 2]]| pair.as_flattened().iter().rev().fold(0, |bits, &at| bits << 8 | u32::from(at));
        self.tails.extend(links.chunks(2).map(pack));
        Ok(())
    }

    /// Ends the table. It lives in a file without a name until a model is written.
    pub fn finish(mut self) -> Result<Arc<dyn PhraseSource>> {
        self.close_down_to(0)?;
        self.shape.root = self.write_node()?;
        self.writer.value(trie::SHAPE, &self.shape)?;
        let unit_columns = Vec::from_iter(self.units.iter().map(|(column, _)| *column));
        for (model, (_, sequences)) in self.units.into_iter().enumerate() {
            self.writer.large_array(&trie::sequences_section(model), &sequences.finish()?)?;
        }
        Ok(Arc::new(Trie::load(&self.writer.finish_as_draft()?, &unit_columns)?))
    }

    /// Writes the pending entries, and the nodes past the first `words` words of the current source.
    fn close_down_to(&mut self, words: usize) -> Result<()> {
        let node = &mut self.open[self.source.len()];
        (node.entries_at, node.entry_count) = (self.written, self.starts.len() as u32);
        self.writer.append(&self.scores)?;
        self.writer.append(&self.starts)?;
        self.writer.append(&self.tails)?;
        self.written += (self.scores.len() + self.starts.len() + self.tails.len()) as u64;
        self.scores.clear();
        self.starts.clear();
        self.tails.clear();
        while self.source.len() > words {
            let at = self.write_node()?;
            let parent = &mut self.open[self.source.len() - 1];
            parent.words.extend(self.source.pop());
            parent.offsets.push(halves(at));
        }
        Ok(())
    }

    /// Writes the deepest open node, and returns its offset.
    fn write_node(&mut self) -> Result<u64> {
        let node = self.open.pop().expect("the root is written last");
        let [low, high] = halves(node.entries_at);
        self.writer.append(&[low, high, node.entry_count, node.words.len() as u32])?;
        self.writer.append(&node.words)?;
        self.writer.append(&node.offsets)?;
        let at = self.written;
        self.written += 4 + 3 * node.words.len() as u64;
        Ok(at)
    }
}
