//! Optimisers of weights over n-best lists.
//!
//! They know nothing of translation. A candidate has feature values, whose weighted sum ranks it within its list,
//! and statistics, whose sum over the lists' winners an objective judges.

mod mert;
mod mira;
mod pool;
mod problem;
mod risk;
mod simplex;
mod smooth;

pub(crate) use pool::{Candidates, Pool};
pub(crate) use problem::{Objective, Region};

use crate::error::Result;
use crate::job::{Job, Random};
use crate::options::tune::Optimiser;
use problem::Problem;

/// How often a region in which nothing is gained is doubled, since the same weights would only find the same lists.
const WIDENINGS: usize = 2;

/// Weights in `region`, or just beyond if it is flat, that pick good candidates from `pool`. It runs under [`Job::run`].
///
/// A weight stays as it is if it is not tunable, or if its feature is constant within every list. The others keep
/// their total size where that changes no choice, since beams and posteriors depend on the scale of scores.
pub(crate) fn optimise(
    optimiser: Optimiser,
    pool: &Pool,
    objective: Objective<'_>,
    region: Region<'_>,
    random: &mut Random,
    job: &Job,
) -> Result<Vec<f32>> {
    let mut problem = Problem::new(pool, objective, region);
    if problem.start.is_empty() {
        return Ok(region.centre.to_vec());
    }
    let at_start = problem.value(&problem.start);
    for _ in 0..=WIDENINGS {
        let point = match optimiser {
            Optimiser::Risk => risk::optimise(&problem, random, job),
            Optimiser::Mert => mert::optimise(&problem, random, job),
            Optimiser::Mira => mira::optimise(&problem, random, job),
            Optimiser::Simplex => simplex::optimise(&problem, job),
        };
        job.check()?;
        if problem.value(&point) != at_start {
            return Ok(problem.weights(&point, region.centre));
        }
        problem.radius *= 2.0;
    }
    Ok(region.centre.to_vec())
}
