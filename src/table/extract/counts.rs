//! From occurrences in target order to distinct pairs in source order.
//!
//! A pair's record is its source phrase, its target phrase, the target's count and number of distinct sources, the
//! pair's count, and then each of its variants after that variant's count. Where counts are fractional, the target's
//! is the bits of an `f32`, and the others count occurrences.

use std::ops::Range;

use rayon::prelude::*;

use super::Settings;
use super::records::{push_pair, source_part, split_phrase, take_words};
use super::smoothing::CountsOfCounts;
use crate::error::Result;
use crate::job::Job;
use crate::store::{Feeder, Sorted, Sorter, varint};

/// Pairs that are counted and ready to be scored.
pub(crate) struct Counted {
    pub parts: Vec<Sorted>,
    pub counts: CountsOfCounts,
}

/// Adds the pairs of `occurrences` to `sorter`, and to `counts`.
pub(super) fn by_source(
    occurrences: Vec<Sorted>,
    sorter: Sorter,
    mut counts: CountsOfCounts,
    settings: &Settings,
    job: &Job,
) -> Result<Counted> {
    let stage = job.stage("counting phrases", Some(occurrences.len() as u64));
    let count = |mut part: Sorted| {
        let (mut group, mut counts) = (Target::default(), CountsOfCounts::default());
        sorter.feed(|feeder| {
            while let Some((record, repeats)) = part.next_counted()? {
                if group.phrase.is_empty() || !record.starts_with(&group.phrase) {
                    group.flush(settings, feeder, &mut counts)?;
                    split_phrase(record).0.clone_into(&mut group.phrase);
                }
                group.add(&record[group.phrase.len()..], repeats);
            }
            group.flush(settings, feeder, &mut counts)
        })?;
        stage.advance(1).map(|()| counts)
    };
    let of_parts = occurrences.into_par_iter().with_max_len(1).map(count).collect::<Result<Vec<_>>>()?;
    of_parts.iter().for_each(|more| counts.merge(more));
    Ok(Counted { parts: sorter.finish_parts()?, counts })
}

/// A stub, and the number of such.
type Stubs<'a> = (&'a [u8], u32);

/// A whole part of counted pairs, less the stubs of sources that have nothing else.
pub(crate) struct Thinned {
    part: Sorted,
    /// The last stub, and how many such have not been given out.
    stub: Vec<u8>,
    stubs: u32,
}

impl Thinned {
    pub fn new(part: Sorted) -> Self {
        Self { part, stub: Vec::new(), stubs: 0 }
    }

    /// The next pair's record, after its source's stubs if it is the source's first.
    pub fn next(&mut self) -> Result<Option<(Option<Stubs<'_>>, &[u8])>> {
        self.stubs = 0;
        while let Some((record, repeats)) = self.part.next_counted()? {
            let (source, rest) = split_phrase(record);
            if self.stubs > 0 && !self.stub.starts_with(source) {
                self.stubs = 0;
            }
            if rest != [0] {
                break;
            }
            record.clone_into(&mut self.stub);
            self.stubs = self.stubs.saturating_add(repeats);
        }
        let stub = (self.stubs > 0).then_some((&self.stub[..], self.stubs));
        Ok(self.part.current().map(|(record, _)| (stub, record)))
    }
}

/// The occurrences of one target phrase.
#[derive(Default)]
struct Target {
    phrase: Vec<u8>,
    bytes: Vec<u8>,
    pairs: Vec<Pair>,
    /// Each distinct variant's place in `bytes`, and its count.
    variants: Vec<(Range<usize>, u32)>,
    stubs: u32,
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
    /// Counts an occurrence, which comes without its target. Counts stop at their greatest value.
    fn add(&mut self, occurrence: &[u8], repeats: u32) {
        if occurrence == [0] {
            self.stubs = self.stubs.saturating_add(repeats);
            return;
        }
        if !self.pairs.last().is_some_and(|pair| occurrence.starts_with(&self.bytes[pair.source.clone()])) {
            let source = keep(&mut self.bytes, split_phrase(occurrence).0);
            self.pairs.push(Pair { source, variants: self.variants.len()..self.variants.len(), count: 0 });
        }
        let pair = self.pairs.last_mut().expect("the occurrence's pair is the last");
        let variant = &occurrence[pair.source.len()..];
        pair.count = pair.count.saturating_add(repeats);
        match self.variants[pair.variants.clone()].last_mut() {
            Some((last, count)) if self.bytes[last.clone()] == *variant => *count = count.saturating_add(repeats),
            _ => {
                self.variants.push((keep(&mut self.bytes, variant), repeats));
                pair.variants.end += 1;
            }
        }
    }

    fn flush(&mut self, settings: &Settings, feeder: &mut Feeder, counts: &mut CountsOfCounts) -> Result<()> {
        let Self { phrase, bytes, pairs, variants, stubs, record } = self;
        let stubs = std::mem::take(stubs);
        let total: f64 = variants.iter().map(|(variant, count)| settings.mass(*count, &bytes[variant.clone()])).sum();
        let total =
            if settings.is_fractional() { (total as f32).to_bits() } else { (total as u32).saturating_add(stubs) };
        let sources = (pairs.len() as u32).saturating_add(stubs);
        let words = |mut phrase: &[u8]| take_words(&mut phrase).count();
        for pair in pairs.drain(..) {
            counts.add(pair.count);
            record.clear();
            push_pair(record, &bytes[pair.source.clone()], phrase);
            let is_stored =
                pair.count > 1 || settings.stores_singleton(words(&bytes[pair.source.clone()]), || words(phrase));
            if !is_stored && !settings.is_fractional() {
                record.truncate(pair.source.len());
                record.push(0);
                feeder.push(source_part(record), record)?;
                continue;
            }
            [total, sources, pair.count].into_iter().for_each(|number| varint::push(record, number));
            for (variant, count) in &variants[pair.variants] {
                varint::push(record, *count);
                record.extend_from_slice(&bytes[variant.clone()]);
            }
            feeder.push(source_part(record), record)?;
            counts.records += 1;
        }
        bytes.clear();
        variants.clear();
        Ok(())
    }
}
