//! What the search is asked to translate.

use crate::features::hooks::Proposal;
use crate::memory::Match;
use crate::reorder::WallsAndZones;
use crate::reorder::boundaries::Boundaries;
use crate::reorder::lattice::Graph;

/// One sentence, in the model's tokens, with its constraints.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub words: Vec<String>,
    pub proposals: Vec<Proposal>,
    pub walls: WallsAndZones,
    pub required: Option<Required>,
    /// The caller's boundaries, and their weight if it is not the decoder's.
    pub boundaries: Option<Boundaries>,
    pub boundary_penalty: Option<f32>,
    /// The caller's tag for each word.
    pub tags: Option<Vec<String>>,
    /// If the words are those of a lattice's arcs, its shape.
    pub lattice: Option<Graph>,
    pub recall: Option<Recall>,
    pub detail: Detail,
}

/// What the memory has for a sentence. The matches' phrases are among its proposals.
#[derive(Clone, Debug)]
pub(crate) struct Recall {
    pub matches: Vec<Match>,
    /// The place of the values of `Memory0`.
    pub first_value: usize,
}

/// What is wanted of a search beyond its translations. Either needs the whole forest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    #[default]
    None,
    Signs,
    Prospects,
}

/// Words that the translation must start with.
#[derive(Clone, Debug)]
pub(crate) struct Required {
    pub words: Vec<String>,
    /// Whether it must also end with them.
    pub whole: bool,
}

impl Input {
    pub fn spelt(&self) -> Vec<&str> {
        self.words.iter().map(String::as_str).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.lattice.as_ref().map_or(self.words.is_empty(), |lattice| lattice.last() == 0)
    }

    pub fn is_constrained(&self) -> bool {
        !self.proposals.is_empty() || !self.walls.is_empty() || self.required.is_some()
    }
}
