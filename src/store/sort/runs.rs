//! Runs of sorted records, and merging them.
//!
//! A run is blocks of whole records. Each record is the length that it shares with the one before, the length of its
//! rest, the number of times that it came, and that rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use super::batch::key;
use crate::error::{Error, Result};
use crate::store::{Block, Blocks, varint};

pub(super) type Run = Vec<Block>;

/// Takes records in order.
#[derive(Default)]
pub(super) struct RunWriter {
    pub bytes: Vec<u8>,
    last: Vec<u8>,
}

impl RunWriter {
    #[inline]
    pub fn push(&mut self, record: &[u8], repeats: u32) {
        let shared = record.iter().zip(&self.last).take_while(|(a, b)| a == b).count();
        let rest = &record[shared..];
        [shared as u32, rest.len() as u32, repeats].into_iter().for_each(|it| varint::push(&mut self.bytes, it));
        self.bytes.extend_from_slice(rest);
        self.last.truncate(shared);
        self.last.extend_from_slice(rest);
    }
}

/// Takes records in order, for a sorter on another machine. Its bytes are a run's blocks, each after its length.
#[derive(Default)]
pub(crate) struct Parcel {
    writer: RunWriter,
    bytes: Vec<u8>,
}

impl Parcel {
    const BLOCK: usize = 1 << 14;

    pub fn push(&mut self, record: &[u8], repeats: u32) {
        if self.writer.bytes.len() >= Self::BLOCK {
            self.end_block();
        }
        self.writer.push(record, repeats);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.end_block();
        self.bytes
    }

    fn end_block(&mut self) {
        varint::push(&mut self.bytes, self.writer.bytes.len() as u32);
        self.bytes.append(&mut self.writer.bytes);
    }

    /// The run that a parcel's `bytes` are.
    pub(super) fn unpack(mut bytes: &[u8], blocks: &Blocks) -> Result<Run> {
        let mut run = Run::new();
        while !bytes.is_empty() {
            let length = varint::take(&mut bytes) as usize;
            let block = bytes.split_off(..length).ok_or_else(|| Error::internal("sorted records arrived damaged"))?;
            run.push(blocks.put(block)?);
        }
        Ok(run)
    }
}

/// Records in bytewise order.
pub(crate) struct Sorted {
    blocks: Arc<Blocks>,
    readers: Vec<Reader>,
    /// Once reading has begun, the current record of each unfinished run. The least is the one last given out.
    heads: Option<BinaryHeap<Reverse<Head>>>,
    /// The times that [`next`](Self::next) has yet to give that one.
    repeats: u32,
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Head {
    key: u64,
    record: Vec<u8>,
    run: u32,
    repeats: u32,
}

impl Sorted {
    pub(super) fn new(blocks: Arc<Blocks>, runs: Vec<Run>) -> Self {
        let reader = |run: Run| Reader { unread: run.into_iter(), block: Vec::new(), used: 0 };
        Self { blocks, readers: runs.into_iter().map(reader).collect(), heads: None, repeats: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.readers.is_empty()
    }

    /// Each record as often as it came.
    pub fn next(&mut self) -> Result<Option<&[u8]>> {
        if self.repeats == 0 {
            self.repeats = self.next_counted()?.map_or(1, |(_, repeats)| repeats);
        }
        self.repeats -= 1;
        Ok(self.current().map(|(record, _)| record))
    }

    /// The next record, which stands for so many. How equal records are grouped depends on the memory and the threads.
    #[inline]
    pub fn next_counted(&mut self) -> Result<Option<(&[u8], u32)>> {
        match &mut self.heads {
            None => self.start()?,
            Some(heads) => {
                if let Some(mut least) = heads.peek_mut()
                    && !self.readers[least.0.run as usize].read(&self.blocks, &mut least.0)?
                {
                    PeekMut::pop(least);
                }
            }
        }
        Ok(self.current())
    }

    /// What [`next_counted`](Self::next_counted) gave last.
    pub fn current(&self) -> Option<(&[u8], u32)> {
        self.heads.as_ref()?.peek().map(|Reverse(head)| (&head.record[..], head.repeats))
    }

    fn start(&mut self) -> Result<()> {
        let heads = self.heads.insert(BinaryHeap::new());
        for (run, reader) in (0..).zip(&mut self.readers) {
            let mut head = Head { run, ..Head::default() };
            if reader.read(&self.blocks, &mut head)? {
                heads.push(Reverse(head));
            }
        }
        Ok(())
    }
}

struct Reader {
    unread: std::vec::IntoIter<Block>,
    block: Vec<u8>,
    used: usize,
}

impl Reader {
    /// Moves `head` on to the run's next record, and tells whether there is one.
    #[inline]
    fn read(&mut self, blocks: &Blocks, head: &mut Head) -> Result<bool> {
        while self.used == self.block.len() {
            (self.block, self.used) = (Vec::new(), 0);
            let Some(block) = self.unread.next() else { return Ok(false) };
            self.block = blocks.get(&block)?.into_owned();
        }
        let mut rest = &self.block[self.used..];
        let (shared, length) = (varint::take(&mut rest) as usize, varint::take(&mut rest) as usize);
        head.repeats = varint::take(&mut rest);
        head.record.truncate(shared);
        head.record.extend_from_slice(&rest[..length]);
        head.key = key(&head.record);
        self.used = self.block.len() - rest.len() + length;
        Ok(true)
    }
}
