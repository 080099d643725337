//! Queries of a probing file.
//!
//! A state is the number of the record of its n-gram, counted through the orders, so it is one number here too. But
//! an n-gram's key is hashed from its last word back, and a record does not tell its words. So a query that finds an
//! n-gram notes its first word and the state of the rest, and the next query reads the words from those notes. A note
//! follows from its record alone, so threads that share them never change each other's results.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::bytes::{at, damaged, natural, vocabulary};
use super::header::{Header, Structure};
use crate::error::Result;
use crate::lm::state::{Shape, State, too_large};
use crate::store::{Array, Container, WordList, Writer};
use crate::text::WordId;

/// The back-off of an n-gram that no word continues, unlike plus zero.
const NO_CONTINUATION: u32 = (-0.0f32).to_bits();
const KEY_BYTES: usize = 8;

/// The records of one order. Each has a probability and then, below the top order, a back-off.
struct Table {
    start: usize,
    records: usize,
    size: usize,
    /// The state of its first record.
    first: u32,
}

pub(in crate::lm) struct Probing {
    bytes: Array<u8>,
    /// The file's id of each of our words.
    ids: Array<WordId>,
    /// From the unigrams, which lie in the order of their ids and have no keys.
    tables: Vec<Table>,
    /// For each state of two or more words that a query has given: its first word over the state of the rest.
    notes: Vec<AtomicU64>,
}

/// The longest n-gram so far that ends with the word being scored.
struct Match {
    words: usize,
    key: u64,
    /// Its record, as a state.
    record: u32,
    log10: f32,
    /// Whether a longer one may exist.
    open: bool,
    /// The longest of its suffixes that matters to the next word.
    next: State,
}

/// The tables, the place of the word count, and where the words start.
fn lay_out(header: &Header, length: usize) -> Result<(Vec<Table>, usize, usize)> {
    let Structure::Probing { multiplier, rest } = header.structure else { return Err(damaged()) };
    let buckets = |count: u64| (count + 1).max((multiplier * count as f32) as u64);
    let (mut sections, values) = (header.body(length)?, if rest { 12 } else { 8 });
    let word_count = sections.take(2, 4)? + 4;
    sections.take(buckets(header.counts[0]), 12)?;
    let (mut tables, mut first) = (Vec::new(), 1u64);
    for (order, &count) in (1..).zip(&header.counts) {
        let (records, size) = match order {
            1 => (count + 1, values),
            _ if order == header.counts.len() => (buckets(count), KEY_BYTES + 4),
            _ => (buckets(count), KEY_BYTES + values),
        };
        let start = sections.take(records, size as u64)?;
        tables.push(Table {
            start,
            records: records as usize,
            size,
            first: first.try_into().map_err(|_| too_large())?,
        });
        first += records;
    }
    Ok((tables, word_count, sections.next))
}

impl Probing {
    pub(super) fn read(bytes: Array<u8>, header: &Header) -> Result<(WordList, Shape, Arc<Self>)> {
        let (tables, word_count, strings) = lay_out(header, bytes.len())?;
        let word_count = u32::from_le_bytes(at(&bytes, word_count)) as usize;
        if word_count > tables[0].records {
            return Err(damaged());
        }
        let (words, ids) = vocabulary(&bytes[strings..], word_count)?;
        let probing = Self::new(bytes, ids.into(), tables);
        let order_ends = probing.tables.iter().map(|table| table.first).chain([u32::MAX]).collect();
        Ok((words, Shape { order_ends, counts: header.counts.clone() }, probing))
    }

    fn new(bytes: Array<u8>, ids: Array<WordId>, tables: Vec<Table>) -> Arc<Self> {
        // Zeroed pages take no memory until they are written, and this conversion keeps them.
        let states = tables[tables.len() - 1].first as usize;
        let notes = vec![0; states].into_iter().map(AtomicU64::new).collect();
        Arc::new(Self { bytes, ids, tables, notes })
    }

    /// The probing file of the stored model `name`, if it has one.
    pub fn load(container: &Container, name: &str) -> Result<Option<Arc<Self>>> {
        let section = format!("{name}.probing");
        if !container.has(&section) {
            return Ok(None);
        }
        let bytes = container.array(&section)?;
        let layout = Header::read(&bytes).and_then(|header| lay_out(&header, bytes.len()));
        let (tables, ..) = layout.map_err(|_| container.damaged(&section))?;
        Ok(Some(Self::new(bytes, container.array(&format!("{section}.ids"))?, tables)))
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(&format!("{name}.probing"), &self.bytes)?;
        writer.array(&format!("{name}.probing.ids"), &self.ids)
    }

    pub fn vocabulary_size(&self) -> usize {
        self.ids.len()
    }

    /// The natural log probability of `word` after `state`, and the state after it.
    #[inline(never)]
    pub fn step(&self, state: State, word: WordId) -> (f32, State) {
        let found = self.longest(state.0, self.length(state), word);
        (natural(found.log10), found.next)
    }

    /// Whether the words of `state`, and then `word`, are an n-gram.
    pub fn continues(&self, state: State, word: WordId) -> bool {
        let length = self.length(state);
        self.longest(state.0, length, word).words > length
    }

    fn length(&self, state: State) -> usize {
        self.tables[..self.tables.len() - 1].partition_point(|table| table.first <= state.0)
    }

    /// Matches `word` after the context of `length` words whose state is `context`.
    fn longest(&self, context: u32, length: usize, word: WordId) -> Match {
        let Some(table) = length.checked_sub(1).map(|order| &self.tables[order]) else {
            let id = self.ids.get(word as usize).copied().filter(|&id| (id as usize) < self.tables[0].records);
            let id = id.unwrap_or(0);
            return self.matched(1, id.into(), id as usize, State::EMPTY);
        };
        let record = context.wrapping_sub(table.first);
        let (first_word, rest) = if length == 1 {
            (record, 0)
        } else {
            let note = self.notes.get(context as usize).map_or(0, |note| note.load(Relaxed));
            ((note >> 32) as u32, note as u32)
        };
        let shorter = self.longest(rest, length - 1, word);
        let key = shorter.key.wrapping_mul(8_978_948_897_894_561_157)
            ^ (u64::from(first_word) + 1).wrapping_mul(17_894_857_484_156_487_943);
        let Some(bucket) = shorter.open.then(|| self.find(&self.tables[length], key)).flatten() else {
            let backoff = self.value(length, record as usize, 1);
            return Match { log10: shorter.log10 + backoff, open: false, ..shorter };
        };
        let found = self.matched(length + 1, key, bucket, shorter.next);
        if length + 1 < self.tables.len() {
            let (slot, note) =
                (&self.notes[found.record as usize], u64::from(first_word) << 32 | u64::from(shorter.record));
            // Reading first keeps the cache line shared between threads.
            if slot.load(Relaxed) != note {
                slot.store(note, Relaxed);
            }
        }
        found
    }

    /// The n-gram at `record` among those of `words` words. Its suffixes gave the state `next`.
    #[inline]
    fn matched(&self, words: usize, key: u64, record: usize, next: State) -> Match {
        let (stored, state) = (self.value(words, record, 0), self.tables[words - 1].first.wrapping_add(record as u32));
        let matters = words < self.tables.len() && self.value(words, record, 1).to_bits() != NO_CONTINUATION;
        // The probability's sign is free to say whether the n-gram ends a longer one.
        let open = stored.is_sign_positive();
        Match { words, key, record: state, log10: -stored.abs(), open, next: if matters { State(state) } else { next } }
    }

    /// The probability (0) or the back-off (1) of an n-gram of `words` words.
    #[inline]
    fn value(&self, words: usize, record: usize, which: usize) -> f32 {
        let (table, key) = (&self.tables[words - 1], if words == 1 { 0 } else { KEY_BYTES });
        f32::from_le_bytes(at(&self.bytes, table.start + record.min(table.records) * table.size + key + 4 * which))
    }

    #[inline]
    fn find(&self, table: &Table, key: u64) -> Option<usize> {
        let home = (key % table.records as u64) as usize;
        let stored = |bucket| (bucket, u64::from_le_bytes(at(&self.bytes, table.start + bucket * table.size)));
        let mut occupied = (home..table.records).chain(0..home).map(stored).take_while(|&(_, stored)| stored != 0);
        occupied.find(|&(_, stored)| stored == key).map(|(bucket, _)| bucket)
    }
}
