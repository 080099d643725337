//! Source words in the order of their translations.

use crate::align::{Alignments, Link};
use crate::reorder::{Span, Stacks};
use crate::text::Corpus;

/// A source word's first and last target positions.
pub(crate) type Reach = Option<(u32, u32)>;

pub(crate) fn reaches(length: usize, links: &[Link]) -> Vec<Reach> {
    let mut reaches = vec![None; length];
    for word in links.chunk_by(|a, b| a.source == b.source) {
        reaches[word[0].source as usize] = Some((word[0].target, word[word.len() - 1].target));
    }
    reaches
}

/// Positions sorted by their words' last target positions. A word without links stays before its right neighbour.
pub(super) fn target_order(words: &[Reach]) -> Vec<u32> {
    let mut keys = vec![u32::MAX; words.len() + 1];
    (0..words.len()).rev().for_each(|word| keys[word] = words[word].map_or(keys[word + 1], |reach| reach.1));
    let mut order: Vec<_> = (0..words.len() as u32).collect();
    order.sort_by_key(|&word| keys[word as usize]);
    order
}

/// Whether straight and inverted joins can give this order of words.
pub(crate) fn is_itg(order: &[u32]) -> bool {
    let mut stacks = Stacks::start(order.len(), true);
    for &word in order {
        stacks.shift(Span::new(word as usize, word as usize + 1));
        while stacks.reduce() {}
    }
    stacks.blocks.len() == 1
}

/// `source` with each sentence in the order of its translation, and the links that it has then.
pub(crate) fn unfold(source: &Corpus, links: &Alignments) -> (Corpus, Alignments) {
    let mut unfolded = Corpus { words: source.words.clone(), ..Corpus::default() };
    let mut moved = Alignments::default();
    for (words, links) in source.sentences.iter().zip(links.iter()) {
        let order = target_order(&reaches(words.len(), links));
        unfolded.sentences.push(order.iter().map(|&word| words[word as usize]));
        moved.push((0..).zip(&order).flat_map(|(place, &word)| {
            let own = links[links.partition_point(|link| link.source < word)..].iter();
            own.take_while(move |link| link.source == word).map(move |link| Link { source: place, ..*link })
        }));
    }
    (unfolded, moved)
}
