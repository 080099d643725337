//! The phrases of a graph: each walk along its edges whose words have translation options.

use std::ops::Range;

use super::{Collector, Phrase};
use crate::reorder::Span;
use crate::reorder::lattice::Graph;
use crate::table::Node;

/// The most walks that are not runs of the sentence: from one node, and from all of a graph's nodes together.
/// Shorter walks come first, so only long phrases in dense graphs are lost.
const MAX_FROM_NODE: usize = 2000;
const MAX_IN_ALL: usize = 1_000_000;

/// A walk that may go on.
#[derive(Clone)]
struct Open {
    to: u32,
    score: f32,
    /// The start of a source phrase, if the table has one.
    node: Option<Node>,
    /// Its words, among `Walks::positions`.
    words: Range<usize>,
}

/// The walks from one node.
#[derive(Default)]
struct Walks {
    /// The phrases, each with its last edge and its words among `positions`.
    found: Vec<(Phrase, usize, Range<usize>)>,
    open: Vec<Open>,
    positions: Vec<u16>,
}

impl Collector<'_> {
    /// Makes a phrase of each walk. Its span runs between the `places` of its first and last nodes.
    pub fn walks(&mut self, graph: &Graph, places: &[usize]) {
        self.each_node(graph, places, |_| {});
    }

    /// The same for an automaton over the nodes, which wants each start's phrases shortest first.
    pub fn walks_between_nodes(&mut self, graph: &Graph) {
        let places = Vec::from_iter(0..=graph.last() as usize);
        self.each_node(graph, &places, |walks| walks.found.sort_by_key(|found| found.0.span.end));
    }

    fn each_node(&mut self, graph: &Graph, places: &[usize], arrange: impl Fn(&mut Walks)) {
        let mut walks = Walks::default();
        for start in 0..=graph.last() {
            self.phrases.next_start();
            self.walk_from(start, graph, places, &mut walks);
            arrange(&mut walks);
            for (phrase, edge, words) in walks.found.drain(..) {
                self.phrases.add_walk(phrase, &walks.positions[words], edge);
            }
        }
        self.phrases.next_start();
    }

    fn walk_from(&mut self, start: u32, graph: &Graph, places: &[usize], walks: &mut Walks) {
        let Walks { found, open, positions } = walks;
        positions.clear();
        open.clear();
        open.push(Open { to: start, score: 0.0, node: Some(self.root()), words: 0..0 });
        let (mut allowance, mut next) = (MAX_FROM_NODE.min(MAX_IN_ALL / places.len()), 0);
        while let Some(walk) = open.get(next).cloned() {
            next += 1;
            for (index, edge) in graph.leaving_indexed(walk.to) {
                let node = self.child(walk.node, walk.words.len() + 1, edge.position as usize);
                let first = positions.len();
                positions.extend_from_within(walk.words.clone());
                positions.push(edge.position as u16);
                let words = &positions[first..];
                let run = Span::runs(words).next().filter(|run| run.len() == words.len());
                let is_wanted = match run {
                    Some(run) => node.is_some() || run.len() == 1 || self.starts_a_proposal(run),
                    None => node.is_some() && allowance > 0,
                };
                if !is_wanted {
                    positions.truncate(first);
                    continue;
                }
                allowance -= usize::from(run.is_none());
                let score = walk.score + edge.score;
                if run.is_some() || self.may_join(words) {
                    // An empty span meets no constraint, and has only the table's options.
                    let list = self.options(run.unwrap_or_default(), node);
                    let span = Span::new(places[start as usize], places[edge.to as usize]);
                    if !list.options.is_empty() {
                        found.push((Phrase { span, list, arcs: score }, index, first..positions.len()));
                    }
                }
                if node.is_some() || !self.input.proposals.is_empty() {
                    open.push(Open { to: edge.to, score, node, words: first..positions.len() });
                }
            }
        }
    }

    fn starts_a_proposal(&self, run: Span) -> bool {
        self.input.proposals.iter().any(|proposal| proposal.span.start == run.start && proposal.span.end >= run.end)
    }

    /// Whether the constraints let one phrase have these words, which are not a run of the sentence.
    fn may_join(&self, words: &[u16]) -> bool {
        let input = self.input;
        let within = |span: Span| words.iter().filter(|word| (span.start..span.end).contains(word)).count();
        let is_on_one_side = |&wall: &u16| [0, words.len()].contains(&within(Span { start: 0, end: wall }));
        // Boundaries judge spans, so they cannot judge words that are apart.
        (!self.settings.has_boundaries(input) || Span::hull(words).len() == words.len())
            && input.walls.positions.iter().all(is_on_one_side)
            && input.walls.zones.iter().all(|&zone| [0, words.len(), zone.len()].contains(&within(zone)))
            && input.proposals.iter().all(|proposal| !proposal.forced || within(proposal.span) == 0)
    }
}
