//! The inside and outside scores of a forest's nodes, from which each edge's share of all derivations follows.

use super::{Edge, Forest, NodeId};

/// Log scores. An edge counts for its score times `scale`.
pub(crate) struct InsideOutside {
    inside: Vec<f32>,
    outside: Vec<f32>,
    scale: f32,
    goal: NodeId,
}

/// The log of the sum of two numbers, from their logs.
pub(crate) fn log_sum(a: f32, b: f32) -> f32 {
    let (low, high) = (a.min(b), a.max(b));
    if low > high - 16.0 { high + (low - high).exp().ln_1p() } else { high }
}

impl InsideOutside {
    /// Under [`log_sum`] as `plus`, an edge's share is its posterior probability. Under `f32::max`, it is how its best
    /// derivation compares with the best of all.
    pub fn new(forest: &Forest, goal: NodeId, scale: f32, plus: impl Fn(f32, f32) -> f32) -> Self {
        let nodes = goal as usize + 1;
        let mut sums = Self { inside: Vec::with_capacity(nodes), outside: vec![f32::NEG_INFINITY; nodes], scale, goal };
        for node in 0..=goal {
            let inside = forest.edges(node).iter().map(|edge| sums.below(edge)).fold(f32::NEG_INFINITY, &plus);
            sums.inside.push(inside);
        }
        sums.outside[goal as usize] = 0.0;
        for node in (0..=goal).rev() {
            let above = sums.outside[node as usize];
            for edge in forest.edges(node).iter().filter(|_| above > f32::NEG_INFINITY) {
                let whole = above + sums.below(edge);
                for tail in edge.tails().map(|tail| tail as usize) {
                    sums.outside[tail] = plus(sums.outside[tail], whole - sums.inside[tail]);
                }
            }
        }
        sums
    }

    fn below(&self, edge: &Edge) -> f32 {
        self.scale * edge.score + edge.tails().map(|tail| self.inside[tail as usize]).sum::<f32>()
    }

    /// The log of the share of an `edge` of `node`.
    pub fn log_share(&self, node: NodeId, edge: &Edge) -> f32 {
        self.outside[node as usize] + self.below(edge) - self.inside[self.goal as usize]
    }

    /// Each edge that leads to the goal, after its node and in the order of those.
    pub fn useful<'a>(&'a self, forest: &'a Forest) -> impl Iterator<Item = (NodeId, &'a Edge)> + Clone {
        let nodes = (0..=self.goal).filter(|&node| self.outside[node as usize] > f32::NEG_INFINITY);
        nodes.flat_map(|node| forest.edges(node).iter().map(move |edge| (node, edge)))
    }
}
