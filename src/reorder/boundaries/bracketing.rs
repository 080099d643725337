//! Violations in a left-to-right search: the tree of zones that the phrases so far make, built by shift and reduce.
//!
//! True boundaries come from a tree that branches left in source order, but an inverted run of blocks arrives from
//! the source's right. So a run stays open while another block may join it on the left, and each that does moves the
//! start of all the run's spans.

use crate::reorder::Span;

/// The blocks translated so far. Equal bracketings will be charged alike in every future.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Bracketing {
    /// In the order of translation. No top few of them make one span.
    blocks: Vec<Span>,
    /// Where the members of each open inverted run meet, in source order.
    cuts: Vec<u16>,
}

/// The fewest top `blocks` that make one span with `top`: the depth of the lowest, and the span. Under ITG it is
/// always one block.
#[inline(always)]
fn reducible(blocks: &[Span], top: Span) -> Option<(usize, Span)> {
    let (mut hull, mut words) = (top, top.len());
    blocks.iter().enumerate().rev().find_map(|(depth, block)| {
        hull = Span { start: hull.start.min(block.start), end: hull.end.max(block.end) };
        words += block.len();
        (words == hull.len()).then_some((depth, hull))
    })
}

impl Bracketing {
    /// Makes room for a sentence of `words` words, so that no step allocates.
    pub fn reserve(&mut self, words: usize) {
        self.blocks.reserve(words);
        self.cuts.reserve(words);
    }

    /// Becomes `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) {
        self.blocks.clone_from(&other.blocks);
        self.cuts.clone_from(&other.cuts);
    }

    /// In the order of translation.
    #[inline(always)]
    pub fn blocks(&self) -> &[Span] {
        &self.blocks
    }

    /// The score `own` of `phrase`, and what translating it next adds to the sum of `score` over the tree's joins.
    /// Open runs count as they stand, so a span's score is taken back if its run grows.
    #[inline(always)]
    pub fn gain(&self, phrase: Span, own: f32, score: impl Fn(Span) -> f32) -> f32 {
        let (mut blocks, mut top, mut gain) = (&self.blocks[..], phrase, own);
        while let Some((depth, zone)) = reducible(blocks, top) {
            match blocks[depth..] {
                [run] if top.end == run.start && !self.cuts.is_empty() => {
                    gain += self.ends(run).map(|end| score(Span { start: top.start, end })).sum::<f32>();
                    gain -= self.spans(run).map(&score).sum::<f32>();
                }
                _ => gain += score(zone),
            }
            (blocks, top) = (&blocks[..depth], zone);
        }
        gain
    }

    /// Translates `phrase` next, and gives `settle` each join that is now in the tree for good.
    #[inline]
    pub fn push(&mut self, phrase: Span, mut settle: impl FnMut(Span)) {
        let mut top = phrase;
        while let Some((depth, zone)) = reducible(&self.blocks, top) {
            self.close(top, &mut settle);
            match self.blocks[depth..] {
                [run] if top.end == run.start => {
                    self.cuts.insert(self.cuts.partition_point(|&cut| cut < run.start), run.start);
                }
                _ => {
                    (depth..self.blocks.len()).for_each(|index| self.close(self.blocks[index], &mut settle));
                    settle(zone);
                }
            }
            self.blocks.truncate(depth);
            top = zone;
        }
        if top.start == 0 || self.blocks.iter().any(|block| block.end == top.start) {
            self.close(top, &mut settle);
        }
        self.blocks.push(top);
    }

    /// Where each member of `block`'s open run ends; any other block is its own only member.
    fn ends(&self, block: Span) -> impl Iterator<Item = u16> {
        self.cuts.iter().copied().filter(move |&cut| block.start < cut && cut < block.end).chain([block.end])
    }

    /// The spans of `block`'s open run, if it is one.
    fn spans(&self, block: Span) -> impl Iterator<Item = Span> {
        self.ends(block).skip(1).map(move |end| Span { start: block.start, end })
    }

    #[inline(always)]
    fn close(&mut self, block: Span, settle: &mut impl FnMut(Span)) {
        if !self.cuts.is_empty() {
            self.spans(block).for_each(settle);
            self.cuts.retain(|&cut| cut <= block.start || block.end <= cut);
        }
    }

    /// Appends a form that is equal exactly when the bracketings are.
    #[inline]
    pub fn pack(&self, packed: &mut Vec<u32>) {
        packed.push(self.blocks.len() as u32);
        packed.extend(self.blocks.iter().map(|block| block.to_bits()));
        packed.extend(self.cuts.iter().map(|&cut| u32::from(cut)));
    }

    #[inline]
    pub fn unpack(&mut self, packed: &[u32]) {
        let (blocks, cuts) = packed[1..].split_at(packed[0] as usize);
        self.blocks.clear();
        self.blocks.extend(blocks.iter().map(|&bits| Span::from_bits(bits)));
        self.cuts.clear();
        self.cuts.extend(cuts.iter().map(|&cut| cut as u16));
    }
}
