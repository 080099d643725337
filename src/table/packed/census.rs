//! What a table's entries have in common: the ranges of their scores, and their patterns, partners and rows.

use std::cmp::Reverse;
use std::hash::Hash;

use hashbrown::HashMap;

use super::head::{Column, Head, Scale, anchor, stored_word};
use crate::store::bits;
use crate::table::{Entry, GAP};
use crate::text::WordId;

/// The most rows that are counted, which bounds the memory that a table of all-different scores takes.
const MOST_ROWS: usize = 1 << 20;

/// Keys with a number each: first how often they are met, and after [`rank`](Self::rank) their place in their group.
/// A key's group is its first item.
pub(super) struct Codebook<T>(HashMap<Box<[T]>, u32>);

impl<T> Default for Codebook<T> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<T: Copy + Hash + Ord> Codebook<T> {
    fn count(&mut self, key: &[T], may_grow: bool) {
        match self.0.get_mut(key) {
            Some(count) => *count = count.saturating_add(1),
            None if may_grow => _ = self.0.insert(key.into(), 1),
            None => {}
        }
    }

    /// Drops the keys that were met fewer than `least` times, and returns the rest by group and rank.
    pub fn rank(&mut self, least: u32) -> Vec<Box<[T]>> {
        self.0.retain(|_, count| *count >= least);
        let mut ranked = Vec::from_iter(self.0.iter_mut());
        ranked.sort_unstable_by(|(a, m), (b, n)| (a[0], Reverse(m), a).cmp(&(b[0], Reverse(n), b)));
        for group in ranked.chunk_by_mut(|(a, _), (b, _)| a[0] == b[0]) {
            (0..).zip(group).for_each(|(rank, (_, number))| **number = rank);
        }
        ranked.into_iter().map(|(key, _)| key.clone()).collect()
    }

    pub fn get(&self, key: &[T]) -> Option<u32> {
        self.0.get(key).copied()
    }
}

/// Where each group below `groups` starts among ranked `keys`, and where the last one ends.
pub(super) fn group_starts<T: Copy + Into<u64>>(keys: &[Box<[T]>], groups: u64) -> Vec<u64> {
    (0..=groups).map(|group| keys.partition_point(|key| key[0].into() < group) as u64).collect()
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
        self.is_rounded &= Scale::Quarters.score(Scale::Quarters.step(score)) == score;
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
        self.patterns.count(&keys.pattern, true);
        keys.partners().for_each(|partner| self.partners.count(partner, true));
        self.rows.count(&keys.row, self.rows.0.len() < MOST_ROWS);
    }
}
