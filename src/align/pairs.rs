//! Sparse counts of word pairs.

use std::ops::Range;

use rayon::prelude::*;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::Result;
use crate::store::{Array, Container, Writer, prefer_huge_pages};
use crate::text::WordId;

/// A column and its count.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Entry {
    pub column: WordId,
    pub count: f32,
}

const EMPTY: Entry = Entry { column: WordId::MAX, count: 0.0 };

/// A column with its two hashes, which are part of the stored format.
#[derive(Clone, Copy)]
pub(super) struct Key {
    column: WordId,
    hashes: [u32; 2],
}

impl Key {
    #[inline(always)]
    pub fn new(column: WordId) -> Self {
        let mixed = (u64::from(column) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let other = (mixed ^ (mixed >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93);
        Self { column, hashes: [(mixed >> 32) as u32, (other >> 32) as u32] }
    }

    #[inline(always)]
    fn slots(self, capacity: usize) -> [usize; 2] {
        self.hashes.map(|hash| ((u64::from(hash) * capacity as u64) >> 32) as usize)
    }
}

/// One row as a cuckoo table, never empty. Whether a pair is present is a coin toss, so a look-up has no branch.
#[derive(Clone, Copy)]
pub(super) struct Row<'a>(&'a [Entry]);

impl Row<'_> {
    #[inline(always)]
    pub fn get(self, key: Key) -> f32 {
        let [first, second] = key.slots(self.0.len()).map(|slot| {
            let entry = self.0[slot];
            entry.count.to_bits() & u32::from(entry.column == key.column).wrapping_neg()
        });
        f32::from_bits(first | second)
    }
}

fn place(entries: &[Entry], slots: &mut [Entry]) -> bool {
    const EVICTIONS: usize = 100;
    entries.iter().all(|&entry| {
        let (mut homeless, mut from) = (entry, usize::MAX);
        (0..EVICTIONS).any(|_| {
            let [first, second] = Key::new(homeless.column).slots(slots.len());
            from = if first == from { second } else { first };
            std::mem::swap(&mut homeless, &mut slots[from]);
            homeless.column == EMPTY.column
        })
    })
}

/// `entries` as a [`Row`].
pub(super) fn hashed(entries: &[Entry]) -> Vec<Entry> {
    let mut slots = vec![EMPTY; 2 * entries.len() + entries.len() / 8];
    while !place(entries, &mut slots) {
        slots = vec![EMPTY; slots.len() + slots.len() / 8 + 1];
    }
    slots
}

/// Adds up the counts of one row.
pub(super) struct Tally {
    counts: Vec<f32>,
    /// The columns whose count is not zero, in the first `used` places.
    columns: Vec<WordId>,
    used: usize,
}

impl Tally {
    fn new(columns: usize) -> Self {
        Self { counts: vec![0.0; columns], columns: vec![0; columns + 1], used: 0 }
    }

    /// What `row` makes of each of `rows`, with a clear tally of so many `columns`. Each is made by itself, so that no
    /// sum depends on the threads.
    pub fn each<T: Send>(rows: Range<usize>, columns: usize, row: impl Fn(usize, &mut Self) -> T + Sync) -> Vec<T> {
        // The first rows are those of the commonest words, and have most of the work.
        let pieces = rows.into_par_iter().with_max_len(1 + columns / 256);
        pieces.map_init(|| Self::new(columns), |tally, index| row(index, tally)).collect()
    }

    /// `count` must be positive.
    #[inline(always)]
    pub fn add(&mut self, column: WordId, count: f32) {
        let sum = &mut self.counts[column as usize];
        self.columns[self.used] = column;
        self.used += usize::from(*sum == 0.0);
        *sum += count;
    }

    /// The sums, which leaves the tally clear.
    pub fn take(&mut self) -> Vec<Entry> {
        let columns = self.columns[..std::mem::take(&mut self.used)].iter();
        columns.map(|&column| Entry { column, count: std::mem::take(&mut self.counts[column as usize]) }).collect()
    }
}

/// Counts by row and column.
pub(super) struct Pairs {
    slots: Array<Entry>,
    /// Row `i` is `slots[offsets[i]..offsets[i + 1]]`.
    offsets: Array<u64>,
    /// The sums of the rows, and of the columns.
    totals: [Array<f32>; 2],
}

impl Pairs {
    /// The table of `rows` that are [`hashed`].
    pub fn new(rows: Vec<Vec<Entry>>, columns: usize) -> Self {
        let mut totals = [rows.len(), columns].map(|size| vec![0.0f64; size]);
        let (mut slots, mut offsets) = (Vec::with_capacity(rows.iter().map(Vec::len).sum()), vec![0]);
        prefer_huge_pages(slots.spare_capacity_mut());
        for (index, row) in rows.into_iter().enumerate() {
            for entry in row.iter().filter(|entry| entry.column != EMPTY.column) {
                totals[0][index] += f64::from(entry.count);
                totals[1][entry.column as usize] += f64::from(entry.count);
            }
            slots.extend(row);
            offsets.push(slots.len() as u64);
        }
        let totals = totals.map(|sums| sums.into_iter().map(|sum| sum as f32).collect::<Vec<_>>().into());
        Self { slots: slots.into(), offsets: offsets.into(), totals }
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            slots: container.array(&format!("{name}.slots"))?,
            offsets: container.array(&format!("{name}.offsets"))?,
            totals: [container.array(&format!("{name}.rows"))?, container.array(&format!("{name}.columns"))?],
        })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(&format!("{name}.slots"), &self.slots)?;
        writer.array(&format!("{name}.offsets"), &self.offsets)?;
        writer.array(&format!("{name}.rows"), &self.totals[0])?;
        writer.array(&format!("{name}.columns"), &self.totals[1])
    }

    /// The row of `word`, which is all zeros for a word that is not known.
    #[inline(always)]
    pub fn row(&self, word: WordId) -> Row<'_> {
        let ends = self.offsets.get(word as usize..).and_then(<[u64]>::first_chunk);
        let slots = ends.and_then(|&[start, end]| self.slots.get(start as usize..end as usize));
        Row(slots.filter(|slots| !slots.is_empty()).unwrap_or(&[EMPTY]))
    }

    /// The sum of a row (`side` 0) or of a column (`side` 1).
    #[inline(always)]
    pub fn total(&self, side: usize, word: WordId) -> f32 {
        self.totals[side].get(word as usize).copied().unwrap_or(0.0)
    }
}

/// Items grouped by a small key, in the order listed.
pub(super) struct Groups<T> {
    items: Vec<T>,
    ends: Vec<usize>,
}

impl<T: Copy + Default> Groups<T> {
    pub fn new<I: Iterator<Item = (WordId, T)>>(keys: usize, list: impl Fn() -> I) -> Self {
        let mut sizes = vec![0; keys];
        list().for_each(|(key, _)| sizes[key as usize] += 1);
        let mut groups = Self::with_room(sizes.into_iter());
        list().for_each(|(key, item)| groups.push(key, item));
        groups
    }

    /// Groups of these `sizes`, which must all be filled before any is read.
    pub fn with_room(sizes: impl Iterator<Item = usize>) -> Self {
        let (mut ends, mut total) = (Vec::from_iter(sizes), 0);
        ends.iter_mut().for_each(|end| total += std::mem::replace(end, total));
        Self { items: vec![T::default(); total], ends }
    }

    pub fn push(&mut self, key: WordId, item: T) {
        self.items[self.ends[key as usize]] = item;
        self.ends[key as usize] += 1;
    }

    pub fn get(&self, key: usize) -> &[T] {
        &self.items[key.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[key]]
    }
}
