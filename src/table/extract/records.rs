//! An occurrence of a phrase pair as bytes to sort.
//!
//! A record is the target phrase, the source phrase and a variant. A phrase is its word ids plus one and then a zero,
//! so that phrases sort by their ids with a prefix first. A variant is the number of links, a byte for each link, and
//! its observations: a byte for each orientation model, or the share of a rule whose count is fractional.
//!
//! A *stub* is one phrase and an empty one. It stands for a pair that was seen once and is not stored, which only adds
//! to that phrase's counts.

use crate::options::train::LONGEST_PHRASE;
use crate::store::varint;
use crate::table::{CROSSED_GAP, GAP, is_gap};
use crate::text::WordId;

/// A link within a phrase pair, in one byte. Of two lists of links, by `major` and then by `minor`, the one with the
/// greater bytes has the greater sets of linked words, which is how Moses breaks ties.
pub(super) fn pack_link(major: u8, minor: u8) -> u8 {
    const { assert!(LONGEST_PHRASE <= 16) };
    !major << 4 | minor
}

pub(super) fn unpack_link(link: u8) -> (u8, u8) {
    (!link >> 4, link & 15)
}

/// A gap is one byte, the low one of its id plus one, which sorts after the start of any number.
const GAP_BYTE: u8 = (GAP + 1) as u8;
const CROSSED_GAP_BYTE: u8 = (CROSSED_GAP + 1) as u8;

pub(super) fn push_phrase(record: &mut Vec<u8>, words: impl Iterator<Item = WordId>) {
    words.for_each(|word| if is_gap(word) { record.push((word + 1) as u8) } else { varint::push(record, word + 1) });
    record.push(0);
}

/// Removes the phrase that `record` starts with, word by word.
pub(super) fn take_words(record: &mut &[u8]) -> impl Iterator<Item = WordId> {
    std::iter::from_fn(|| match **record {
        [byte @ (GAP_BYTE | CROSSED_GAP_BYTE), ref rest @ ..] => {
            *record = rest;
            Some(GAP + WordId::from(byte - GAP_BYTE))
        }
        _ => varint::take(record).checked_sub(1),
    })
}

/// Appends an occurrence's `source` and then its `target`. Crossed gaps move from the one to the other.
pub(super) fn push_pair(record: &mut Vec<u8>, source: &[u8], target: &[u8]) {
    let is_crossed = source.contains(&CROSSED_GAP_BYTE) && take_words(&mut { source }).any(|word| word == CROSSED_GAP);
    for (mut phrase, gap) in [(source, GAP), (target, CROSSED_GAP)] {
        if is_crossed {
            push_phrase(record, take_words(&mut phrase).map(|word| if is_gap(word) { gap } else { word }));
        } else {
            record.extend_from_slice(phrase);
        }
    }
}

/// The part for a record that starts with its source. Parts follow the order of the records, and since frequent words
/// tend to have low ids, each doubling of the ids gets as many parts.
pub(super) fn source_part(record: &[u8]) -> u8 {
    const PER_DOUBLING: u32 = 16;
    let word = take_words(&mut { record }).next().unwrap_or(0);
    let shift = (word | PER_DOUBLING).ilog2() - PER_DOUBLING.ilog2();
    u8::try_from(shift * PER_DOUBLING + (word >> shift)).unwrap_or(u8::MAX)
}

/// Splits `record` after its first phrase.
pub(super) fn split_phrase(record: &[u8]) -> (&[u8], &[u8]) {
    let mut rest = record;
    take_words(&mut rest).for_each(drop);
    record.split_at(record.len() - rest.len())
}
