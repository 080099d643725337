//! Blocks: pairs of spans that hold a link, and that no link leaves.

use std::ops::Range;

use crate::align::Link;

/// A block as small as its target span allows, and how far its source span may widen over unaligned words.
pub(super) struct Block {
    pub target: Range<usize>,
    pub source: Range<usize>,
    pub widest: Range<usize>,
}

impl Block {
    /// The source spans of at most `longest` words that make a block with this target span.
    pub fn sources(&self, longest: usize) -> impl Iterator<Item = Range<usize>> {
        let starts = self.widest.start.max(self.source.end.saturating_sub(longest))..=self.source.start;
        starts
            .flat_map(move |start| (self.source.end..=self.widest.end.min(start + longest)).map(move |end| start..end))
    }
}

/// One sentence pair's links, indexed for finding its blocks.
#[derive(Default)]
pub(super) struct Blocks {
    /// Sorted by target, and then by source.
    links: Vec<Link>,
    /// The number of links before each position, and last the number of all.
    before_source: Vec<usize>,
    before_target: Vec<usize>,
    /// For each target word, the start and the end of the source words that it is linked to.
    reaches: Vec<(usize, usize)>,
    /// For each source position, where the unaligned words before it start, and where those from it on end.
    gaps: Vec<(usize, usize)>,
}

fn count_before(before: &mut Vec<usize>, words: usize, positions: impl Iterator<Item = u32>) {
    before.clear();
    before.resize(words + 1, 0);
    positions.for_each(|position| before[position as usize + 1] += 1);
    (0..words).for_each(|position| before[position + 1] += before[position]);
}

impl Blocks {
    pub fn reset(&mut self, source_words: usize, target_words: usize, links: &[Link]) {
        links.clone_into(&mut self.links);
        self.links.sort_unstable_by_key(|link| (link.target, link.source));
        count_before(&mut self.before_source, source_words, links.iter().map(|link| link.source));
        count_before(&mut self.before_target, target_words, links.iter().map(|link| link.target));
        self.reaches.clear();
        self.reaches.resize(target_words, (usize::MAX, 0));
        for link in links {
            let (low, high) = &mut self.reaches[link.target as usize];
            (*low, *high) = ((*low).min(link.source as usize), (*high).max(link.source as usize + 1));
        }
        self.gaps.clear();
        for run in self.before_source.chunk_by(|a, b| a == b) {
            let start = self.gaps.len();
            self.gaps.resize(start + run.len(), (start, start + run.len() - 1));
        }
    }

    pub fn source_words(&self) -> usize {
        self.before_source.len() - 1
    }

    pub fn target_words(&self) -> usize {
        self.before_target.len() - 1
    }

    /// The links of a target span, by target and then by source.
    pub fn links(&self, target: Range<usize>) -> &[Link] {
        &self.links[self.before_target[target.start]..self.before_target[target.end]]
    }

    /// Visits the blocks with at most `longest` words on each side.
    pub fn for_each(&self, longest: usize, mut visit: impl FnMut(&Block)) {
        let before = &self.before_source;
        for start in 0..self.target_words() {
            let (mut low, mut high) = (usize::MAX, 0);
            let (last, links_before) =
                (self.target_words().min(start.saturating_add(longest)), self.before_target[start]);
            let words = self.reaches[start..last].iter().zip(&self.before_target[start + 1..]);
            for (end, (reach, links)) in (start + 1..).zip(words) {
                (low, high) = (low.min(reach.0), high.max(reach.1));
                if high.saturating_sub(low) > longest {
                    break;
                }
                // The target's links all lie in the source span, so equal counts mean that it has no others.
                if low < high && before[high] - before[low] == links - links_before {
                    visit(&Block {
                        target: start..end,
                        source: low..high,
                        widest: self.gaps[low].0..self.gaps[high].1,
                    });
                }
            }
        }
    }
}
