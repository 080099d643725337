//! Walls and zones, which filter the moves of any automaton.

use super::Span;

/// One sentence's walls and zones.
#[derive(Clone, Debug, Default)]
pub(crate) struct WallsAndZones {
    /// A wall at `i` stands before word `i`. Inside a zone it orders only that zone.
    pub positions: Vec<u16>,
    /// Each is translated in one piece. Zones nest, and never cross.
    pub zones: Vec<Span>,
    /// Whether, as in Moses, a phrase that finishes the words before a wall may go on past it. Only automata can tell.
    pub straddling: bool,
}

impl WallsAndZones {
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty() && self.zones.is_empty()
    }

    /// Whether one phrase may cover `span`: it crosses no wall, and no edge of a zone that it does not hold whole.
    pub fn admit(&self, span: Span) -> bool {
        (self.straddling || !self.positions.iter().any(|&wall| span.start < wall && wall < span.end))
            && self.zones.iter().all(|&zone| !zone.overlaps(span) || zone.contains(span) || span.contains(zone))
    }

    /// The words that the wall at `wall` orders.
    pub fn scope(&self, wall: u16) -> Span {
        let around = self.zones.iter().filter(|zone| zone.start < wall && wall < zone.end);
        around.min_by_key(|zone| zone.len()).copied().unwrap_or(Span { start: 0, end: u16::MAX })
    }

    /// Whether an admitted `span` may come next while `gaps`, in source order, are untranslated.
    pub fn allow(&self, gaps: &[Span], span: Span, limit: Option<usize>) -> bool {
        let untranslated = |words: Span| gaps.iter().any(|gap| gap.overlaps(words));
        let wall_holds = |&wall: &u16| {
            let scope = self.scope(wall);
            let before = Span { start: scope.start, end: wall.min(span.start) };
            span.end <= wall || !scope.contains(span) || before.start == before.end || !untranslated(before)
        };
        let zone_holds = |&zone: &Span| {
            if zone.contains(span) {
                // A zone that could not be finished with the first gap in reach is a dead end.
                let first = gaps[0].start;
                first >= zone.start || limit.is_none_or(|limit| usize::from(zone.end - first) <= limit)
            } else {
                !untranslated(zone) || gaps.iter().any(|gap| gap.contains(zone))
            }
        };
        self.positions.iter().all(wall_holds) && self.zones.iter().all(zone_holds)
    }
}
