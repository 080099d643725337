//! Making a finished model smaller. Words keep their ids throughout.

use super::builder::Builder;
use super::closed::ClosedTrie;
use super::model::LanguageModel;
use super::ngrams::Ngrams;
use super::packed::{self, Precision};
use super::prune::Losses;
use super::state::{Shape, damaged};
use super::trie::Trie;
use crate::error::Result;
use crate::job::Job;

impl LanguageModel {
    /// The same model in the packed store. A probing file cannot be listed, so it stays as it is.
    pub(crate) fn packed(&self, precision: Precision) -> Result<Self> {
        if let (Ngrams::Probing(_), _) | (Ngrams::Packed(_), Precision::Exact) = (self.ngrams(), precision) {
            return Ok(self.clone());
        }
        let trie = self.closed_trie()?;
        let shape = Shape { order_ends: Vec::new(), counts: trie.counts().to_vec() };
        let packed = packed::pack(&trie, precision)?;
        trie.evict();
        Ok(self.with_ngrams(shape, Ngrams::Packed(packed)))
    }

    /// What each n-gram is worth, for [`pruned`](Self::pruned). A model that is not listable is refused.
    pub(crate) fn losses(&self, job: &Job) -> Result<Losses> {
        Losses::new(self.closed_trie()?, job)
    }

    /// The model without the n-grams whose loss, in nats a token, is below `threshold`. It is not packed.
    pub(crate) fn pruned(&self, losses: &Losses, threshold: f64) -> Result<Self> {
        let (shape, trie) = losses.pruned(threshold)?.into_trie()?;
        Ok(self.with_ngrams(shape, Ngrams::Trie(trie)))
    }

    /// Gives back the memory of what has been read of an unpacked model in a file.
    pub(crate) fn evict(&self) {
        if let Ngrams::Trie(trie) = self.ngrams() {
            trie.nodes.evict();
        }
    }

    /// A suffix that a pruned file left out is added, with its backed-off probability.
    fn closed_trie(&self) -> Result<ClosedTrie> {
        self.check_listable()?;
        let (shape, trie) = match self.ngrams() {
            Ngrams::Trie(trie) => (self.shape().clone(), trie.clone()),
            other => rebuilt(other, self.shape(), false)?,
        };
        if let Some(closed) = ClosedTrie::if_closed(&shape, &trie)? {
            return Ok(closed);
        }
        let (shape, trie) = rebuilt(&Ngrams::Trie(trie), &shape, true)?;
        ClosedTrie::if_closed(&shape, &trie)?.ok_or_else(damaged)
    }
}

/// A new trie of a store's n-grams, and if asked of all their suffixes.
fn rebuilt(ngrams: &Ngrams, shape: &Shape, with_suffixes: bool) -> Result<(Shape, Trie)> {
    let mut builder = Builder::new(shape.counts.len());
    // The longest come first, so that a suffix which has values of its own gets them last.
    for order in (1..=shape.counts.len()).rev() {
        ngrams.each_ngram(shape, order, &mut |ngram, log_prob, backoff| {
            builder.add(ngram, log_prob, backoff);
            for start in (1..order).filter(|_| with_suffixes) {
                builder.add(&ngram[start..], f32::NAN, 0.0);
            }
            Ok(())
        })?;
    }
    builder.into_trie()
}
