//! The sources with gaps that match from one word on, by CYK+ without stored dotted rules (Sennrich 2014).
//!
//! Starts are taken from right to left, so every gap but a source's leading one has a finished cell.

use crate::reorder::Span;
use crate::search::chart::table::Table;
use crate::search::input::Input;
use crate::table::{MAX_GAPS, Node, PhraseSource};
use crate::text::WordId;

/// A source, or the start of one, laid over the sentence.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub node: Node,
    span: Span,
    gaps: [Span; MAX_GAPS],
    count: u8,
}

impl Match {
    /// In source order.
    pub fn gaps(&self) -> &[Span] {
        &self.gaps[..self.count.into()]
    }

    /// Whether each zone that it holds lies in one gap or in one run of words, and so stays in one piece.
    pub fn keeps(&self, zones: &[Span]) -> bool {
        let is_split = |&zone: &Span| self.gaps().iter().any(|gap| gap.overlaps(zone) && !gap.contains(zone));
        !zones.iter().filter(|zone| !zone.contains(self.span)).any(is_split)
    }
}

#[derive(Default)]
pub(super) struct Matches {
    /// The words that a rule with gaps may hold.
    words: Vec<Option<WordId>>,
    /// The current start, and the furthest end.
    bounds: Span,
    /// The matches by their length less one.
    found: Vec<Vec<Match>>,
    open: Vec<Match>,
}

impl Matches {
    pub fn start_sentence(&mut self, input: &Input, id: impl Fn(&str) -> Option<WordId>) {
        self.words.clear();
        self.words.extend(input.words.iter().map(|word| id(word)));
        for forced in input.proposals.iter().filter(|proposal| proposal.forced) {
            self.words[forced.span.range()].fill(None);
        }
    }

    /// Finds the matches within `bounds` that start with its first word.
    pub fn start(&mut self, bounds: Span, rules: &dyn PhraseSource, table: &Table<()>) {
        self.bounds = bounds;
        self.found.resize_with(bounds.len().max(self.found.len()), Vec::new);
        self.found.iter_mut().for_each(Vec::clear);
        let span = Span { start: bounds.start, end: bounds.start + 1 };
        let node = self.words[usize::from(bounds.start)].and_then(|word| rules.child(rules.root(), word));
        self.open.extend(node.map(|node| Match { node, span, gaps: Default::default(), count: 0 }));
        self.extend(rules, table);
    }

    /// Finds those that start with a gap over `span`, whose cell has just been finished.
    pub fn after_gap(&mut self, span: Span, rules: &dyn PhraseSource, table: &Table<()>) {
        if span.end < self.bounds.end {
            let node = rules.gap_child(rules.root());
            self.open.extend(node.map(|node| Match { node, span, gaps: [span; MAX_GAPS], count: 1 }));
            self.extend(rules, table);
        }
    }

    /// The matches over `span`, which starts at the current start.
    pub fn over(&self, span: Span) -> &[Match] {
        self.found.get(span.len() - 1).map_or(&[], Vec::as_slice)
    }

    fn extend(&mut self, rules: &dyn PhraseSource, table: &Table<()>) {
        while let Some(from) = self.open.pop() {
            let next = from.span.end;
            if next >= self.bounds.end {
                continue;
            }
            if let Some(node) = self.words[usize::from(next)].and_then(|word| rules.child(from.node, word)) {
                let longer = Match { node, span: Span { end: next + 1, ..from.span }, ..from };
                self.add(longer, from.count > 0 && rules.has_entries(node));
            }
            let Some(node) = rules.gap_child(from.node).filter(|_| usize::from(from.count) < MAX_GAPS) else {
                continue;
            };
            let has_rules = rules.has_entries(node);
            for gap in (next + 1..=self.bounds.end).map(|end| Span { start: next, end }) {
                if !table.span(gap.range()).is_empty() {
                    let mut longer =
                        Match { node, span: Span { end: gap.end, ..from.span }, count: from.count + 1, ..from };
                    longer.gaps[usize::from(from.count)] = gap;
                    self.add(longer, has_rules);
                }
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, found: Match, has_rules: bool) {
        if has_rules {
            self.found[found.span.len() - 1].push(found);
        }
        self.open.push(found);
    }
}
