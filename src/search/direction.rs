//! A reversed model searches reversed text. This turns a caller's sentence into that, and the results back.

use std::ops::Range;

use super::input::Input;
use super::output::Output;
use crate::align::Reversal;
use crate::reorder::lattice::Graph;
use crate::reorder::{Span, WallsAndZones};

/// The order in which a reversed model reads one sentence.
pub(super) struct Order {
    reversal: Reversal,
    /// For each of the search's positions, the caller's; and the other way round.
    natural: Vec<usize>,
    searched: Vec<usize>,
    /// For each scope that has walls, the pieces that they cut it into.
    pieces: Vec<Vec<Range<usize>>>,
}

impl Order {
    pub fn new(reversal: Reversal, input: &Input) -> Option<Self> {
        if reversal == Reversal::NONE {
            return None;
        }
        let words = input.words.len();
        let (mut natural, pieces) = (Vec::from_iter(0..words), pieces(&input.walls, words));
        if reversal.source {
            natural.reverse();
        }
        // With one side reversed, the piece that is due first would lie last, so the pieces change places.
        for pieces in pieces.iter().filter(|_| reversal.source != reversal.target && input.lattice.is_none()) {
            let piece = |word: &usize| pieces.iter().position(|piece| piece.contains(word));
            let start = natural.iter().position(|word| piece(word).is_some()).unwrap_or(0);
            let scope = &mut natural[start..][..pieces.iter().map(Range::len).sum()];
            let moved = Vec::from_iter(scope.chunk_by(|a, b| piece(a) == piece(b)).rev().flatten().copied());
            scope.copy_from_slice(&moved);
        }
        let mut searched = vec![0; words];
        natural.iter().enumerate().for_each(|(place, &word)| searched[word] = place);
        Some(Self { reversal, natural, searched, pieces })
    }

    pub fn apply(&self, mut input: Input) -> Input {
        let moved = |words: &[String]| Vec::from_iter(self.natural.iter().map(|&word| words[word].clone()));
        let span = |span: Span| {
            let span = self.hull(&self.searched, span.range());
            Span::new(span.start, span.end)
        };
        input.words = moved(&input.words);
        input.tags = input.tags.map(|tags| moved(&tags));
        input.boundaries = input.boundaries.map(|given| given.moved(&self.natural, self.reversal.source));
        input.lattice = input.lattice.map(|graph| graph.mapped(&self.searched, self.reversal.source));
        input.walls.zones.iter_mut().for_each(|zone| *zone = span(*zone));
        input.walls.positions.clear();
        for pieces in &self.pieces {
            let mut starts = Vec::from_iter(pieces.iter().map(|piece| self.hull(&self.searched, piece.clone()).start));
            starts.sort_unstable();
            input.walls.positions.extend(starts[1..].iter().map(|&start| start as u16));
        }
        input.proposals.iter_mut().for_each(|proposal| proposal.span = span(proposal.span));
        if self.reversal.target {
            input.proposals.iter_mut().for_each(|proposal| proposal.words.reverse());
            input.required.iter_mut().for_each(|required| required.words.reverse());
        }
        input
    }

    /// A pattern graph with its paths in the natural order of the translation.
    pub fn restore_graph(&self, graph: &Graph) -> Graph {
        graph.mapped(&self.natural, self.reversal.target)
    }

    pub fn restore(&self, output: &mut Output) {
        let Output { words, segments, rules, links, violations, charges, appraisal, .. } = output;
        appraisal.prospects.iter_mut().for_each(|prospects| prospects.renumber(&self.natural));
        let charged = violations.iter_mut().flatten().chain(charges.iter_mut().map(|charge| &mut charge.span));
        for span in rules.iter_mut().map(|rule| &mut rule.0).chain(charged) {
            *span = self.hull(&self.natural, span.clone());
        }
        for run in
            segments.iter_mut().flat_map(|segment| [&mut segment.source].into_iter().chain(&mut segment.other_runs))
        {
            *run = self.hull(&self.natural, run.clone());
        }
        links.iter_mut().for_each(|link| link.source = self.natural[link.source as usize] as u32);
        if self.reversal.target {
            let length = words.len();
            words.reverse();
            segments.reverse();
            segments
                .iter_mut()
                .for_each(|segment| segment.target = length - segment.target.end..length - segment.target.start);
            rules.iter_mut().for_each(|(_, target)| *target = length - target.end..length - target.start);
            rules.sort_by_key(|(source, target)| (target.start, std::cmp::Reverse((target.end, source.len()))));
            links.iter_mut().for_each(|link| link.target = length as u32 - 1 - link.target);
        }
        links.sort_by_key(|&link| {
            (segments.partition_point(|segment| segment.target.end <= link.target as usize), link)
        });
    }

    /// Where the words of `span` lie, if each is at its one of `places`. An empty span stays before its next word.
    fn hull(&self, places: &[usize], span: Range<usize>) -> Range<usize> {
        let own = &places[span.clone()];
        own.iter().min().zip(own.iter().max()).map(|(&first, &last)| first..last + 1).unwrap_or_else(|| {
            let end = if self.reversal.source { 0 } else { places.len() };
            let at = places.get(span.start).map_or(end, |&next| next + usize::from(self.reversal.source));
            at..at
        })
    }
}

fn pieces(given: &WallsAndZones, words: usize) -> Vec<Vec<Range<usize>>> {
    let inner = given.positions.iter().filter(|&&wall| (1..words).contains(&usize::from(wall)));
    let mut walls = Vec::from_iter(inner.map(|&wall| (given.scope(wall), usize::from(wall))));
    walls.sort_unstable_by_key(|&(scope, wall)| (scope.to_bits(), wall));
    let cut = |walls: &[(Span, usize)]| {
        let scope = walls[0].0.range();
        let cuts = walls.iter().map(|&(_, wall)| wall);
        let starts = [scope.start].into_iter().chain(cuts.clone());
        starts.zip(cuts.chain([scope.end.min(words)])).map(|(start, end)| start..end).collect()
    };
    walls.chunk_by(|a, b| a.0 == b.0).map(cut).collect()
}
