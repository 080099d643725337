//! Cubes: rules of one source, with every way to fill their gaps.

use std::ops::Range;

use super::grammar::{Grammar, RuleId};
use crate::search::chart::table::{Group, Place};
use crate::search::forest::{NONE, NodeId};
use crate::search::sentence::Sentence;
use crate::table::{MAX_GAPS, runs};
use crate::text::WordId;

/// The tails of a gap that a rule lacks: one way to fill it, with nothing.
pub(super) const NO_TAILS: Range<NodeId> = NONE..NONE;

pub(super) struct Cube {
    pub place: Place,
    pub rules: Range<RuleId>,
    /// In source order.
    pub tails: [Range<NodeId>; MAX_GAPS],
    /// The weighted scores that are the same all over the cube.
    pub score: f32,
}

/// Adds the cubes of `rules`, whose gaps have these cells. Under a prefix each rule has places of its own.
#[inline]
pub(super) fn list(
    cubes: &mut Vec<Cube>,
    sentence: &Sentence,
    grammar: &Grammar,
    rules: Range<RuleId>,
    gaps: &[&[Group]],
    score: f32,
) {
    let Some(prefix) = &sentence.phrases.prefix else {
        let tails = [0, 1].map(|gap| gaps.get(gap).map_or(NO_TAILS, |groups| groups[0].items.clone()));
        return cubes.extend((!rules.is_empty()).then_some(Cube { place: (0, 0), rules, tails, score }));
    };
    for id in rules {
        let rule = grammar.rules[id as usize];
        let mut runs = runs(sentence.candidates.words(rule.option));
        let runs: [&[WordId]; MAX_GAPS + 1] = std::array::from_fn(|_| runs.next().unwrap_or_default());
        let after = |written: u32, run: usize| prefix.after(written as usize, runs[run]).map(|written| written as u32);
        let mut add = |before, after: Option<u32>, tails| {
            cubes.extend(after.map(|after| Cube { place: (before, after), rules: id..id + 1, tails, score }));
        };
        let leading = usize::from(rule.is_crossed);
        let Some(firsts) = gaps.get(leading) else {
            (0..=prefix.words.len() as u32).for_each(|before| add(before, after(before, 0), [NO_TAILS; 2]));
            continue;
        };
        let mut from = |before, first: &Group| {
            let Some(middle) = after(first.place.1, 1) else { return };
            let Some(seconds) = gaps.get(1 - leading) else {
                return add(before, Some(middle), [first.items.clone(), NO_TAILS]);
            };
            for second in Group::starting_at(seconds, middle) {
                let mut tails = [first.items.clone(), second.items.clone()];
                tails.swap(0, leading);
                add(before, after(second.place.1, 2), tails);
            }
        };
        if runs[0].is_empty() {
            firsts.iter().for_each(|first| from(first.place.0, first));
            continue;
        }
        for (before, written) in (0..=prefix.words.len() as u32).filter_map(|before| Some((before, after(before, 0)?)))
        {
            Group::starting_at(firsts, written).for_each(|first| from(before, first));
        }
    }
}
