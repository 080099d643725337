//! The source phrases of one sentence, each with its translation options.

use super::{Candidates, List, OptionId, Prefix};
use crate::reorder::Span;
use crate::text::{Rows, WordId};

pub(crate) type PhraseId = u32;

pub(crate) struct Phrase {
    /// Its words; or for a walk through a graph, the stacks or the nodes that it goes between.
    pub span: Span,
    pub list: List,
    /// The sum of the scores of a walk's edges.
    pub arcs: f32,
}

/// One option as a part of a required ending: a copy of its phrase that has no other.
pub(crate) struct EndingPart {
    pub original: PhraseId,
    pub copy: PhraseId,
    pub words: Vec<u16>,
    /// How much of the ending is written before it, and after it.
    pub from: u32,
    pub to: u32,
}

#[derive(Default)]
pub(crate) struct Phrases {
    /// By start and then end. Each has at least one option.
    pub all: Vec<Phrase>,
    /// For each position, the first phrase that starts there or later.
    starts: Vec<PhraseId>,
    /// If the phrases are walks through a graph, each one's words.
    walks: Rows<u16>,
    /// And each one's last edge, by index.
    pub last_edges: Vec<usize>,
    pub prefix: Option<Prefix>,
    /// Every way to write some of a required ending, by `from` and then by `original`. The copies are numbered in
    /// this order.
    pub ending_parts: Vec<EndingPart>,
}

impl Phrases {
    /// The phrases that start at `position`, shortest first.
    #[inline]
    pub fn starting_at(&self, position: usize) -> impl Iterator<Item = (PhraseId, &Phrase)> {
        let (first, end) = (self.starts[position], self.starts[position + 1]);
        (first..).zip(&self.all[first as usize..end as usize])
    }

    #[inline]
    pub fn walk(&self, phrase: PhraseId) -> &[u16] {
        &self.walks[phrase as usize]
    }

    /// A phrase's words, in the order in which the table has them.
    pub fn words(&self, phrase: PhraseId) -> Vec<u16> {
        let span = self.all[phrase as usize].span;
        if self.walks.len() == 0 { (span.start..span.end).collect() } else { self.walk(phrase).to_vec() }
    }

    /// The same as runs of the sentence.
    #[inline(always)]
    pub fn runs(&self, phrase: PhraseId) -> impl Iterator<Item = Span> + Clone {
        let is_walk = self.walks.len() > 0;
        let walk = if is_walk { self.walk(phrase) } else { &[] };
        (!is_walk).then(|| self.all[phrase as usize].span).into_iter().chain(Span::runs(walk))
    }

    /// The smallest span that holds a phrase's words.
    #[inline]
    pub fn hull(&self, phrase: PhraseId) -> Span {
        if self.walks.len() == 0 { self.all[phrase as usize].span } else { Span::hull(self.walk(phrase)) }
    }

    /// The words that the translation must end with.
    pub fn ending(&self) -> Option<&[WordId]> {
        self.prefix.as_ref().filter(|prefix| prefix.is_ending).map(|prefix| &*prefix.words)
    }

    /// Adds a phrase like `original` that has one option, and that no space lists.
    fn add_copy(&mut self, candidates: &Candidates, original: PhraseId, option: OptionId) -> PhraseId {
        if self.walks.len() > 0 {
            self.walks.push(self.words(original));
        }
        self.all
            .push(Phrase { list: List::new(option..option + 1, &candidates.scores), ..self.all[original as usize] });
        self.all.len() as PhraseId - 1
    }

    /// The phrases added from now on start at the next position or node.
    pub fn next_start(&mut self) {
        self.starts.push(self.all.len() as PhraseId);
    }

    pub fn add_walk(&mut self, phrase: Phrase, words: &[u16], last_edge: usize) {
        self.all.push(phrase);
        self.last_edges.push(last_edge);
        self.walks.push(words.iter().copied());
    }

    pub fn start_sentence(&mut self, prefix: Option<Prefix>) {
        self.all.clear();
        self.starts.clear();
        self.walks.clear();
        self.last_edges.clear();
        self.ending_parts.clear();
        self.prefix = prefix;
    }

    /// Finds the parts of the required ending, if there is one.
    pub fn prepare_ending(&mut self, candidates: &Candidates) {
        let Some(ending) = self.ending().map(<[_]>::to_vec) else { return };
        let originals = self.all.len() as PhraseId;
        for from in 0..=ending.len() {
            for original in 0..originals {
                for option in self.all[original as usize].list.options.clone() {
                    let words = candidates.words(option);
                    let fits = |&to: &usize| match from {
                        0 => to > 0 && words.ends_with(&ending[..to]),
                        _ => words == &ending[from..to],
                    };
                    for to in (from..=ending.len().min(from + words.len())).filter(fits) {
                        let (copy, words) = (self.add_copy(candidates, original, option), self.words(original));
                        self.ending_parts.push(EndingPart { original, copy, words, from: from as u32, to: to as u32 });
                    }
                }
            }
        }
    }
}
