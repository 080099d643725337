//! A rule's source as runs of words with gaps between them, and the order in which its target has those.

use std::cmp::Reverse;
use std::ops::Range;

use crate::reorder::Span;
use crate::table::{Entry, MAX_GAPS, is_gap, runs};
use crate::text::WordId;

pub(super) const PIECES: usize = 2 * MAX_GAPS + 1;

/// The words before, in, between and after the `gaps` of a rule over `span`. Runs of words have the even places, and
/// may be empty.
pub(super) fn of(span: Span, gaps: &[Span]) -> [Span; PIECES] {
    let mut cuts = [span.end; PIECES + 1];
    cuts[0] = span.start;
    cuts[1..].chunks_mut(2).zip(gaps).for_each(|(cuts, gap)| cuts.copy_from_slice(&[gap.start, gap.end]));
    std::array::from_fn(|piece| Span { start: cuts[piece], end: cuts[piece + 1] })
}

/// The run of `target` that a run of the source goes with: the one that has most of its links, or else the first with
/// words. Each of `links` is a source position as `words` counts them, and a position in `target`.
pub(super) fn partner(target: &[WordId], links: &[(usize, usize)], words: &Range<usize>) -> usize {
    let run_of = |position: usize| runs(&target[..position]).count() - 1;
    let votes = |run| links.iter().filter(|link| words.contains(&link.0) && run_of(link.1) == run).count();
    let ranked = runs(target).enumerate().map(|(run, words)| (votes(run), !words.is_empty(), Reverse(run)));
    ranked.max().map_or(0, |(.., run)| run.0)
}

/// Every two pieces, the left one first.
pub(super) fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..PIECES).flat_map(|right| (0..right).map(move |left| (left, right)))
}

/// A bit for each of the [`pairs`] that `rule` swaps. It is the same wherever the rule applies.
pub(super) fn swaps(rule: Entry<'_>, is_crossed: bool, pieces: &[Span; PIECES]) -> u16 {
    let links = rule.links().map(|link| (link.source as usize, link.target as usize));
    let links = Vec::from_iter(links.filter(|link| rule.target.get(link.1).is_some_and(|&word| !is_gap(word))));
    let mut symbols = 0..0;
    let places: [usize; PIECES] = std::array::from_fn(|piece| {
        let is_words = piece % 2 == 0;
        symbols = symbols.end..symbols.end + if is_words { pieces[piece].len() } else { 1 };
        if is_words { 2 * partner(rule.target, &links, &symbols) } else { piece ^ (2 * usize::from(is_crossed)) }
    });
    let is_swapped =
        |left: usize, right: usize| places[left] > places[right] && pieces[left].len() > 0 && pieces[right].len() > 0;
    pairs().enumerate().fold(0, |bits, (bit, (left, right))| bits | u16::from(is_swapped(left, right)) << bit)
}
