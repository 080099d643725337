//! Nodes, and the ways to build each.

use crate::search::candidates::{OptionId, PhraseId};

pub(crate) type NodeId = u32;

/// No tail, phrase or option.
pub(crate) const NONE: u32 = u32::MAX;

/// One way to build a node. Its text is that of its tails, in order, and then its option's; or if that is a
/// rule with gaps, the option's with the tails in the gaps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// Earlier nodes; a missing one comes last.
    pub tails: [NodeId; 2],
    /// On a chart of rules, the rule.
    pub phrase: PhraseId,
    pub option: OptionId,
    /// What it adds to the scores of its tails.
    pub score: f32,
}

impl Edge {
    /// An edge with no words of its own.
    pub fn join(tails: [NodeId; 2], score: f32) -> Self {
        Self { tails, phrase: NONE, option: NONE, score }
    }

    pub fn tails(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        self.tails.into_iter().filter(|&tail| tail != NONE)
    }
}

/// A tree of edges, each after its tails' subtrees, so that phrases come in target order.
pub(crate) type Derivation = Vec<Edge>;

#[derive(Default)]
pub(crate) struct Forest {
    /// Each node's best score, and where its edges end.
    nodes: Vec<(f32, u32)>,
    edges: Vec<Edge>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
    }

    /// Adds a node whose best derivation ends in `best` and scores `score`.
    #[inline]
    pub fn add_node(&mut self, score: f32, best: Edge, others: impl IntoIterator<Item = Edge>) -> NodeId {
        self.edges.push(best);
        self.edges.extend(others);
        self.nodes.push((score, self.edges.len() as u32));
        self.nodes.len() as NodeId - 1
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn score(&self, node: NodeId) -> f32 {
        self.nodes[node as usize].0
    }

    /// The ways to build `node`, the best first.
    pub fn edges(&self, node: NodeId) -> &[Edge] {
        let start = if node == 0 { 0 } else { self.nodes[node as usize - 1].1 };
        &self.edges[start as usize..self.nodes[node as usize].1 as usize]
    }

    pub fn best(&self, goal: NodeId) -> Derivation {
        self.derivation(goal, 0, |_, _| (0, [0; 2]))
    }

    /// The derivation of `goal` at `rank`, given each node's choice at a rank: an edge, and its tails' ranks.
    pub fn derivation(&self, goal: NodeId, rank: u32, choice: impl Fn(NodeId, u32) -> (u32, [u32; 2])) -> Derivation {
        let (mut edges, mut open) = (Vec::new(), vec![(goal, rank)]);
        while let Some((node, rank)) = open.pop() {
            let (edge, ranks) = choice(node, rank);
            let edge = self.edges(node)[edge as usize];
            open.extend(edge.tails().zip(ranks));
            edges.push(edge);
        }
        edges.reverse();
        edges
    }
}
