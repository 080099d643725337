//! What every KenLM binary starts with.

use super::bytes::{Sections, at, damaged};
use crate::error::{Error, Result};
use crate::lm::state::too_large;
use crate::options::lm::MAX_ORDER;

/// The start of every version's first line.
pub(super) const SIGNATURE: &[u8; 33] = b"mmap lm http://kheafield.com/code";
const VERSION: &[u8] = b" format version 5\n";
/// 0, 1 and -0.5 as floats, and then 1, all ones, 0 and a 64-bit 1, as a little-endian machine writes them.
const PROBE: [u32; 8] = [0, 0x3f80_0000, 0xbf00_0000, 1, u32::MAX, 0, 1, 0];

const PROBE_AT: usize = 56;
const ORDER_AT: usize = 88;
const MULTIPLIER_AT: usize = 92;
const TYPE_AT: usize = 96;
const HAS_WORDS_AT: usize = 100;
const SEARCH_VERSION_AT: usize = 104;
const COUNTS_AT: usize = 108;

#[derive(Clone, Copy)]
pub(super) enum Structure {
    /// Hash tables with `multiplier` buckets for each n-gram. With `rest`, records have a third float.
    Probing {
        multiplier: f32,
        rest: bool,
    },
    Trie {
        quantised: bool,
        array: bool,
    },
}

pub(super) struct Header {
    pub structure: Structure,
    /// The n-grams of each order, from 1. There are at least two orders.
    pub counts: Vec<u64>,
}

impl Header {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let refuse = |problem: &str| {
            let cure = "give the ARPA file, or run a recent `build_binary` on it with no `-v`";
            Err(Error::unsupported(format!("the KenLM binary {problem}"), cure))
        };
        let number = |offset| u32::from_le_bytes(at(bytes, offset));
        let version = bytes.strip_prefix(SIGNATURE).filter(|_| bytes.len() >= COUNTS_AT).ok_or_else(damaged)?;
        if version.starts_with(b" incomplete") {
            return refuse("was never finished");
        }
        if !version.starts_with(VERSION) {
            return refuse("is not of format version 5");
        }
        if (PROBE_AT..).step_by(4).zip(PROBE).any(|(offset, expected)| number(offset) != expected) {
            return refuse("was built on another kind of machine");
        }
        let structure = match (number(TYPE_AT), number(SEARCH_VERSION_AT)) {
            (kind @ (0 | 1), 0) => {
                Structure::Probing { multiplier: f32::from_bits(number(MULTIPLIER_AT)), rest: kind == 1 }
            }
            (kind @ 2..=5, 1) => Structure::Trie { quantised: kind % 2 == 1, array: kind >= 4 },
            _ => return refuse("has an unknown structure"),
        };
        if bytes[HAS_WORDS_AT] == 0 {
            return refuse("does not spell its words");
        }
        let count = |order: usize| u64::from_le_bytes(at(bytes, COUNTS_AT + 8 * order));
        let counts: Vec<_> = (0..bytes[ORDER_AT].into()).map(count).collect();
        // Every n-gram takes at least a bit, and this bound keeps all later sums from overflowing.
        if !(2..=MAX_ORDER).contains(&counts.len()) || counts.iter().any(|&count| count / 8 > bytes.len() as u64) {
            return Err(damaged());
        }
        if counts.iter().sum::<u64>() > u32::MAX.into() {
            return Err(too_large());
        }
        Ok(Self { structure, counts })
    }

    /// What follows the header in a file of `length` bytes.
    pub fn body(&self, length: usize) -> Result<Sections> {
        let mut sections = Sections { next: 0, end: length };
        sections.take((COUNTS_AT + 8 * self.counts.len()).next_multiple_of(8) as u64, 1)?;
        Ok(sections)
    }
}
