//! From occurrences in target order to distinct pairs in source order.
//!
//! A pair's record is its source phrase, its target phrase, the target's count and number of distinct sources, the
//! pair's count, and then each of its variants after that variant's count. Where counts are fractional, the target's
//! is the bits of an `f32`, and the others count occurrences.

use std::ops::Range;

use super::Settings;
use super::records::{push_pair, split_phrase};
use super::smoothing::CountsOfCounts;
use crate::error::Result;
use crate::job::Job;
use crate::store::{Sorted, Sorter, varint};

/// The occurrences counted between two reports of progress.
const STEP: u64 = 1 << 16;

pub(super) struct Counted {
    pub records: Sorted,
    pub counts: CountsOfCounts,
}

pub(super) fn by_source(
    job: &Job,
    (mut occurrences, total): (Sorted, u64),
    settings: &Settings,
    memory: usize,
) -> Result<Counted> {
    let stage = job.stage("counting phrases", Some(total));
    let (mut sorter, mut counts) = (Sorter::new(job, memory), CountsOfCounts::default());
    let mut group = Target::default();
    let mut seen = 0;
    while let Some(record) = occurrences.next()? {
        if group.pairs.is_empty() || !record.starts_with(&group.phrase) {
            group.flush(settings, &mut sorter, &mut counts)?;
            split_phrase(record).0.clone_into(&mut group.phrase);
        }
        group.add(&record[group.phrase.len()..]);
        seen += 1;
        if seen % STEP == 0 {
            stage.advance(STEP)?;
        }
    }
    drop(occurrences);
    group.flush(settings, &mut sorter, &mut counts)?;
    Ok(Counted { records: sorter.finish()?, counts })
}

/// The occurrences of one target phrase.
#[derive(Default)]
struct Target {
    phrase: Vec<u8>,
    bytes: Vec<u8>,
    pairs: Vec<Pair>,
    /// Each distinct variant's place in `bytes`, and its count.
    variants: Vec<(Range<usize>, u32)>,
    record: Vec<u8>,
}

struct Pair {
    /// Its place in `bytes`.
    source: Range<usize>,
    variants: Range<usize>,
    count: u32,
}

fn keep(bytes: &mut Vec<u8>, more: &[u8]) -> Range<usize> {
    bytes.extend_from_slice(more);
    bytes.len() - more.len()..bytes.len()
}

impl Target {
    /// Counts an occurrence, which comes without its target.
    fn add(&mut self, occurrence: &[u8]) {
        if !self.pairs.last().is_some_and(|pair| occurrence.starts_with(&self.bytes[pair.source.clone()])) {
            let source = keep(&mut self.bytes, split_phrase(occurrence).0);
            self.pairs.push(Pair { source, variants: self.variants.len()..self.variants.len(), count: 0 });
        }
        let pair = self.pairs.last_mut().expect("the occurrence's pair is the last");
        let variant = &occurrence[pair.source.len()..];
        pair.count += 1;
        match self.variants[pair.variants.clone()].last_mut() {
            Some((last, count)) if self.bytes[last.clone()] == *variant => *count += 1,
            _ => {
                self.variants.push((keep(&mut self.bytes, variant), 1));
                pair.variants.end += 1;
            }
        }
    }

    fn flush(&mut self, settings: &Settings, sorter: &mut Sorter, counts: &mut CountsOfCounts) -> Result<()> {
        let Self { phrase, bytes, pairs, variants, record } = self;
        let total: f64 = variants.iter().map(|(variant, count)| settings.mass(*count, &bytes[variant.clone()])).sum();
        let total = if settings.is_fractional() { (total as f32).to_bits() } else { total as u32 };
        let sources = pairs.len() as u32;
        for pair in pairs.drain(..) {
            record.clear();
            push_pair(record, &bytes[pair.source], phrase);
            [total, sources, pair.count].into_iter().for_each(|number| varint::push(record, number));
            for (variant, count) in &variants[pair.variants] {
                varint::push(record, *count);
                record.extend_from_slice(&bytes[variant.clone()]);
            }
            sorter.push(record)?;
            counts.add(pair.count);
        }
        bytes.clear();
        variants.clear();
        Ok(())
    }
}
