//! A reordering constraint on its own, without a model.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use super::boundaries::{Boundaries, Bracketing};
use super::lattice::Graph;
use super::pairwise::REACH;
use super::patterns::{Matches, Outcome, Patterns, Placed, Progress};
use super::{Automaton, Lattice, Licences, MAX_WORDS, Span, Stacks, Transition};
use crate::error::{Error, Result};
use crate::learn::tags::check_count;
use crate::options::Options;
use crate::options::boundaries::ZONE_JUMP;
use crate::options::search::{REORDERING, Reordering};

/// A point in the translation of one sentence under a reordering constraint. Equal cursors allow the same futures.
///
/// ```
/// let mut cursor = chiasm::reorder::Cursor::new(4, &chiasm::Options::new())?;
/// cursor.advance(1..2)?;
/// cursor.advance(3..4)?;
/// assert!(cursor.allows(2..3) && !cursor.allows(0..1)); // No ITG tree gives 2 4 1 3.
/// # Ok::<(), chiasm::Error>(())
/// ```
#[derive(Debug)]
pub struct Cursor {
    words: usize,
    automaton: Automaton,
    zone_jump: usize,
    given: Option<Arc<Given>>,
    place: Place,
    has_violated: bool,
}

/// What a sentence has beyond its length.
#[derive(Clone, Debug, Default)]
struct Given {
    /// If there is one, it stands in for the automaton.
    graph: Option<Graph>,
    boundaries: Option<Boundaries>,
    matches: Matches,
    licences: Option<Licences>,
    /// For each word, the log odds that it swaps with each of those after it.
    swaps: Vec<[f32; REACH]>,
}

/// All that changes as a cursor moves.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Place {
    stacks: Stacks,
    /// The nodes that the order so far may have reached, sorted.
    nodes: Vec<u32>,
    bracketing: Bracketing,
    progress: Progress,
}

impl Cursor {
    /// The start of a sentence of `words` words, under the options `reordering`, `distortion-limit`, `window`,
    /// `jumps` and `zone-jump`.
    pub fn new(words: usize, options: &Options) -> Result<Self> {
        check_length(words)?;
        if options.get(REORDERING) == Reordering::Patterns {
            return Err(Error::invalid("patterns need a sentence's tags", "make the cursor from its pattern graph"));
        }
        let automaton = Automaton::new(options);
        let place = Place { stacks: automaton.start(words, false), ..Place::default() };
        let mut cursor =
            Self { words, automaton, zone_jump: options.get(ZONE_JUMP), given: None, place, has_violated: false };
        cursor.make_room();
        Ok(cursor)
    }

    /// The start of a sentence whose orders are the paths of a pattern graph.
    pub fn of_graph(graph: &Lattice) -> Result<Self> {
        let (words, graph) = (graph.words.len(), &graph.graph);
        // Each node must be reached with one set of words, and the last with all.
        let mut read = vec![None; graph.last() as usize + 1];
        read[0] = Some(vec![false; words.min(MAX_WORDS)]);
        let is_order = graph.edges().iter().all(|edge| {
            let mut words = read[edge.from as usize].clone().unwrap_or_default();
            words.get_mut(edge.position as usize).is_some_and(|word| !std::mem::replace(word, true))
                && *read[edge.to as usize].get_or_insert_with(|| words.clone()) == words
        });
        if !is_order || read.pop().flatten().is_none_or(|words| words.contains(&false)) {
            return Err(Error::invalid("the lattice's paths are not orders of one sentence", "give a pattern graph"));
        }
        let mut cursor = Self::new(words, Options::new().set(REORDERING.name(), Reordering::Distortion)?)?;
        cursor.place.nodes.push(0);
        cursor.give("a graph", |given| given.graph = Some(graph.clone()))?;
        Ok(cursor)
    }

    /// Makes [`violations`](Self::violations) count by these boundaries, whose zones also license jumps under the
    /// option `zone-jump`. The cursor must be at its start.
    pub fn set_boundaries(&mut self, boundaries: &Boundaries) -> Result<()> {
        boundaries.check_length(self.words)?;
        self.give("boundaries", |given| given.boundaries = Some(boundaries.clone()))
    }

    /// Makes [`pattern_scores`](Self::pattern_scores) count the matches of `patterns` in `tags`, which are one for
    /// each word. A match also licenses its own jumps past the distortion limit. The cursor must be at its start.
    pub fn set_patterns(&mut self, patterns: &Patterns, tags: &[impl AsRef<str>]) -> Result<()> {
        check_count(tags.len(), self.words)?;
        let tags = Vec::from_iter(tags.iter().map(|tag| patterns.spell(tag.as_ref())));
        self.give("patterns", |given| given.matches = Matches::new(patterns, &tags))
    }

    /// `swaps` has for each word the log odds that it swaps with each of those after it.
    pub(crate) fn set_swaps(&mut self, swaps: Vec<[f32; REACH]>) -> Result<()> {
        if swaps.len() != self.words {
            let problem = format!("the sentence has {} words, and the cursor {}", swaps.len(), self.words);
            return Err(Error::invalid(problem, "make the cursor for the sentence's number of tokens"));
        }
        self.give("the pairwise order", |given| given.swaps = swaps)
    }

    fn give(&mut self, what: &str, change: impl FnOnce(&mut Given)) -> Result<()> {
        if self.place.stacks.end > 0 {
            return Err(Error::invalid("the cursor has moved", format!("give {what} before the first step")));
        }
        let given = Arc::make_mut(self.given.get_or_insert_default());
        change(given);
        let is_zone = |span: Span| given.boundaries.as_ref().is_some_and(|it| !it.violates(span.range()));
        given.licences = Licences::new(self.automaton, self.words, given.matches.all(), (self.zone_jump, is_zone));
        self.make_room();
        Ok(())
    }

    /// After this no step allocates.
    fn make_room(&mut self) {
        self.place.stacks.reserve(self.words);
        if let Some(given) = &self.given {
            self.place.nodes.reserve(given.graph.as_ref().map_or(0, |graph| 2 * graph.edges().len()));
            self.place.bracketing.reserve(if given.boundaries.is_some() { self.words } else { 0 });
            self.place.progress.reserve(given.matches.all().len());
        }
    }

    /// Visits, in source order, the longest legal span for each word that a phrase may start at. Every shorter span
    /// from that word is legal too.
    #[inline]
    pub fn each_longest(&self, mut visit: impl FnMut(Range<usize>)) {
        let (given, Place { stacks, nodes, .. }) = (self.given.as_deref(), &self.place);
        let Some(graph) = given.and_then(|given| given.graph.as_ref()) else {
            let licences = given.and_then(|given| given.licences.as_ref());
            return Licences::runs(licences, self.automaton, stacks, |_, longest| visit(longest.range()));
        };
        let starts = || nodes.iter().flat_map(|&node| graph.leaving(node)).map(|edge| edge.position);
        let mut next = starts().min();
        while let Some(start) = next {
            let reach = nodes.iter().map(|&node| graph.run_end(node, start)).max().unwrap_or(start);
            visit(start as usize..reach as usize);
            next = starts().filter(|&later| later > start).min();
        }
    }

    /// The spans that may be translated next, by start and then end.
    pub fn spans(&self) -> Vec<Range<usize>> {
        let mut spans = Vec::new();
        self.each_longest(|longest| spans.extend(longest.clone().map(|last| longest.start..last + 1)));
        spans
    }

    /// Whether `span` may be translated next.
    #[inline]
    pub fn allows(&self, span: Range<usize>) -> bool {
        let mut allowed = false;
        if self.given.as_ref().is_none_or(|given| given.graph.is_none() && given.licences.is_none()) {
            return self.automaton.allows(&self.place.stacks, span.clone()) & !span.is_empty();
        }
        self.each_longest(|longest| allowed |= span.start == longest.start && span.end <= longest.end);
        allowed && !span.is_empty()
    }

    /// What the sentence has been given, and `span`, if that may come next.
    fn next(&self, span: Range<usize>) -> Option<(&Given, Span)> {
        self.given
            .as_deref()
            .filter(|_| self.allows(span.clone()))
            .map(|given| (given, Span::new(span.start, span.end)))
    }

    /// What translating `span` next adds to the count of spans that violate the boundaries. It can be negative, when
    /// an inverted run grows to a better start. It is 0 for a span that is not allowed.
    pub fn violations(&self, span: Range<usize>) -> i32 {
        let Some((Given { boundaries: Some(boundaries), .. }, span)) = self.next(span) else { return 0 };
        let count = |span: Span| boundaries.violates(span.range()).into();
        self.place.bracketing.gain(span, count(span), count) as i32
    }

    /// Whether the order so far has a violation that no later step can take back, so that hard boundaries forbid it.
    /// Equal cursors may differ in this.
    pub fn has_violated(&self) -> bool {
        self.has_violated
    }

    /// What translating `span` next adds to the sums of the probabilities of the matches that are taken, kept and
    /// broken. A match that breaks is taken back from the first two. All are 0 for a span that is not allowed.
    pub fn pattern_scores(&self, span: Range<usize>) -> [f32; 3] {
        let Some((Given { matches, .. }, span)) = self.next(span) else { return [0.0; 3] };
        std::array::from_fn(|value| {
            let score =
                |it: &Placed, outcome: Outcome| if outcome.value() == Some(value) { it.probability } else { 0.0 };
            matches.fresh_gain(span, score) + matches.further_gain(&self.place.progress, span, score)
        })
    }

    /// The log odds that translating `span` next loses, by going before untranslated words that likelier come first.
    /// It is 0 for a span that is not allowed.
    pub fn pairwise_cost(&self, span: Range<usize>) -> f32 {
        let Some((Given { swaps, .. }, _)) = self.next(span.clone()).filter(|it| !it.0.swaps.is_empty()) else {
            return 0.0;
        };
        let near =
            |gap: Span| gap.range().start.max(span.start.saturating_sub(REACH))..gap.range().end.min(span.end + REACH);
        let others = self.place.stacks.gaps().flat_map(near).filter(|other| !span.contains(other));
        let against = |word: usize, other: usize| {
            let odds = swaps[word.min(other)].get(word.abs_diff(other) - 1).copied().unwrap_or(0.0);
            (if word < other { odds } else { -odds }).max(0.0)
        };
        others.flat_map(|other| span.clone().map(move |word| against(word, other))).fold(0.0, |sum, cost| sum + cost)
    }

    /// Translates `span`, or fails and stays put if that is not allowed.
    #[inline]
    pub fn advance(&mut self, span: Range<usize>) -> Result<()> {
        self.step(span, |_, _| {})
    }

    /// Like [`advance`](Self::advance), and returns each transition with the stacks after it.
    pub fn trace(&mut self, span: Range<usize>) -> Result<Vec<Configuration>> {
        let ranges = |stack: &[Span]| stack.iter().map(|span| span.range()).collect();
        let mut steps = Vec::new();
        self.step(span, |transition, state| {
            let (blocks, left, right) = (ranges(&state.blocks), ranges(&state.left), ranges(&state.right));
            steps.push(Configuration { transition, blocks, left, right });
        })?;
        Ok(steps)
    }

    /// Whether every word is translated.
    pub fn is_finished(&self) -> bool {
        self.place.stacks.first_gap().is_none()
    }

    #[inline]
    fn step(&mut self, span: Range<usize>, observe: impl FnMut(Transition, &Stacks)) -> Result<()> {
        if !self.allows(span.clone()) {
            return Err(Error::invalid(format!("words {span:?} may not come next"), "choose one of the legal spans"));
        }
        let span = Span::new(span.start, span.end);
        let Place { stacks, nodes, bracketing, progress } = &mut self.place;
        if let Some(Given { graph, boundaries, matches, .. }) = self.given.as_deref() {
            graph.iter().for_each(|graph| follow(graph, nodes, span));
            if let Some(boundaries) = boundaries {
                self.has_violated |= boundaries.violates(span.range());
                bracketing.push(span, |join| self.has_violated |= boundaries.violates(join.range()));
            }
            matches.advance(progress, span, |_, _| {});
        }
        self.automaton.advance(stacks, span, observe);
        Ok(())
    }

    fn is_on_sentence_of(&self, other: &Self) -> bool {
        (self.words, self.automaton) == (other.words, other.automaton)
            && self.given.as_ref().map(Arc::as_ptr) == other.given.as_ref().map(Arc::as_ptr)
    }
}

/// Moves `nodes` along the words of `span`.
fn follow(graph: &Graph, nodes: &mut Vec<u32>, span: Span) {
    for word in span.start..span.end {
        let before = nodes.len();
        for index in 0..before {
            let edges = graph.leaving(nodes[index]).iter().filter(|edge| edge.position == u32::from(word));
            nodes.extend(edges.map(|edge| edge.to));
        }
        nodes.drain(..before);
        nodes.sort_unstable();
        nodes.dedup();
    }
}

/// Copying into a cursor of the same sentence allocates nothing.
impl Clone for Cursor {
    fn clone(&self) -> Self {
        let mut copy = Self { given: self.given.clone(), place: self.place.clone(), ..*self };
        copy.make_room();
        copy
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        if !self.is_on_sentence_of(other) {
            return *self = other.clone();
        }
        (self.zone_jump, self.has_violated) = (other.zone_jump, other.has_violated);
        self.place.stacks.copy_from(&other.place.stacks);
        if self.given.is_some() {
            self.place.nodes.clone_from(&other.place.nodes);
            self.place.bracketing.copy_from(&other.place.bracketing);
            self.place.progress.clone_from(&other.place.progress);
        }
    }
}

impl PartialEq for Cursor {
    fn eq(&self, other: &Self) -> bool {
        self.is_on_sentence_of(other) && self.place == other.place
    }
}

impl Eq for Cursor {}

impl Hash for Cursor {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.place.hash(hasher);
    }
}

/// The three stacks of the shift-reduce algorithm after a transition, each from bottom to top.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The transition that led here.
    pub transition: Transition,
    /// Under `itg`, the translated blocks; the first starts as `0..0`, the paper's virtual start word.
    pub blocks: Vec<Range<usize>>,
    /// The untranslated runs left of the top block.
    pub left: Vec<Range<usize>>,
    /// The untranslated runs right of the top block.
    pub right: Vec<Range<usize>>,
}

pub(crate) fn check_length(words: usize) -> Result<()> {
    if words > MAX_WORDS {
        let problem = format!("the sentence has more than {MAX_WORDS} words");
        return Err(Error::limit(problem, "split it into shorter sentences"));
    }
    Ok(())
}
