//! Scores as whole numbers, which compare and sort faster.

/// A number that sorts as `score` does.
#[inline(always)]
pub(super) fn ordered(score: f32) -> u32 {
    let bits = score.to_bits();
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}

#[inline(always)]
pub(super) fn from_ordered(key: u32) -> f32 {
    f32::from_bits(key ^ ((!key as i32 >> 31) as u32 | 1 << 31))
}

/// An index that sorts by its score. Of two with the same score, the earlier is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ranked(u64);

impl Ranked {
    #[inline(always)]
    pub fn new(score: f32, index: usize) -> Self {
        Self(u64::from(ordered(score)) << 32 | u64::from(!(index as u32)))
    }

    #[inline(always)]
    pub fn score(self) -> f32 {
        from_ordered((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        !(self.0 as u32) as usize
    }
}
