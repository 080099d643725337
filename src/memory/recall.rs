//! The phrase pairs that a sentence's matches offer for it, extracted on demand (Germann 2015).

use std::collections::BTreeMap;
use std::ops::Range;

use super::example::{Bond, Example};
use super::keys::{Key, is_value};
use super::matches::Match;
use crate::text::span::Span;
use crate::text::values::{Difference, has_value, is_same_token};

/// The most words on a side.
const LONGEST_PHRASE: usize = 24;
/// The affinity of a word that has no link, or whose link rests on its place alone.
const LEAST_AFFINITY: f32 = 0.02;
/// The weight of having no translation among the corrections, against theirs.
const DOUBT: f32 = 0.2;
/// What a correction counts for besides its similarity, and the factor on that for each later one.
const DISTANT: f32 = 0.15;
const DECAY: f32 = 0.8;
/// The worth of a block with one unlinked word at its edge, and of one word that is cut out of a block.
const LOOSE: f32 = 0.7;
const CUT_OUT: f32 = 0.3;

/// What the memory says of one translation of a span.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recalled {
    /// In natural order.
    pub links: Vec<[u8; 2]>,
    /// The log affinities of the source's words, and of the target's.
    pub lexical: [f32; 2],
    /// Its share of the corrections that have the span's words, in which the later and the more similar count for more.
    pub share: f32,
    /// The same with no doubt about few or distant corrections.
    pub agreement: f32,
    /// The similarity of the closest stored pair that has it, and of the closest correction.
    pub stored: f32,
    pub learned: f32,
}

/// What the corrections so far have said of one span.
#[derive(Default)]
struct Tally<'a> {
    translations: BTreeMap<Vec<&'a str>, Recalled>,
    total: f32,
    uses: i32,
}

/// The translations that `matches` have for the spans of a sentence of `words`, which have `keys`. A word that is
/// `None` matches nothing, and `is_unknown` tells those that the model cannot translate. Under `is_raw`, no phrase changes a value.
pub(crate) fn recall<'a>(
    words: &[Option<&str>],
    keys: &[Key],
    is_unknown: &dyn Fn(usize) -> bool,
    matches: &'a [Match],
    is_raw: bool,
) -> impl Iterator<Item = (Span, Vec<&'a str>, Recalled)> + use<'a> {
    let mut tallies = BTreeMap::<(usize, usize), Tally>::new();
    for found in matches {
        let example = &*found.example;
        let [source, target] = [0, 1].map(|side| Vec::from_iter(example.words(side)));
        let is_same = |&(at, own): &(usize, usize)| {
            keys[at] == example.keys[own] && words[at].is_some_and(|word| !is_value(keys[at]) || word == source[own])
        };
        let has_values = is_raw && source.iter().chain(&target).any(|word| has_value(word));
        // A number and the word of scale after it are rewritten together.
        let is_rewritten = |word: &str| has_value(word) && !target.iter().any(|other| is_same_token(word, other));
        let may_start = |&(_, own): &(usize, usize)| !has_values || own == 0 || !is_rewritten(source[own - 1]);
        let starts = (0..keys.len()).flat_map(|at| (0..source.len()).map(move |own| (at, own)));
        for (start, first) in starts.filter(is_same).filter(may_start) {
            for (last, own) in (start..keys.len()).zip(first..source.len()).take(LONGEST_PHRASE).take_while(is_same) {
                let (span, tally) = (first..own + 1, tallies.entry((start, last + 1)).or_default());
                let mut blocks = blocks(example, span.clone(), target.len());
                if span.len() == 1 && is_unknown(start) {
                    // Even a word that it shares with its neighbour is better than its copy.
                    let own = example.bonds.iter().filter(|bond| usize::from(bond.source) == own);
                    let alone = own.map(|bond| usize::from(bond.target)).map(|to| (to..to + 1, CUT_OUT));
                    let alone = Vec::from_iter(alone.filter(|(word, _)| blocks.iter().all(|(block, _)| block != word)));
                    blocks.extend(alone);
                }
                blocks.retain(|(it, _)| {
                    !has_values || Difference::between([&source[span.clone()], &target[it.clone()]]).is_empty()
                });
                tally.add(found, span, &blocks, &target);
            }
        }
    }
    tallies.into_iter().flat_map(|((start, end), Tally { translations, total, .. })| {
        translations.into_iter().map(move |(words, recalled)| {
            let [share, agreement] = [DOUBT, f32::MIN_POSITIVE].map(|doubt| recalled.share / (total + doubt));
            (Span::new(start, end), words, Recalled { share, agreement, ..recalled })
        })
    })
}

impl<'a> Tally<'a> {
    /// Counts one use of the span, as the words `source` of a match, which `blocks` of its `target` translate.
    fn add(&mut self, found: &Match, source: Range<usize>, blocks: &[(Range<usize>, f32)], target: &[&'a str]) {
        let mut weight = 0.0;
        if found.count.is_none() {
            weight = (DISTANT + found.similarity) * DECAY.powi(self.uses);
            (self.total, self.uses) = (self.total + weight, self.uses + 1);
        }
        for (block, worth) in blocks {
            let new = || Recalled::of(&found.example.bonds, source.clone(), block.clone());
            let recalled = self.translations.entry(target[block.clone()].to_vec()).or_insert_with(new);
            recalled.share += weight * worth;
            let closest = if found.count.is_none() { &mut recalled.learned } else { &mut recalled.stored };
            *closest = closest.max(found.similarity * worth);
        }
    }
}

/// The runs of `words` target words that translate the span `source` and nothing else, each with what it is worth.
/// One that takes in unlinked words is worth less, unless they have no other phrase to go with.
fn blocks(example: &Example, source: Range<usize>, words: usize) -> Vec<(Range<usize>, f32)> {
    let is_own = |bond: &&Bond| source.contains(&bond.source.into());
    let targets = example.bonds.iter().filter(is_own).map(|bond| usize::from(bond.target));
    let Some((first, last)) = targets.clone().min().zip(targets.max()) else { return Vec::new() };
    let others = example.bonds.iter().filter(|bond| !is_own(bond)).map(|bond| usize::from(bond.target));
    if others.clone().any(|to| (first..=last).contains(&to)) {
        return Vec::new();
    }
    let free_from = others.clone().filter(|&to| to < first).max().map_or(0, |to| to + 1);
    let free_until = others.filter(|&to| to > last).min().unwrap_or(words);
    let (starts, ends) = (free_from.max(first.saturating_sub(2))..=first, last + 1..=free_until.min(last + 3));
    let worth = |start: usize, end: usize| {
        let before = if source.start == 0 && free_from == 0 { start } else { first - start };
        let after = if source.end == example.keys.len() && free_until == words { words - end } else { end - last - 1 };
        LOOSE.powi((before + after) as i32)
    };
    let blocks =
        starts.flat_map(|start| ends.clone().map(move |end| start..end)).filter(|it| it.len() <= LONGEST_PHRASE);
    blocks.map(|block| (block.clone(), worth(block.start, block.end))).collect()
}

impl Recalled {
    fn of(bonds: &[Bond], source: Range<usize>, target: Range<usize>) -> Self {
        let is_own = |bond: &&Bond| source.contains(&bond.source.into()) && target.contains(&bond.target.into());
        let own = Vec::from_iter(bonds.iter().filter(is_own));
        let lexical = |words: Range<usize>, end: fn(&Bond) -> u16| {
            let linked = |word: usize| own.iter().filter(move |bond| usize::from(end(bond)) == word);
            words.map(|word| linked(word).map(|bond| bond.affinity).fold(LEAST_AFFINITY, f32::max).ln()).sum()
        };
        let link = |bond: &&Bond| {
            [usize::from(bond.source) - source.start, usize::from(bond.target) - target.start].map(|at| at as u8)
        };
        Self {
            links: own.iter().map(link).collect(),
            lexical: [lexical(source.clone(), |bond| bond.source), lexical(target.clone(), |bond| bond.target)],
            ..Self::default()
        }
    }
}
