//! Reordering examples: the zones of an alignment's tree that join two smaller zones.

use std::ops::Range;

use rand::Rng;
use rayon::prelude::*;

use crate::align::{Alignments, Link};
use crate::job::{Job, Random};
use crate::learn::maxent::Examples;
use crate::reorder::zones;
use crate::text::Bitext;

/// A corpus with more source words is sampled evenly, which bounds the examples' memory at about 500 MB.
const MAX_WORDS: usize = 20_000_000;
const BLOCK: usize = 1024;

/// The roles of a word, which each have a weight.
pub(super) const ROLES: usize = 4;

/// The feature of a word's first role. Target words are numbered after the source words.
pub(super) fn first_feature(word: usize) -> usize {
    1 + word * ROLES
}

struct Join {
    /// The bias, then the roles of the source and of the target.
    features: [u32; 1 + 2 * ROLES],
    inverted: bool,
}

pub(super) struct Joins {
    blocks: Vec<Vec<Join>>,
    features: usize,
}

impl Joins {
    /// `numbers` renumbers the source words and the target words.
    pub fn of(bitext: &Bitext, alignments: &Alignments, numbers: [&[u32]; 2], features: usize, job: &Job) -> Self {
        let stride = bitext.source.sentences.items().len().div_ceil(MAX_WORDS).max(1);
        let pairs: Vec<_> = (0..alignments.len()).step_by(stride).collect();
        let block = |pairs: &[usize]| {
            let (mut joins, mut random) = (Vec::new(), job.random(pairs[0] as u64));
            for &pair in pairs {
                let sentences = [&bitext.source.sentences[pair], &bitext.target.sentences[pair]];
                let links = &alignments[pair];
                let source = Side::new(sentences[0], numbers[0], links, |link| link.source, &mut random);
                let target = Side::new(sentences[1], numbers[1], links, |link| link.target, &mut random);
                add_joins(&mut joins, links, &source, &target);
            }
            joins.shrink_to_fit();
            joins
        };
        Self { blocks: pairs.par_chunks(BLOCK).map(block).collect(), features }
    }
}

fn add_joins(joins: &mut Vec<Join>, links: &[Link], source: &Side, target: &Side) {
    let zones = zones(links);
    for zone in &zones {
        let &[left, right] = &zone.children[..] else { continue };
        let (left, right) = (&zones[left], &zones[right]);
        // A linked word that is in neither child makes this more than a join of the two.
        let is_between = |link: &Link| (left.source.end..right.source.start).contains(&(link.source as usize));
        if zone.source != (left.source.start..right.source.end) || links.iter().any(is_between) {
            continue;
        }
        let mut features = [0; 1 + 2 * ROLES];
        features[1..=ROLES].copy_from_slice(&source.features(&left.source, &right.source));
        features[1 + ROLES..].copy_from_slice(&target.features(&left.target, &right.target));
        joins.push(Join { features, inverted: right.target.start < left.target.start });
    }
}

/// One language's words. The decoder's blocks take in unlinked words on either side, so each run of them is cut at
/// random between the blocks around it.
struct Side {
    words: Vec<u32>,
    /// Where a zone's edge at each position moves to.
    cuts: Vec<usize>,
}

impl Side {
    fn new(sentence: &[u32], numbers: &[u32], links: &[Link], end: fn(&Link) -> u32, random: &mut Random) -> Self {
        let mut linked = vec![false; sentence.len()];
        links.iter().for_each(|link| linked[end(link) as usize] = true);
        let mut cuts = Vec::with_capacity(sentence.len() + 1);
        for word in (0..sentence.len()).filter(|&word| linked[word]) {
            let cut = if cuts.is_empty() { 0 } else { random.random_range(cuts.len() as u32..=word as u32) };
            cuts.resize(word + 1, cut as usize);
        }
        cuts.resize(sentence.len() + 1, sentence.len());
        Self { words: sentence.iter().map(|&word| numbers[word as usize]).collect(), cuts }
    }

    fn features(&self, left: &Range<usize>, right: &Range<usize>) -> [u32; ROLES] {
        let cuts = &self.cuts;
        let places = [cuts[left.start], cuts[left.end] - 1, cuts[right.start], cuts[right.end] - 1];
        std::array::from_fn(|role| (first_feature(self.words[places[role]] as usize) + role) as u32)
    }
}

impl Examples for Joins {
    fn features(&self) -> usize {
        self.features
    }

    fn blocks(&self) -> usize {
        self.blocks.len()
    }

    fn visit(&self, block: usize, mut visit: impl FnMut(&[u32], usize)) {
        self.blocks[block].iter().for_each(|join| visit(&join.features, join.inverted.into()));
    }
}
