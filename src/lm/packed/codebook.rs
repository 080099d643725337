//! Log probabilities and back-offs as short codes.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use crate::store::bits;

/// How closely a packed model keeps its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    /// To within 0.00001.
    Exact,
    /// In so many bits each, from 1 to 12.
    Bits(u8),
}

const MAX_TABLE_BITS: u8 = 12;
/// Exact values are multiples of this.
const STEP: f32 = 1.0 / (1 << 16) as f32;
/// The few values beyond this, such as the one for "impossible", would stretch the grid, so they go in the table.
const GRID_LIMIT: f32 = 32.0;
/// Before they are clustered, values are pooled in bins of this many to a nat.
const BINS_PER_NAT: f32 = 1024.0;
const LLOYD_ROUNDS: usize = 30;

impl Precision {
    /// The bits of a typical code.
    pub(super) fn bits(self) -> u32 {
        match self {
            Self::Exact => 20,
            Self::Bits(bits) => bits.clamp(1, MAX_TABLE_BITS).into(),
        }
    }
}

/// The first codes stand for the values of a table, and the rest for the points of an even grid. Part of the format.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Codebook {
    /// In rising order.
    table: Vec<f32>,
    /// The grid's first point, in steps.
    origin: i32,
    points: u32,
}

impl Codebook {
    /// A codebook for finite `values`, each with the weight of its error.
    pub fn new(values: impl Iterator<Item = (f32, u32)> + Clone, precision: Precision) -> Self {
        let size = 1 << precision.bits().min(MAX_TABLE_BITS.into());
        let plain = values.clone().map(|(value, _)| value);
        match (distinct(plain.clone(), size), precision) {
            (Some(table), _) => Self { table, origin: 0, points: 0 },
            (None, Precision::Bits(_)) => Self { table: Histogram::new(values).centres(size), origin: 0, points: 0 },
            (None, Precision::Exact) => Self::with_grid(plain),
        }
    }

    fn with_grid(values: impl Iterator<Item = f32>) -> Self {
        let (mut table, mut least, mut most) = (Vec::new(), 0, 0);
        for value in values {
            if value.abs() < GRID_LIMIT {
                (least, most) = (steps(value).min(least), steps(value).max(most));
            } else {
                table.push(value);
            }
        }
        table.sort_unstable_by(f32::total_cmp);
        table.dedup();
        Self { table, origin: least, points: (most - least + 1) as u32 }
    }

    pub fn len(&self) -> usize {
        self.table.len() + self.points as usize
    }

    /// The bits of a code.
    pub fn width(&self) -> u32 {
        bits::width(self.len().saturating_sub(1) as u64)
    }

    pub fn is_sound(&self) -> bool {
        self.table.iter().all(|value| value.is_finite())
    }

    /// The code of the value nearest to `value`.
    pub fn code(&self, value: f32) -> u32 {
        if self.points > 0 && value.abs() < GRID_LIMIT {
            return self.table.len() as u32 + (steps(value) - self.origin) as u32;
        }
        let above = self.table.partition_point(|&entry| entry < value).min(self.table.len().saturating_sub(1));
        let below_is_nearer = above > 0 && value - self.table[above - 1] < self.table[above] - value;
        above as u32 - u32::from(below_is_nearer)
    }

    #[inline(always)]
    pub fn value(&self, code: u32) -> f32 {
        match self.table.get(code as usize) {
            Some(&value) => value,
            None => self.origin.wrapping_add_unsigned(code - self.table.len() as u32) as f32 * STEP,
        }
    }
}

fn steps(value: f32) -> i32 {
    (value / STEP).round() as i32
}

/// The different `values` in rising order, unless there are more than `most`.
fn distinct(values: impl Iterator<Item = f32>, most: usize) -> Option<Vec<f32>> {
    let mut seen = HashSet::default();
    for value in values {
        if seen.insert(value.to_bits()) && seen.len() > most {
            return None;
        }
    }
    let mut table = Vec::from_iter(seen.into_iter().map(f32::from_bits));
    table.sort_unstable_by(f32::total_cmp);
    Some(table)
}

/// Values in rising order, each with its weight.
struct Histogram(Vec<(f64, f64)>);

impl Histogram {
    fn new(values: impl Iterator<Item = (f32, u32)>) -> Self {
        let half = (GRID_LIMIT * BINS_PER_NAT) as i64;
        let (mut near, mut far) = (vec![(0.0, 0.0); 2 * half as usize], BTreeMap::new());
        for (value, weight) in values {
            let bin = ((value * BINS_PER_NAT) as i64).saturating_add(half);
            let (sum, total) = near.get_mut(bin as usize).unwrap_or_else(|| far.entry(bin).or_insert((0.0, 0.0)));
            *sum += f64::from(value) * f64::from(weight);
            *total += f64::from(weight);
        }
        let used = near.into_iter().chain(far.into_values()).filter(|&(_, total)| total > 0.0);
        let mut bins = Vec::from_iter(used.map(|(sum, total)| (sum / total, total)));
        bins.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(bins)
    }

    fn mean(&self, cell: &Range<usize>) -> f64 {
        let bins = &self.0[cell.clone()];
        bins.iter().map(|(value, weight)| value * weight).sum::<f64>() / bins.iter().map(|bin| bin.1).sum::<f64>()
    }

    /// A cell with its squared error.
    fn with_error(&self, cell: Range<usize>) -> (f64, Range<usize>) {
        let mean = self.mean(&cell);
        (self.0[cell.clone()].iter().map(|(value, weight)| weight * (value - mean) * (value - mean)).sum(), cell)
    }

    fn up_to(&self, limit: f64) -> usize {
        self.0.partition_point(|&(value, _)| value <= limit)
    }

    /// At most `count` values that leave little squared error: the worst cell is halved until there are enough, and
    /// Lloyd's algorithm then moves the borders.
    fn centres(&self, count: usize) -> Vec<f32> {
        let mut cells = vec![self.with_error(0..self.0.len())];
        while cells.len() < count {
            let divisible = cells.iter().enumerate().filter(|(_, (_, cell))| cell.len() > 1);
            let Some((index, (_, worst))) = divisible.max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0)) else { break };
            let middle = self.up_to(self.mean(worst)).clamp(worst.start + 1, worst.end - 1);
            let halves = [worst.start..middle, middle..worst.end].map(|half| self.with_error(half));
            cells.splice(index..=index, halves);
        }
        let mut centres = Vec::from_iter(cells.iter().map(|(_, cell)| self.mean(cell)));
        for _ in 0..LLOYD_ROUNDS {
            let ends = centres.windows(2).map(|pair| self.up_to(pair[0].midpoint(pair[1]))).chain([self.0.len()]);
            let cells = ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end));
            centres = cells.filter(|cell| !cell.is_empty()).map(|cell| self.mean(&cell)).collect();
        }
        centres.into_iter().map(|centre| centre as f32).collect()
    }
}
