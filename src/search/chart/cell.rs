//! One cell of the chart while it is filled: its offers best first, and recombination.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashTable;

use super::lm_state::LmState;
use crate::search::forest::{Edge, Forest};
use crate::search::rank::Ranked;

/// A cell takes one offer for this many hypotheses of the beam. A word has many cells, but only one stack.
pub(super) const BEAM_PER_OFFER: usize = 2;

/// A translation of a span. A finished cell's items are nodes of the forest, under the same numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Item<R> {
    pub score: f32,
    pub lm_state: LmState,
    /// The rest of its state.
    pub boundary: R,
}

#[derive(Clone, Copy)]
pub(super) struct Offer<R> {
    pub item: Item<R>,
    pub edge: Edge,
    /// The cube that it is a point of, or `NONE` for a phrase.
    pub cube: u32,
}

#[derive(Default)]
pub(super) struct Cell<R> {
    offers: Vec<Offer<R>>,
    queue: BinaryHeap<Ranked>,
    /// For each distinct state, its best offer so far.
    winners: Vec<u32>,
    by_state: HashTable<(u64, u32)>,
    /// Offers that lost in recombination, each after its place in `winners`.
    losers: Vec<(u32, u32)>,
    order: Vec<Reverse<Ranked>>,
}

impl<R: Copy + PartialEq> Cell<R> {
    #[inline(always)]
    pub fn offer(&mut self, offer: Offer<R>) {
        if offer.item.score.is_finite() {
            self.queue.push(Ranked::new(offer.item.score, self.offers.len()));
            self.offers.push(offer);
        }
    }

    /// Takes the best offer into the cell.
    #[inline]
    pub fn take(&mut self) -> Option<Offer<R>> {
        let mut index = self.queue.pop()?.index() as u32;
        let taken = self.offers[index as usize];
        let Item { score, lm_state, boundary } = taken.item;
        let hash = (u64::from(lm_state.left) << 32 | u64::from(lm_state.right)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = hash ^ hash >> 32;
        let winner = |place: u32| &self.offers[self.winners[place as usize] as usize].item;
        let same = |&(other, place): &(u64, u32)| other == hash && winner(place).boundary == boundary;
        if let Some(&(_, place)) = self.by_state.find(hash, same) {
            if score > winner(place).score {
                std::mem::swap(&mut self.winners[place as usize], &mut index);
            }
            self.losers.push((place, index));
        } else {
            self.by_state.insert_unique(hash, (hash, self.winners.len() as u32), |&(hash, _)| hash);
            self.winners.push(index);
        }
        Some(taken)
    }

    /// Moves what was taken to `items` and the forest, best first, and leaves the cell empty.
    pub fn finish(&mut self, items: &mut Vec<Item<R>>, forest: &mut Forest, keep_losers: bool) {
        let offer = |index: u32| &self.offers[index as usize];
        self.order.extend(
            self.winners.iter().enumerate().map(|(place, &it)| Reverse(Ranked::new(offer(it).item.score, place))),
        );
        self.order.sort_unstable();
        if keep_losers {
            self.losers.sort_unstable()
        } else {
            self.losers.clear()
        }
        for place in self.order.drain(..).map(|Reverse(ranked)| ranked.index() as u32) {
            let winner = offer(self.winners[place as usize]);
            let losers = &self.losers[self.losers.partition_point(|&(of, _)| of < place)..];
            let losers = losers.iter().take_while(|&&(of, _)| of == place).map(|&(_, index)| offer(index).edge);
            forest.add_node(winner.item.score, winner.edge, losers);
            items.push(winner.item);
        }
        self.offers.clear();
        self.queue.clear();
        self.winners.clear();
        self.by_state.clear();
        self.losers.clear();
    }
}
