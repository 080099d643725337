//! Reading the numbers and words of a KenLM binary, none of which is trusted.

use std::f32::consts::LN_10;

use crate::error::{Error, Result};
use crate::lm::state::{MARKERS, UNKNOWN};
use crate::store::WordList;
use crate::text::WordId;

/// The log10 probability that stands for minus infinity, as in ARPA files, and for what damage leaves.
const FLOOR: f32 = -100.0;

pub(super) fn damaged() -> Error {
    Error::format("the KenLM binary is truncated or damaged", "copy it again, or run `build_binary` again")
}

/// The bytes at `offset`, or zeros past the end. Nothing in these files is aligned.
#[inline(always)]
pub(super) fn at<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
}

/// A stored log10 as a finite natural log.
#[inline(always)]
pub(super) fn natural(log10: f32) -> f32 {
    LN_10 * if log10.abs() <= 1e6 { log10 } else { FLOOR }
}

/// Hands out the file's sections in turn, so that no size from the header is trusted.
pub(super) struct Sections {
    pub next: usize,
    pub end: usize,
}

impl Sections {
    /// Where the next `count` items of `size` bytes start.
    pub fn take(&mut self, count: u64, size: u64) -> Result<usize> {
        let length = count.checked_mul(size).filter(|&length| length <= (self.end - self.next) as u64);
        let start = self.next;
        self.next += length.ok_or_else(damaged)? as usize;
        Ok(start)
    }
}

/// The `count` words that end a file, with our markers first, and the file's id of each.
pub(super) fn vocabulary(strings: &[u8], count: usize) -> Result<(WordList, Vec<WordId>)> {
    let strings = strings.strip_suffix(b"\0").ok_or_else(damaged)?;
    let words: Vec<_> = strings.split(|&byte| byte == 0).take(count + 1).map(String::from_utf8_lossy).collect();
    if words.len() != count || words.first().is_none_or(|word| word != MARKERS[UNKNOWN as usize]) {
        return Err(damaged());
    }
    let id = |marker: &&str| words.iter().position(|word| word == marker).map(|id| id as WordId).ok_or_else(damaged);
    let markers: Vec<_> = MARKERS.iter().map(id).collect::<Result<_>>()?;
    let others = (0..count as WordId).filter(|id| !markers.contains(id));
    let ids: Vec<_> = markers.iter().copied().chain(others).collect();
    Ok((WordList::new(ids.iter().map(|&id| &*words[id as usize]))?, ids))
}
