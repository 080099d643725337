//! What the network knows a word by: itself and its kind, each only if it is common.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::error::Result;
use crate::store::WordList;
use crate::text::{Corpus, is_unspaced};

pub(super) type Keys = [u32; 2];

/// Gives what a word shares with others, such as its [`ending`]. It starts with a space.
pub(crate) type Kind<'a> = &'a (dyn Fn(&str) -> String + Sync);

/// The keys of what lies beyond the sentence.
pub(super) const EDGE: Keys = [0, 0];
/// The key of any word or kind that has none of its own.
const RARE: u32 = 1;
/// No word has a space, so these and the kinds differ from all words.
const RESERVED: [&str; 2] = ["edge ", "rare "];
/// The keys that every model has.
pub(super) const FEWEST: usize = RESERVED.len();
const FEWEST_SIGHTINGS: usize = 10;
const MOST_KEYS: usize = 10_000;

/// The last two letters, or the last sign of a script without spaces.
pub(super) fn ending(word: &str) -> String {
    let length = if word.ends_with(is_unspaced) { 1 } else { 2 };
    format!(" {}", &word[word.char_indices().rev().take(length).last().map_or(0, |(at, _)| at)..])
}

pub(super) fn of(keys: &WordList, word: &str, kind: Kind) -> Keys {
    [word, &kind(word)].map(|key| keys.id(key).filter(|&id| (id as usize) < keys.len()).unwrap_or(RARE))
}

pub(super) fn choose(corpus: &Corpus, kind: Kind) -> Result<WordList> {
    let mut sightings = vec![0; corpus.words.len()];
    corpus.sentences.items().iter().for_each(|&word| sightings[word as usize] += 1);
    let mut counts = HashMap::<String, usize>::default();
    for (word, count) in corpus.words.words().zip(sightings) {
        [word.to_owned(), kind(word)].into_iter().for_each(|key| *counts.entry(key).or_default() += count);
    }
    let mut common = Vec::from_iter(counts.iter().filter(|(_, count)| **count >= FEWEST_SIGHTINGS));
    common.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
    let common = common.into_iter().take(MOST_KEYS).map(|(key, _)| key.as_str());
    WordList::new(Vec::from_iter(RESERVED.into_iter().chain(common)).into_iter())
}
