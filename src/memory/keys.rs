//! Words as matching sees them: without their case, and with all numbers alike and all placeholders alike.
//!
//! The stored index is made of these keys, so they are part of the format.

use xxhash_rust::xxh3::xxh3_64;

use crate::text::values::is_protected;

pub(crate) type Key = u64;

/// What stands before a sentence's first word, and after its last.
const EDGE: Key = 0;
const NUMBER: Key = 1;
const PROTECTED: Key = 2;

/// A hash of `word` in small letters.
pub(super) fn folded(word: &str) -> Key {
    match word.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        true => xxh3_64(word.as_bytes()),
        false => xxh3_64(word.to_lowercase().as_bytes()),
    }
}

/// Only raw text has protected tokens.
pub(super) fn key(word: &str, is_raw: bool) -> Key {
    let is_digit = |c: char| c.is_ascii_digit();
    if word.ends_with(is_digit) && word.chars().all(|c| is_digit(c) || ".,-".contains(c)) {
        NUMBER
    } else if is_raw && is_protected(word) {
        PROTECTED
    } else {
        folded(word)
    }
}

pub(crate) fn keys<'a>(words: impl Iterator<Item = &'a str>, is_raw: bool) -> Vec<Key> {
    words.map(|word| key(word, is_raw)).collect()
}

/// Whether it is the key of a number or a protected token.
pub(crate) fn is_value(key: Key) -> bool {
    key == NUMBER || key == PROTECTED
}

/// The key of `first` followed by `second`.
pub(super) fn joined(first: Key, second: Key) -> Key {
    xxh3_64(&(u128::from(first) << 64 | u128::from(second)).to_le_bytes())
}

/// The key of each two neighbours, the sentence's edges included.
pub(super) fn bigrams(keys: &[Key]) -> impl Iterator<Item = Key> {
    let (firsts, seconds) = ([&EDGE].into_iter().chain(keys), keys.iter().chain([&EDGE]));
    firsts.zip(seconds).map(|(&first, &second)| joined(first, second))
}

/// One less the edit distance in words, as a share of the longer sentence.
pub(super) fn similarity(first: &[Key], second: &[Key]) -> f32 {
    let mut row = Vec::from_iter(0..=second.len());
    for (done, word) in (1..).zip(first) {
        let mut diagonal = std::mem::replace(&mut row[0], done);
        for (at, other) in second.iter().enumerate() {
            let distance = (diagonal + usize::from(word != other)).min(row[at] + 1).min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], distance);
        }
    }
    1.0 - row[second.len()] as f32 / first.len().max(second.len()).max(1) as f32
}
