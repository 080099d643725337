//! Counting a text's n-grams of all orders, by one sort.
//!
//! A record is the words from one place of the text on, a zero, and the word before that place. Once they are sorted,
//! the n-grams are met as in a walk through their trie. Those that stay are written down as that walk: a word on the
//! way down, and on the way up a zero, the adjusted count, and the sum of the children's adjusted counts.
//!
//! The first word tells a record's part, so parts are counted apart: by threads, or by the machines of a cluster.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::state::{BEGIN, END, MARKERS};
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::Options;
use crate::options::lm::PRUNE;
use crate::store::{Block, Blocks, Sorted, Sorter, codec, varint};
use crate::text::{Rows, WordId};

/// The sentences that a thread takes at a time.
const CHUNK: usize = 1 << 10;
/// The bytes of a walk that are put aside at a time.
const BLOCK: usize = 1 << 16;
/// The share of the budget in which walks stay in memory.
const HELD_SHARE: usize = 32;

/// Which n-grams a model is to have. Its words are numbered as a text's are, after the markers.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Counting {
    pub order: usize,
    /// For each order, the count at or below which an n-gram is left out. The last holds for all higher orders.
    thresholds: Vec<u32>,
}

/// What is known of the n-grams of one part, or of several.
#[derive(Serialize, Deserialize)]
pub(super) struct Summary {
    /// For each order, the n-grams whose adjusted count is 0, 1, 2, 3, 4 and more, whether or not they stay.
    pub seen: Vec<[u64; 6]>,
    /// For each order, those that stay.
    pub kept: Vec<u64>,
    /// The words that stay, each with its adjusted count; and the sum of those counts over all words.
    pub unigrams: Vec<(WordId, u32)>,
    pub total: u64,
    /// The places of the text at which the n-grams start.
    places: u64,
}

/// A text's counts.
pub(crate) struct Counts {
    pub(super) order: usize,
    pub(super) summary: Summary,
    pub(super) walks: Vec<Vec<Block>>,
    pub(super) blocks: Blocks,
}

/// An n-gram on the way down.
struct Open {
    word: WordId,
    count: u32,
    /// The different words that have come before it, since the record of this number.
    lefts: u32,
    since: u32,
    /// The sum of its children's adjusted counts.
    total: u32,
    /// Where it starts in the walk.
    start: usize,
}

/// The number of words and sentence boundaries.
fn places(sentences: &Rows<WordId>) -> usize {
    sentences.items().len() + 2 * sentences.len()
}

impl Counting {
    /// Pruned as `options` say.
    pub fn new(order: usize, options: &Options) -> Result<Self> {
        let text: String = options.get(PRUNE);
        let counts = text.split([',', ' ']).filter(|count| !count.is_empty()).map(|count| count.parse().ok());
        // If they never fall, whatever is kept has its context and its suffix.
        let counts = counts.collect::<Option<Vec<_>>>().filter(|counts| !counts.is_empty() && counts.is_sorted());
        counts.map(|thresholds| Self { order, thresholds }).ok_or_else(|| {
            let problem = format!("option `{}` cannot be {}", PRUNE.name(), quoted(&text));
            Error::invalid(problem, "give counts that never fall, such as 0,0,1")
        })
    }

    fn threshold(&self, length: usize) -> u32 {
        self.thresholds[length.min(self.thresholds.len()) - 1]
    }

    /// About the n-grams that stay, in a natural text of so many `words`.
    pub fn expected(&self, words: usize) -> usize {
        // For each order, the n-grams for each word of a text of ten million, and how that share falls as it grows.
        const DISTINCT: [(f64, f64); 5] = [(0.01, 0.5), (0.14, 0.35), (0.42, 0.2), (0.66, 0.1), (0.8, 0.05)];
        const REPEATED: f64 = 0.09;
        let of_order = |length: usize| {
            let (share, fall) = DISTINCT[length.min(DISTINCT.len()) - 1];
            let distinct = (share * (words.max(1) as f64 / 1e7).powf(-fall)).min(1.0);
            match self.threshold(length) {
                0 => distinct,
                threshold => (distinct / 2.0).min(REPEATED) / f64::from(threshold),
            }
        };
        ((1..=self.order).map(of_order).sum::<f64>() * words as f64) as usize
    }

    /// Call it under `Job::run`.
    pub fn count(&self, sentences: &Rows<WordId>, job: &Job) -> Result<Counts> {
        Self::check_size(sentences)?;
        self.tally(self.sort(sentences, job)?, job)
    }

    /// Fails unless every count of the text fits 32 bits.
    pub fn check_size(sentences: &Rows<WordId>) -> Result<()> {
        match places(sentences) {
            0 => Err(Error::format("there is no text to estimate a language model from", "give one sentence a line")),
            places if places < u32::MAX as usize => Ok(()),
            _ => {
                Err(Error::limit("the text has over 4 billion words", "estimate the language model from a part of it"))
            }
        }
    }

    /// The records of `sentences`, by part.
    pub fn sort(&self, sentences: &Rows<WordId>, job: &Job) -> Result<Vec<Sorted>> {
        let stage = job.stage("sorting n-grams", Some(sentences.len() as u64));
        let sorter = Sorter::in_parts(job, job.memory() / 2);
        let feed = |chunk: std::ops::Range<usize>| {
            let (mut words, mut bytes, mut starts, mut record) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            sorter.feed(|feeder| {
                for sentence in chunk.clone().map(|index| &sentences[index]) {
                    words.clear();
                    words.extend([BEGIN].into_iter().chain(sentence.iter().map(|word| word + MARKERS.len() as WordId)));
                    words.push(END);
                    varint::spell(words.iter().copied(), &mut bytes, &mut starts);
                    for (place, &word) in words.iter().enumerate() {
                        record.clear();
                        record.extend_from_slice(&bytes[starts[place]..starts[words.len().min(place + self.order)]]);
                        record.push(0);
                        record.extend_from_slice(&bytes[starts[place.saturating_sub(1)]..starts[place]]);
                        feeder.push(word as u8, &record)?;
                    }
                }
                Ok(())
            })?;
            stage.advance(chunk.len() as u64)
        };
        job.in_ranges(sentences.len(), CHUNK, feed, Ok)?;
        sorter.finish_parts()
    }

    /// The counts of some whole `parts`.
    pub fn tally(&self, parts: Vec<Sorted>, job: &Job) -> Result<Counts> {
        let (stage, mut counts) = (job.stage("counting n-grams", Some(parts.len() as u64)), self.none(job));
        let walk = |part| self.walk(part, &counts.blocks, job).and_then(|walked| stage.advance(1).map(|()| walked));
        for (summary, walk) in parts.into_par_iter().with_max_len(1).map(walk).collect::<Result<Vec<_>>>()? {
            counts.add(summary, walk);
        }
        Ok(counts)
    }

    /// The counts of no text.
    pub fn none(&self, job: &Job) -> Counts {
        let blocks = Blocks::new(job, job.memory() / HELD_SHARE);
        Counts { order: self.order, summary: self.empty_summary(), walks: Vec::new(), blocks }
    }

    fn empty_summary(&self) -> Summary {
        Summary { seen: vec![[0; 6]; self.order], kept: vec![0; self.order], unigrams: Vec::new(), total: 0, places: 0 }
    }

    fn walk(&self, mut records: Sorted, blocks: &Blocks, job: &Job) -> Result<(Summary, Vec<Block>)> {
        const RECORDS_PER_CHECK: u32 = 1 << 18;
        let mut walk = Walk {
            counting: self,
            summary: self.empty_summary(),
            path: Vec::new(),
            bytes: Vec::new(),
            blocks,
            written: Vec::new(),
        };
        // For each word, the number of the last record that it came before.
        let (mut last_seen, mut number) = (Vec::<u32>::new(), 0u32);
        while let Some((mut record, repeats)) = records.next_counted()? {
            number += 1;
            walk.summary.places += u64::from(repeats);
            let mut depth = 0;
            while let word @ 1.. = varint::take(&mut record) {
                if walk.path.get(depth).is_none_or(|open| open.word != word) {
                    walk.close_down_to(depth)?;
                    walk.path.push(Open { word, count: 0, lefts: 0, since: number, total: 0, start: walk.bytes.len() });
                    varint::push(&mut walk.bytes, word);
                }
                depth += 1;
            }
            // No record is a prefix of another, since only the end of a sentence cuts one short.
            let before = varint::take(&mut record) as usize;
            last_seen.resize(last_seen.len().max(before + 1), 0);
            let last = if before == 0 { u32::MAX } else { std::mem::replace(&mut last_seen[before], number) };
            for open in &mut walk.path {
                open.count += repeats;
                open.lefts += u32::from(last < open.since);
            }
            if number.is_multiple_of(RECORDS_PER_CHECK) {
                job.check()?;
            }
        }
        walk.close_down_to(0)?;
        walk.written.push(blocks.put(&walk.bytes)?);
        Ok((walk.summary, walk.written))
    }
}

struct Walk<'a> {
    counting: &'a Counting,
    summary: Summary,
    path: Vec<Open>,
    bytes: Vec<u8>,
    blocks: &'a Blocks,
    written: Vec<Block>,
}

impl Walk<'_> {
    /// Finishes the n-grams of more than `depth` words.
    #[inline]
    fn close_down_to(&mut self, depth: usize) -> Result<()> {
        for length in (depth + 1..=self.path.len()).rev() {
            let Open { word, count, lefts, total, start, .. } = self.path[length - 1];
            self.path.pop();
            // Where no word comes before, at the top order and at the start of a sentence, the count itself serves.
            let adjusted = match length {
                1 if word == BEGIN => 0,
                _ if length == self.counting.order || lefts == 0 => count,
                _ => lefts,
            };
            self.summary.seen[length - 1][adjusted.min(5) as usize] += 1;
            match self.path.last_mut() {
                Some(context) => context.total += adjusted,
                None => self.summary.total += u64::from(adjusted),
            }
            if count <= self.counting.threshold(length) && (length > 1 || word as usize >= MARKERS.len()) {
                // Its children have gone too, so nothing has been put aside since it started.
                self.bytes.truncate(start);
                continue;
            }
            self.summary.kept[length - 1] += 1;
            self.summary.unigrams.extend((length == 1).then_some((word, adjusted)));
            [0, adjusted, total].into_iter().for_each(|number| varint::push(&mut self.bytes, number));
            if self.bytes.len() >= BLOCK {
                self.written.push(self.blocks.put(&self.bytes)?);
                self.bytes.clear();
            }
        }
        Ok(())
    }
}

impl Counts {
    fn add(&mut self, more: Summary, walk: Vec<Block>) {
        let Summary { seen, kept, unigrams, total, places } = &mut self.summary;
        let more_counts = more.seen.as_flattened().iter().chain(&more.kept);
        seen.as_flattened_mut().iter_mut().chain(kept).zip(more_counts).for_each(|(sum, count)| *sum += count);
        unigrams.extend(more.unigrams);
        *total += more.total;
        *places += more.places;
        self.walks.push(walk);
    }

    /// The n-grams that stay.
    pub fn len(&self) -> usize {
        self.summary.kept.iter().sum::<u64>() as usize
    }

    /// Whether they have counted as many places as `sentences` have.
    pub fn are_of(&self, sentences: &Rows<WordId>) -> bool {
        self.summary.places == places(sentences) as u64
    }

    /// The counts as bytes for another machine.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let summary = codec::encode(&self.summary)?;
        let mut bytes = [&(summary.len() as u64).to_le_bytes(), &summary[..]].concat();
        self.walks.iter().flatten().try_for_each(|block| self.blocks.get(block).map(|walk| bytes.extend(&*walk)))?;
        Ok(bytes)
    }

    /// Adds the counts of other parts.
    pub fn add_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        let read = || {
            let (&length, rest) = bytes.split_first_chunk()?;
            let (summary, walk) = rest.split_at_checked(u64::from_le_bytes(length) as usize)?;
            Some((codec::decode(summary)?, walk))
        };
        let (summary, walk) = read().ok_or_else(|| Error::internal("counts of n-grams arrived damaged"))?;
        let walk = vec![self.blocks.put(walk)?];
        self.add(summary, walk);
        Ok(())
    }
}
