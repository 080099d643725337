//! The best paths through one sentence's networks, which are joined at both ends into one forest.

use std::collections::BTreeMap;

use super::agreement::Agreement;
use super::hypothesis::Hypotheses;
use super::matching::Matching;
use super::network::{Arc, Network};
use super::weights::{Layout, Weights};
use crate::error::Result;
use crate::lm::{self, LanguageModel, State};
use crate::search::{Edge, Forest, NONE, NodeId, distinct};
use crate::text::WordId;

/// States kept after each slot. Without a language model of the caller's there are seldom more.
const BEAM: usize = 32;

/// One sentence, ready to be combined under any weights.
pub(super) struct Ballot {
    hypotheses: Hypotheses,
    networks: Vec<Network>,
    agreement: Agreement,
}

/// The ways into each next state, each with its total score.
type Arrivals = BTreeMap<[u32; 2], Vec<(f32, Edge)>>;

/// Adds the node that `ways` lead to.
fn add_node(forest: &mut Forest, mut ways: Vec<(f32, Edge)>) -> NodeId {
    ways.sort_by(|a, b| b.0.total_cmp(&a.0));
    forest.add_node(ways[0].0, ways[0].1, ways[1..].iter().map(|way| way.1))
}

impl Ballot {
    pub fn new(hypotheses: Hypotheses, matching: &Matching) -> Self {
        let skeletons = (0..hypotheses.all.len()).filter(|&index| hypotheses.all[index].rank == 0);
        let networks = skeletons.map(|skeleton| Network::new(&hypotheses, matching, skeleton)).collect();
        Self { agreement: Agreement::new(&hypotheses), networks, hypotheses }
    }

    /// Visits the feature values of an arc in the network of `skeleton`.
    fn arc_values(&self, arc: Arc, skeleton: usize, layout: Layout, mut visit: impl FnMut(usize, f32)) {
        visit(if arc.word.is_some() { Layout::WORDS } else { Layout::EMPTY_ARCS }, 1.0);
        visit(Layout::SKELETON_ARCS, (arc.votes >> skeleton & 1) as f32);
        self.hypotheses.shares(arc.votes).into_iter().for_each(|(system, share)| visit(layout.votes(system), share));
    }

    /// Up to `count` distinct texts with their feature values, best first.
    pub fn best(
        &self,
        weights: &Weights,
        external: Option<&LanguageModel>,
        count: usize,
    ) -> Result<Vec<(String, Vec<f32>)>> {
        let (layout, mut values) = (weights.layout, vec![0.0; weights.all.len()]);
        if self.networks.is_empty() {
            return Ok(vec![(String::new(), values)]);
        }
        let (mut forest, mut arcs) = (Forest::default(), Vec::new());
        let goal = self.search(weights, external, &mut forest, &mut arcs)?;
        let read = |derivation: Vec<Edge>| {
            let taken = derivation.iter().filter(|edge| edge.option != NONE).map(|edge| arcs[edge.option as usize]);
            let words = Vec::from_iter(taken.clone().filter_map(|(arc, _)| arc.word));
            values.fill(0.0);
            for (index, (arc, skeleton)) in taken.enumerate() {
                values[layout.prior(self.hypotheses.all[skeleton].system)] += f32::from(index == 0);
                self.arc_values(arc, skeleton, layout, |feature, value| values[feature] += value);
            }
            self.agreement.values(&words, layout, |feature, value| values[feature] += value);
            if let Some(lm) = external {
                let ids = words.iter().map(|&word| lm.id(self.hypotheses.word(word)));
                values[Layout::LANGUAGE_MODEL] = lm.walk(lm.start(), ids.chain([lm::END])).0 as f32;
            }
            (self.hypotheses.text(&words), values.clone())
        };
        Ok(distinct(&forest, &|arc| arcs[arc as usize].0.word.as_slice(), goal, count).into_iter().map(read).collect())
    }

    /// Fills `forest` and returns its goal. An edge's option is its place in `arcs`, which also has its skeleton.
    fn search(
        &self,
        weights: &Weights,
        external: Option<&LanguageModel>,
        forest: &mut Forest,
        arcs: &mut Vec<(Arc, usize)>,
    ) -> Result<NodeId> {
        let Weights { layout, all: weights } = weights;
        let agreement = self.agreement.model(*layout, weights)?;
        let step = |[own, other]: [u32; 2], [word, external_word]: [WordId; 2]| {
            let (score, own) = agreement.step(State(own), word);
            let (log_prob, other) = external.map_or((0.0, State::EMPTY), |lm| lm.step(State(other), external_word));
            (score + weights[Layout::LANGUAGE_MODEL] * log_prob, [own.0, other.0])
        };
        let start = [agreement.start().0, external.map_or(0, |lm| lm.start().0)];
        let mut endings = Vec::new();
        for network in &self.networks {
            let prior = weights[layout.prior(self.hypotheses.all[network.skeleton].system)];
            let mut open = vec![(start, add_node(forest, vec![(prior, Edge::join([NONE; 2], prior))]))];
            for slot in &network.slots {
                let mut arrivals = Arrivals::new();
                for &arc in slot {
                    let (option, mut own) = (arcs.len() as u32, 0.0);
                    arcs.push((arc, network.skeleton));
                    self.arc_values(arc, network.skeleton, *layout, |feature, value| own += weights[feature] * value);
                    let ids = arc.word.map(|word| [word, external.map_or(0, |lm| lm.id(self.hypotheses.word(word)))]);
                    for &(states, tail) in &open {
                        let (score, next) = ids.map_or((0.0, states), |ids| step(states, ids));
                        let edge = Edge { option, ..Edge::join([tail, NONE], own + score) };
                        arrivals.entry(next).or_default().push((forest.score(tail) + edge.score, edge));
                    }
                }
                open = arrivals.into_iter().map(|(states, ways)| (states, add_node(forest, ways))).collect();
                open.sort_by(|a, b| forest.score(b.1).total_cmp(&forest.score(a.1)));
                open.truncate(BEAM);
            }
            for (states, tail) in open {
                let edge = Edge::join([tail, NONE], step(states, [lm::END; 2]).0);
                endings.push((forest.score(tail) + edge.score, edge));
            }
        }
        Ok(add_node(forest, endings))
    }
}
