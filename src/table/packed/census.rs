//! What a table's entries have in common: the ranges of their scores, and their patterns, partners and rows.

use std::cmp::Reverse;
use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::head::{Column, Head, Scale, anchor, stored_word};
use crate::store::bits;
use crate::table::{Entry, GAP};
use crate::text::{Rows, WordId};

/// The most rows that are counted, which bounds the memory that a table of all-different scores takes.
const MOST_ROWS: usize = 1 << 20;
const ALL: usize = usize::MAX;

/// Keys with a number each: first how often they are met, and after [`rank`](Self::rank) their place in their group.
/// A key's group is its first item.
pub(super) struct Codebook<T> {
    keys: Rows<T>,
    numbers: Vec<u32>,
    /// The index of each key.
    indexes: HashTable<u32>,
    hasher: RandomState,
}

impl<T> Default for Codebook<T> {
    fn default() -> Self {
        Self { keys: Rows::default(), numbers: Vec::new(), indexes: HashTable::new(), hasher: RandomState::default() }
    }
}

impl<T: Copy + Hash + Ord + Send + Sync> Codebook<T> {
    #[inline]
    fn index(&self, key: &[T]) -> Option<usize> {
        // Keys are too short to be worth the call that `==` makes.
        let found = self.indexes.find(self.hasher.hash_one(key), |&index| self.keys[index as usize].iter().eq(key));
        found.map(|&index| index as usize)
    }

    fn insert(&mut self, key: &[T], number: u32) {
        let rehash = |&index: &u32| self.hasher.hash_one(&self.keys[index as usize]);
        self.indexes.insert_unique(self.hasher.hash_one(key), self.numbers.len() as u32, rehash);
        self.keys.push(key.iter().copied());
        self.numbers.push(number);
    }

    /// A key that is new is left out if there are `most` already.
    #[inline]
    fn count(&mut self, key: &[T], times: u32, most: usize) {
        match self.index(key) {
            Some(index) => self.numbers[index] = self.numbers[index].saturating_add(times),
            None if self.numbers.len() < most => self.insert(key, times),
            None => {}
        }
    }

    fn merge(&mut self, other: &Self, most: usize) {
        other.keys.iter().zip(&other.numbers).for_each(|(key, &times)| self.count(key, times, most));
    }

    /// Drops the keys that were met fewer than `least` times, and orders the rest by group and rank.
    pub fn rank(&mut self, least: u32) {
        let Self { keys, numbers, .. } = std::mem::take(self);
        let mut ranked = Vec::from_iter((0..keys.len()).filter(|&index| numbers[index] >= least));
        ranked.par_sort_unstable_by_key(|&index| (keys[index][0], Reverse(numbers[index]), &keys[index]));
        self.indexes = HashTable::with_capacity(ranked.len());
        for group in ranked.chunk_by(|&a, &b| keys[a][0] == keys[b][0]) {
            (0..).zip(group).for_each(|(rank, &index)| self.insert(&keys[index], rank));
        }
    }

    #[inline]
    pub fn get(&self, key: &[T]) -> Option<u32> {
        self.index(key).map(|index| self.numbers[index])
    }

    pub fn keys(&self) -> &Rows<T> {
        &self.keys
    }

    /// Where each group below `groups` starts among the ranked keys, and where the last one ends.
    pub fn group_starts(&self, groups: u64) -> Vec<u64>
    where
        T: Into<u64>,
    {
        let (mut keys, mut start) = (self.keys.iter().peekable(), 0);
        let start_of = |group| {
            start += std::iter::from_fn(|| keys.next_if(|key| key[0].into() < group)).count() as u64;
            start
        };
        (0..=groups).map(start_of).collect()
    }
}

/// The scores of one column.
#[derive(Clone)]
struct Range {
    least: f32,
    most: f32,
    /// Whether rounding would change none.
    is_rounded: bool,
}

impl Range {
    fn add(&mut self, score: f32) {
        // Unlike `min` and `max`, these tell the two zeros apart, as the exact scale does.
        self.least = std::cmp::min_by(self.least, score, f32::total_cmp);
        self.most = std::cmp::max_by(self.most, score, f32::total_cmp);
        self.is_rounded = self.is_rounded && Scale::Quarters.score(Scale::Quarters.step(score)) == score;
    }
}

/// The first pass: all that the head says before there are codes.
pub(super) struct Survey {
    head: Head,
    ranges: Vec<Range>,
}

impl Survey {
    pub fn new(columns: usize, unit_models: usize) -> Self {
        let (sources, entries, nodes, most_entries, gap, first_patterns, codes) = Default::default();
        let by_word = vec![true; unit_models];
        let head =
            Head { sources, entries, nodes, most_entries, gap, columns: Vec::new(), by_word, first_patterns, codes };
        Self { head, ranges: vec![Range { least: f32::INFINITY, most: f32::NEG_INFINITY, is_rounded: true }; columns] }
    }

    pub fn add(&mut self, source: &[WordId], entries: &[Entry<'_>]) {
        let head = &mut self.head;
        head.sources += 1;
        head.entries += entries.len() as u64;
        head.most_entries = head.most_entries.max(entries.len() as u32);
        head.gap = source.iter().filter(|&&word| word < GAP).fold(head.gap, |gap, word| gap.max(word + 1));
        for entry in entries {
            for (model, by_word) in head.by_word.iter_mut().enumerate() {
                *by_word &= entry.tokens(model).len() == entry.target.len();
            }
            let scores = self.ranges.iter_mut().zip(entry.scores).filter(|(_, score)| !score.is_nan());
            scores.for_each(|(range, &score)| range.add(score));
        }
    }

    pub fn merge(&mut self, Self { head: more, ranges }: &Self) {
        let head = &mut self.head;
        (head.sources, head.entries) = (head.sources + more.sources, head.entries + more.entries);
        (head.most_entries, head.gap) = (head.most_entries.max(more.most_entries), head.gap.max(more.gap));
        head.by_word.iter_mut().zip(&more.by_word).for_each(|(all, by_word)| *all &= by_word);
        for (all, range) in self.ranges.iter_mut().zip(ranges).filter(|(_, range)| range.least <= range.most) {
            all.add(range.least);
            all.add(range.most);
            all.is_rounded &= range.is_rounded;
        }
    }

    /// Unless it `rounds`, only a column that was rounded before gets the short numbers.
    pub fn finish(self, is_free: &[bool], rounds: bool) -> Head {
        let column = |(range, &is_free): (&Range, &bool)| {
            let scale = if rounds || range.is_rounded { Scale::Quarters } else { Scale::Exact };
            let column = Column { scale, top: scale.step(range.most), width: None };
            let largest = if range.least <= range.most { column.number(range.least) } else { 0 };
            Column { width: (!is_free).then_some(bits::width(largest.into()) as u8), ..column }
        };
        Head { columns: self.ranges.iter().zip(is_free).map(column).collect(), ..self.head }
    }
}

/// An entry as keys of the codebooks.
#[derive(Default)]
pub(super) struct Keys {
    /// The source's length, the target's, and the links.
    pub pattern: Vec<u8>,
    /// For each target word: its list, the word, and its tokens.
    partners: Vec<u32>,
    partner_width: usize,
    /// A 0, since rows are one group, and then the numbers of the columns that are not free.
    pub row: Vec<u32>,
    pub free: Vec<u32>,
}

impl Keys {
    pub fn set(&mut self, head: &Head, source: &[WordId], entry: &Entry<'_>) {
        self.pattern.clear();
        self.pattern.extend([source.len() as u8, entry.target.len() as u8]);
        self.pattern.extend(entry.links.as_flattened());

        let models = head.by_word.iter().enumerate().filter(|(_, by_word)| **by_word).map(|(model, _)| model);
        self.partner_width = 2 + models.clone().count();
        self.partners.clear();
        for (position, &word) in entry.target.iter().enumerate() {
            let list = anchor(entry.links, position).and_then(|at| head.label(*source.get(at)?));
            self.partners.extend([list.unwrap_or(head.unlinked()) as u32, stored_word(word)]);
            self.partners.extend(models.clone().map(|model| entry.tokens(model)[position]));
        }

        self.free.clear();
        self.row.clear();
        self.row.push(0);
        for (column, &score) in head.columns.iter().zip(entry.scores) {
            let numbers = if column.width.is_some() { &mut self.row } else { &mut self.free };
            numbers.push(column.number(score));
        }
    }

    pub fn partners(&self) -> impl Iterator<Item = &[u32]> {
        self.partners.chunks(self.partner_width)
    }
}

/// The second pass.
#[derive(Default)]
pub(super) struct Census {
    pub patterns: Codebook<u8>,
    pub partners: Codebook<u32>,
    pub rows: Codebook<u32>,
}

impl Census {
    pub fn add(&mut self, keys: &Keys) {
        self.patterns.count(&keys.pattern, 1, ALL);
        keys.partners().for_each(|partner| self.partners.count(partner, 1, ALL));
        self.rows.count(&keys.row, 1, MOST_ROWS);
    }

    /// Adds that of the next shelf.
    pub fn merge(&mut self, other: &Self) {
        self.patterns.merge(&other.patterns, ALL);
        self.partners.merge(&other.partners, ALL);
        self.rows.merge(&other.rows, MOST_ROWS);
    }
}
