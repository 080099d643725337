//! A perfect hash of the words that follow one state, so that a query reads one entry, hit or miss.
//!
//! Words fall into buckets, and each bucket has a byte, its pilot, which is chosen to send the bucket's words to free
//! slots. The functions of [`Key`] and [`buckets`] are part of the format.

use std::cmp::Reverse;

use crate::text::WordId;

const SLOTS_PER_BUCKET: u64 = 4;
const FREE: u32 = u32::MAX;
/// A bucket that was placed so lately is not evicted, which stops two buckets from taking turns.
const SPARED: usize = 4;

/// The pilots of a table of `slots` slots. One slot needs none.
#[inline(always)]
pub(super) fn buckets(slots: u64) -> u64 {
    slots.div_ceil(SLOTS_PER_BUCKET) - u64::from(slots == 1)
}

/// A word's hash, which serves every state. A query waits for `bucket` and then for `slot`, so they are kept short.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    /// These are fractions of 2³².
    bucket: u32,
    start: u32,
    stride: u32,
}

impl Key {
    #[inline(always)]
    pub fn new(word: WordId) -> Self {
        let spread = (u64::from(word) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        // Squaring makes the first buckets large and the last ones small, which are easier to fit into a full table.
        let bucket = ((hash >> 32).pow(2) >> 32) / SLOTS_PER_BUCKET;
        Self { bucket: bucket as u32, start: (spread >> 32) as u32, stride: hash as u32 }
    }

    #[inline(always)]
    pub fn bucket(self, slots: u64) -> u64 {
        (u64::from(self.bucket) * slots) >> 32
    }

    #[inline(always)]
    pub fn slot(self, pilot: u8, slots: u64) -> u64 {
        (u64::from(self.start.wrapping_add(self.stride.wrapping_mul(pilot.into()))) * slots) >> 32
    }
}

/// Finds pilots. It keeps its memory from one state to the next.
#[derive(Default)]
pub(super) struct PilotSearch {
    /// Sorted, and so by bucket.
    keys: Vec<Key>,
    /// Where each bucket's keys start, and where the last one's end.
    starts: Vec<usize>,
    pilots: Vec<u8>,
    /// The bucket that holds each slot, or [`FREE`].
    holders: Vec<u32>,
    waiting: Vec<u32>,
}

impl PilotSearch {
    /// The number of slots for `words`, which all differ, and the pilots.
    pub fn run(&mut self, words: impl Iterator<Item = WordId>) -> (u64, &[u8]) {
        self.keys.clear();
        self.keys.extend(words.map(Key::new));
        if self.keys.len() <= 1 {
            return (1, &[]);
        }
        self.keys.sort_unstable();
        let mut slots = (self.keys.len() + self.keys.len() / 64) as u64;
        while !self.fill(slots) {
            slots += 1 + slots / 64;
        }
        (slots, &self.pilots)
    }

    /// Places the buckets, the largest first. One that fits nowhere evicts others, until patience runs out.
    fn fill(&mut self, slots: u64) -> bool {
        let count = buckets(slots);
        self.starts.clear();
        self.starts.extend((0..=count).map(|bucket| self.keys.partition_point(|key| key.bucket(slots) < bucket)));
        self.pilots.clear();
        self.pilots.resize(count as usize, 0);
        self.holders.clear();
        self.holders.resize(slots as usize, FREE);
        self.waiting.clear();
        self.waiting.extend(0..count as u32);
        let size = |bucket: u32| self.starts[bucket as usize + 1] - self.starts[bucket as usize];
        self.waiting.sort_unstable_by_key(|&bucket| (size(bucket), Reverse(bucket)));
        let (mut lately, mut evictions) = ([FREE; SPARED], 0);
        while let Some(bucket) = self.waiting.pop() {
            if (0..=u8::MAX).any(|pilot| self.take(bucket, pilot)) {
                continue;
            }
            let harm = |pilot| Some((self.harm(bucket, pilot, &lately)?, pilot));
            let least_harm = (0..=u8::MAX).filter_map(harm).min();
            let Some((_, pilot)) = least_harm.filter(|_| evictions < count as usize) else { return false };
            self.evict(bucket, pilot);
            if !self.take(bucket, pilot) {
                return false;
            }
            lately[evictions % SPARED] = bucket;
            evictions += 1;
        }
        true
    }

    fn keys(&self, bucket: u32) -> std::ops::Range<usize> {
        self.starts[bucket as usize]..self.starts[bucket as usize + 1]
    }

    fn slot(&self, key: usize, pilot: u8) -> usize {
        self.keys[key].slot(pilot, self.holders.len() as u64) as usize
    }

    /// Gives `bucket` the slots that `pilot` leads to, if all are free and different.
    fn take(&mut self, bucket: u32, pilot: u8) -> bool {
        let keys = self.keys(bucket);
        for key in keys.clone() {
            let slot = self.slot(key, pilot);
            if self.holders[slot] != FREE {
                self.release(keys.start..key, pilot);
                return false;
            }
            self.holders[slot] = bucket;
        }
        self.pilots[bucket as usize] = pilot;
        true
    }

    fn release(&mut self, keys: std::ops::Range<usize>, pilot: u8) {
        for key in keys {
            let slot = self.slot(key, pilot);
            self.holders[slot] = FREE;
        }
    }

    /// How hard the buckets in the way of `pilot` would be to place again, if evicting them would make room.
    fn harm(&self, bucket: u32, pilot: u8, spared: &[u32]) -> Option<usize> {
        let (keys, mut harm) = (self.keys(bucket), 0);
        for key in keys.clone() {
            let slot = self.slot(key, pilot);
            if (keys.start..key).any(|earlier| self.slot(earlier, pilot) == slot) {
                return None;
            }
            match self.holders[slot] {
                FREE => {}
                holder if spared.contains(&holder) => return None,
                holder => harm += self.keys(holder).len().pow(2),
            }
        }
        Some(harm)
    }

    fn evict(&mut self, bucket: u32, pilot: u8) {
        for key in self.keys(bucket) {
            let holder = self.holders[self.slot(key, pilot)];
            if holder != FREE {
                self.release(self.keys(holder), self.pilots[holder as usize]);
                self.waiting.push(holder);
            }
        }
    }
}
