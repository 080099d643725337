//! Word lattices: a caller's own, or the graph of a sentence's pattern orders.

mod epsilon;
mod graph;
mod plf;

use std::fmt::Write;

use crate::error::{Error, Result, quoted};
use graph::check_size;
pub(crate) use graph::{Edge, Graph};

/// The word of an arc that reads nothing.
const EPSILON: &str = "*EPS*";

/// One arc of a [`Lattice`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LatticeArc<'a> {
    /// The node that it leaves.
    pub from: usize,
    /// The node that it reaches, always a later one.
    pub to: usize,
    /// Its word.
    pub word: &'a str,
    /// The word's position: in the sentence for a pattern graph, and otherwise among the arcs as they were given.
    pub position: usize,
    /// Its natural log probability.
    pub score: f32,
}

/// Alternative sentences, as the paths from node 0 to the last node. Every arc lies on such a path.
///
/// ```
/// use chiasm::reorder::Lattice;
///
/// let lattice = Lattice::new([(0, 1, "haus", 0.0), (1, 2, "tür", 0.0), (0, 2, "haustür", 0.0)])?;
/// assert_eq!(lattice.to_plf(), "((('haus',1,1),('haustür',1,2),),(('tür',1,1),),)");
/// # Ok::<(), chiasm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lattice {
    pub(crate) words: Vec<String>,
    pub(crate) graph: Graph,
}

impl Lattice {
    /// A lattice of arcs given as (from, to, word, natural log probability), in any order. Paths run from node 0 to
    /// the highest node, and the nodes are renumbered so that arcs go forward. The word `*EPS*` reads nothing.
    ///
    /// A cycle, a dead end, a node that no path reaches, and more than 65,000 arcs are errors.
    pub fn new<W: Into<String>>(arcs: impl IntoIterator<Item = (u32, u32, W, f32)>) -> Result<Self> {
        let (mut words, mut edges) = (Vec::new(), Vec::new());
        for (from, to, word, score) in arcs {
            let word: String = word.into();
            Self::check_arc(&word, score)?;
            check_size(edges.len() + 1)?;
            edges.push(Edge { from, to, position: words.len() as u32, score });
            words.push(word);
        }
        let mut graph = Graph::new(edges)?;
        if words.iter().any(|word| word == EPSILON) {
            graph = epsilon::remove(&graph, |edge| words[edge.position as usize] == EPSILON)?;
        }
        Ok(Self { words, graph })
    }

    pub(crate) fn check_arc(word: &str, score: f32) -> Result<()> {
        if word.is_empty() || word.contains(|c: char| c.is_ascii_whitespace()) {
            return Err(Error::invalid(format!("an arc reads {}", quoted(word)), "give each arc one word, or `*EPS*`"));
        }
        if !(-1e6..=1e6).contains(&score) {
            let problem = format!("the arc of {} has the score {score}", quoted(word));
            return Err(Error::invalid(problem, "give a log probability within a million of 0"));
        }
        Ok(())
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.graph.last() as usize + 1
    }

    /// The arcs, in the order of the nodes that they leave.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = LatticeArc<'_>> {
        self.graph.edges().iter().map(|&Edge { from, to, position, score }| {
            let position = position as usize;
            LatticeArc { from: from as usize, to: to as usize, word: &self.words[position], position, score }
        })
    }

    /// The lattice in Graphviz's DOT language.
    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph {\n  rankdir=LR;\n  node [shape=circle];\n");
        let _ = writeln!(dot, "  {} [shape=doublecircle];", self.graph.last());
        for arc in self.arcs() {
            // Graphviz reads HTML entities in labels.
            let word = arc.word.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            let score = if arc.score == 0.0 { String::new() } else { format!(" {:.3}", arc.score.exp()) };
            let _ = writeln!(dot, "  {} -> {} [label=\"{word}{score}\"];", arc.from, arc.to);
        }
        dot + "}"
    }
}
