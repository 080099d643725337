//! A derivation of rules read out: its words, phrases and links.

use std::ops::Range;

use super::Workspace;
use super::pieces::partner;
use crate::align::Link;
use crate::error::Result;
use crate::features::hooks::Pair;
use crate::reorder::Span;
use crate::search::boundaries::Bracket;
use crate::search::candidates::OptionId;
use crate::search::forest::{Derivation, NONE};
use crate::search::output::{Output, Reading, Segment};
use crate::search::sentence::Sentence;
use crate::table::{is_gap, runs};
use crate::text::WordId;

/// One use of a rule.
struct Applied<'a> {
    span: Span,
    target: &'a [WordId],
    unknown: bool,
    /// Between words: a position in the sentence, and one in `target`.
    links: Vec<(usize, usize)>,
    /// Its runs of source words, each with the run of the target that it goes with.
    sources: Vec<(Range<usize>, usize)>,
    /// The rules in its gaps, in target order.
    children: Vec<usize>,
    /// The number of words in its whole translation.
    length: usize,
}

pub(in crate::search) fn read(sentence: &Sentence, workspace: &Workspace, derivation: &Derivation) -> Result<Output> {
    let (mut reading, spans) = (Reading::new(sentence, derivation), workspace.spans());
    // An edge's span is that of the node that its parent took it for.
    let (mut open, mut placed) = (vec![spans[spans.len() - 1]], Vec::new());
    for edge in derivation.iter().rev() {
        placed.extend(open.pop().map(|span| (edge, span)));
        open.extend(edge.tails().map(|tail| spans[tail as usize]));
    }
    let (mut rules, mut options, mut pieces) = (Vec::<Applied>::new(), Vec::<OptionId>::new(), Vec::new());
    for &(edge, span) in placed.iter().rev().filter(|(edge, _)| edge.option != NONE) {
        let children = pieces.split_off(pieces.len() - edge.tails().count());
        pieces.push(rules.len());
        options.push(edge.option);
        rules.push(Applied::new(
            sentence.candidates.pair(edge.option),
            reading.links(edge.option),
            span,
            children,
            &rules,
        ));
    }
    sentence.scoring.hooks.glue.iter().for_each(|score| score(pieces.len(), &mut reading.values));

    // Each rule that has begun, with its next run.
    let mut open: Vec<_> = pieces.iter().rev().map(|&piece| (piece, 0)).collect();
    while let Some((index, run)) = open.pop() {
        rules[index].write(run, &mut reading.output);
        reading.written.push((options[index], run));
        open.extend(rules[index].children.get(run).into_iter().flat_map(|&child| [(index, run + 1), (child, 0)]));
    }
    reading.charge_order();
    let glued = pieces.iter().skip(1).map(|&piece| Bracket::join(Span { start: 0, ..rules[piece].span }));
    reading.charge_boundaries(&Vec::from_iter(rules.iter().map(|rule| Bracket::phrase(rule.span)).chain(glued)));
    reading.finish()
}

impl<'a> Applied<'a> {
    fn new(
        pair: Pair<'a>,
        links: impl Iterator<Item = Link>,
        span: Span,
        children: Vec<usize>,
        earlier: &[Self],
    ) -> Self {
        let (target, unknown) = (pair.entry.target, pair.is_unknown());
        let gaps = || children.iter().map(|&child| &earlier[child]);
        let gap_at = |position: u16| gaps().map(|gap| gap.span).find(|gap| gap.start <= position && position < gap.end);
        let symbols = Vec::from_iter((span.start..span.end).filter(|&at| gap_at(at).is_none_or(|gap| gap.start == at)));
        let words = Vec::from_iter(symbols.iter().copied().filter(|&position| gap_at(position).is_none()));

        let links = links.filter(|link| target.get(link.target as usize).is_some_and(|&word| !is_gap(word)));
        let links =
            links.filter_map(|link| Some((usize::from(*symbols.get(link.source as usize)?), link.target as usize)));
        let links = Vec::from_iter(links);

        let sources = Span::runs(&words).map(|run| (run.range(), partner(target, &links, &run.range()))).collect();
        let length = target.len() - children.len() + gaps().map(|gap| gap.length).sum::<usize>();
        Self { span, target, unknown, links, sources, children, length }
    }

    /// Appends one run of the target.
    fn write(&self, run: usize, output: &mut Output) {
        let (written, words) = (output.words.len(), runs(self.target).nth(run).unwrap_or_default());
        if run == 0 {
            output.rules.push((self.span.range(), written..written + self.length));
        }
        output.words.extend(words);
        let first: usize = runs(self.target).take(run).map(|words| words.len() + 1).sum();
        let links = self.links.iter().filter(|link| (first..first + words.len()).contains(&link.1));
        output
            .links
            .extend(links.map(|link| Link { source: link.0 as u32, target: (written + link.1 - first) as u32 }));
        let mut sources = self.sources.iter().filter(|source| source.1 == run).map(|source| source.0.clone());
        let nothing = usize::from(self.span.start)..self.span.start.into();
        if let Some(source) = sources.next().or((!words.is_empty()).then_some(nothing)) {
            let target = written..output.words.len();
            output.segments.push(Segment { source, other_runs: sources.collect(), target, unknown: self.unknown });
        }
    }
}
