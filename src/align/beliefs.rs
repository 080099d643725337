//! What the last pass over each pair has found. It is put aside on disk, and the model's counts are made from it.

use super::fertility::{self, Fertility};
use super::limits::{BATCH, trainable};
use super::model::Counts;
use super::pairs::{Entry, Groups, Pairs, Tally, hashed};
use super::weights::SoftLink;
use super::words::Words;
use crate::error::Result;
use crate::job::Job;
use crate::store::{Block, Blocks};
use crate::text::{Rows, WordId};

/// The shares of the budget for the findings that stay in memory, and for the links that are counted at a time.
const HELD_SHARE: usize = 16;
const COUNTED_SHARE: usize = 6;
/// However small the budget, the links are read no more often than this in counting them.
const MOST_SHARDS: usize = 16;

pub(super) type Text<'a> = [&'a Rows<WordId>; 2];

/// Some trainable pairs.
pub(super) struct Batch {
    pub pairs: Vec<usize>,
    found: Option<Stored>,
}

/// What a pass finds in a batch.
#[derive(Default)]
pub(super) struct Found {
    pub links: Rows<SoftLink>,
    /// For each word.
    pub fertilities: [Vec<[u8; 4]>; 2],
}

struct Stored {
    links: Block<SoftLink>,
    /// The number of each pair's links.
    lengths: Vec<u32>,
    fertilities: [Block<[u8; 4]>; 2],
}

impl Batch {
    /// The links that the last pass found, if there was one.
    pub fn links(&self, blocks: &Blocks) -> Result<Rows<SoftLink>> {
        let Some(Stored { links, lengths, .. }) = &self.found else { return Ok(Rows::default()) };
        let (all, mut rows) = (blocks.get(links)?, Rows::default());
        let mut rest = all.iter().copied();
        lengths.iter().for_each(|&length| rows.push(rest.by_ref().take(length as usize)));
        Ok(rows)
    }

    pub fn keep(&mut self, found: &Found, blocks: &Blocks) -> Result<()> {
        self.found = Some(Stored {
            links: blocks.put(found.links.items())?,
            lengths: found.links.iter().map(|links| links.len() as u32).collect(),
            fertilities: [blocks.put(&found.fertilities[0])?, blocks.put(&found.fertilities[1])?],
        });
        Ok(())
    }
}

pub(super) struct Beliefs<'a> {
    pub text: Text<'a>,
    pub batches: Vec<Batch>,
    pub blocks: Blocks,
}

impl<'a> Beliefs<'a> {
    /// None yet.
    pub fn new(text: Text<'a>, job: &Job) -> Self {
        let usable = Vec::from_iter((0..text[0].len()).filter(|&pair| trainable(&text[0][pair], &text[1][pair])));
        let batches = usable.chunks(BATCH).map(|pairs| Batch { pairs: pairs.to_vec(), found: None }).collect();
        Self { text, batches, blocks: Blocks::new(job, job.memory() / HELD_SHARE) }
    }

    /// Visits each soft link, with its pair's sentences.
    pub fn each_link(&self, mut visit: impl FnMut([&[WordId]; 2], &SoftLink)) -> Result<()> {
        for (batch, found) in self.batches.iter().filter_map(|batch| Some((batch, batch.found.as_ref()?))) {
            let all = self.blocks.get(&found.links)?;
            let mut rest = all.iter();
            for (&pair, &length) in batch.pairs.iter().zip(&found.lengths) {
                let pair = self.text.map(|side| &side[pair]);
                rest.by_ref().take(length as usize).for_each(|link| visit(pair, link));
            }
        }
        Ok(())
    }

    /// The links of as many source stems as fit the budget are gathered at a time. Each row is summed in the order of
    /// the text, so the counts depend on neither the budget nor the threads.
    pub fn count(&self, words: &[Words; 2], job: &Job) -> Result<Counts> {
        let [sources, targets] = words.each_ref().map(Words::all);
        let stems = words.each_ref().map(Words::stem_count);
        let by_stem = Groups::new(stems[0], || sources.iter().map(|word| (word.stem, word.id)));
        let mut sizes = vec![0; sources.len()];
        self.each_link(|[source, _], link| sizes[source[usize::from(link.positions[0])] as usize] += 1)?;
        let room = (job.memory() / COUNTED_SHARE / size_of::<Entry>()).max(sizes.iter().sum::<usize>() / MOST_SHARDS);

        let (mut word_rows, mut stem_rows) = (vec![Vec::new(); sources.len()], Vec::new());
        while stem_rows.len() < stems[0] {
            job.check()?;
            let (first, mut total) = (stem_rows.len(), 0);
            let fits = |&stem: &usize| {
                total += by_stem.get(stem).iter().map(|&word| sizes[word as usize]).sum::<usize>();
                total <= room || stem == first
            };
            let shard = first..first + (first..stems[0]).take_while(fits).count();
            let is_in = Vec::from_iter(sources.iter().map(|word| shard.contains(&(word.stem as usize))));
            let mut by_word =
                Groups::with_room(sizes.iter().zip(&is_in).map(|(&size, &is_in)| size * usize::from(is_in)));
            self.each_link(|[source, target], &SoftLink { positions: [i, j], count }| {
                let word = source[usize::from(i)];
                if is_in[word as usize] {
                    by_word.push(word, Entry { column: target[usize::from(j)], count });
                }
            })?;
            let rows = Tally::each(shard, targets.len(), |stem, tally| {
                let of_word = |&word: &WordId| {
                    by_word.get(word as usize).iter().for_each(|entry| tally.add(entry.column, entry.count));
                    (word, hashed(&tally.take()))
                };
                let words = Vec::from_iter(by_stem.get(stem).iter().map(of_word));
                let entries = by_stem.get(stem).iter().flat_map(|&word| by_word.get(word as usize));
                entries.for_each(|entry| tally.add(targets[entry.column as usize].stem, entry.count));
                (hashed(&tally.take()), words)
            });
            for (stem_row, words) in rows {
                stem_rows.push(stem_row);
                words.into_iter().for_each(|(word, row)| word_rows[word as usize] = row);
            }
        }
        Ok(Counts { stems: Pairs::new(stem_rows, stems[1]), words: Pairs::new(word_rows, targets.len()) })
    }

    pub fn fertilities(&self, words: &Words, side: usize) -> Result<Vec<Fertility>> {
        let mut counts = vec![[0.0; 4]; words.all().len()];
        for (batch, found) in self.batches.iter().filter_map(|batch| Some((batch, batch.found.as_ref()?))) {
            let words = batch.pairs.iter().flat_map(|&pair| &self.text[side][pair]);
            for (&word, found) in words.zip(self.blocks.get(&found.fertilities[side])?.iter()) {
                let sums = counts[word as usize].iter_mut().zip(found);
                sums.for_each(|(sum, &share)| *sum += f64::from(share) * (1.0 / 255.0));
            }
        }
        Ok(fertility::estimate(&counts))
    }
}
