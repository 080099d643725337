//! The space of the paths through a graph: a sentence's pattern graph, or a caller's lattice.

use super::space::{Move, Space, StateId};
use crate::features::Scoring;
use crate::reorder::lattice::{Edge, Graph};
use crate::reorder::{Orientation, Orientations, Span, Stacks};
use crate::search::candidates::{PhraseId, Phrases};
use crate::search::interner::Interner;
use crate::search::sentence::{Route, Sentence};
use crate::search::word_order;

#[derive(Default)]
pub(super) struct Workspace {
    /// The score to expect after each edge.
    future_costs: Vec<f32>,
    /// Each phrase's weighted charges for word order, if there are any.
    order: Vec<f32>,
    /// Each is a node and the stacks.
    states: Interner,
    stacks: Stacks,
}

/// A node's stack is the most edges on any path to it.
pub(super) struct Paths<'a> {
    scoring: &'a Scoring,
    graph: &'a Graph,
    phrases: &'a Phrases,
    /// If the paths are orders of one sentence, its length.
    words: Option<usize>,
    workspace: &'a mut Workspace,
}

impl<'a> Paths<'a> {
    pub fn new(sentence: &'a Sentence, graph: &'a Graph, workspace: &'a mut Workspace) -> Self {
        let words = matches!(sentence.route, Route::Orders(_)).then(|| sentence.length());
        let mut paths = Self { scoring: sentence.scoring, graph, phrases: sentence.phrases, words, workspace };
        paths.charge_order(sentence);
        paths.look_ahead();
        paths
    }

    /// A phrase's words as the reordering features see them. In a lattice they see nothing but monotone moves.
    fn moved(&self, phrase: PhraseId) -> &'a [u16] {
        if self.words.is_some() { self.phrases.walk(phrase) } else { &[] }
    }

    fn last_edge(&self, phrase: PhraseId) -> Edge {
        self.graph.edges()[self.phrases.last_edges[phrase as usize]]
    }

    /// The words jumped over in going from `end` through a phrase.
    fn jumps(&self, mut end: u16, phrase: PhraseId) -> usize {
        self.moved(phrase).iter().map(|&word| usize::from(word.abs_diff(std::mem::replace(&mut end, word + 1)))).sum()
    }

    /// Every path to a node of a pattern graph reads the same words, so a phrase is always charged the same.
    fn charge_order(&mut self, sentence: &Sentence) {
        let (graph, order, mut charges) = (self.graph, &mut self.workspace.order, Vec::new());
        word_order::weigh(sentence, &mut charges);
        order.clear();
        if charges.is_empty() {
            return;
        }
        let mut coverages = vec![None; graph.last() as usize + 1];
        coverages[0] = Some(Stacks::start(charges.len(), false));
        let mut is_open = vec![false; charges.len()];
        for node in 0..graph.last() {
            let coverage = coverages[node as usize].take().unwrap_or_default();
            for edge in graph.leaving(node) {
                let word = Span::new(edge.position as usize, edge.position as usize + 1);
                coverages[edge.to as usize].get_or_insert_with(|| {
                    let mut next = coverage.clone();
                    next.shift(word);
                    next
                });
            }
            is_open.fill(false);
            coverage.gaps().for_each(|gap| is_open[gap.range()].fill(true));
            for (phrase, _) in self.phrases.starting_at(node as usize) {
                let mut sum = 0.0;
                self.phrases
                    .runs(phrase)
                    .for_each(|run| word_order::translate(&charges, &mut is_open, run, |it| sum += it));
                self.phrases.runs(phrase).for_each(|run| is_open[run.range()].fill(true));
                order.push(sum);
            }
        }
    }

    /// The weighted scores of a phrase's edges, of its order, and of its jumps from `end`.
    fn cost(&self, end: u16, phrase: PhraseId) -> f32 {
        self.scoring.per_arc * self.phrases.all[phrase as usize].arcs
            - self.scoring.per_jump * self.jumps(end, phrase) as f32
            + self.workspace.order.get(phrase as usize).unwrap_or(&0.0)
    }

    /// Finds the best way on from each edge, by every score but those of context.
    fn look_ahead(&mut self) {
        let (graph, mut future_costs) = (self.graph, std::mem::take(&mut self.workspace.future_costs));
        future_costs.clear();
        future_costs.resize(graph.edges().len(), 0.0);
        // Each node's best ways on, one for each word that a jump may go to.
        let mut ways = vec![Vec::<(Option<u16>, f32)>::new(); graph.last() as usize];
        for node in (0..graph.last()).rev() {
            for (index, edge) in graph.leaving_indexed(node).filter(|(_, edge)| edge.to != graph.last()) {
                let jump = |word: u16| self.scoring.per_jump * f32::from(word.abs_diff(edge.position as u16 + 1));
                let onward = ways[edge.to as usize].iter().map(|&(word, score)| score - word.map_or(0.0, jump));
                future_costs[index] = onward.fold(f32::NEG_INFINITY, f32::max);
            }
            for (phrase, _) in self.phrases.starting_at(node as usize) {
                let (first, rest) =
                    (self.moved(phrase).first().copied(), future_costs[self.phrases.last_edges[phrase as usize]]);
                let score =
                    self.cost(first.unwrap_or(0), phrase) + self.phrases.all[phrase as usize].list.estimate + rest;
                match ways[node as usize].iter_mut().find(|way| way.0 == first) {
                    Some(way) => way.1 = way.1.max(score),
                    None => ways[node as usize].push((first, score)),
                }
            }
        }
        self.workspace.future_costs = future_costs;
    }

    /// A phrase lies where its first run of words does.
    fn orientations(&self, stacks: &Stacks, phrase: PhraseId) -> Orientations {
        Span::runs(self.moved(phrase)).next().map_or_else(Orientations::default, |run| Orientations::of(stacks, run))
    }

    /// The likely orientations after a phrase: those of its last node's first edge, which is monotone if any is.
    fn then(&self, phrase: PhraseId) -> Orientations {
        let next = self.graph.leaving(self.last_edge(phrase).to).first().map(|edge| edge.position as u16);
        let next = match self.moved(phrase).last().zip(next) {
            Some((&last, next)) if next < last => Orientation::Swap,
            Some((&last, next)) if next > last + 1 => Orientation::Right,
            _ => Orientation::Monotone,
        };
        Orientations { phrase: next, block_backward: next, block_forward: next }
    }

    fn advance(&self, stacks: &mut Stacks, phrase: PhraseId) {
        for run in Span::runs(self.moved(phrase)) {
            stacks.shift(run);
            while stacks.reduce() {}
        }
    }

    /// A state's node. Its stacks go to `workspace.stacks`.
    fn unpack(&mut self, state: StateId) -> u32 {
        let packed = self.workspace.states.get(state);
        self.workspace.stacks.unpack(&packed[1..]);
        packed[0]
    }

    fn intern(&mut self, node: u32, stacks: &Stacks) -> StateId {
        self.workspace.states.intern(|packed| {
            packed.push(node);
            stacks.pack(packed);
        })
    }
}

impl Space for Paths<'_> {
    fn last_stack(&self) -> usize {
        self.graph.depths()[self.graph.last() as usize]
    }

    fn start(&mut self) -> StateId {
        self.workspace.states.clear();
        let stacks = self.words.map_or_else(Stacks::default, |words| Stacks::start(words, self.scoring.needs_blocks()));
        self.intern(0, &stacks)
    }

    fn moves(&mut self, state: StateId, mut visit: impl FnMut(usize, Move)) {
        let node = self.unpack(state);
        let Workspace { future_costs, stacks, .. } = &*self.workspace;
        for (phrase, _) in self.phrases.starting_at(node as usize) {
            let future_cost = future_costs[self.phrases.last_edges[phrase as usize]];
            if future_cost.is_finite() {
                let score = self.cost(stacks.end, phrase);
                let (orientations, then) = (self.orientations(stacks, phrase), self.then(phrase));
                visit(
                    self.phrases.all[phrase as usize].span.len(),
                    Move { phrase, score, future_cost, orientations, then },
                );
            }
        }
    }

    fn next_stack(&mut self) {
        self.workspace.states.forget();
    }

    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        self.unpack(state);
        let mut stacks = std::mem::take(&mut self.workspace.stacks);
        self.advance(&mut stacks, phrase);
        let next = self.intern(self.last_edge(phrase).to, &stacks);
        self.workspace.stacks = stacks;
        next
    }
}
