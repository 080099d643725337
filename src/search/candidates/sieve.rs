//! Finding the few options of a list that are worth trying after a hypothesis.
//!
//! The scores are kept a second time, column by column. Several options are then tested in one vector instruction and
//! from few cache lines, and without a branch for each, which could not be predicted.

use std::ops::Range;

use super::scores::{List, OptionId, Scores};
use crate::reorder::{Direction, Orientations};

const LANES: usize = 4;
type Lanes = [f32; LANES];
/// The estimate, and then the backward and the forward scores, each as in `ByOrientation`.
const COLUMNS: usize = 17;
const BACKWARD: usize = 1;
const FORWARD: usize = 9;
/// The options that one mask covers.
const BATCH: usize = u32::BITS as usize;

#[derive(Default)]
pub(crate) struct Sieve(Vec<Lanes>);

/// What an option must score.
#[derive(Clone, Copy)]
pub(crate) struct Mesh {
    /// Its orientations to the last phrase, and the likely ones of the next phrase to it.
    pub backward: Orientations,
    pub forward: Orientations,
    /// How much the forward scores count.
    pub foresight: f32,
    pub least: f32,
}

impl Sieve {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds a list's scores, and gives their place.
    pub fn add(&mut self, listed: &[Scores]) -> u32 {
        let (first, rows) = (self.0.len(), listed.len().div_ceil(LANES));
        self.0.resize(first + COLUMNS * rows, [f32::NEG_INFINITY; LANES]);
        for (index, Scores { estimate, backward, forward, .. }) in listed.iter().enumerate() {
            let scores = std::iter::once(estimate).chain(backward.0.as_flattened()).chain(forward.0.as_flattened());
            let columns = self.0[first..].chunks_exact_mut(rows);
            columns.zip(scores).for_each(|(column, &score)| column[index / LANES][index % LANES] = score);
        }
        first as u32
    }

    /// The options of `list` that pass `mesh`, in order. All do if the list has no place here.
    #[inline(always)]
    pub fn sift<'a>(&'a self, list: &List, mesh: Mesh) -> Passing<'a> {
        let columns = list.in_sieve.map(|first| &self.0[first as usize..]);
        Passing { columns, options: list.options.clone(), mesh, first: 0, untested: 0, passed: 0 }
    }
}

pub(crate) struct Passing<'a> {
    columns: Option<&'a [Lanes]>,
    options: Range<OptionId>,
    mesh: Mesh,
    /// Places in the list: that of the lowest bit of `passed`, and that of the first option which is not tested yet.
    first: usize,
    untested: usize,
    passed: u32,
}

impl Iterator for Passing<'_> {
    type Item = OptionId;

    #[inline(always)]
    fn next(&mut self) -> Option<OptionId> {
        while self.passed == 0 {
            let batch = self.untested..self.options.len().min(self.untested + BATCH);
            if batch.is_empty() {
                return None;
            }
            let rows = self.options.len().div_ceil(LANES);
            let passed = self.columns.map_or(u32::MAX, |columns| test(columns, rows, batch.clone(), &self.mesh));
            (self.first, self.untested, self.passed) =
                (batch.start, batch.end, passed & u32::MAX >> (BATCH - batch.len()));
        }
        let place = self.first as u32 + self.passed.trailing_zeros();
        self.passed &= self.passed - 1;
        Some(self.options.start + place)
    }
}

/// A bit for each option of `batch`, in columns of so many `rows`.
#[inline(always)]
fn test(columns: &[Lanes], rows: usize, batch: Range<usize>, mesh: &Mesh) -> u32 {
    let count = batch.len().div_ceil(LANES);
    let column = |column: usize| &columns[column * rows + batch.start / LANES..][..count];
    let of_blocks = |orientations: Orientations, direction| 4 + orientations.seen(true, direction) as usize;
    let estimate = column(0);
    let backward = column(BACKWARD + mesh.backward.phrase as usize);
    let block_backward = column(BACKWARD + of_blocks(mesh.backward, Direction::Backward));
    let forward = column(FORWARD + mesh.forward.phrase as usize);
    let block_forward = column(FORWARD + of_blocks(mesh.forward, Direction::Forward));
    let mut passed = 0;
    for row in (0..count).rev() {
        let mut bits = 0u8;
        for lane in 0..LANES {
            let own = estimate[row][lane] + backward[row][lane] + block_backward[row][lane];
            bits |=
                u8::from(own + mesh.foresight * (forward[row][lane] + block_forward[row][lane]) >= mesh.least) << lane;
        }
        passed = passed << LANES | u32::from(bits);
    }
    passed
}
