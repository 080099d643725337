//! The reordering model on the chart: the score of joining two blocks straight or inverted.

use hashbrown::HashMap;

use crate::reorder::Span;
use crate::reorder::btg::{Leaning, SwapModel};
use crate::search::candidates::{Candidates, OptionId};
use crate::text::WordId;

/// What a block's outer target words add to the log odds of inversion: as the left block in source order, and as the
/// right one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct BoundaryWords {
    first: [f32; 2],
    last: [f32; 2],
}

impl BoundaryWords {
    /// Of one text after another. A text without words has zeros, and leaves the other's words outermost.
    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        let or = |own: [f32; 2], other| if own.map(f32::to_bits) == [0; 2] { other } else { own };
        Self { first: or(self.first, next.first), last: or(next.last, self.last) }
    }

    #[inline(always)]
    pub fn odds(left: Self, right: Self) -> f32 {
        (left.first[0] + left.last[0]) + (right.first[1] + right.last[1])
    }
}

#[derive(Default)]
pub(super) struct Workspace {
    source: Vec<Leaning>,
    /// Of the model's own target words.
    target: HashMap<WordId, Leaning>,
}

pub(super) struct Swaps<'a> {
    swaps: &'a SwapModel,
    workspace: &'a mut Workspace,
}

impl<'a> Swaps<'a> {
    pub fn new(swaps: &'a SwapModel, words: &[String], workspace: &'a mut Workspace) -> Self {
        workspace.source.clear();
        workspace.source.extend(words.iter().map(|word| swaps.source(word)));
        Self { swaps, workspace }
    }

    /// The log odds of inversion that the bias and the source words give, for `span` split at `middle`.
    #[inline]
    pub fn odds(&self, span: Span, middle: usize) -> f32 {
        let (words, span) = (&self.workspace.source, span.range());
        let left = words[span.start].first_of_left + words[middle - 1].last_of_left;
        self.swaps.bias() + left + words[middle].first_of_right + words[span.end - 1].last_of_right
    }

    pub fn boundary_words(&mut self, candidates: &Candidates, option: OptionId) -> BoundaryWords {
        let words = candidates.words(option);
        let mut leaning = |word: Option<&WordId>| {
            let Some(&word) = word else { return Leaning::default() };
            let look_up = || self.swaps.target(candidates.word(word));
            let is_own = (word as usize) < candidates.table.target_words.len();
            if is_own { *self.workspace.target.entry(word).or_insert_with(look_up) } else { look_up() }
        };
        let (first, last) = (leaning(words.first()), leaning(words.last()));
        BoundaryWords {
            first: [first.first_of_left, first.first_of_right],
            last: [last.last_of_left, last.last_of_right],
        }
    }
}
