//! Listing the n-grams of a packed store.

use super::query::Packed;
use crate::error::Result;
use crate::lm::state::damaged;
use crate::text::WordId;

struct Listing<'a, Visit> {
    packed: &'a Packed,
    /// The address of each word's own record, which ends its region.
    region_ends: Vec<u64>,
    order: usize,
    ngram: Vec<WordId>,
    /// A sound store has fewer slots than bits, while damage could lead to the same ones again and again.
    slots_left: u64,
    visit: &'a mut Visit,
}

impl Packed {
    /// Visits the n-grams of `order` words, in a model of `words` words.
    pub fn each_ngram(
        &self,
        words: u64,
        order: usize,
        visit: &mut impl FnMut(&[WordId], f32, f32) -> Result<()>,
    ) -> Result<()> {
        let ids = 0..words as WordId;
        let region_ends = ids.clone().map(|id| self.word(id).own).collect();
        let slots_left = 8 * self.records.len() as u64;
        let mut listing = Listing { packed: self, region_ends, order, ngram: Vec::new(), slots_left, visit };
        for id in ids {
            let word = self.word(id);
            listing.descend(id, self.coding.unigrams.value(word.unigram), word.is_state.then_some(word.own))?;
        }
        Ok(())
    }
}

impl<Visit: FnMut(&[WordId], f32, f32) -> Result<()>> Listing<'_, Visit> {
    /// Goes on to the n-gram that `word` ends, which has a record at `address` if it is a state.
    fn descend(&mut self, word: WordId, log_prob: f32, address: Option<u64>) -> Result<()> {
        let packed = self.packed;
        let record = address.map(|address| packed.record(address));
        self.ngram.push(word);
        if self.ngram.len() == self.order {
            (self.visit)(&self.ngram, log_prob, record.map_or(0.0, |record| packed.backoff(record)))?;
        } else if let Some(record) = record {
            let slots = record.slots();
            self.slots_left = self.slots_left.checked_sub(slots).ok_or_else(damaged)?;
            for entry in (0..slots).map(|slot| packed.entry(record, slot)).filter(|entry| entry.target != 0) {
                let word = self.region_ends.partition_point(|&end| end < entry.target);
                let &own = self.region_ends.get(word).ok_or_else(damaged)?;
                let is_state = entry.target != own && !packed.has_at_most(entry.target, self.ngram.len());
                let log_prob = packed.coding.probabilities.value(entry.probability);
                self.descend(word as WordId, log_prob, is_state.then_some(entry.target))?;
            }
        }
        self.ngram.pop();
        Ok(())
    }
}
