//! Small operations on corpora and links that several stages share.

use crate::align::Link;
use crate::text::{Corpus, Vocabulary, WordId};

/// Adds to `corpus` those sentences of `more` that are `wanted`, which is also told each one's index.
pub(super) fn append(corpus: &mut Corpus, more: &Corpus, wanted: impl Fn(&[WordId], usize) -> bool) {
    let mut ids = vec![None; more.words.len()];
    let mut id =
        |words: &mut Vocabulary, word| *ids[word as usize].get_or_insert_with(|| words.intern(more.words.word(word)));
    for (_, sentence) in more.sentences.iter().enumerate().filter(|&(index, sentence)| wanted(sentence, index)) {
        corpus.sentences.push(sentence.iter().map(|&word| id(&mut corpus.words, word)));
    }
}

/// The number of links, and then each one's positions.
pub(super) fn flattened(links: &[Link]) -> impl Iterator<Item = u32> {
    [links.len() as u32].into_iter().chain(links.iter().flat_map(|link| [link.source, link.target]))
}
