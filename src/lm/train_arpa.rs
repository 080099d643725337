//! From text to an ARPA file, with no model in memory.
//!
//! An n-gram's probability needs its suffix's. So the n-grams are sorted once more, last word first, which puts each
//! soon after its suffix.

use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

use super::arpa_writer::Arpa;
use super::estimate::read;
use super::model::LanguageModel;
use super::smoothing::Smoothed;
use crate::error::{Error, Result};
use crate::job::{Job, shown_size, too_little_memory};
use crate::options::Options;
use crate::store::{Block, Blocks, Sorted, Sorter, check_temp_dir, varint};
use crate::text::{Lines, WordId};

/// The bytes of finished n-grams that are put aside at a time, and the share of the budget in which they stay in memory.
const BLOCK: usize = 1 << 16;
const HELD_SHARE: usize = 16;
/// What a word of the vocabulary takes in all, what each word of the text adds to the merging, and the temporary
/// disk for an n-gram.
const WORD_BYTES: usize = 150;
const WORDS_PER_MERGED_BYTE: usize = 2;
const DISK_BYTES: usize = 45;

impl LanguageModel {
    /// Estimates a model as [`train`](Self::train) does, and writes it in ARPA format to a stream, which errors call
    /// `name`. Only its vocabulary has to fit in `memory`; the rest goes through files in `temp-dir`.
    pub fn train_arpa(
        lines: Lines,
        stream: &mut (impl Write + Send),
        name: impl AsRef<Path>,
        options: &Options,
    ) -> Result<()> {
        let name = name.as_ref();
        Job::run(options, |job| {
            let (counting, corpus) = read(lines, options, job)?;
            let least = 2 * (WORD_BYTES * corpus.words.len()).max(corpus.size() / WORDS_PER_MERGED_BYTE);
            let disk = DISK_BYTES * counting.expected(corpus.size());
            if least > job.memory() {
                return Err(too_little_memory("a language model of this text", least, job));
            } else if disk > job.memory() {
                check_temp_dir(job)?;
                job.note(format!("{} words need about {} of temporary files", corpus.size(), shown_size(disk as u64)));
            }
            let write = || {
                let counts = counting.count(&corpus.sentences, job)?;
                let smoothed = Smoothed::new(counts, &corpus.words, job)?;
                drop(corpus);
                write(smoothed, |text| stream.write_all(text).map_err(|cause| Error::io("write", name, &cause)), job)
            };
            write().map_err(|error| error.needing(|| format!("the work needs about {}", shown_size(disk as u64))))
        })
    }
}

fn write(smoothed: Smoothed, mut send: impl FnMut(&[u8]) -> Result<()> + Send, job: &Job) -> Result<()> {
    let (parts, backoffs) = by_suffix(&smoothed, job)?;
    let Smoothed { counts, words, unigrams, .. } = smoothed;
    let (order, sizes) = (counts.order, counts.summary.kept.clone());
    drop(counts);
    let blocks = Blocks::new(job, job.memory() / HELD_SHARE);
    let stage = job.stage("estimating the language model", Some(parts.len() as u64));
    let finish =
        |part| interpolate(part, order, &unigrams, &blocks).and_then(|orders| stage.advance(1).map(|()| orders));
    let parts = parts.into_par_iter().with_max_len(1).map(finish).collect::<Result<Vec<_>>>()?;

    let arpa = Arpa::new(&words, order);
    let mut text = Arpa::header(&sizes);
    Arpa::start_order(&mut text, 1);
    for (word, (probability, backoff)) in (0..).zip(unigrams.iter().zip(backoffs)) {
        arpa.push(&mut text, &[word], probability.ln(), backoff);
    }
    let stage = job.stage("writing the language model", Some(parts.iter().flatten().flatten().count() as u64));
    for length in 2..=order {
        Arpa::start_order(&mut text, length);
        send(&std::mem::take(&mut text))?;
        let lines = |block: &Block| {
            let (block, mut text, mut ngram) = (blocks.get(block)?, Vec::new(), vec![0; length]);
            let mut rest = &block[..];
            while !rest.is_empty() {
                ngram.iter_mut().rev().for_each(|word| *word = varint::take(&mut rest) - 1);
                let (probability, weight) = (take_float(&mut rest), take_float(&mut rest));
                arpa.push(&mut text, &ngram, probability.ln(), weight.ln());
            }
            Ok(text)
        };
        let all = parts.iter().flat_map(|orders| &orders[length - 1]).map(Ok);
        job.in_order(all, lines, |text| send(&text).and_then(|()| stage.advance(1)))?;
    }
    text.extend(Arpa::END);
    send(&text)
}

/// The records of all but the unigrams, and the back-off of each of those. A record is an n-gram's ids plus one from
/// last to first, a zero, its share, its context's weight, and below the top order its own.
fn by_suffix(smoothed: &Smoothed, job: &Job) -> Result<(Vec<Sorted>, Vec<f32>)> {
    let (walks, order) = (&smoothed.counts.walks, smoothed.counts.order);
    let (stage, sorter) =
        (job.stage("smoothing n-grams", Some(walks.len() as u64)), Sorter::in_parts(job, job.memory() / 2));
    let feed = |walk: &Vec<Block>| {
        let (mut weights, mut context_bytes, mut record) = (Vec::new(), Vec::new(), Vec::new());
        sorter.feed(|feeder| {
            smoothed.each_context(walk, job, |context, weight, children| {
                weights.extend((context.len() == 1).then_some((context[0], weight)));
                context_bytes.clear();
                context.iter().rev().for_each(|word| varint::push(&mut context_bytes, word + 1));
                context_bytes.push(0);
                children.iter().try_for_each(|child| {
                    record.clear();
                    varint::push(&mut record, child.word + 1);
                    record.extend_from_slice(&context_bytes);
                    record.extend(shortened(child.share).to_le_bytes());
                    record.extend(weight.to_le_bytes());
                    if context.len() + 1 < order {
                        record.extend(child.weight.to_le_bytes());
                    }
                    feeder.push(child.word as u8, &record)
                })
            })
        })?;
        stage.advance(1).map(|()| weights)
    };
    let mut backoffs = vec![0.0; smoothed.unigrams.len()];
    let weights = walks.par_iter().with_max_len(1).map(feed).collect::<Result<Vec<_>>>()?;
    weights.into_iter().flatten().for_each(|(word, weight): (WordId, f32)| backoffs[word as usize] = weight.ln());
    Ok((sorter.finish_parts()?, backoffs))
}

/// For each order, its n-grams' words as in their records, each with its probability and its weight.
fn interpolate(mut records: Sorted, order: usize, unigrams: &[f32], blocks: &Blocks) -> Result<Vec<Vec<Block>>> {
    let (mut orders, mut pending) = (Vec::from_iter((0..order).map(|_| Vec::new())), vec![Vec::new(); order]);
    // Of the last n-gram of each length.
    let mut probabilities = vec![0.0; order];
    while let Some((record, _)) = records.next_counted()? {
        let mut rest = record;
        probabilities[0] = unigrams[varint::take(&mut rest) as usize - 1];
        let below = std::iter::from_fn(|| (varint::take(&mut rest) > 0).then_some(())).count();
        let words = &record[..record.len() - rest.len() - 1];
        let (share, weight) = (restored(take_float(&mut rest)), f64::from(take_float(&mut rest)));
        probabilities[below] = (share + weight * f64::from(probabilities[below - 1])) as f32;
        let bytes = &mut pending[below];
        bytes.extend_from_slice(words);
        bytes.extend(probabilities[below].to_le_bytes());
        bytes.extend(take_float(&mut rest).to_le_bytes());
        if bytes.len() >= BLOCK {
            orders[below].push(blocks.put(bytes)?);
            bytes.clear();
        }
    }
    for (order, bytes) in orders.iter_mut().zip(&pending).filter(|(_, bytes)| !bytes.is_empty()) {
        order.push(blocks.put(bytes)?);
    }
    Ok(orders)
}

/// A share in 32 bits. One near 1 has 1 taken from it, or its log would keep few digits.
fn shortened(share: f64) -> f32 {
    (if share > 0.5 { share - 1.0 } else { share }) as f32
}

fn restored(share: f32) -> f64 {
    f64::from(share) + f64::from(share < 0.0)
}

/// Removes the number that `bytes` start with; 1 if there is none.
fn take_float(bytes: &mut &[u8]) -> f32 {
    let first = bytes.split_off(..size_of::<f32>()).and_then(<[u8]>::first_chunk);
    first.map_or(1.0, |&bytes| f32::from_le_bytes(bytes))
}
