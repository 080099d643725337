//! Sorting byte records within a memory budget.
//!
//! Each thread gathers records in memory. Whenever they fill its share of the budget they are sorted and put aside as
//! runs, and the runs are merged as the records are read back.
//!
//! The caller may deal its records into [`PARTS`] parts that are sorted apart. A part's batch fits the processor's
//! cache, threads can read different parts at once, and on a cluster a part is the key of the shuffle.

mod batch;
mod runs;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use super::{Blocks, release_freed_memory, varint};
use crate::error::{Error, Result};
use crate::job::Job;
use batch::Batch;
pub(crate) use runs::{Parcel, Sorted};
use runs::{Run, RunWriter};

pub(crate) const PARTS: usize = 1 << u8::BITS;
/// The most that a lone batch holds, and the longest record, so that offsets fit 32 bits.
const MAX_BATCH: usize = 1 << 30;
/// The most that a thread gathers in parts. Larger batches would leave the cache.
const MAX_GATHERED: usize = 128 << 20;
/// Runs stay in memory within this share of the budget.
const HELD_SHARE: usize = 8;
/// The bounds on the bytes that are read at a time from each run.
const MIN_BLOCK: usize = 1 << 12;
const MAX_BLOCK: usize = 1 << 16;

/// Takes records in any order. It uses rayon, so it belongs under [`Job::run`].
pub(crate) struct Sorter {
    shared: Shared,
    /// What threads have gathered, while no thread is adding to it.
    idle: Mutex<Vec<Gathered>>,
}

struct Shared {
    blocks: Arc<Blocks>,
    /// The bytes that one thread may gather.
    limit: usize,
    /// For each part.
    runs: Vec<Mutex<Vec<Run>>>,
}

struct Gathered {
    parts: Vec<Batch>,
    bytes: usize,
}

/// One thread's way into a sorter.
pub(crate) struct Feeder<'a> {
    shared: &'a Shared,
    gathered: &'a mut Gathered,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Sorter {
    /// A sorter for one thread to [`push`](Self::push) to. It holds about `memory` bytes at most, and spills to the
    /// job's temporary folder.
    pub fn new(job: &Job, memory: usize) -> Self {
        Self::with(job, memory, (memory / 4 * 3).min(MAX_BATCH), 1)
    }

    /// The same for all the job's threads to [`feed`](Self::feed).
    pub fn in_parts(job: &Job, memory: usize) -> Self {
        Self::with(job, memory, (memory / 4 * 3 / job.threads()).min(MAX_GATHERED), PARTS)
    }

    fn with(job: &Job, memory: usize, limit: usize, parts: usize) -> Self {
        let blocks = Arc::new(Blocks::new(job, (memory / HELD_SHARE).min(MAX_GATHERED / 2)));
        let runs = (0..parts).map(|_| Mutex::default()).collect();
        Self { shared: Shared { blocks, limit, runs }, idle: Mutex::default() }
    }

    pub fn push(&mut self, record: &[u8]) -> Result<()> {
        let idle = self.idle.get_mut().unwrap_or_else(PoisonError::into_inner);
        idle.resize_with(1, || self.shared.nothing_gathered());
        Feeder { shared: &self.shared, gathered: &mut idle[0] }.push(0, record)
    }

    /// `work` must not use rayon, or more threads than the job has could be feeding at once.
    pub fn feed<T>(&self, work: impl FnOnce(&mut Feeder) -> Result<T>) -> Result<T> {
        let idle = locked(&self.idle).pop();
        let mut gathered = idle.unwrap_or_else(|| self.shared.nothing_gathered());
        let outcome = work(&mut Feeder { shared: &self.shared, gathered: &mut gathered });
        locked(&self.idle).push(gathered);
        outcome
    }

    /// Adds the bytes of a [`Parcel`] to a part.
    pub fn add_parcel(&self, part: u8, bytes: &[u8]) -> Result<()> {
        Parcel::unpack(bytes, &self.shared.blocks).map(|run| locked(&self.shared.runs[usize::from(part)]).push(run))
    }

    /// The records of a sorter that was pushed to. Most of the memory is free again.
    pub fn finish(self) -> Result<Sorted> {
        Ok(self.finish_parts()?.swap_remove(0))
    }

    /// The records of each part. The disk is free again once all have been dropped.
    pub fn finish_parts(self) -> Result<Vec<Sorted>> {
        let (shared, idle) = (self.shared, self.idle.into_inner().unwrap_or_else(PoisonError::into_inner));
        let was_large = idle.iter().any(|gathered| gathered.bytes > 1 << 20);
        let batches = idle.into_par_iter().flat_map(|gathered| gathered.parts.into_par_iter().enumerate());
        batches.try_for_each(|(part, mut batch)| shared.spill(part, &mut batch))?;
        if was_large {
            release_freed_memory();
        }
        let sorted = |runs| Sorted::new(shared.blocks.clone(), std::mem::take(&mut *locked(runs)));
        Ok(shared.runs.iter().map(sorted).collect())
    }
}

impl Shared {
    fn nothing_gathered(&self) -> Gathered {
        Gathered { parts: vec![Batch::default(); self.runs.len()], bytes: 0 }
    }

    fn spill(&self, part: usize, batch: &mut Batch) -> Result<()> {
        if batch.is_empty() {
            return Ok(());
        }
        let (mut run, mut writer) = (Run::new(), RunWriter::default());
        let block = (self.limit / 1024).clamp(MIN_BLOCK, MAX_BLOCK);
        batch.drain(self.runs.len() == 1, |record, repeats| {
            if writer.bytes.len() >= block {
                run.push(self.blocks.put(&writer.bytes)?);
                writer.bytes.clear();
            }
            writer.push(record, repeats);
            Ok(())
        })?;
        run.push(self.blocks.put(&writer.bytes)?);
        locked(&self.runs[part]).push(run);
        Ok(())
    }
}

impl Feeder<'_> {
    #[inline]
    pub fn push(&mut self, part: u8, record: &[u8]) -> Result<()> {
        if record.len() >= MAX_BATCH {
            return Err(Error::limit("a record to sort is larger than 1 GiB", "split the input's longest line"));
        }
        let batch = &mut self.gathered.parts[usize::from(part)];
        batch.push(record);
        self.gathered.bytes += varint::length(record.len() as u32) + record.len();
        if self.gathered.bytes + batch.room_to_sort() > self.shared.limit { self.spill() } else { Ok(()) }
    }

    #[cold]
    fn spill(&mut self) -> Result<()> {
        self.gathered.bytes = 0;
        self.gathered.parts.iter_mut().enumerate().try_for_each(|(part, batch)| self.shared.spill(part, batch))
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::Options;

    #[test]
    fn agrees_with_sorting_in_memory() {
        Job::run(&Options::of([("threads", "3")]), |job| {
            let mut random = job.random(0);
            // Zeros look like a key's padding, and the longest records outgrow a block and the depth limit.
            let mut record = |i: usize| {
                let mut record = vec![0; if i.is_multiple_of(500) { 5000 } else { random.random_range(0..20) }];
                record.extend((0..random.random_range(0..12)).map(|_| [0, 1, 255][random.random_range(0..3)]));
                record
            };
            let records: Vec<_> = (0..40_000).map(&mut record).collect();
            let part = |record: &[u8]| record.len() as u8 % 3;
            let check = |mut sorted: Sorted, is_wanted: &dyn Fn(&[u8]) -> bool| {
                let mut expected = Vec::from_iter(records.iter().filter(|record| is_wanted(record)));
                expected.sort();
                expected.iter().for_each(|record| assert_eq!(sorted.next().unwrap(), Some(&record[..])));
                assert_eq!(sorted.next().unwrap(), None);
            };
            for memory in [3000, 100_000, usize::MAX] {
                let mut sorter = Sorter::new(job, memory);
                records.iter().try_for_each(|record| sorter.push(record))?;
                check(sorter.finish()?, &|_| true);

                let sorter = Sorter::in_parts(job, memory);
                records.par_iter().try_for_each(|record| sorter.feed(|feeder| feeder.push(part(record), record)))?;
                for (index, sorted) in (0..4).zip(sorter.finish_parts()?) {
                    check(sorted, &|record| part(record) == index);
                }
            }
            Ok(())
        })
        .unwrap();
    }
}
