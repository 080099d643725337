//! A model's pairwise order, for a host's own decoder.

use super::Sentence;
use crate::error::{Error, Result};
use crate::reorder::Cursor;
use crate::reorder::pairwise::{PairwiseOrder, REACH};

impl Cursor {
    /// Makes [`pairwise_cost`](Self::pairwise_cost) go by what the model of `sentence` says of its tokens. The cursor
    /// must be at its start.
    pub fn set_pairwise_order(&mut self, sentence: &Sentence) -> Result<()> {
        let model = sentence.model.members().first().unwrap_or(&sentence.model);
        let order = model.features().iter().find_map(|feature| feature.downcast::<PairwiseOrder>());
        let order = order
            .ok_or_else(|| Error::invalid("the model has no pairwise order", "train it with `--pairwise-order`"))?;
        let (reversal, mut words) = (model.reversal(), sentence.input.words.clone());
        if reversal.source {
            words.reverse();
        }
        let mut swaps = vec![[0.0; REACH]; words.len()];
        order.swaps(&words, |left, right, odds| {
            let first = if reversal.source { words.len() - 1 - right } else { left };
            swaps[first][right - left - 1] = if reversal.source == reversal.target { odds } else { -odds };
        });
        self.set_swaps(swaps)
    }
}
