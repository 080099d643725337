//! Packing the training pairs. They pass through a sorter and into a file, so only a sample and the indexes are held.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::HashSet;
use rayon::prelude::*;

use super::grammar::{Coder, STOP};
use super::pairs::{COUNT_BITS, MOST_TRANSLATIONS, StoredPairs, TEXT, source_hash};
use super::pieces::{Cutter, Piece};
use super::signatures::{self, Bigram, Census, Signatures, bucket};
use crate::error::Result;
use crate::job::{Job, Progress};
use crate::memory::example::{checked_tokens, digest};
use crate::memory::keys::keys;
use crate::store::{BitWriter, Offsets, Sorter, WordList, Writer, bits, varint};
use crate::text::Processor;

/// About the bytes of both sides that the grammars are learned from.
const SAMPLE: u64 = 80 << 20;
/// The sources of a bucket on average.
const LOAD: usize = 3;
/// A record starts with the hashes of its source and of its pair.
const HASH: usize = size_of::<u64>();

pub(crate) struct Packer<'a> {
    processors: [&'a Processor; 2],
    cutters: [Cutter; 2],
    census: Census,
    sorter: Sorter,
    pairs: usize,
    /// One pair in this many is in the samples.
    stride: u64,
    samples: [Vec<Piece>; 2],
    sampled: HashSet<u64>,
}

/// The pairs while they are written.
struct Shelf {
    coders: [Coder; 2],
    census: Census,
    draft: Writer,
    starts: Vec<u64>,
    buckets: u64,
    by_source: Vec<u64>,
    signatures: Vec<(Bigram, u32)>,
}

impl<'a> Packer<'a> {
    /// For pairs of about so many `bytes` in all, whose tokens are mostly among a model's `words`.
    pub fn new(processors: [&'a Processor; 2], words: [WordList; 2], bytes: u64, job: &Job) -> Self {
        Self {
            processors,
            cutters: words.map(Cutter::new),
            census: Census::new(bytes / 2),
            sorter: Sorter::new(job, job.memory() / 8),
            pairs: 0,
            stride: bytes.div_ceil(SAMPLE).max(1),
            samples: Default::default(),
            sampled: HashSet::new(),
        }
    }

    /// Adds those of `pairs` that are fit to be remembered.
    pub fn add(&mut self, pairs: &[[&str; 2]]) -> Result<()> {
        let processors = self.processors;
        let tokenised = Vec::from_par_iter(pairs.par_iter().filter_map(|pair| {
            let texts = pair.map(str::trim);
            let tokens = checked_tokens(texts, processors).ok()?;
            let keys = keys(tokens[0].iter().map(|token| &*token.text), !processors[0].is_tokenized());
            let ranges = tokens.map(|tokens| Vec::from_iter(tokens.into_iter().map(|token| token.range)));
            Some((texts, ranges, Vec::from_iter(signatures::of_source(&keys))))
        }));
        tokenised.into_iter().try_for_each(|(texts, ranges, bigrams)| self.add_one(texts, &ranges, &bigrams))
    }

    fn add_one(&mut self, texts: [&str; 2], tokens: &[Vec<Range<usize>>; 2], bigrams: &[Bigram]) -> Result<()> {
        let (digest, pieces) = (digest(texts), [0, 1].map(|side| self.cutters[side].cut(texts[side], &tokens[side])));
        if digest.is_multiple_of(self.stride) && self.sampled.insert(digest) {
            self.samples.iter_mut().zip(&pieces).for_each(|(sample, own)| sample.extend(own.iter().chain([&STOP])));
        }
        bigrams.iter().for_each(|&bigram| self.census.add(bigram));
        let mut record = [source_hash(texts[0]), digest].map(u64::to_be_bytes).concat();
        for numbers in [&pieces[0], &pieces[1], bigrams] {
            [numbers.len() as u32].iter().chain(numbers).for_each(|&number| varint::push(&mut record, number));
        }
        self.pairs += 1;
        self.sorter.push(&record)
    }

    /// The texts live in `draft`.
    pub fn finish(self, mut draft: Writer, job: &Job) -> Result<StoredPairs> {
        let Self { cutters: [source, target], census, sorter, pairs, samples: [sources, targets], .. } = self;
        let coders = [Coder::learn(sources, source.end(), job)?, Coder::learn(targets, target.end(), job)?];
        draft.begin(TEXT)?;
        let (buckets, by_source, signatures) = ((pairs / LOAD + 1) as u64, Vec::new(), Vec::new());
        let mut shelf = Shelf { coders, census, draft, starts: vec![0], buckets, by_source, signatures };
        let (mut records, mut progress) =
            (sorter.finish()?, Progress::new(job.stage("storing pairs", Some(pairs as u64))));
        let mut of_source = Vec::<(Vec<u8>, u64)>::new();
        while let Some(record) = records.next()? {
            match of_source.last_mut() {
                Some((last, count)) if last == record => *count += 1,
                last => {
                    if last.is_some_and(|(last, _)| last[..HASH] != record[..HASH]) {
                        shelf.add(std::mem::take(&mut of_source))?;
                    }
                    of_source.push((record.to_vec(), 1));
                }
            }
            progress.step()?;
        }
        shelf.add(of_source)?;

        let Shelf { coders: [first, second], mut draft, starts, mut by_source, signatures, .. } = shelf;
        let len = starts.len() - 1;
        by_source.resize(buckets as usize + 1, len as u64);
        draft.append(&bits::zeroed(0))?;
        Ok(StoredPairs {
            len: len as u32,
            sides: [(source.finish()?, first.grammar), (target.finish()?, second.grammar)],
            text: draft.finish_as_draft()?.array(TEXT)?,
            starts: Offsets::new(starts),
            buckets: buckets as u32,
            by_source: Offsets::new(by_source),
            signatures: Signatures::new(signatures),
        })
    }
}

impl Shelf {
    /// Writes the records of one source, each of which comes with its count.
    fn add(&mut self, mut records: Vec<(Vec<u8>, u64)>) -> Result<()> {
        records.sort_by_key(|&(_, count)| Reverse(count));
        for (rank, (record, count)) in records.iter().take(MOST_TRANSLATIONS).enumerate() {
            let (number, mut rest) = (self.starts.len() - 1, &record[2 * HASH..]);
            let [source, target, bigrams] =
                [(); 3].map(|()| Vec::from_iter((0..varint::take(&mut rest)).map(|_| varint::take(&mut rest))));
            if rank == 0 {
                let hash = u32::from_be_bytes([record[0], record[1], record[2], record[3]]);
                self.by_source.resize(bucket(hash, self.buckets) as usize + 1, number as u64);
                self.signatures.extend(self.census.signatures(&bigrams).map(|bigram| (bigram, number as u32)));
            }
            let mut writer = BitWriter::default();
            self.coders.iter().zip([source, target]).for_each(|(coder, pieces)| coder.write(pieces, &mut writer));
            writer.push((*count > 1).into(), 1);
            if *count > 1 {
                writer.push(bits::mask(COUNT_BITS).min(*count), COUNT_BITS);
            }
            let length = writer.len().div_ceil(8);
            self.draft.append(&writer.finish()[..length as usize])?;
            self.starts.push(self.starts[number] + length);
        }
        Ok(())
    }
}
