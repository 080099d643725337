//! The maximum-entropy trainer: logistic regression over indicator features, with a Gaussian prior.
//!
//! A model of `C` classes has `C - 1` weights for each feature; class 0 always scores 0.

mod objective;
mod words;

use std::cell::RefCell;

use argmin::core::{CostFunction, Executor, Gradient};
use argmin::solver::linesearch::MoreThuenteLineSearch;
use argmin::solver::quasinewton::LBFGS;

use crate::error::{Error, Result};
use crate::job::{Job, Stage};
use objective::Objective;
pub(crate) use objective::{Examples, softmax};
pub(crate) use words::FeatureWords;

const MAX_ITERATIONS: u64 = 100;
/// Training ends when an iteration lowers the loss by less than this, for each example.
const TOLERANCE: f64 = 1e-5;
/// The steps that L-BFGS remembers.
const HISTORY: usize = 5;

/// The weights of greatest posterior probability, feature after feature. They do not depend on the number of threads.
pub(crate) fn train<const C: usize>(
    examples: &impl Examples,
    variance: f64,
    name: &str,
    job: &Job,
) -> Result<Vec<f32>> {
    let stage = job.stage(name, None);
    let objective = Objective::<_, C>::new(examples, variance);
    let problem = Problem { objective: &objective, stage: &stage, last: RefCell::default() };
    let failure = |cause| Error::internal(format!("the optimiser failed: {cause}"));
    let solver = LBFGS::new(MoreThuenteLineSearch::new(), HISTORY)
        .with_tolerance_cost(TOLERANCE * objective.examples() as f64)
        .map_err(failure)?;
    let start = vec![0.0; objective.dimensions()];
    let outcome = Executor::new(problem, solver)
        .configure(|state| state.param(start).max_iters(MAX_ITERATIONS))
        .ctrlc(false)
        .run();
    job.check()?;
    let best =
        outcome.map_err(failure)?.state.best_param.ok_or_else(|| Error::internal("the optimiser gave no weights"))?;
    Ok(objective.weights(&best))
}

/// The objective as argmin wants it. That asks for the loss and the gradient apart, and one pass gives both.
struct Problem<'a, E, const C: usize> {
    objective: &'a Objective<'a, E, C>,
    stage: &'a Stage<'a>,
    last: RefCell<Evaluation>,
}

#[derive(Default)]
struct Evaluation {
    point: Vec<f64>,
    loss: f64,
    gradient: Vec<f64>,
}

impl<E: Examples, const C: usize> Problem<'_, E, C> {
    fn at<T>(&self, point: &[f64], read: impl FnOnce(&Evaluation) -> T) -> Result<T, argmin::core::Error> {
        let mut last = self.last.borrow_mut();
        if last.point != point {
            self.stage.advance(1)?;
            let (loss, gradient) = self.objective.evaluate(point);
            *last = Evaluation { point: point.to_vec(), loss, gradient };
        }
        Ok(read(&last))
    }
}

impl<E: Examples, const C: usize> CostFunction for Problem<'_, E, C> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        self.at(point, |evaluation| evaluation.loss)
    }
}

impl<E: Examples, const C: usize> Gradient for Problem<'_, E, C> {
    type Param = Vec<f64>;
    type Gradient = Vec<f64>;

    fn gradient(&self, point: &Vec<f64>) -> Result<Vec<f64>, argmin::core::Error> {
        self.at(point, |evaluation| evaluation.gradient.clone())
    }
}
