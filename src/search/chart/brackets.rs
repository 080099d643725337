//! Which spans of a sentence the chart may build, and which it may invert.

use crate::reorder::{Span, WallsAndZones};
use crate::search::sentence::Sentence;

/// The marks that end a clause, in the Latin, CJK, Arabic and Indic scripts.
const CLAUSE_MARKS: &str = ",.;:!?，。．；：！？、،؛؟۔।॥";

/// Nothing wider than the window is inverted, so such spans need only grow rightwards, from the start of the sentence
/// or of a zone. That keeps the work linear in the sentence's length.
pub(super) struct Brackets<'a> {
    window: usize,
    walls: &'a WallsAndZones,
    /// For each start, the furthest end of a join.
    reach: Vec<usize>,
    /// For each position, the marks before it that no swap may take in.
    marks: Vec<u16>,
}

impl<'a> Brackets<'a> {
    pub fn new(sentence: &'a Sentence) -> Self {
        let (input, settings, words) = (&*sentence.input, sentence.settings, sentence.length());
        let mut reach: Vec<_> = (0..words).map(|start| words.min(start + settings.swap_window)).collect();
        for zone in input.walls.zones.iter().map(|zone| zone.range()).chain(Some(0..words)) {
            reach[zone.start] = reach[zone.start].max(zone.end);
        }
        let mut marks = vec![0];
        for word in &input.words {
            let is_mark = settings.punctuation_limit && word.chars().all(|c| CLAUSE_MARKS.contains(c));
            marks.push(marks[marks.len() - 1] + u16::from(is_mark));
        }
        Self { window: settings.swap_window.min(words), walls: &input.walls, reach, marks }
    }

    pub fn reach(&self, start: usize) -> usize {
        self.reach[start]
    }

    /// Whether `span`'s translation is sure to start the sentence's.
    pub fn is_anchored(&self, span: Span) -> bool {
        span.start == 0 && span.len() >= self.window
    }

    /// Whether `span` may be made of two smaller ones. A zone stays in one piece because no span crosses it.
    pub fn may_join(&self, span: Span) -> bool {
        let crosses = |&zone: &Span| zone.overlaps(span) && !zone.contains(span) && !span.contains(zone);
        usize::from(span.end) <= self.reach[usize::from(span.start)] && !self.walls.zones.iter().any(crosses)
    }

    /// Whether the words of `span` from `middle` on may come before the others.
    #[inline]
    pub fn may_invert(&self, span: Span, middle: usize) -> bool {
        let breaks = |&wall: &u16| {
            let (scope, middle) = (self.walls.scope(wall), middle as u16);
            span.start.max(scope.start) < middle.min(wall) && middle.max(wall) < span.end.min(scope.end)
        };
        span.len() <= self.window
            && self.marks[usize::from(span.start)] == self.marks[usize::from(span.end)]
            && !self.walls.positions.iter().any(breaks)
    }
}
