//! Sorting records in memory.

use rayon::prelude::*;

use crate::error::Result;
use crate::store::varint;

/// Fewer records than this are not worth sharing among threads.
const PARALLEL: usize = 1 << 14;
/// Records that agree on this many bytes are compared whole, which bounds the recursion.
const MAX_DEPTH: usize = 256;

/// Records, each after its length, in less than 4 GiB.
#[derive(Clone, Default)]
pub(super) struct Batch {
    bytes: Vec<u8>,
    records: usize,
}

impl Batch {
    pub fn is_empty(&self) -> bool {
        self.records == 0
    }

    /// The further bytes that sorting takes.
    pub fn room_to_sort(&self) -> usize {
        self.records * size_of::<Entry>()
    }

    #[inline]
    pub fn push(&mut self, record: &[u8]) {
        varint::push(&mut self.bytes, record.len() as u32);
        self.bytes.extend_from_slice(record);
        self.records += 1;
    }

    /// Visits the distinct records in order, each with its number, and forgets them. If the work `is_shared`, it uses
    /// rayon.
    pub fn drain(&mut self, is_shared: bool, mut visit: impl FnMut(&[u8], u32) -> Result<()>) -> Result<()> {
        const AHEAD: usize = 32;
        let (bytes, mut rest) = (&self.bytes[..], &self.bytes[..]);
        let mut entries = Vec::from_iter((0..self.records).map(|_| {
            let length = varint::take(&mut rest);
            let (record, start) = (&rest[..length as usize], (bytes.len() - rest.len()) as u32);
            rest = &rest[record.len()..];
            Entry { key: key(record), start, length }
        }));
        sort_from(0, &mut entries, bytes, is_shared);
        let (mut last, mut repeats) = (&[][..], 0);
        for coming in entries.chunks(AHEAD) {
            // Sorted records lie all over the batch. Touching many at once lets their cache misses overlap.
            let records = coming.iter().map(|entry| entry.record(bytes));
            std::hint::black_box(records.clone().fold(0, |sum, record| sum ^ record.first().unwrap_or(&0)));
            for record in records {
                if repeats > 0 && record != last {
                    visit(last, std::mem::take(&mut repeats))?;
                }
                (last, repeats) = (record, repeats + 1);
            }
        }
        if repeats > 0 {
            visit(last, repeats)?;
        }
        self.bytes.clear();
        self.records = 0;
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Entry {
    /// The eight bytes now being sorted on, which spares most comparisons a visit to the record.
    key: u64,
    start: u32,
    length: u32,
}

impl Entry {
    fn record<'a>(&self, bytes: &'a [u8]) -> &'a [u8] {
        &bytes[self.start as usize..][..self.length as usize]
    }
}

/// The first eight bytes, padded with zeros, as a number that sorts as they do.
pub(super) fn key(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&first) => u64::from_be_bytes(first),
        None => bytes.iter().enumerate().fold(0, |key, (i, &byte)| key | u64::from(byte) << (56 - 8 * i)),
    }
}

/// Sorts entries that agree on their first `depth` bytes, and whose keys hold the next eight.
fn sort_from(depth: usize, entries: &mut [Entry], bytes: &[u8], is_shared: bool) {
    let same = |a: &Entry, b: &Entry| a.key == b.key;
    if is_shared && entries.len() >= PARALLEL {
        entries.par_sort_unstable_by_key(|entry| entry.key);
        entries.par_chunk_by_mut(same).for_each(|ties| break_ties(depth + 8, ties, bytes, is_shared));
    } else {
        entries.sort_unstable_by_key(|entry| entry.key);
        entries.chunk_by_mut(same).for_each(|ties| break_ties(depth + 8, ties, bytes, is_shared));
    }
}

/// Sorts entries that agree on their first `depth` bytes, once padded with zeros.
fn break_ties(depth: usize, ties: &mut [Entry], bytes: &[u8], is_shared: bool) {
    if ties.len() < 2 {
        return;
    }
    if depth >= MAX_DEPTH {
        return ties.sort_unstable_by_key(|entry| entry.record(bytes));
    }
    if ties.iter().all(|entry| entry.length as usize <= depth) {
        return ties.sort_unstable_by_key(|entry| entry.length);
    }
    for entry in ties.iter_mut() {
        entry.key = key(entry.record(bytes).get(depth..).unwrap_or_default());
    }
    sort_from(depth, ties, bytes, is_shared);
}
