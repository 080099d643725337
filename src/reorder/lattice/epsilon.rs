//! Removing the arcs that read nothing, which confusion networks have.

use super::graph::{Edge, Graph, check_size};
use crate::error::Result;

/// A graph with the same sentences, each at its best score, apart from the empty one.
pub(super) fn remove(graph: &Graph, is_empty: impl Fn(&Edge) -> bool) -> Result<Graph> {
    let last = graph.last();
    // For each node, the edges that can read its next word, and the best score of ending without another.
    let mut onward = vec![Vec::<Edge>::new(); last as usize + 1];
    let mut endings = vec![None; last as usize + 1];
    endings[last as usize] = Some(0.0);
    let mut size = 0;
    for from in (0..last).rev() {
        let (mut edges, mut best) = (Vec::new(), None::<f32>);
        for &edge in graph.leaving(from) {
            let (next, ending) = (&onward[edge.to as usize], endings[edge.to as usize].map(|rest| edge.score + rest));
            if is_empty(&edge) {
                edges.extend(next.iter().map(|&next| Edge { from, score: edge.score + next.score, ..next }));
                best = best.into_iter().chain(ending).reduce(f32::max);
            } else {
                edges.extend((!next.is_empty()).then_some(edge));
                edges.extend(ending.map(|score| Edge { to: last, score, ..edge }));
            }
            check_size(size + edges.len())?;
        }
        edges.sort_by(|a, b| (a.position, a.to).cmp(&(b.position, b.to)).then(b.score.total_cmp(&a.score)));
        edges.dedup_by_key(|edge| (edge.position, edge.to));
        size += edges.len();
        (onward[from as usize], endings[from as usize]) = (edges, best);
    }
    let (mut reached, mut kept) = (vec![false; onward.len()], Vec::new());
    reached[0] = true;
    for edge in onward.into_iter().flatten() {
        if reached[edge.from as usize] {
            reached[edge.to as usize] = true;
            kept.push(edge);
        }
    }
    Graph::new(kept)
}
