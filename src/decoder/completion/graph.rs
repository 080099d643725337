//! Following typed words through the graph of a sentence's translations. Any word may be added, left out or replaced,
//! so there is always a way.

use crate::search::{Arc, Prospects, Spot};

/// A node that is less likely than this is dropped, which also keeps the numbers normal.
const NEGLIGIBLE: f32 = 1e-9;
/// The weights of a typed word that the graph lacks, of a word of the graph that is not typed, and of one for the other.
const INSERTED: f32 = 0.01;
const SKIPPED: f32 = 0.05;
const REPLACED: f32 = 0.02;
/// What the last gains if both translate the same source word.
const SYNONYM: f32 = 0.3;

pub(super) struct Graph {
    /// Each has its probability at its node in place of its flow.
    arcs: Vec<Arc>,
    ends: [usize; 2],
    /// For each node, the last arc of the best way to it, and the first of the best way on.
    best: [Vec<Option<u32>>; 2],
}

/// How likely each node is to be where the typed text has got to.
pub(super) type Column = Vec<f32>;

impl Graph {
    pub fn new(prospects: &Prospects) -> Self {
        let (nodes, ends, mut arcs) =
            (prospects.nodes as usize, prospects.ends.map(|it| it as usize), prospects.arcs.clone());
        let mut totals = vec![f32::MIN_POSITIVE; nodes];
        arcs.iter().for_each(|arc| totals[arc.from as usize] += arc.flow);
        arcs.iter_mut().for_each(|arc| arc.flow /= totals[arc.from as usize]);
        let best = |start: usize, steps: &mut dyn Iterator<Item = (u32, [u32; 2], f32)>| {
            let (mut scores, mut best) = (vec![f32::NEG_INFINITY; nodes], vec![None; nodes]);
            scores[start] = 0.0;
            for (index, [from, to], chance) in steps {
                let score = scores[from as usize] + chance.max(f32::MIN_POSITIVE).ln();
                if score > scores[to as usize] {
                    (scores[to as usize], best[to as usize]) = (score, Some(index));
                }
            }
            best
        };
        let numbered = (0..arcs.len() as u32).zip(&arcs);
        let to_here = best(ends[0], &mut numbered.clone().map(|(index, arc)| (index, [arc.from, arc.to], arc.flow)));
        let from_here = best(ends[1], &mut numbered.rev().map(|(index, arc)| (index, [arc.to, arc.from], arc.flow)));
        Self { arcs, ends, best: [to_here, from_here] }
    }

    pub fn start(&self) -> Column {
        let mut column = vec![0.0; self.best[0].len()];
        column[self.ends[0]] = 1.0;
        self.skip_words(column)
    }

    /// The column after typing `word`, if the prospects have it. `affinities` say how well it translates each source word.
    pub fn after(&self, before: &Column, word: Option<u32>, affinities: &[f32]) -> Column {
        let mut column = Vec::from_iter(before.iter().map(|chance| INSERTED * chance));
        for arc in self.arcs.iter().filter(|arc| before[arc.from as usize] > 0.0) {
            let Some(spot) = arc.spot else { continue };
            let fit =
                if Some(spot.word) == word { 1.0 } else { REPLACED + SYNONYM * affinities[usize::from(spot.source)] };
            column[arc.to as usize] += before[arc.from as usize] * arc.flow * fit;
        }
        self.skip_words(column)
    }

    /// Lets any arcs be passed without a typed word.
    fn skip_words(&self, mut column: Column) -> Column {
        let total = column.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        column
            .iter_mut()
            .for_each(|chance| *chance = Some(*chance / total).filter(|&it| it >= NEGLIGIBLE).unwrap_or(0.0));
        for arc in &self.arcs {
            let passing = column[arc.from as usize] * arc.flow * if arc.spot.is_some() { SKIPPED } else { 1.0 };
            if passing >= NEGLIGIBLE {
                column[arc.to as usize] += passing;
            }
        }
        column
    }

    /// Each word that may come next, with its chance.
    pub fn next(&self, column: &Column) -> impl Iterator<Item = (Spot, f32)> {
        let open = self.arcs.iter().filter(|arc| column[arc.from as usize] > 0.0);
        open.filter_map(|arc| Some((arc.spot?, column[arc.from as usize] * arc.flow)))
    }

    /// The chance that none does.
    pub fn end(&self, column: &Column) -> f32 {
        column[self.ends[1]]
    }

    /// The best translation through the likeliest node: its words before that, and after.
    pub fn best_through(&self, column: &Column) -> [Vec<Spot>; 2] {
        let leads_on = |&node: &usize| node == self.ends[1] || self.best[1][node].is_some();
        let node = (0..column.len()).filter(leads_on).max_by(|&a, &b| column[a].total_cmp(&column[b]));
        let way = |side: usize| {
            let arc = |node: usize| Some(&self.arcs[self.best[side][node]? as usize]);
            let arcs = std::iter::successors(node.and_then(arc), |last| arc([last.from, last.to][side] as usize));
            Vec::from_iter(arcs.filter_map(|arc| arc.spot))
        };
        [way(0).into_iter().rev().collect(), way(1)]
    }
}
