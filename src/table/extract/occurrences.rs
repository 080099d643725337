//! The occurrences of phrase pairs, as records to sort.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::Settings;
use super::blocks::Blocks;
use super::orientation::Grid;
use super::records::{pack_link, source_part, split_phrase};
use super::rules::Rules;
use super::sieve::{Need, Occurrences, Sieve};
use crate::align::Alignments;
use crate::error::Result;
use crate::job::Job;
use crate::options::train::LONGEST_SENTENCE;
use crate::store::{Feeder, Sorter, varint};
use crate::text::{Rows, WordId};

/// The sentence pairs that a thread takes at a time.
const CHUNK: usize = 256;

/// Sentence pairs and their links.
#[derive(Clone, Copy)]
pub(crate) struct Aligned<'a> {
    pub sentences: [&'a Rows<WordId>; 2],
    pub links: &'a Alignments,
}

impl Aligned<'_> {
    /// Visits those of `pairs` that are not too long, once `blocks` has their links.
    fn each(&self, pairs: Range<usize>, mut visit: impl FnMut(&Blocks, [&[WordId]; 2]) -> Result<()>) -> Result<()> {
        let mut blocks = Blocks::default();
        for index in pairs {
            let (pair, links) = (self.sentences.map(|side| &side[index]), &self.links[index]);
            if pair[0].len().max(pair[1].len()) <= LONGEST_SENTENCE {
                blocks.reset(pair[0].len(), pair[1].len(), links);
                visit(&blocks, pair)?;
            }
        }
        Ok(())
    }

    /// The sieve of the text, within `memory` bytes.
    pub(super) fn sieve(&self, settings: &Settings, memory: usize, job: &Job) -> Result<Sieve> {
        let stage = job.stage("finding repeated phrases", Some(self.links.len() as u64));
        let (sieve, seen) = Sieve::new(self.sentences[1].items().len(), memory);
        let add = |pairs: Range<usize>| {
            let mut occurrences = Occurrences::default();
            self.each(pairs.clone(), |blocks, pair| {
                occurrences.find(blocks, pair, settings);
                sieve.add(&seen, &mut occurrences.all);
                Ok(())
            })?;
            stage.advance(pairs.len() as u64)
        };
        job.in_ranges(self.links.len(), CHUNK, add, Ok)?;
        Ok(sieve)
    }

    /// Feeds the occurrences to `by_target`. With a sieve, those that count only for their source go to the sorter
    /// beside it. This returns the number of pairs that the sieve has held back.
    pub(super) fn feed(
        &self,
        by_target: &Sorter,
        sieve: Option<(&Sieve, &Sorter)>,
        settings: &Settings,
        job: &Job,
    ) -> Result<u64> {
        let (stage, mut held_back) = (job.stage("extracting phrases", Some(self.links.len() as u64)), 0);
        let feed = |pairs: Range<usize>| {
            let mut extractor = Extractor::default();
            by_target.feed(|targets| match (&settings.rules, sieve) {
                (Some(rules), _) => self.each(pairs.clone(), |blocks, pair| {
                    extractor.records.clear();
                    extractor.rules.extract(blocks, pair, rules, &mut extractor.records);
                    let mut records = extractor.records.iter();
                    records.try_for_each(|record| targets.push(xxh3_64(split_phrase(record).0) as u8, record))
                }),
                (None, None) => {
                    self.each(pairs.clone(), |blocks, pair| extractor.phrases(blocks, pair, settings, targets, None))
                }
                (None, Some((sieve, by_source))) => by_source.feed(|sources| {
                    self.each(pairs.clone(), |blocks, pair| {
                        extractor.phrases(blocks, pair, settings, targets, Some((sieve, sources)))
                    })
                }),
            })?;
            stage.advance(pairs.len() as u64).map(|()| extractor.held_back)
        };
        job.in_ranges(self.links.len(), CHUNK, feed, |more| {
            held_back += more;
            Ok(())
        })?;
        Ok(held_back)
    }
}

#[derive(Default)]
struct Extractor {
    grid: Grid,
    rules: Rules,
    records: Rows<u8>,
    occurrences: Occurrences,
    needs: Vec<Need>,
    /// Each side as a phrase's record has it, and where each word starts there.
    spelt: [(Vec<u8>, Vec<usize>); 2],
    record: Vec<u8>,
    held_back: u64,
}

impl Extractor {
    fn phrases(
        &mut self,
        blocks: &Blocks,
        pair: [&[WordId]; 2],
        settings: &Settings,
        targets: &mut Feeder,
        mut sieve: Option<(&Sieve, &mut Feeder)>,
    ) -> Result<()> {
        let Self { grid, occurrences, needs, spelt, record, held_back, .. } = self;
        grid.reset(blocks, &settings.orientations, settings.phrase_length);
        occurrences.find(blocks, pair, settings);
        needs.clear();
        match &sieve {
            Some((sieve, _)) => needs.extend(sieve.needs(&occurrences.all)),
            None => needs.resize(occurrences.all.len(), Need::Whole),
        }
        for ((bytes, starts), words) in spelt.iter_mut().zip(pair) {
            varint::spell(words.iter().map(|word| word + 1), bytes, starts);
        }
        for (occurrence, &need) in occurrences.all.iter().zip(&*needs) {
            let spans = [occurrence.span(0), occurrence.span(1)];
            let push_phrase = |record: &mut Vec<u8>, side: usize| {
                let (bytes, starts) = &spelt[side];
                record.extend_from_slice(&bytes[starts[spans[side].start]..starts[spans[side].end]]);
                record.push(0);
            };
            let target_part = occurrence.target_hash() as u8;
            if let (Need::Sides(sides), Some((_, sources))) = (need, &mut sieve) {
                *held_back += 1;
                for side in (0..2).filter(|&side| sides[side]) {
                    record.clear();
                    push_phrase(record, side);
                    record.push(0);
                    match side {
                        0 => sources.push(source_part(record), record)?,
                        _ => targets.push(target_part, record)?,
                    }
                }
                continue;
            }
            let ([source, target], links) = (&spans, blocks.links(spans[1].clone()));
            record.clear();
            push_phrase(record, 1);
            push_phrase(record, 0);
            varint::push(record, links.len() as u32);
            record.extend(links.iter().map(|link| {
                pack_link((link.target as usize - target.start) as u8, (link.source as usize - source.start) as u8)
            }));
            record.extend(settings.orientations.iter().map(|&model| grid.observe(model, source, target)));
            targets.push(target_part, record)?;
        }
        Ok(())
    }
}
