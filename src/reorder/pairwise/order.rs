//! The network as a model of word order.

use super::keys::ending;
use super::{Labels, PairNetwork, dot};
use crate::align::{Alignments, Link};
use crate::error::Result;
use crate::job::Job;
use crate::reorder::patterns::{Reach, reaches};
use crate::store::{Container, Writer};
use crate::text::Corpus;

const SECTION: &str = "pairwise";

#[derive(Clone)]
pub(crate) struct PairwiseOrder(pub PairNetwork);

/// Whether two words swap, unless their links are missing or overlap.
struct Swaps(Vec<Reach>);

impl Labels<1> for Swaps {
    const STAGE: &str = "learning word order";

    fn new(words: usize, links: &[Link]) -> Self {
        Self(reaches(words, links))
    }

    #[inline(always)]
    fn of(&self, left: usize, right: usize) -> [Option<bool>; 1] {
        let linked = self.0[left].zip(self.0[right]);
        [linked.and_then(|(left, right)| (right.1 < left.0 || left.1 < right.0).then_some(right.1 < left.0))]
    }
}

impl PairwiseOrder {
    pub fn learn(source: &Corpus, links: &Alignments, job: &Job) -> Result<Self> {
        Ok(Self(PairNetwork::learn::<1, Swaps>((source, links), &ending, job)?.0))
    }

    pub fn load(container: &Container) -> Result<Self> {
        PairNetwork::load(container, SECTION).map(Self)
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.0.save(writer, SECTION)
    }

    /// Visits each pair of positions, the left one first, with the log odds that they swap.
    pub fn swaps(&self, words: &[String], mut visit: impl FnMut(usize, usize, f32)) {
        let (words, output) = (words.iter().map(String::as_str), self.0.output());
        self.0.pairs(words, &ending, |left, right, hidden| visit(left, right, dot(hidden, output)));
    }
}
