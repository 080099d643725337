//! One sentence on its way through the search: its input, its candidates and its constraints.

use std::borrow::Cow;
use std::cell::RefCell;

use super::boundaries::Constraint;
use super::candidates::{self, Candidates, Collector, Phrases, Scorers};
use super::input::Input;
use super::settings::Settings;
use crate::error::Result;
use crate::features::Scoring;
use crate::features::hooks::{Charges, Proposal, Proposing, TagScores};
use crate::job::Watch;
use crate::options::systems::Algorithm;
use crate::reorder::Licences;
use crate::reorder::lattice::Graph;
use crate::reorder::patterns::Matches;

/// What the search moves over.
pub(super) enum Route<'a> {
    /// The sentence's words, in the orders that an automaton or a chart allows.
    Words,
    /// A pattern graph, whose paths are orders of the sentence's words.
    Orders(Graph),
    /// A lattice, whose paths are different sentences, each translated in its own order.
    Lattice(&'a Graph),
    /// A lattice whose nodes the automaton takes for positions. A gap that no path crosses has no finite future cost,
    /// so the phrases taken always lie on one path.
    Nodes(&'a Graph),
}

pub(super) struct Sentence<'a> {
    pub settings: &'a Settings,
    pub scoring: &'a Scoring,
    /// The caller's, and after [`collect`](Self::collect) also what features propose.
    pub input: Cow<'a, Input>,
    pub route: Route<'a>,
    pub boundaries: Option<Constraint<'a>>,
    /// The matches, if they are scored, and the place of the first of their three values.
    pub matches: Option<(Matches, usize)>,
    pub tags: Option<TagScores<'a>>,
    pub candidates: &'a mut Candidates,
    pub phrases: &'a mut Phrases,
    /// For each word-order hook, each word's charges.
    pub charges: Vec<Vec<Charges>>,
    /// The host's target scorers, which remember the steps that they are asked for.
    pub scorers: RefCell<Scorers>,
    /// Whether the forest gets every way to a node, or only the best.
    pub keeps_losers: bool,
    pub watch: Watch,
}

impl Sentence<'_> {
    /// The number of positions that the search has to cover.
    pub fn length(&self) -> usize {
        match self.route {
            Route::Nodes(lattice) => lattice.last() as usize,
            _ => self.input.words.len(),
        }
    }

    /// Its jumps past the distortion limit. Walls and zones rely on that limit to leave no dead ends, and so allow none.
    pub fn licences(&self) -> Option<Licences> {
        let matches = self.matches.as_ref().map_or(&[][..], |(matches, _)| matches.all());
        let zone_jump = if self.boundaries.is_some() { self.settings.zone_jump } else { 0 };
        if !self.input.walls.is_empty() || matches.is_empty() && zone_jump == 0 {
            return None;
        }
        let is_zone = |span| self.boundaries.as_ref().is_some_and(|boundaries| !boundaries.is_violated_by(span));
        Licences::new(self.settings.automaton, self.length(), matches, (zone_jump, is_zone))
    }

    /// Finds the phrases and their options, and scores all that can be scored before the search.
    pub fn collect(&mut self) -> Result<()> {
        self.candidates.start_sentence();
        let proposals = self.proposals()?;
        if !proposals.is_empty() {
            self.input.to_mut().proposals.extend(proposals);
        }
        let mut collector = Collector::new(&self.input, self.settings, self.candidates, self.phrases);
        match &self.route {
            Route::Words => collector.spans(),
            Route::Orders(graph) => collector.walks(graph, &graph.depths()),
            Route::Lattice(graph) => collector.walks(graph, &graph.depths()),
            Route::Nodes(graph) => collector.walks_between_nodes(graph),
        }
        *self.scorers.get_mut() =
            candidates::score_in_place(&self.input, self.settings, self.candidates, self.phrases, &self.watch)?;
        if self.settings.algorithm == Algorithm::Beam {
            self.phrases.prepare_ending(self.candidates);
        }
        if matches!(self.route, Route::Words | Route::Orders(_)) {
            self.charges.extend(self.scoring.hooks.word_order.iter().map(|charges| charges(&self.input.words)));
        }
        Ok(())
    }

    fn proposals(&mut self) -> Result<Vec<Proposal>> {
        if self.scoring.hooks.proposers.is_empty() {
            return Ok(Vec::new());
        }
        let mut proposing = Proposing {
            words: &self.input.words,
            is_lattice: self.input.lattice.is_some(),
            table: &self.candidates.table.clone(),
            best: &mut |node, count| self.candidates.best_as_proposals(node, count),
            watch: &self.watch,
            proposals: Vec::new(),
        };
        self.scoring.hooks.proposers.iter().try_for_each(|propose| propose(&mut proposing))?;
        Ok(proposing.proposals)
    }
}
