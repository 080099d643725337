//! Picking items by a test whose outcome cannot be predicted.

/// The indices of the items that pass. Many are tested at once and without a branch, since a branch for each would
/// be mispredicted at every item that passes.
pub(super) struct Sieve<'a, T, F> {
    items: &'a [T],
    passes: F,
    /// The index of the lowest bit of `passed`, and that of the first item that is not tested yet.
    first: usize,
    untested: usize,
    passed: u32,
}

impl<'a, T, F: Fn(&T) -> bool> Sieve<'a, T, F> {
    #[inline(always)]
    pub fn new(items: &'a [T], passes: F) -> Self {
        Self { items, passes, first: 0, untested: 0, passed: 0 }
    }
}

impl<T, F: Fn(&T) -> bool> Iterator for Sieve<'_, T, F> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.passed == 0 {
            let batch = self.items[self.untested..].chunks(u32::BITS as usize).next()?;
            self.passed = batch.iter().rev().fold(0, |passed, item| passed << 1 | u32::from((self.passes)(item)));
            (self.first, self.untested) = (self.untested, self.untested + batch.len());
        }
        let index = self.first + self.passed.trailing_zeros() as usize;
        self.passed &= self.passed - 1;
        Some(index)
    }
}
