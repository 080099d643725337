//! Reversing the word order of sentence pairs and their links. Reversing twice changes nothing, so the same calls
//! lead back to natural order.

use super::symmetrize::join;
use super::{Alignments, Link};
use crate::error::Result;
use crate::job::Job;
use crate::options::align::Symmetrization;
use crate::options::directions::{Direction, LinkMerge};
use crate::text::Bitext;

/// The sides whose words go from last to first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Reversal {
    pub source: bool,
    pub target: bool,
}

impl Reversal {
    pub const NONE: Self = Self { source: false, target: false };

    /// Of a system's tables, language model and search.
    pub fn of_system(direction: Direction) -> Self {
        Self {
            source: matches!(direction, Direction::Reverse | Direction::SourceReverse),
            target: matches!(direction, Direction::Reverse | Direction::TargetReverse),
        }
    }

    /// Of its aligner.
    pub fn of_aligner(direction: Direction) -> Self {
        Self::of_system(if direction == Direction::AlignmentReverse { Direction::Reverse } else { direction })
    }

    pub fn opposite(self) -> Self {
        Self { source: !self.source, target: !self.target }
    }

    /// The source's and the target's.
    pub fn sides(self) -> [bool; 2] {
        [self.source, self.target]
    }

    /// Words keep their ids.
    pub fn bitext(self, Bitext { source, target }: &Bitext, job: &Job) -> Result<Bitext> {
        Ok(Bitext { source: source.reversed_if(self.source, job)?, target: target.reversed_if(self.target, job)? })
    }

    /// The sorted links of a pair whose sides have `lengths`.
    pub fn links(self, links: impl IntoIterator<Item = Link>, lengths: [usize; 2]) -> Vec<Link> {
        let place = |at: u32, side: usize| if self.sides()[side] { lengths[side] as u32 - 1 - at } else { at };
        let moved = |link: Link| Link { source: place(link.source, 0), target: place(link.target, 1) };
        let mut links = Vec::from_iter(links.into_iter().map(moved));
        links.sort_unstable();
        links
    }

    pub fn alignments(self, bitext: &Bitext, alignments: &Alignments, job: &Job) -> Result<Alignments> {
        if self == Self::NONE {
            return Ok(alignments.clone());
        }
        let lengths = |pair| bitext.sentences().map(|side| side[pair].len());
        Alignments::spooled(alignments.len(), job, |pair| {
            Some(self.links(alignments[pair].iter().copied(), lengths(pair)))
        })
    }
}

/// One pair's links from two runs, both in natural order, as one set.
pub(crate) fn merge_links(first: &[Link], second: &[Link], merge: LinkMerge) -> Vec<Link> {
    let method = match merge {
        LinkMerge::Intersection => Symmetrization::Intersection,
        LinkMerge::Union => Symmetrization::Union,
        LinkMerge::Iu => Symmetrization::GrowDiag,
        LinkMerge::Acl => Symmetrization::Refined,
    };
    join(first, second, method)
}
