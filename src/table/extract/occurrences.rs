//! Every occurrence of a phrase pair, as a record to sort.

use rayon::prelude::*;

use super::Settings;
use super::blocks::Blocks;
use super::orientation::Grid;
use super::records::{pack_link, push_phrase};
use super::rules::Rules;
use crate::align::Alignments;
use crate::error::Result;
use crate::job::Job;
use crate::options::train::LONGEST_SENTENCE;
use crate::store::{Sorted, Sorter, varint};
use crate::text::{Bitext, Rows, WordId};

/// The sentence pairs that a thread takes at a time.
const CHUNK: usize = 64;

/// The records in order, and their number.
pub(super) fn by_target(
    job: &Job,
    bitext: &Bitext,
    alignments: &Alignments,
    settings: &Settings,
    memory: usize,
) -> Result<(Sorted, u64)> {
    let pairs = alignments.len();
    let stage = job.stage("extracting phrases", Some(pairs as u64));
    let (mut sorter, mut total) = (Sorter::new(job, memory), 0);
    let step = 4 * CHUNK * job.threads();
    for first in (0..pairs).step_by(step) {
        let batch = first..pairs.min(first + step);
        let chunks = batch.clone().into_par_iter().fold_chunks(CHUNK, Extractor::default, |mut extractor, pair| {
            let (source, target) = (&bitext.source.sentences[pair], &bitext.target.sentences[pair]);
            if source.len().max(target.len()) <= LONGEST_SENTENCE {
                extractor.blocks.reset(source.len(), target.len(), &alignments[pair]);
                extractor.extract(source, target, settings);
            }
            extractor
        });
        for extractor in chunks.collect::<Vec<_>>() {
            extractor.records.iter().try_for_each(|record| sorter.push(record))?;
            total += extractor.records.len() as u64;
        }
        stage.advance(batch.len() as u64)?;
    }
    Ok((sorter.finish()?, total))
}

#[derive(Default)]
struct Extractor {
    blocks: Blocks,
    grid: Grid,
    rules: Rules,
    record: Vec<u8>,
    records: Rows<u8>,
}

impl Extractor {
    fn extract(&mut self, source: &[WordId], target: &[WordId], settings: &Settings) {
        let Self { blocks, grid, rules, record, records } = self;
        if let Some(settings) = &settings.rules {
            return rules.extract(blocks, [source, target], settings, records);
        }
        grid.reset(blocks, &settings.orientations, settings.phrase_length);
        blocks.for_each(settings.phrase_length, |block| {
            record.clear();
            push_phrase(record, target[block.target.clone()].iter().copied());
            let (shared, links) = (record.len(), blocks.links(block.target.clone()));
            for span in block.sources(settings.phrase_length) {
                record.truncate(shared);
                push_phrase(record, source[span.clone()].iter().copied());
                varint::push(record, links.len() as u32);
                record.extend(links.iter().map(|link| {
                    pack_link(
                        (link.target as usize - block.target.start) as u8,
                        (link.source as usize - span.start) as u8,
                    )
                }));
                record.extend(settings.orientations.iter().map(|&model| grid.observe(model, &span, &block.target)));
                records.push(record.iter().copied());
            }
        });
    }
}
