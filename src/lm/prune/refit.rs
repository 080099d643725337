//! The probabilities that bring the n-grams of a pruned model nearest to the whole one.
//!
//! A context's distribution serves the queries that start there, which may ask for any word, and those that back off
//! from a longer context, which ask only for words that the longer one lacks. The likeliest distribution for such a
//! mixture gives each word its tokens over the queries that could have asked for it. That depends on the distribution
//! itself, so it is repeated; a model from which nothing is dropped stays as it is.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::traffic::LEAST_REST;
use crate::error::Result;
use crate::job::Job;
use crate::lm::builder::Builder;
use crate::lm::state::BEGIN;
use crate::text::WordId;

const ROUNDS: usize = 6;
/// A word that the whole model never writes still gets a finite score.
const LEAST_PROBABILITY: f64 = 1e-100;

/// An n-gram that stays. They are listed by length and then by context, after one for the empty context.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Kept {
    pub word: WordId,
    pub length: u32,
    pub context: u32,
    pub suffix: u32,
    pub probability: f64,
    /// The tokens that it will score.
    pub scored: f64,
    /// As a context: the queries that will start there, and those that will back off from it.
    pub starting: f64,
    pub backing_off: f64,
}

/// For each context, the probability that is left after its words: its own, or else its suffix's.
fn rests(kept: &[Kept], of_suffix: bool) -> Vec<f64> {
    let mut rests = vec![1.0; kept.len()];
    for ngram in &kept[1..] {
        let taken = if of_suffix { &kept[ngram.suffix as usize] } else { ngram };
        rests[ngram.context as usize] = (rests[ngram.context as usize] - taken.probability).max(LEAST_REST);
    }
    rests
}

fn improve(kept: &mut [Kept]) {
    // Queries that back off count for more, since they choose among only a part of the suffix's distribution.
    let mut passed_on = rests(kept, true);
    passed_on.iter_mut().zip(&*kept).for_each(|(rest, context)| *rest = context.backing_off / *rest);
    let mut reaching = Vec::from_iter(kept.iter().map(|context| context.starting));
    let mut barred = vec![0.0; kept.len()];
    for (index, ngram) in kept.iter().enumerate().skip(1) {
        reaching[ngram.suffix as usize] += passed_on[index];
        barred[ngram.suffix as usize] += passed_on[ngram.context as usize];
    }
    let mut totals = passed_on;
    for ((total, context), reaching) in totals.iter_mut().zip(&*kept).zip(&reaching) {
        *total = context.backing_off / reaching;
    }
    for index in 1..kept.len() {
        let context = kept[index].context as usize;
        kept[index].probability = kept[index].scored / (reaching[context] - barred[index]).max(kept[context].starting);
        totals[context] += kept[index].probability;
    }
    kept[1..].iter_mut().for_each(|ngram| ngram.probability /= totals[ngram.context as usize]);
}

/// The model of the n-grams in `kept`.
pub(super) fn model(mut kept: Vec<Kept>, order: usize, job: &Job) -> Result<Builder> {
    (0..ROUNDS).try_for_each(|_| job.check().map(|()| improve(&mut kept)))?;
    let backoffs =
        rests(&kept, false).into_iter().zip(rests(&kept, true)).map(|(own, below)| (own / below).ln() as f32);
    let backoffs = Box::from_iter(backoffs);
    let (mut builder, mut indexes) = (Builder::new(order), vec![0; kept.len()]);
    for (place, ngram) in kept.iter().enumerate().skip(1) {
        let log_prob = if ngram.word == BEGIN { 0.0 } else { ngram.probability.max(LEAST_PROBABILITY).ln() };
        let context = indexes[ngram.context as usize];
        indexes[place] = builder.push(ngram.length as usize, context, ngram.word, log_prob as f32, backoffs[place]);
    }
    Ok(builder)
}
