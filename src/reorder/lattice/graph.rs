//! The shape of a lattice, without its words.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::error::{Error, Result};

/// The most arcs in a caller's lattice. The search keeps their positions in 16 bits.
const MAX_ARCS: usize = 65_000;

pub(super) fn check_size(arcs: usize) -> Result<()> {
    if arcs > MAX_ARCS {
        return Err(Error::limit(format!("the lattice has more than {MAX_ARCS} arcs"), "prune or split it"));
    }
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The word that it reads.
    pub position: u32,
    pub score: f32,
}

/// Nodes numbered so that edges go forward, each on a path from node 0 to the last.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// Node `i` is left by `edges[starts[i]..starts[i + 1]]`.
    edges: Vec<Edge>,
    starts: Vec<usize>,
}

impl Graph {
    /// Checks and renumbers edges whose paths should run from node 0 to the highest node.
    pub fn new(mut edges: Vec<Edge>) -> Result<Self> {
        let mut names: Vec<_> = edges.iter().flat_map(|edge| [edge.from, edge.to]).chain([0]).collect();
        names.sort_unstable();
        names.dedup();
        let place = |name: u32| names.partition_point(|&other| other < name) as u32;
        edges.iter_mut().for_each(|edge| (edge.from, edge.to) = (place(edge.from), place(edge.to)));
        let graph = Self::indexed(edges);

        let fault = |problem: &str, node: u32, cure: &str| {
            Err(Error::format(format!("the lattice has {problem} node {}", names[node as usize]), cure))
        };
        let ranks = match graph.ranks() {
            Ok(ranks) => ranks,
            Err(node) => return fault("a cycle through", node, "make every arc go forward"),
        };
        if let Some(node) = (0..graph.last()).find(|&node| graph.leaving(node).is_empty()) {
            return fault("a dead end at", node, "make every path reach the last node");
        }
        if let Some(node) = graph.arrivals().iter().skip(1).position(|&count| count == 0) {
            return fault("no path to", node as u32 + 1, "make every path start at node 0");
        }
        let rank = |edge: &Edge| Edge { from: ranks[edge.from as usize], to: ranks[edge.to as usize], ..*edge };
        Ok(Self::indexed(graph.edges.iter().map(rank).collect()))
    }

    /// Edges that are known to meet the type's conditions.
    pub fn indexed(mut edges: Vec<Edge>) -> Self {
        edges.sort_by_key(|edge| edge.from);
        let last = edges.iter().map(|edge| edge.from.max(edge.to)).max().unwrap_or(0) as usize;
        let mut starts = vec![0; last + 2];
        edges.iter().for_each(|edge| starts[edge.from as usize + 1] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        Self { edges, starts }
    }

    /// The same graph with each word at its one of `places`, and with every path `backwards` if so asked.
    pub fn mapped(&self, places: &[usize], backwards: bool) -> Self {
        let edge = |&edge: &Edge| {
            let (from, to) =
                if backwards { (self.last() - edge.to, self.last() - edge.from) } else { (edge.from, edge.to) };
            Edge { from, to, position: places[edge.position as usize] as u32, ..edge }
        };
        Self::indexed(self.edges.iter().map(edge).collect())
    }

    pub fn last(&self) -> u32 {
        self.starts.len() as u32 - 2
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    pub fn leaving(&self, node: u32) -> &[Edge] {
        &self.edges[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// The same with their places among all edges.
    pub fn leaving_indexed(&self, node: u32) -> impl Iterator<Item = (usize, &Edge)> {
        (self.starts[node as usize]..).zip(self.leaving(node))
    }

    /// The end of the longest run of words from `start` that a path from `node` reads.
    pub fn run_end(&self, mut node: u32, mut start: u32) -> u32 {
        let mut end = start;
        loop {
            let mut next = self.leaving(node).iter().filter(|edge| edge.position == start);
            let Some(first) = next.next() else { return end.max(start) };
            // Only a match that starts in source order branches, so this seldom recurs.
            end = next.map(|edge| self.run_end(edge.to, start + 1)).fold(end, u32::max);
            (node, start) = (first.to, start + 1);
        }
    }

    /// The most edges on any path to each node.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.last() as usize + 1];
        for edge in &self.edges {
            depths[edge.to as usize] = depths[edge.to as usize].max(depths[edge.from as usize] + 1);
        }
        depths
    }

    fn arrivals(&self) -> Vec<usize> {
        let mut counts = vec![0; self.last() as usize + 1];
        self.edges.iter().for_each(|edge| counts[edge.to as usize] += 1);
        counts
    }

    /// Each node's place in the topological order nearest to the present one, or else a node on a cycle.
    fn ranks(&self) -> Result<Vec<u32>, u32> {
        let mut waiting = self.arrivals();
        let mut ready: BinaryHeap<_> =
            (0..=self.last()).filter(|&node| waiting[node as usize] == 0).map(Reverse).collect();
        let (mut ranks, mut next) = (vec![0; waiting.len()], 0);
        while let Some(Reverse(node)) = ready.pop() {
            ranks[node as usize] = next;
            next += 1;
            for edge in self.leaving(node) {
                waiting[edge.to as usize] -= 1;
                ready.extend((waiting[edge.to as usize] == 0).then_some(Reverse(edge.to)));
            }
        }
        let Some(stuck) = waiting.iter().position(|&count| count > 0) else { return Ok(ranks) };
        // A node that still waits does so for another, so going back long enough ends on a cycle.
        let mut before = vec![0; waiting.len()];
        let unranked = self.edges.iter().filter(|edge| waiting[edge.from as usize] > 0);
        unranked.for_each(|edge| before[edge.to as usize] = edge.from);
        Err((0..waiting.len()).fold(stuck as u32, |node, _| before[node as usize]))
    }
}
