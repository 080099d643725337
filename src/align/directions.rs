//! Aligning a whole corpus.

use rayon::prelude::*;

use super::inference::Inference;
use super::limits::{MAX_WORDS, tick};
use super::symmetrize::join;
use super::{Alignments, training};
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::options::align::{ALIGNER, Symmetrization};
use crate::text::Bitext;

/// A corpus's links in both directions. A pair with an empty or overlong side has none.
pub(crate) struct Directions {
    /// Each source word has at most one link.
    pub source_picks: Alignments,
    /// Each target word has at most one link.
    pub target_picks: Alignments,
}

impl Directions {
    /// Trains on `bitext` and aligns it. Call it under `Job::run`.
    pub fn train(bitext: &Bitext, options: &Options, job: &Job) -> Result<Self> {
        Self::train_sampled(bitext, training::SAMPLE, options, job)
    }

    /// The same, with early passes that visit up to `sample` words.
    pub fn train_sampled(bitext: &Bitext, sample: usize, options: &Options, job: &Job) -> Result<Self> {
        let text = [&bitext.source.sentences, &bitext.target.sentences];
        warn_of_gaps(
            text[0].iter().zip(text[1].iter()).map(|(source, target)| [source.len(), target.len()]),
            |pair| pair + 1,
            job,
        );
        let model = training::train(bitext, options.get(ALIGNER), sample, job)?;
        let pairs = each_pair(text[0].len(), job, |pair, inference| {
            inference.take_pair(&model, text.map(|side| &side[pair]));
            inference.decode(&model)
        })?;
        let [source_picks, target_picks] =
            [0, 1].map(|side| pairs.iter().map(|picks| picks[side].iter().copied()).collect());
        Ok(Self { source_picks, target_picks })
    }

    /// Call it under `Job::run`.
    pub fn symmetrized(&self, method: Symmetrization) -> Alignments {
        let pairs = (0..self.source_picks.len()).into_par_iter();
        let links: Vec<_> =
            pairs.map(|pair| join(&self.source_picks[pair], &self.target_picks[pair], method)).collect();
        links.into_iter().collect()
    }
}

/// What `work` makes of each of `pairs` pairs, in order.
pub(super) fn each_pair<T: Send>(
    pairs: usize,
    job: &Job,
    work: impl Fn(usize, &mut Inference) -> T + Sync,
) -> Result<Vec<T>> {
    let stage = job.stage("aligning words", Some(pairs as u64));
    let work = |inference: &mut _, pair| tick(&stage, pair, pairs).map(|()| work(pair, inference));
    (0..pairs).into_par_iter().map_init(Inference::default, work).collect()
}

/// Warns of the pairs that get no links, given the lengths of each pair's sides.
pub(super) fn warn_of_gaps(
    lengths: impl Iterator<Item = [usize; 2]> + Clone,
    line: impl Fn(usize) -> usize,
    job: &Job,
) {
    let warn = |fault: &str, has_fault: fn(usize, usize) -> bool| {
        let faulty = lengths.clone().zip(0..).filter(|&([source, target], _)| has_fault(source, target));
        let mut lines = faulty.map(|(_, pair)| line(pair));
        if let Some(first) = lines.next() {
            job.warn(match lines.count() {
                0 => format!("line {first} has {fault}, so it gets no links"),
                more => format!("line {first} and {more} more have {fault}, so they get no links"),
            });
        }
    };
    warn("an empty side", |source, target| (source == 0) != (target == 0));
    warn(&format!("a side of more than {MAX_WORDS} words"), |source, target| source.max(target) > MAX_WORDS);
}
