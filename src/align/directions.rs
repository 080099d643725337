//! Aligning a whole corpus.

use std::ops::Range;

use super::inference::Inference;
use super::limits::{BATCH, MAX_WORDS};
use super::model::Model;
use super::symmetrize::join;
use super::{Alignments, training};
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::options::align::{ALIGNER, Symmetrization};
use crate::store::{Container, Writer};
use crate::text::{Bitext, RowSpool, Rows, WordId};

/// A corpus's links in both directions. A pair with an empty or overlong side has none.
pub(crate) struct Directions {
    /// Each source word has at most one link.
    pub source_picks: Alignments,
    /// Each target word has at most one link.
    pub target_picks: Alignments,
}

/// What has been learnt of a corpus, which can align any part of it.
pub(crate) struct Trained(Model);

impl Trained {
    /// Call it under `Job::run`.
    pub fn new(bitext: &Bitext, options: &Options, job: &Job) -> Result<Self> {
        Self::sampled(bitext, training::SAMPLE, options, job)
    }

    fn sampled(bitext: &Bitext, sample: usize, options: &Options, job: &Job) -> Result<Self> {
        let (text, mut gaps) = (bitext.sentences(), Gaps::default());
        (0..text[0].len()).for_each(|pair| gaps.add(text.map(|side| side[pair].len()), pair + 1));
        gaps.warn(job);
        training::train(bitext, options.get(ALIGNER), sample, job).map(Self)
    }

    /// Call it under `Job::run`.
    pub fn align(&self, text: [&Rows<WordId>; 2], job: &Job) -> Result<Directions> {
        let mut spools = [RowSpool::new(job), RowSpool::new(job)];
        let decode = |pair, inference: &mut Inference| {
            inference.take_pair(&self.0, text.map(|side| &side[pair]));
            inference.decode(&self.0)
        };
        each_pair(text[0].len(), job, decode, |picks| {
            spools.iter_mut().zip(picks).try_for_each(|(spool, links)| spool.push(&links))
        })?;
        let [source_picks, target_picks] = spools.map(RowSpool::finish);
        Ok(Directions { source_picks: source_picks?, target_picks: target_picks? })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.0.save(writer, name)
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Model::load(container, name).map(Self)
    }
}

impl Directions {
    /// Trains on `bitext` and aligns it. Call it under `Job::run`.
    pub fn train(bitext: &Bitext, options: &Options, job: &Job) -> Result<Self> {
        Self::train_sampled(bitext, training::SAMPLE, options, job)
    }

    /// The same, with early passes that visit up to `sample` words.
    pub fn train_sampled(bitext: &Bitext, sample: usize, options: &Options, job: &Job) -> Result<Self> {
        Trained::sampled(bitext, sample, options, job)?.align(bitext.sentences(), job)
    }

    /// Call it under `Job::run`.
    pub fn symmetrized(&self, method: Symmetrization, job: &Job) -> Result<Alignments> {
        let joined = |pair| Some(join(&self.source_picks[pair], &self.target_picks[pair], method));
        Rows::spooled(self.source_picks.len(), job, joined)
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.source_picks.save(writer, &format!("{name}.source"))?;
        self.target_picks.save(writer, &format!("{name}.target"))
    }

    /// `container` must have been verified.
    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let load = |side| Rows::load(container, &format!("{name}.{side}"));
        Ok(Self { source_picks: load("source")?, target_picks: load("target")? })
    }
}

/// Has `take` what `work` makes of each of `pairs` pairs, in order.
pub(super) fn each_pair<T: Send>(
    pairs: usize,
    job: &Job,
    work: impl Fn(usize, &mut Inference) -> T + Sync,
    mut take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let stage = job.stage("aligning words", Some(pairs as u64));
    let batch = |pairs: Range<usize>| {
        let mut inference = Inference::default();
        let results = Vec::from_iter(pairs.map(|pair| work(pair, &mut inference)));
        stage.advance(results.len() as u64).map(|()| results)
    };
    job.in_ranges(pairs, BATCH, batch, |results| results.into_iter().try_for_each(&mut take))
}

/// The pairs that get no links: the first line and the number of those with an empty side, and with an overlong one.
#[derive(Default)]
pub(super) struct Gaps([Option<(usize, usize)>; 2]);

impl Gaps {
    /// Looks at the lengths of the pair on `line`.
    pub fn add(&mut self, [source, target]: [usize; 2], line: usize) {
        let faults = [(source == 0) != (target == 0), source.max(target) > MAX_WORDS];
        for (found, _) in self.0.iter_mut().zip(faults).filter(|(_, has_fault)| *has_fault) {
            found.get_or_insert((line, 0)).1 += 1;
        }
    }

    pub fn warn(&self, job: &Job) {
        for (found, fault) in
            self.0.iter().zip(["an empty side".into(), format!("a side of more than {MAX_WORDS} words")])
        {
            match *found {
                None => {}
                Some((first, 1)) => job.warn(format!("line {first} has {fault}, so it gets no links")),
                Some((first, all)) => {
                    job.warn(format!("line {first} and {} more have {fault}, so they get no links", all - 1));
                }
            }
        }
    }
}
