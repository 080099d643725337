//! Pruning the features that are n-gram models.

use std::sync::Arc;

use super::feature::{Function, Prunable};
use crate::error::Result;
use crate::lm::{LanguageModel, Losses, Precision};

const PRECISION: Precision = Precision::Bits(7);

struct Ngrams<F> {
    lm: LanguageModel,
    losses: Losses,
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
    Ok(Some(Box::new(Ngrams { lm: lm.clone(), losses: lm.losses()?, importance, function })))
}

impl<F: Fn(LanguageModel) -> Arc<dyn Function> + Send + Sync> Prunable for Ngrams<F> {
    fn items(&self) -> &'static str {
        "n-grams"
    }

    fn kept(&self, price: f64) -> usize {
        self.losses.kept(price / self.importance)
    }

    fn bytes(&self, price: f64) -> usize {
        self.losses.estimated_bytes(price / self.importance, PRECISION)
    }

    fn pruned(&self, price: f64) -> Result<Arc<dyn Function>> {
        let is_whole = self.kept(price) == self.kept(0.0);
        let lm = if is_whole { self.lm.clone() } else { self.lm.pruned(&self.losses, price / self.importance)? };
        Ok((self.function)(lm.packed(PRECISION)?))
    }
}
