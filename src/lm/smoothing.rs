//! Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998): what each n-gram keeps of its count, and what
//! each context leaves to the order below.

use std::borrow::Cow;

use super::counts::Counts;
use super::model::LanguageModel;
use super::state::{BEGIN, MARKERS};
use crate::error::Result;
use crate::job::Job;
use crate::store::{Block, WordList, varint};
use crate::text::{Vocabulary, WordId};

/// For an order whose counts give no discounts.
const FIXED_DISCOUNTS: [f64; 3] = [0.5, 1.0, 1.5];

/// Counts, with all that depends on the whole text. Word ids are the model's.
pub(super) struct Smoothed {
    pub counts: Counts,
    pub words: WordList,
    /// The probability of each word.
    pub unigrams: Vec<f32>,
    /// The model's id of each word that stays, by the counts' id.
    ids: Vec<WordId>,
    /// For each order, what is taken from counts of 1, 2, and 3 or more.
    discounts: Vec<[f64; 3]>,
}

/// An n-gram that stays. Its probability is its share, and its context's weight times its suffix's probability.
pub(super) struct Child {
    pub word: WordId,
    pub share: f64,
    /// Its own weight as a context.
    pub weight: f32,
    adjusted: u32,
}

/// The discounts of an order, if its counts of counts give sound values.
fn discounts(seen: &[u64; 6]) -> Option<[f64; 3]> {
    let seen = seen.map(|count| count as f64);
    let ratio = seen[1] / (seen[1] + 2.0 * seen[2]);
    let discounts = [1, 2, 3].map(|count| count as f64 - (count + 1) as f64 * ratio * seen[count + 1] / seen[count]);
    // A missing count makes one of them NaN or infinite.
    discounts.iter().all(|&discount| discount > 0.0).then_some(discounts)
}

/// What is left of an adjusted count.
fn discounted(count: u32, discounts: &[f64; 3]) -> f64 {
    if count == 0 { 0.0 } else { f64::from(count) - discounts[count.min(3) as usize - 1] }
}

impl Smoothed {
    /// The counts are of a text in this `vocabulary`.
    pub fn new(mut counts: Counts, vocabulary: &Vocabulary, job: &Job) -> Result<Self> {
        let mut fixed = Vec::new();
        let discounts = Vec::from_iter((1..).zip(&counts.summary.seen).map(|(length, seen): (usize, _)| {
            discounts(seen).unwrap_or_else(|| {
                fixed.extend((*seen != [0; 6]).then(|| length.to_string()));
                FIXED_DISCOUNTS
            })
        }));
        if !fixed.is_empty() {
            let ([one, two, more], orders) = (FIXED_DISCOUNTS, fixed.join(", "));
            job.note(format!(
                "the counts of order {orders} give no discounts, so the fixed discounts {one}, {two} and {more} apply"
            ));
        }

        // No text has the unknown word.
        let mut kept = std::mem::take(&mut counts.summary.unigrams);
        kept.push((0, 0));
        kept.sort_unstable();
        counts.summary.kept[0] += 1;
        let mut ids = vec![0; MARKERS.len() + vocabulary.len()];
        (0..).zip(&kept).for_each(|(id, &(word, _))| ids[word as usize] = id);
        let spelling = |&(word, _): &(WordId, u32)| match word.checked_sub(MARKERS.len() as WordId) {
            Some(word) => LanguageModel::spelling(vocabulary.word(word)),
            None => Cow::from(MARKERS[word as usize]),
        };
        let words = WordList::new(Vec::from_iter(kept.iter().map(spelling)).iter().map(|word| &**word))?;

        // All that is discounted or pruned is spread evenly, over all but the start of a sentence.
        let shares = kept.iter().map(|&(_, count)| discounted(count, &discounts[0]) / counts.summary.total as f64);
        let even = (1.0 - shares.clone().sum::<f64>()) / (kept.len() - 1) as f64;
        let mut unigrams = Vec::from_iter(shares.map(|share| (share + even) as f32));
        unigrams[BEGIN as usize] = 1.0;
        Ok(Self { counts, words, unigrams, ids, discounts })
    }

    /// Visits each n-gram of a walk that is below the top order, with its weight and its children. It comes after
    /// those, and the n-grams of one order come in the same order as contexts and as children.
    pub fn each_context(
        &self,
        walk: &[Block],
        job: &Job,
        mut visit: impl FnMut(&[WordId], f32, &[Child]) -> Result<()>,
    ) -> Result<()> {
        let order = self.counts.order;
        // For each length of context, its children so far.
        let (mut path, mut pending) = (Vec::new(), Vec::from_iter((0..order).map(|_| Vec::<Child>::new())));
        for block in walk {
            job.check()?;
            let block = self.counts.blocks.get(block)?;
            let mut rest = &block[..];
            while !rest.is_empty() {
                if let word @ 1.. = varint::take(&mut rest) {
                    path.push(self.ids[word as usize]);
                    continue;
                }
                let (adjusted, total) = (varint::take(&mut rest), f64::from(varint::take(&mut rest)));
                let (length, mut weight) = (path.len(), 1.0);
                if let Some(children) = pending.get_mut(length) {
                    for child in children.iter_mut() {
                        let share = discounted(child.adjusted, &self.discounts[length]) / total;
                        (child.share, weight) = (share, weight - share);
                    }
                    visit(&path, weight as f32, children)?;
                    children.clear();
                }
                if let Some(word) = path.pop().filter(|_| length > 1) {
                    pending[length - 1].push(Child { word, share: 0.0, weight: weight as f32, adjusted });
                }
            }
        }
        Ok(())
    }
}
