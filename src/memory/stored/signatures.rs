//! The index of close matches. A source is cut into up to three stretches, and is listed under a rare bigram of each.
//! A sentence looks up all of its own bigrams, so it finds every source of which it has one whole stretch, and most
//! that are near it.

use crate::error::Result;
use crate::memory::keys::{Key, bigrams};
use crate::store::{Container, Numbers, Offsets, Writer, bits};

const STRETCHES: usize = 3;
/// The entries of a bucket on average, and the most that are read of one.
const LOAD: usize = 4;
const MOST_READ: usize = 256;
/// The bits of its bigram that an entry keeps, to tell it from the others of its bucket.
const CHECK: u32 = 4;
/// A bigram that only one source has is likely to be what sets that apart from its like, so it counts as this common.
const UNIQUE: u8 = 4;

pub(super) type Bigram = u32;

pub(super) fn of_source(keys: &[Key]) -> impl Iterator<Item = Bigram> {
    bigrams(keys).map(|key| key as Bigram)
}

/// The place of `hash` among `count` places, in the order of the hashes.
pub(super) fn bucket(hash: u32, count: u64) -> u64 {
    ((u128::from(hash) * u128::from(count)) >> u32::BITS) as u64
}

/// About how often each bigram occurs.
pub(super) struct Census(Vec<u8>);

impl Census {
    /// For sources of so many `bytes`.
    pub fn new(bytes: u64) -> Self {
        Self(vec![0; bytes.clamp(1 << 12, 1 << 26) as usize])
    }

    fn place(&self, bigram: Bigram) -> usize {
        bucket(bigram, self.0.len() as u64) as usize
    }

    pub fn add(&mut self, bigram: Bigram) {
        let place = self.place(bigram);
        self.0[place] = self.0[place].saturating_add(1);
    }

    /// Those of a source's `bigrams` that it is listed under.
    pub fn signatures(&self, bigrams: &[Bigram]) -> impl Iterator<Item = Bigram> {
        let count = |&bigram: &Bigram| Some(self.0[self.place(bigram)]).filter(|&count| count > 1).unwrap_or(UNIQUE);
        let stretches = bigrams.chunks(bigrams.len().div_ceil(STRETCHES).max(2));
        stretches.filter_map(move |stretch| stretch.iter().copied().min_by_key(count))
    }
}

#[derive(Clone)]
pub(super) struct Signatures {
    count: u64,
    buckets: Offsets,
    /// A pair's number, and below that the check.
    entries: Numbers,
}

impl Signatures {
    /// Each of `entries` is a bigram and a pair's number.
    pub fn new(mut entries: Vec<(Bigram, u32)>) -> Self {
        entries.sort_unstable();
        entries.dedup();
        let count = (entries.len() / LOAD + 1) as u64;
        let start = |own| entries.partition_point(|&(bigram, _)| bucket(bigram, count) < own) as u64;
        let entry = |&(bigram, pair): &(Bigram, u32)| u64::from(pair) << CHECK | u64::from(bigram) & bits::mask(CHECK);
        Self { count, buckets: Offsets::new((0..=count).map(start)), entries: Numbers::new(entries.iter().map(entry)) }
    }

    /// The pairs that are listed under `bigram`, and by chance a few more.
    pub fn pairs(&self, bigram: Bigram) -> impl Iterator<Item = u64> {
        let entries = self.buckets.range(bucket(bigram, self.count)).take(MOST_READ).map(|at| self.entries.get(at));
        entries.filter(move |entry| (entry ^ u64::from(bigram)) & bits::mask(CHECK) == 0).map(|entry| entry >> CHECK)
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            count: container.value::<u32>(name)?.into(),
            buckets: Offsets::load(container, &format!("{name}.buckets"))?,
            entries: Numbers::load(container, &format!("{name}.entries"))?,
        })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.value(name, &(self.count as u32))?;
        self.buckets.save(writer, &format!("{name}.buckets"))?;
        self.entries.save(writer, &format!("{name}.entries"))
    }
}
