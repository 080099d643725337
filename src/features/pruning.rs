//! Pruning the features that are n-gram models.

use std::sync::Arc;

use super::feature::{Function, Prunable};
use crate::error::Result;
use crate::job::Job;
use crate::lm::{LanguageModel, Losses, Precision};

const PRECISION: Precision = Precision::Bits(7);
/// The memory that an n-gram takes while its model is pruned and packed.
const WORKING_BYTES: usize = 60;

struct Ngrams<F> {
    lm: LanguageModel,
    losses: Option<Losses>,
    importance: f64,
    function: F,
}

/// For a feature that `function` makes of an n-gram model. A nat of this model does as much for a translation as
/// `importance` nats of the word model.
pub(super) fn ngrams(
    lm: &LanguageModel,
    importance: f64,
    function: impl Fn(LanguageModel) -> Arc<dyn Function> + Send + Sync + 'static,
) -> Result<Option<Box<dyn Prunable>>> {
    if lm.check_listable().is_err() {
        return Ok(None);
    }
    Ok(Some(Box::new(Ngrams { lm: lm.clone(), losses: None, importance, function })))
}

impl<F> Ngrams<F> {
    fn all(&self) -> usize {
        self.lm.counts().iter().sum::<u64>() as usize
    }
}

impl<F: Fn(LanguageModel) -> Arc<dyn Function> + Send + Sync> Prunable for Ngrams<F> {
    fn items(&self) -> &'static str {
        "n-grams"
    }

    fn weigh(&mut self, job: &Job) -> Result<()> {
        self.lm.losses(job).map(|losses| self.losses = Some(losses))
    }

    fn working_bytes(&self) -> usize {
        WORKING_BYTES * self.all()
    }

    fn kept(&self, price: f64) -> usize {
        self.losses.as_ref().map_or(self.all(), |losses| losses.kept(price / self.importance))
    }

    fn bytes(&self, price: f64) -> usize {
        self.losses.as_ref().map_or(0, |losses| losses.estimated_bytes(price / self.importance, PRECISION))
    }

    fn pruned(&self, price: f64) -> Result<Arc<dyn Function>> {
        let lm = match self.losses.as_ref().filter(|_| self.kept(price) < self.kept(0.0)) {
            Some(losses) => self.lm.pruned(losses, price / self.importance)?,
            None => self.lm.clone(),
        };
        Ok((self.function)(lm.packed(PRECISION)?))
    }
}
