//! Putting a sentence's space together, and searching it.

use super::bounded::{self, Bounded};
use super::context::{self, Contexts};
use super::ending::Ending;
use super::look_ahead::{self, LookAhead};
use super::paths::{self, Paths};
use super::patterned::{self, Patterned};
use super::space::Space;
use super::spans::{self, Spans};
use super::stack::Pruning;
use super::stacks::{self, Beam, Outcome};
use crate::options::search::MAX_BEAM;
use crate::search::forest::{Forest, NodeId};
use crate::search::sentence::{Route, Sentence};

/// How much wider the beam gets each time that constraints leave it with nothing.
const WIDENING: usize = 8;

#[derive(Default)]
pub(in crate::search) struct Workspace {
    spans: spans::Workspace,
    paths: paths::Workspace,
    bounded: (bounded::Workspace, look_ahead::Workspace),
    patterned: patterned::Workspace,
    contexts: context::Workspace,
    stacks: stacks::Workspace,
}

impl Workspace {
    /// The hypotheses that the last search scored, and the words that it asked n-gram models for.
    pub fn effort(&self) -> (usize, usize) {
        (self.stacks.expanded, self.contexts.probes)
    }
}

/// Fills `forest` and returns its goal, unless nothing is found.
pub(in crate::search) fn search(sentence: &Sentence, workspace: &mut Workspace, forest: &mut Forest) -> Option<NodeId> {
    let Workspace { spans, paths, bounded, patterned, contexts, stacks } = workspace;
    let mut searcher = Searcher { sentence, contexts, stacks, forest };
    match &sentence.route {
        Route::Words | Route::Nodes(_) => searcher.under_boundaries(Spans::new(sentence, spans), bounded, patterned),
        Route::Orders(graph) => searcher.under_boundaries(Paths::new(sentence, graph, paths), bounded, patterned),
        Route::Lattice(graph) => searcher.under_boundaries(Paths::new(sentence, graph, paths), bounded, patterned),
    }
}

/// Each step wraps the space if the sentence calls for that. The beam is compiled for each outcome, so that a plain
/// sentence pays for none of them.
struct Searcher<'a> {
    sentence: &'a Sentence<'a>,
    contexts: &'a mut context::Workspace,
    stacks: &'a mut stacks::Workspace,
    forest: &'a mut Forest,
}

impl Searcher<'_> {
    fn under_boundaries(
        &mut self,
        space: impl Space,
        (bounded, look_ahead): &mut (bounded::Workspace, look_ahead::Workspace),
        patterned: &mut patterned::Workspace,
    ) -> Option<NodeId> {
        let Some(boundaries) = &self.sentence.boundaries else { return self.under_patterns(space, patterned) };
        let space = Bounded::new(space, self.sentence, boundaries, bounded);
        self.under_patterns(LookAhead::new(space, self.sentence, look_ahead), patterned)
    }

    fn under_patterns(&mut self, mut space: impl Space, workspace: &mut patterned::Workspace) -> Option<NodeId> {
        if self.sentence.matches.is_none() && self.sentence.tags.is_none() {
            return self.towards_ending(space);
        }
        self.towards_ending(Patterned::new(&mut space, self.sentence, workspace))
    }

    fn towards_ending(&mut self, mut space: impl Space) -> Option<NodeId> {
        match self.sentence.phrases.ending() {
            Some(ending) => self.widening(Ending::new(&mut space, self.sentence.phrases, ending.len())),
            None => self.widening(space),
        }
    }

    fn widening(&mut self, mut space: impl Space) -> Option<NodeId> {
        let (sentence, mut size) = (self.sentence, self.sentence.settings.beam);
        loop {
            let beam = Beam {
                sentence,
                space: &mut space,
                contexts: Contexts::new(sentence, self.contexts),
                pruning: Pruning::new(size, sentence.settings.threshold, sentence.scoring),
                workspace: self.stacks,
                forest: self.forest,
            };
            match beam.run() {
                Outcome::Found(goal) => return Some(goal),
                Outcome::Pruned if size < MAX_BEAM && sentence.phrases.prefix.is_some() => {
                    size = MAX_BEAM.min(size * WIDENING)
                }
                Outcome::Pruned | Outcome::Impossible | Outcome::Stopped => return None,
            }
        }
    }
}
