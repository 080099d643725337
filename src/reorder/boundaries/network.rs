//! A classifier that judges whole spans, by the network that the pairwise model has: it reads the words and classes around a
//! span's first and last, those between them, and its length.
//!
//! A phrase and a join are asked different things. A phrase need only be a zone. A join in a left-to-right search
//! must be a node of the links' tree, which away from the sentence's start means that something is reordered.

use super::sentence::{Boundaries, SpanCosts, cost};
use crate::align::{Alignments, Link};
use crate::error::Result;
use crate::job::Job;
use crate::learn::tags::Tagger;
use crate::reorder::pairwise::{Labels, PairNetwork, REACH, Vector, dot};
use crate::reorder::zones;
use crate::store::{Array, Container, Writer};
use crate::text::Corpus;

/// The outputs for a span: whether it is a zone, and whether a node. For two neighbours, also whether the words up to
/// the first are a zone, whether the second begins a node, and whether the first ends one.
const OUTPUTS: usize = 5;
const CLASSES: usize = 100;
/// The words and classes that are stored.
const KEYS: usize = 4000;

/// One sentence's true outputs. Words without links at a span's edges may go either way, so they do not count.
struct Truth {
    boundaries: Option<Boundaries>,
    /// For each position, the first linked word from there on, and the end of the last one before it.
    next: Vec<usize>,
    previous: Vec<usize>,
    /// For each start, a bit for each last word within reach: of the zones, and of the nodes.
    zones: Vec<u32>,
    nodes: Vec<u32>,
    /// For each word, whether the sentence up to it is a zone.
    prefixes: Vec<bool>,
}

impl Labels<OUTPUTS> for Truth {
    const STAGE: &str = "learning boundaries";

    fn new(words: usize, links: &[Link]) -> Self {
        let (mut reaches, mut targets) = (vec![(u32::MAX, 0, 0); words], Vec::new());
        for link in links {
            let (low, high, count) = &mut reaches[link.source as usize];
            (*low, *high, *count) = (link.target.min(*low), link.target.max(*high), *count + 1);
            targets.push(link.target);
        }
        targets.sort_unstable();
        // A span is a zone if its own links are all that reach its part of the target.
        let are_zones = |start: usize| {
            reaches[start..].iter().scan((u32::MAX, 0, 0), |all, own| {
                *all = (all.0.min(own.0), all.1.max(own.1), all.2 + own.2);
                let reaching = targets
                    .partition_point(|&it| it <= all.1)
                    .saturating_sub(targets.partition_point(|&it| it < all.0));
                Some(reaching == all.2)
            })
        };
        let bits = |start| are_zones(start).take(REACH + 1).enumerate().map(|(bit, is)| u32::from(is) << bit).sum();
        let mut nodes = vec![0; words];
        for span in zones(links).into_iter().map(|zone| zone.source).filter(|span| span.len() <= REACH + 1) {
            nodes[span.start] |= 1 << (span.len() - 1);
        }
        let (mut next, mut previous) = (vec![words; words + 1], vec![0; words + 1]);
        (0..words).rev().for_each(|word| next[word] = if reaches[word].2 > 0 { word } else { next[word + 1] });
        (0..words).for_each(|word| previous[word + 1] = if reaches[word].2 > 0 { word + 1 } else { previous[word] });
        Self {
            boundaries: Boundaries::from_links(words, links).ok().filter(|_| !links.is_empty()),
            zones: (0..words).map(bits).collect(),
            prefixes: are_zones(0).collect(),
            next,
            previous,
            nodes,
        }
    }

    #[inline(always)]
    fn of(&self, left: usize, right: usize) -> [Option<bool>; OUTPUTS] {
        let Some(boundaries) = &self.boundaries else { return [None; OUTPUTS] };
        let (start, end, are_neighbours) = (self.next[left], self.previous[right + 1], right == left + 1);
        [
            (start < end).then(|| self.zones[left] >> (right - left) & 1 == 1),
            (start + 1 < end && start > self.next[0]).then(|| self.nodes[start] >> (end - 1 - start) & 1 == 1),
            are_neighbours.then(|| self.prefixes[left]),
            are_neighbours.then(|| boundaries.begins()[right]),
            are_neighbours.then(|| boundaries.ends()[left]),
        ]
    }
}

#[derive(Clone)]
pub(super) struct SpanNetwork {
    network: PairNetwork,
    outputs: Array<Vector>,
    classes: Tagger,
}

/// A word's class does more for these labels than its ending does.
fn kind(classes: &Tagger) -> impl Fn(&str) -> String + Sync {
    |word| format!(" {}", classes.tag(&[word])[0])
}

impl SpanNetwork {
    pub fn learn(corpus: &Corpus, links: &Alignments, job: &Job) -> Result<Self> {
        let classes = Tagger::of_classes(corpus, CLASSES, job)?;
        let (network, outputs) = PairNetwork::learn::<OUTPUTS, Truth>((corpus, links), &kind(&classes), job)?;
        Ok(Self { network: network.rounded(network.at_most(KEYS))?, outputs: outputs.to_vec().into(), classes })
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let (network, outputs) = (PairNetwork::load(container, name)?, container.array(&format!("{name}.outputs"))?);
        let classes = Tagger::load(container, &format!("{name}.classes"))?;
        if outputs.len() == OUTPUTS { Ok(Self { network, outputs, classes }) } else { Err(container.damaged(name)) }
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.network.save(writer, name)?;
        self.classes.save(writer, &format!("{name}.classes"))?;
        writer.array(&format!("{name}.outputs"), &self.outputs)
    }

    pub fn predict(&self, words: &[&str]) -> Boundaries {
        let (mut begins, mut ends) = (vec![0.0; words.len()], vec![0.0; words.len()]);
        let (mut near, mut prefixes) = (vec![[[0.0; 2]; REACH]; words.len()], vec![0.0; words.len()]);
        self.network.pairs(words.iter().copied(), &kind(&self.classes), |left, right, hidden| {
            let odds = |output: usize| dot(hidden, &self.outputs[output]);
            near[left][right - left - 1] = [odds(0), odds(1)].map(cost_of_odds);
            if right == left + 1 {
                prefixes[left] = cost_of_odds(odds(2));
                [begins[right], ends[left]] = [3, 4].map(|output| (-cost_of_odds(odds(output))).exp());
            }
        });
        let flagged = |probabilities: Vec<f32>| (probabilities.iter().map(|&it| it >= 0.5).collect(), probabilities);
        Boundaries::predicted(flagged(begins), flagged(ends)).with_spans(SpanCosts {
            near,
            prefixes,
            is_mirrored: false,
        })
    }
}

#[inline(always)]
fn cost_of_odds(odds: f32) -> f32 {
    cost(1.0 / (1.0 + (-odds).exp()))
}
