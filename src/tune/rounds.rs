//! The tuning loop, for any linear model that can list its best translations: translate, add to the lists, optimise.
//!
//! Translating is the dear part, so the long way from the starting weights is gone on a sample of the sentences.

use rayon::prelude::*;

use crate::error::Result;
use crate::job::{Job, Random};
use crate::learn::optimise::{Candidates, Region, optimise};
use crate::metric::Scorer;
use crate::options::Options;
use crate::options::tune::{OPTIMISER, TUNE_NBEST, TUNE_ROUNDS, TUNE_SAMPLE};
use crate::store::release_freed_memory;

/// Sentences that each thread translates between reports of progress.
const BATCH: usize = 64;
const MOST_SAMPLED_ROUNDS: usize = 12;
/// Rounds end after this many without progress.
const PATIENCE: usize = 2;
/// A score that rises by less than this share is no progress.
const PROGRESS: f64 = 0.004;
/// How far one round may move the weights, until a move proves too long.
const RADIUS: f64 = 0.4;
/// The same at first, for weights that are near the optimum.
const FINE_RADIUS: f64 = 0.15;
/// A score that falls by more than this share shows that the lists misled.
const SETBACK: f64 = 0.02;
/// What a setback leaves of the radius, and what any other round makes of it.
const SHRINKAGE: f64 = 0.7;
const GROWTH: f64 = 1.2;

/// One translation of a sentence.
pub(crate) struct Candidate {
    pub text: String,
    /// One value for each weight.
    pub features: Vec<f32>,
}

/// A linear model to tune.
pub(crate) trait System {
    /// Sets the weights, and the number of translations that is wanted for each sentence. A `rough` search may
    /// trade some quality for speed.
    fn prepare(&mut self, weights: &[f32], nbest: usize, rough: bool) -> Result<()>;

    /// The best translations of each of `sentences`, best first. They are numbered as the scorer's references are.
    fn translate(&mut self, sentences: &[usize]) -> Result<Vec<Vec<Candidate>>>;
}

/// One translation of the development set.
#[derive(Clone, Copy)]
struct Pass {
    /// Of every `stride`-th sentence.
    stride: usize,
    nbest: usize,
    rough: bool,
}

/// Weights, and the score of their translations.
struct Trial {
    weights: Vec<f32>,
    /// Higher is better.
    gain: f64,
    /// The score as it is reported.
    report: String,
}

impl Trial {
    /// Whether this is better than `other` by more than `share` of its own score.
    fn exceeds(&self, other: &Self, share: f64) -> bool {
        self.gain - other.gain > share * self.gain.abs()
    }
}

struct Tuning<'a, S> {
    system: &'a mut S,
    tunable: &'a [bool],
    scorer: &'a Scorer,
    options: &'a Options,
    job: &'a Job,
    pool: Vec<Candidates>,
    random: Random,
    radius: f64,
    round: usize,
}

/// The weights whose translations scored best, which may be `start`. It runs under [`Job::run`].
pub(crate) fn best_weights(
    system: &mut impl System,
    start: &[f32],
    tunable: &[bool],
    scorer: &Scorer,
    options: &Options,
    job: &Job,
) -> Result<Vec<f32>> {
    let (pool, random) = (vec![Candidates::default(); scorer.sentences()], job.random(0));
    let mut tuning = Tuning { system, tunable, scorer, options, job, pool, random, radius: RADIUS, round: 0 };
    let whole = Pass { stride: 1, nbest: options.get(TUNE_NBEST), rough: false };
    let check = Pass { nbest: 1, ..whole };

    let (mut weights, mut on_sample, mut trials, mut before) = (start.to_vec(), Vec::new(), Vec::new(), None);
    if let Some(sample) = options.get(TUNE_SAMPLE).0 {
        let stride = scorer.sentences().div_ceil(sample);
        before = Some(tuning.translate(start, check)?);
        while on_sample.len() < MOST_SAMPLED_ROUNDS && !has_settled(&on_sample, PATIENCE) {
            weights = tuning.round(&weights, Pass { stride, rough: stride > 1, ..whole }, &mut on_sample)?;
        }
        // Scores on the sample do not compare with scores on the whole, unless the two are the same.
        on_sample.retain(|_| stride == 1);
    } else {
        tuning.radius = FINE_RADIUS;
    }
    while trials.len() < options.get(TUNE_ROUNDS) && !has_settled(&trials, PATIENCE) {
        weights = tuning.round(&weights, whole, &mut trials)?;
    }
    trials.extend(on_sample.into_iter().chain([tuning.translate(&weights, check)?]));
    let before = before.as_ref().unwrap_or(&trials[0]);
    let best = best(&trials).filter(|best| best.gain > before.gain).unwrap_or(before);
    job.note(format!("tuned: {} on the development set, from {}", best.report, before.report));
    Ok(best.weights.clone())
}

fn best(trials: &[Trial]) -> Option<&Trial> {
    trials.iter().max_by(|a, b| a.gain.total_cmp(&b.gain))
}

/// Whether the last `rounds` have all scored much as the best before them did, without progress or setback.
fn has_settled(trials: &[Trial], rounds: usize) -> bool {
    let (earlier, last) = trials.split_at(trials.len().saturating_sub(rounds));
    let is_level = |trial: &Trial, best: &Trial| !trial.exceeds(best, PROGRESS) && !best.exceeds(trial, SETBACK);
    best(earlier).is_some_and(|best| last.iter().all(|trial| is_level(trial, best)))
}

impl<S: System> Tuning<'_, S> {
    /// Adds a trial of `weights` to `trials`, and returns the weights to try next.
    fn round(&mut self, weights: &[f32], pass: Pass, trials: &mut Vec<Trial>) -> Result<Vec<f32>> {
        let trial = self.translate(weights, pass)?;
        let retreat = best(trials).filter(|best| best.exceeds(&trial, SETBACK)).map(|best| best.weights.clone());
        self.radius = if retreat.is_some() { self.radius * SHRINKAGE } else { (self.radius * GROWTH).min(RADIUS) };
        trials.push(trial);
        let metric = self.scorer.metric();
        let objective = |statistics: &[f64]| metric.gain(statistics);
        let centre = retreat.as_deref().unwrap_or(weights);
        let region = Region { centre, tunable: self.tunable, radius: self.radius };
        // The optimiser's copy of the pool and the decoders take turns, and neither can reuse the other's memory.
        release_freed_memory();
        let next = optimise(self.options.get(OPTIMISER), &self.pool, &objective, region, &mut self.random, self.job);
        release_freed_memory();
        next
    }

    /// Tries `weights`, and adds the translations to the pool if there are several of each sentence.
    fn translate(&mut self, weights: &[f32], Pass { stride, nbest, rough }: Pass) -> Result<Trial> {
        self.round += 1;
        self.system.prepare(weights, nbest, rough)?;
        let mut lists = Vec::from_iter(self.pool.iter_mut().enumerate().step_by(stride));
        let (stage, scorer) = (self.job.stage("tuning", Some(lists.len() as u64)), self.scorer);
        let mut total = Vec::new();
        for batch in lists.chunks_mut(BATCH * self.job.threads()) {
            let translations = self.system.translate(&Vec::from_iter(batch.iter().map(|list| list.0)))?;
            let add = |((sentence, list), candidates): (&mut (usize, &mut Candidates), Vec<Candidate>)| {
                for Candidate { text, features } in candidates.iter().filter(|_| nbest > 1) {
                    list.add(text, features, || scorer.statistics(*sentence, text));
                }
                scorer.statistics(*sentence, candidates.first().map_or("", |best| &best.text))
            };
            for statistics in batch.par_iter_mut().zip(translations).map(add).collect::<Vec<_>>() {
                total.resize(statistics.len(), 0.0);
                total.iter_mut().zip(statistics).for_each(|(sum, value)| *sum += value);
            }
            stage.advance(batch.len() as u64)?;
        }
        let metric = scorer.metric();
        let report = format!("{} {:.2}", metric.title(), metric.value(&total));
        self.job.note(format!("round {}: {report} on {} sentences", self.round, lists.len()));
        Ok(Trial { weights: weights.to_vec(), gain: metric.gain(&total), report })
    }
}
