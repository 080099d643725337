//! Finding a sentence's phrases, and the options that its constraints leave to each.

use super::cache::Draft;
use super::{Candidates, List, Phrase, Phrases, Prefix};
use crate::features::hooks::{Origin, Proposal};
use crate::options::search::Unknown;
use crate::reorder::Span;
use crate::search::input::Input;
use crate::search::settings::Settings;
use crate::table::Node;
use crate::text::WordId;

pub(crate) struct Collector<'a> {
    pub(super) input: &'a Input,
    pub(super) settings: &'a Settings,
    candidates: &'a mut Candidates,
    pub(super) phrases: &'a mut Phrases,
    /// Each word's id in the table.
    ids: Vec<Option<WordId>>,
}

impl<'a> Collector<'a> {
    /// Empties `phrases` for a new sentence.
    pub fn new(
        input: &'a Input,
        settings: &'a Settings,
        candidates: &'a mut Candidates,
        phrases: &'a mut Phrases,
    ) -> Self {
        phrases.start_sentence(input.required.as_ref().map(|required| Prefix {
            words: required.words.iter().map(|word| candidates.target_words.id(word)).collect(),
            whole: required.whole,
            is_ending: settings.reversal.target && !required.whole && !required.words.is_empty(),
        }));
        let ids = input.words.iter().map(|word| candidates.table.source_words.id(word)).collect();
        Self { input, settings, candidates, phrases, ids }
    }

    /// Makes a phrase of each run of words that has options.
    pub fn spans(&mut self) {
        for start in 0..self.ids.len() {
            self.phrases.next_start();
            let proposed = self.input.proposals.iter().filter(|proposal| proposal.span.range().start == start);
            let proposed_end = proposed.map(|proposal| proposal.span.range().end).max().unwrap_or(0);
            let mut node = Some(self.root());
            for end in start + 1..=self.ids.len() {
                node = self.child(node, end - start, end - 1);
                if node.is_none() && end > proposed_end.max(start + 1) {
                    break;
                }
                let span = Span::new(start, end);
                let list = self.options(span, node);
                if !list.options.is_empty() {
                    self.phrases.all.push(Phrase { span, list, arcs: 0.0 });
                }
            }
        }
        self.phrases.next_start();
    }

    pub(super) fn root(&self) -> Node {
        self.candidates.table.phrases.root()
    }

    /// The source phrase of `length` words that is `parent`'s and then the word at `position`, if the table has it.
    pub(super) fn child(&self, parent: Option<Node>, length: usize, position: usize) -> Option<Node> {
        let table = &self.candidates.table;
        table.phrases.child(parent.filter(|_| length <= table.longest_phrase)?, self.ids[position]?)
    }

    /// The options for `span`, which is `node` if the table has it.
    pub(super) fn options(&mut self, span: Span, node: Option<Node>) -> List {
        let forced = Vec::from_iter(self.input.proposals.iter().filter(|it| it.forced && it.span.overlaps(span)));
        let fits = |proposal: &&Proposal| proposal.span == span || (proposal.lenient && span.contains(proposal.span));
        if !self.input.walls.admit(span) || !forced.iter().all(fits) {
            List::default()
        } else if forced.is_empty() {
            let list = self.free_options(span, node);
            let own = (0..).zip(&self.input.proposals).filter(|(_, it)| it.span == span);
            let mut recalled = own.filter_map(|(index, it)| Some((index, it, it.recalled.as_ref()?))).peekable();
            match recalled.peek() {
                Some(_) => self.candidates.with_recalled(list, node, recalled, self.settings.reversal),
                None => list,
            }
        } else {
            self.forced_options(span, node, &forced)
        }
    }

    /// The table's translations and the suggested ones; and for a word that the table lacks, its copy.
    fn free_options(&mut self, span: Span, node: Option<Node>) -> List {
        let cached = node.map(|node| self.candidates.of_table(node)).unwrap_or_default();
        let is_unknown = span.len() == 1 && cached.options.is_empty();
        let is_suggested = self.input.proposals.iter().any(|it| it.span == span && it.recalled.is_none());
        if !is_unknown && !is_suggested && self.phrases.prefix.is_none() {
            return cached;
        }
        self.candidates.open(node);
        let mut drafts = self.table_drafts();
        drafts.extend(self.proposed_drafts(span, false));
        if is_unknown {
            let word = &self.input.words[span.range()];
            let dropped = self.settings.unknown == Unknown::Drop && !word[0].bytes().any(|byte| byte.is_ascii_digit());
            drafts.push(self.candidates.draft(Origin::Unknown, if dropped { &[] } else { word }));
        }
        self.add(drafts)
    }

    /// The forced translations; and if all are lenient, those of the table that have their words.
    fn forced_options(&mut self, span: Span, node: Option<Node>, forced: &[&Proposal]) -> List {
        self.candidates.open(node);
        let mut drafts = if forced.iter().all(|proposal| proposal.lenient) { self.table_drafts() } else { Vec::new() };
        drafts.retain(|draft| {
            let target = Vec::from_iter(self.candidates.target(draft).iter().map(|&word| self.candidates.word(word)));
            let is_in = |it: &&Proposal| target.windows(it.words.len().max(1)).any(|words| it.words == words);
            forced.iter().all(|one| forced.iter().filter(|other| other.span == one.span).any(is_in))
        });
        drafts.extend(self.proposed_drafts(span, true));
        self.add(drafts)
    }

    /// The table limit must not hide a translation that the caller requires.
    fn table_drafts(&self) -> Vec<Draft> {
        self.candidates.within_limit(|words| self.phrases.prefix.as_ref().is_some_and(|prefix| prefix.can_use(words)))
    }

    fn proposed_drafts(&mut self, span: Span, forced: bool) -> Vec<Draft> {
        let is_own = |it: &Proposal| it.span == span && it.forced == forced && it.recalled.is_none();
        let proposals = (0..).zip(&self.input.proposals).filter(|(_, it)| is_own(it));
        let draft = |(index, proposal): (u32, &Proposal)| {
            self.candidates.draft(Origin::Proposal { log_prob: proposal.log_prob, index }, &proposal.words)
        };
        proposals.map(draft).collect()
    }

    fn add(&mut self, mut drafts: Vec<Draft>) -> List {
        if let Some(target) = self.phrases.prefix.as_ref().filter(|prefix| prefix.whole) {
            drafts.retain(|draft| target.can_use(self.candidates.target(draft)));
        }
        self.candidates.add(&drafts)
    }
}
