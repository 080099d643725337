//! Jumps past the distortion limit, where a pattern or a likely zone calls for them.
//!
//! Once such a jump is made, the words that it left behind are out of the limit's reach. So among them any short move
//! is legal, and so is a jump to the start of a gap. That leaves no dead ends, and needs no state but the coverage.

use super::patterns::Placed;
use super::{Automaton, Span, Stacks};
use crate::options::boundaries::MAX_ZONE_JUMP;
use crate::options::patterns::MAX_PATTERN;

/// One sentence's licences under one automaton.
#[derive(Clone, Debug)]
pub(crate) struct Licences {
    limit: usize,
    width: usize,
    words: usize,
    /// The matches that are longer than the limit, by start.
    matches: Vec<Placed>,
    /// How far from a zone's start a phrase beyond it may end.
    zone_jump: usize,
    /// For each start, a bit for the length of each zone that may be jumped over. None is shorter than the limit.
    zones: Vec<u64>,
}

const _: () = assert!(MAX_ZONE_JUMP <= u64::BITS as usize);

/// What the rules ask of a state.
#[derive(Clone, Copy)]
struct Coverage {
    /// The first untranslated run, and the end of the rightmost translated word.
    gap: Span,
    frontier: usize,
    /// The words that a match's own order has next, for each start.
    ends: [u16; MAX_PATTERN],
}

impl Licences {
    /// Nothing if there are none. A limit of 0 asks for the source's order, and so has none.
    pub fn new(
        automaton: Automaton,
        words: usize,
        matches: &[Placed],
        (zone_jump, is_zone): (usize, impl Fn(Span) -> bool),
    ) -> Option<Self> {
        let limit = automaton.limit().filter(|&limit| limit > 0)?;
        let matches = Vec::from_iter(matches.iter().filter(|it| it.span.len() > limit).cloned());
        let zones_from = |start: usize| {
            let lengths = limit.max(2)..zone_jump.min(words - start);
            lengths
                .filter(|length| is_zone(Span::new(start, start + length)))
                .fold(0, |bits, length| bits | 1 << length)
        };
        let zones = Vec::from_iter((0..words).map(zones_from));
        let has_any = !matches.is_empty() || zones.iter().any(|&bits| bits != 0);
        let width = matches.iter().map(|it| it.span.len()).fold(limit.max(zone_jump), usize::max);
        has_any.then_some(Self { limit, width, words, matches, zone_jump, zones })
    }

    /// Every translated word lies within this of the first gap.
    pub fn width(&self) -> usize {
        self.width
    }

    /// As [`Automaton::runs`], with the moves of any `licences` too.
    #[inline]
    pub fn runs(licences: Option<&Self>, automaton: Automaton, state: &Stacks, mut visit: impl FnMut(Span, Span)) {
        let in_force = licences.and_then(|licences| Some((licences, licences.coverage(state)?)));
        // No licensed jump is longer than from the start of one licence to the end of the next.
        let widest = in_force.map_or(automaton, |(licences, _)| automaton.with_limit(2 * licences.width));
        widest.runs(state, |gap, mut longest| {
            if let Some((licences, coverage)) = &in_force {
                longest.end = licences.reach(state, coverage, gap, longest.start.into()).min(longest.end.into()) as u16;
            }
            if longest.start < longest.end {
                visit(gap, longest);
            }
        });
    }

    /// Nothing if `state` has only the moves that the limit allows.
    fn coverage(&self, state: &Stacks) -> Option<Coverage> {
        let (gap, last) = state.first_gap().zip(state.gaps().next_back())?;
        let first = usize::from(gap.start);
        let frontier = if usize::from(last.end) == self.words { last.start.into() } else { self.words };
        let ends = self.next_in_matches(state, first, frontier);
        let is_far = frontier > first + self.limit || first.abs_diff(state.end.into()) > self.limit;
        (is_far || self.zones[first] != 0 || ends != [0; MAX_PATTERN]).then_some(Coverage { gap, frontier, ends })
    }

    /// The farthest end of a phrase from `start`, which lies in `gap`.
    fn reach(&self, state: &Stacks, coverage: &Coverage, gap: Span, start: usize) -> usize {
        let (first, frontier) = (usize::from(coverage.gap.start), coverage.frontier);
        if start == first {
            return usize::MAX;
        }
        let is_near = start.abs_diff(state.end.into()) <= self.limit;
        let is_way_back = frontier > first + self.limit && start == usize::from(gap.start);
        let plain = if is_near {
            frontier.max(first + self.limit)
        } else if is_way_back {
            frontier
        } else {
            0
        };
        // A zone is jumped over from the words before it, and then waits while the words after it go on in order.
        let skipped = if frontier == first { start - first } else { coverage.gap.len() };
        let passes_zone = (frontier == first || start == frontier && start == usize::from(state.end))
            && self.zones[first].checked_shr(skipped as u32).is_some_and(|bits| bits & 1 == 1);
        let of_match = coverage.ends.get(start - first).map_or(0, |&end| end.into());
        plain.max(of_match).max(if passes_zone { first + self.zone_jump } else { 0 })
    }

    /// For each start from `first` on, the end of the run that some match has next, or 0. All the words before such a
    /// match are translated, none after it, and of its own those that its order has first.
    fn next_in_matches(&self, state: &Stacks, first: usize, frontier: usize) -> [u16; MAX_PATTERN] {
        let mut ends = [0; MAX_PATTERN];
        let near = &self.matches[self.matches.partition_point(|it| it.span.range().start + MAX_PATTERN <= first)..];
        for placed in near.iter().take_while(|it| it.span.range().start <= first) {
            let (span, is_open) = (placed.span.range(), |word| state.gaps().any(|gap| gap.range().contains(&word)));
            if first >= span.end || frontier > span.end {
                continue;
            }
            let count = span.clone().filter(|&word| !is_open(word)).count();
            if (count..span.len()).all(|later| is_open(placed.word(later))) {
                let start = placed.word(count);
                let run = (count..span.len()).take_while(|&later| placed.word(later) == start + later - count).count();
                ends[start - first] = ends[start - first].max((start + run) as u16);
            }
        }
        ends
    }
}
