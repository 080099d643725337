//! Confusion networks: the hypotheses of one sentence, reordered to a skeleton and laid side by side.

use super::hypothesis::Hypotheses;
use super::matching::Matching;
use crate::text::WordId;

/// A word, or none, and the hypotheses that have it in this slot.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub word: Option<WordId>,
    /// One bit for each hypothesis.
    pub votes: u64,
}

pub(super) struct Network {
    /// The hypothesis whose word order this is.
    pub skeleton: usize,
    pub slots: Vec<Vec<Arc>>,
}

impl Network {
    /// The network whose skeleton is hypothesis number `skeleton`.
    pub fn new(sentence: &Hypotheses, matching: &Matching, skeleton: usize) -> Self {
        let (all, length) = (&sentence.all, sentence.all[skeleton].words.len());
        // Slots are numbered as they are made, and `order` has them in sentence order.
        let mut order = Vec::from_iter(0..length);
        let mut placed = vec![(skeleton, order.clone())];
        let mut others = Vec::from_iter((0..all.len()).filter(|&other| other != skeleton));
        others.sort_by_key(|&other| matching[other][skeleton].iter().filter(|link| link.is_none()).count());
        for other in others {
            let slots = place(&matching[other], all[other].words.len(), &placed, &mut order);
            placed.push((other, slots));
        }
        let everyone = (0..all.len()).fold(0, |votes, index| votes | 1 << index);
        let mut slots = vec![vec![Arc { word: None, votes: everyone }]; order.len()];
        for (index, places) in placed {
            for (&word, slot) in all[index].words.iter().zip(places) {
                let (arcs, vote) = (&mut slots[slot], 1 << index);
                arcs[0].votes &= !vote;
                match arcs.iter_mut().find(|arc| arc.word == Some(word)) {
                    Some(arc) => arc.votes |= vote,
                    None => arcs.push(Arc { word: Some(word), votes: vote }),
                }
            }
        }
        let voted = |&slot: &usize| slots[slot].iter().filter(|arc| arc.votes != 0).copied().collect();
        Self { skeleton, slots: order.iter().map(voted).collect() }
    }
}

/// The slot of each word of one more hypothesis, whose links to hypothesis `i` are `links[i]`.
fn place(
    links: &[Vec<Option<usize>>],
    words: usize,
    placed: &[(usize, Vec<usize>)],
    order: &mut Vec<usize>,
) -> Vec<usize> {
    let (mut slots, mut taken) = (vec![None; words], vec![false; order.len()]);
    for (earlier, places) in placed {
        for (slot, link) in slots.iter_mut().zip(&links[*earlier]).filter(|(slot, _)| slot.is_none()) {
            *slot = link.map(|word| places[word]).filter(|&slot| !std::mem::replace(&mut taken[slot], true));
        }
    }
    // A word without a link follows the word before it: in the next slot if that is free, or else in a new one.
    let mut next = 0;
    let settle = |slot: Option<usize>| {
        let slot = slot.or(order.get(next).copied().filter(|&slot| !taken[slot])).unwrap_or_else(|| {
            order.insert(next, taken.len());
            taken.push(true);
            taken.len() - 1
        });
        taken[slot] = true;
        next = order.iter().position(|&other| other == slot).map_or(0, |at| at + 1);
        slot
    };
    slots.into_iter().map(settle).collect()
}
