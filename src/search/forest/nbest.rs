//! The best derivations with distinct texts, by the lazy algorithm of Huang and Chiang (2005). Duplicates are dropped
//! at every node, so the many segmentations of one text never multiply. There is no recursion: hosts have small stacks.

use std::collections::BinaryHeap;

use hashbrown::HashSet;

use super::{Derivation, Forest, NONE, NodeId};
use crate::search::candidates::OptionId;
use crate::search::rank::{from_ordered, ordered};
use crate::table::is_gap;
use crate::text::WordId;

/// A hash of a text that can be joined to another's: a polynomial modulo the prime 2^61 - 1.
#[derive(Clone, Copy)]
struct Text {
    hash: u64,
    power: u64,
}

impl Text {
    const EMPTY: Self = Self { hash: 0, power: 1 };

    fn word(word: WordId) -> Self {
        Self { hash: u64::from(word) + 1, power: 0x0123_4567_89ab_cdef }
    }

    /// The tails fill the gaps among `words`, or else come before them.
    fn of_edge(tails: [Self; 2], words: &[WordId]) -> Self {
        let start = if words.iter().copied().any(is_gap) { Self::EMPTY } else { tails[0].then(tails[1]) };
        let mut tails = tails.into_iter();
        let symbol = |&word: &WordId| if is_gap(word) { tails.next() } else { Some(Self::word(word)) };
        words.iter().filter_map(symbol).fold(start, Self::then)
    }

    fn then(self, next: Self) -> Self {
        const PRIME: u64 = (1 << 61) - 1;
        let reduced = |n: u128| ((n as u64 & PRIME) + (n >> 61) as u64) % PRIME;
        Self {
            hash: reduced(u128::from(self.hash) * u128::from(next.power) + u128::from(next.hash)),
            power: reduced(u128::from(self.power) * u128::from(next.power)),
        }
    }
}

/// An edge of a node, and the rank of the derivation taken for each tail.
type Choice = (u32, [u32; 2]);

#[derive(Default)]
struct Ranking {
    found: Vec<(f32, Text, Choice)>,
    /// By score, and then earlier edges first.
    candidates: BinaryHeap<(u32, std::cmp::Reverse<Choice>)>,
    /// Candidates that cannot be scored until their tails are ranked further.
    waiting: Vec<Choice>,
}

/// The words of each option.
type Words<'a> = &'a dyn Fn(OptionId) -> &'a [WordId];

struct Ranker<'a> {
    forest: &'a Forest,
    words: Words<'a>,
    /// Each node's place in `rankings`, once it has been visited.
    places: Vec<u32>,
    rankings: Vec<Ranking>,
    seen: HashSet<(NodeId, u64)>,
}

/// Up to `count` derivations of `goal`, best first.
pub(crate) fn distinct<'a>(forest: &'a Forest, words: Words<'a>, goal: NodeId, count: usize) -> Vec<Derivation> {
    if count == 1 {
        return vec![forest.best(goal)];
    }
    let mut ranker =
        Ranker { forest, words, places: vec![NONE; forest.len()], rankings: Vec::new(), seen: HashSet::new() };
    let mut wanted = vec![(goal, count as u32 - 1)];
    while let Some(&(node, rank)) = wanted.last() {
        if ranker.is_settled(node, rank) {
            wanted.pop();
        } else {
            wanted.extend(ranker.work_on(node));
        }
    }
    let ranks = 0..ranker.found(goal).len() as u32;
    ranks.map(|rank| forest.derivation(goal, rank, |node, rank| ranker.found(node)[rank as usize].2)).collect()
}

impl Ranker<'_> {
    fn found(&self, node: NodeId) -> &[(f32, Text, Choice)] {
        &self.rankings[self.places[node as usize] as usize].found
    }

    /// Whether `node`'s derivation at `rank` is known, or known not to exist.
    fn is_settled(&self, node: NodeId, rank: u32) -> bool {
        self.rankings.get(self.places[node as usize] as usize).is_some_and(|ranking| {
            ranking.found.len() > rank as usize || (ranking.candidates.is_empty() && ranking.waiting.is_empty())
        })
    }

    /// Takes one step towards `node`'s next derivation, or returns the tail and rank that the step needs first.
    fn work_on(&mut self, node: NodeId) -> Option<(NodeId, u32)> {
        let edges = self.forest.edges(node);
        if self.places[node as usize] == NONE {
            self.places[node as usize] = self.rankings.len() as u32;
            let candidates = (0..).zip(edges).map(|(index, edge)| {
                let score = edge.tails().map(|tail| self.forest.score(tail)).sum::<f32>() + edge.score;
                (ordered(score), std::cmp::Reverse((index, [0; 2])))
            });
            self.rankings.push(Ranking { candidates: candidates.collect(), ..Ranking::default() });
        }
        let place = self.places[node as usize] as usize;
        let ranking = &self.rankings[place];
        let choice = ranking.waiting.last().or(ranking.candidates.peek().map(|(_, choice)| &choice.0));
        let &(index, ranks) = choice?;
        let edge = edges[index as usize];
        if let Some(needed) = edge.tails().zip(ranks).find(|&(tail, rank)| !self.is_settled(tail, rank)) {
            return Some(needed);
        }
        let mut texts = [Text::EMPTY; 2];
        let tails = edge.tails().zip(ranks).zip(&mut texts).try_fold(0.0, |score, ((tail, rank), text)| {
            let found = self.found(tail).get(rank as usize)?;
            *text = found.1;
            Some(score + found.0)
        });
        let ranking = &mut self.rankings[place];
        if let Some(choice) = ranking.waiting.pop() {
            ranking.candidates.extend(tails.map(|score| (ordered(score + edge.score), std::cmp::Reverse(choice))));
        } else if let (Some((score, _)), Some(_)) = (ranking.candidates.pop(), tails) {
            let words = if edge.option == NONE { &[] } else { (self.words)(edge.option) };
            let text = Text::of_edge(texts, words);
            if self.seen.insert((node, text.hash)) {
                ranking.found.push((from_ordered(score), text, (index, ranks)));
            }
            // Each pair of ranks has one predecessor, so none is queued twice.
            if edge.tails[0] != NONE && ranks[1] == 0 {
                ranking.waiting.push((index, [ranks[0] + 1, 0]));
            }
            if edge.tails[1] != NONE {
                ranking.waiting.push((index, [ranks[0], ranks[1] + 1]));
            }
        }
        None
    }
}
