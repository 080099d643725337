//! Telling beforehand which occurrences need not be sorted.
//!
//! Most pairs are long and are seen once, so they are not stored. Such a pair matters only as one count of its source
//! and of its target, and only if some stored pair has one of those. A first pass over hashes finds that out. Its
//! filters err only by letting more through, so the tables do not depend on their size.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Settings;
use super::blocks::Blocks;
use crate::store::prefer_huge_pages;
use crate::text::WordId;

/// For each target word, the bytes for the pairs that have been seen, and for the phrases and pairs that are wanted.
const SEEN_BYTES: usize = 6;
const WANTED_BYTES: usize = 2;
/// Odd, with well-mixed bits.
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
const MIXER: u64 = 0xd6e8_feb8_6659_fd93;

/// A Bloom filter that has all bits of a key in one word.
pub(super) struct Filter(Vec<AtomicU64>);

impl Filter {
    fn new(bytes: usize) -> Self {
        let length = 1 + bytes / size_of::<u64>();
        let mut words = Vec::with_capacity(length);
        prefer_huge_pages(words.spare_capacity_mut());
        words.resize_with(length, AtomicU64::default);
        Self(words)
    }

    #[inline(always)]
    fn place(&self, hash: u64) -> (&AtomicU64, u64) {
        let word = &self.0[((u128::from(hash) * self.0.len() as u128) >> 64) as usize];
        (word, [0, 6, 12, 18].into_iter().fold(0, |bits, shift| bits | 1 << (hash >> shift & 63)))
    }

    #[inline(always)]
    fn has(&self, hash: u64) -> bool {
        let (word, bits) = self.place(hash);
        word.load(Relaxed) & bits == bits
    }

    /// Tells whether it was there. Of threads that add one key at once, all but one hear that it was.
    #[inline(always)]
    fn add(&self, hash: u64) -> bool {
        let (word, bits) = self.place(hash);
        self.has(hash) || word.fetch_or(bits, Relaxed) & bits == bits
    }

    /// Reads the words of `hashes` in a loop of their own, in which the cache misses overlap.
    #[inline(always)]
    fn touch(&self, hashes: impl Iterator<Item = u64>) {
        std::hint::black_box(hashes.fold(0, |sum, hash| sum ^ self.place(hash).0.load(Relaxed)));
    }
}

/// One occurrence of a phrase pair. Arrays of two have the source first.
pub(super) struct Occurrence {
    spans: [[u16; 2]; 2],
    hashes: [u64; 2],
    /// Whether it is stored even if it is seen once.
    is_short: bool,
}

impl Occurrence {
    pub fn span(&self, side: usize) -> Range<usize> {
        self.spans[side][0].into()..self.spans[side][1].into()
    }

    pub fn target_hash(&self) -> u64 {
        self.hashes[1]
    }

    fn pair_hash(&self) -> u64 {
        mixed(self.hashes[0].rotate_left(23) ^ self.hashes[1])
    }
}

fn mixed(hash: u64) -> u64 {
    let product = u128::from(hash) * u128::from(MIXER);
    (product >> 64) as u64 ^ product as u64
}

/// The occurrences in one sentence pair.
#[derive(Default)]
pub(super) struct Occurrences {
    pub all: Vec<Occurrence>,
    /// For each side and start, the hash of the phrase of each length.
    hashes: [Vec<u64>; 2],
}

impl Occurrences {
    pub fn find(&mut self, blocks: &Blocks, pair: [&[WordId]; 2], settings: &Settings) {
        let longest = settings.phrase_length;
        for (seed, (hashes, words)) in (1u64..).zip(self.hashes.iter_mut().zip(pair)) {
            hashes.resize(words.len() * longest, 0);
            for (start, hashes) in hashes.chunks_exact_mut(longest).enumerate() {
                hashes.iter_mut().zip(&words[start..]).fold(seed.wrapping_mul(BASE), |before, (hash, &word)| {
                    *hash = mixed(before ^ u64::from(word));
                    *hash
                });
            }
        }
        self.all.clear();
        blocks.for_each(longest, |block| {
            for source in block.sources(longest) {
                let spans = [&source, &block.target];
                self.all.push(Occurrence {
                    spans: spans.map(|span| [span.start as u16, span.end as u16]),
                    hashes: [0, 1].map(|side| self.hashes[side][spans[side].start * longest + spans[side].len() - 1]),
                    is_short: settings.stores_singleton(source.len(), || block.target.len()),
                });
            }
        });
    }
}

/// What an occurrence is needed for.
#[derive(Clone, Copy)]
pub(super) enum Need {
    /// Its pair may be stored.
    Whole,
    /// It is the only one of its pair, which is not stored. It may count for its source, and for its target.
    Sides([bool; 2]),
}

/// The pairs that may be stored, and their phrases.
pub(super) struct Sieve(Filter);

impl Sieve {
    /// An empty one for so many target `words`, and the filter that filling it takes. Together they fit `memory`.
    pub fn new(words: usize, memory: usize) -> (Self, Filter) {
        let words = words.min(memory / (SEEN_BYTES + WANTED_BYTES));
        (Self(Filter::new(words * WANTED_BYTES)), Filter::new(words * SEEN_BYTES))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0.0[..])
    }

    pub fn add(&self, seen: &Filter, occurrences: &mut Vec<Occurrence>) {
        seen.touch(occurrences.iter().filter(|it| !it.is_short).map(Occurrence::pair_hash));
        occurrences.retain(|it| it.is_short || seen.add(it.pair_hash()));
        let keys = occurrences.iter().flat_map(|it| {
            // A short pair is wanted without asking.
            [it.hashes[0], it.hashes[1], if it.is_short { it.hashes[1] } else { it.pair_hash() }]
        });
        self.0.touch(keys.clone());
        keys.for_each(|key| _ = self.0.add(key));
    }

    /// Once all occurrences have been added, the need for each of these.
    pub fn needs<'a>(&'a self, occurrences: &'a [Occurrence]) -> impl Iterator<Item = Need> {
        let long = occurrences.iter().filter(|it| !it.is_short);
        self.0.touch(long.flat_map(|it| [it.hashes[0], it.hashes[1], it.pair_hash()]));
        occurrences.iter().map(|it| match it.is_short || self.0.has(it.pair_hash()) {
            true => Need::Whole,
            false => Need::Sides(it.hashes.map(|hash| self.0.has(hash))),
        })
    }
}
