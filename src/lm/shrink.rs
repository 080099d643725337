//! Making a finished model smaller. Words keep their ids throughout.

use super::model::LanguageModel;
use super::ngrams::Ngrams;
use super::packed::{self, Precision};
use super::prune::Losses;
use super::state::Shape;
use crate::error::Result;

impl LanguageModel {
    /// The same model in the packed store. A probing file cannot be listed, so it stays as it is.
    pub(crate) fn packed(&self, precision: Precision) -> Result<Self> {
        if let (Ngrams::Probing(_), _) | (Ngrams::Packed(_), Precision::Exact) = (self.ngrams(), precision) {
            return Ok(self.clone());
        }
        let trie = self.closed_trie()?;
        let shape = Shape { order_ends: Vec::new(), counts: trie.counts().to_vec() };
        Ok(self.with_ngrams(shape, Ngrams::Packed(packed::pack(&trie, precision)?)))
    }

    /// What each n-gram is worth, for [`pruned`](Self::pruned). A model that is not listable is refused.
    pub(crate) fn losses(&self) -> Result<Losses> {
        self.closed_trie().map(Losses::new)
    }

    /// The model without the n-grams whose loss, in nats a token, is below `threshold`. It is not packed.
    pub(crate) fn pruned(&self, losses: &Losses, threshold: f64) -> Result<Self> {
        let (shape, trie) = losses.pruned(threshold).into_trie()?;
        Ok(self.with_ngrams(shape, Ngrams::Trie(trie)))
    }
}
