//! Translation options, scored.
//!
//! The options of a source phrase are kept from one sentence to the next, since common phrases recur. They depend
//! on the model and the weights alone, so keeping them never changes a result.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use xxhash_rust::xxh3::xxh3_64;
use zerocopy::IntoBytes;

use super::sieve::Sieve;
use super::table_limit::TableLimit;
use super::target_words::TargetWords;
use super::{Alone, List, OptionId, Scores};
use crate::features::hooks::{OrientationCell, Origin, Pair, Proposal, TableHook, Values};
use crate::features::{Scoring, WordOrigin};
use crate::lm::{self, State};
use crate::options::Limit;
use crate::reorder::Direction;
use crate::search::input::Input;
use crate::table::{Entries, Entry, Node, PhraseTable};
use crate::text::WordId;

/// Options are forgotten between sentences once there are this many, which keeps memory flat.
const KEPT: usize = 1 << 17;

/// An option before it is scored.
pub(crate) struct Draft {
    origin: Origin,
    /// Its place among the translations of the open source phrase, if the table has it.
    entry: Option<u32>,
    /// Of a draft without an entry.
    words: Vec<WordId>,
    /// The scores and links of an entry that is made up for a recalled pair.
    made_up: Option<(Vec<f32>, Vec<[u8; 2]>)>,
}

impl Draft {
    pub(super) fn of_own_entry(words: Vec<WordId>, scores: Vec<f32>, links: Vec<[u8; 2]>) -> Self {
        Self { origin: Origin::Table { path: 0 }, entry: None, words, made_up: Some((scores, links)) }
    }

    fn of_table(path: u32, index: u32) -> Self {
        Self { origin: Origin::Table { path }, entry: Some(index), words: Vec::new(), made_up: None }
    }
}

/// What an option was made from, for recomputing its feature values.
#[derive(Clone)]
struct Provenance {
    origin: Origin,
    /// Its place in `pairs`.
    pair: u32,
    /// The same for an entry of its source phrase that the table has, which is its own if possible.
    sibling: u32,
    /// Its place in `in_place`.
    in_place: Range<u32>,
    /// The sentence's proposal that it is, or that offers it too.
    proposal: Option<u32>,
    is_made_up: bool,
}

/// An option as one n-gram model sees it.
#[derive(Clone, Copy)]
struct Piece {
    first: u32,
    len: u32,
    /// The state after the phrase alone.
    end: State,
}

pub(crate) struct Candidates {
    pub table: Arc<PhraseTable>,
    pub scoring: Arc<Scoring>,
    table_limit: Option<Limit>,
    pub target_words: TargetWords,
    /// The translations of the source phrase whose options are being made.
    open: Entries,
    by_source: HashMap<Node, List>,
    pub scores: Vec<Scores>,
    pub sieve: Sieve,
    provenances: Vec<Provenance>,
    pairs: Entries,
    /// The values that options have from their place in a sentence.
    in_place: Values,
    /// For each option, one for each n-gram model.
    pieces: Vec<Piece>,
    /// Tokens in an n-gram model's ids, each with its score when its phrase stands alone.
    tokens: Vec<(WordId, f32)>,
    values: Values,
}

impl Candidates {
    pub fn new(table: PhraseTable, scoring: Arc<Scoring>, table_limit: Option<Limit>) -> Self {
        let (open, by_source, scores, sieve, provenances, pairs, in_place, pieces, tokens, values) = Default::default();
        let (target_words, table) = (TargetWords::new(table.target_words.clone()), Arc::new(table));
        Self {
            table,
            scoring,
            table_limit,
            target_words,
            open,
            by_source,
            scores,
            sieve,
            provenances,
            pairs,
            in_place,
            pieces,
            tokens,
            values,
        }
    }

    pub fn start_sentence(&mut self) {
        self.target_words.start_sentence();
        self.in_place.clear();
        if self.scores.len() > KEPT {
            self.by_source.clear();
            self.scores.clear();
            self.sieve.clear();
            self.provenances.clear();
            self.pairs.clear();
            self.pieces.clear();
            self.tokens.clear();
        }
    }

    pub fn word(&self, word: WordId) -> &str {
        self.target_words.word(word)
    }

    pub fn words(&self, option: OptionId) -> &[WordId] {
        self.pair(option).entry.target
    }

    #[inline]
    pub fn pair(&self, option: OptionId) -> Pair<'_> {
        let provenance = &self.provenances[option as usize];
        Pair { origin: provenance.origin, entry: self.pairs.get(provenance.pair as usize) }
    }

    /// The proposal of `input` that an option is, or that offers it too.
    pub fn proposal<'a>(&self, option: OptionId, input: &'a Input) -> Option<&'a Proposal> {
        input.proposals.get(self.provenances[option as usize].proposal? as usize)
    }

    pub(super) fn set_proposal(&mut self, option: OptionId, index: u32) {
        self.provenances[option as usize].proposal = Some(index);
    }

    pub(super) fn is_made_up(&self, option: OptionId) -> bool {
        self.provenances[option as usize].is_made_up
    }

    pub fn origin(&self, option: OptionId, input: &Input) -> WordOrigin {
        let own = if self.pair(option).is_unknown() { WordOrigin::Copied } else { WordOrigin::Model };
        self.proposal(option, input).map_or(own, |proposal| proposal.origin)
    }

    pub fn values_in_place(&self, option: OptionId) -> &[(usize, f32)] {
        let Range { start, end } = self.provenances[option as usize].in_place;
        &self.in_place[start as usize..end as usize]
    }

    pub fn orientation_score(&self, option: OptionId, cell: &OrientationCell) -> f32 {
        let provenance = &self.provenances[option as usize];
        cell.score(&self.pairs.get(provenance.pair as usize), &self.pairs.get(provenance.sibling as usize))
    }

    /// An option as n-gram model `index` of `count` scores it.
    #[inline(always)]
    pub fn piece(&self, option: OptionId, index: usize, count: usize) -> Alone<'_> {
        let piece = self.pieces[option as usize * count + index];
        Alone { tokens: &self.tokens[piece.first as usize..][..piece.len as usize], end: piece.end }
    }

    /// The table's best options for a source phrase.
    pub fn of_table(&mut self, node: Node) -> List {
        if let Some(list) = self.by_source.get(&node) {
            return list.clone();
        }
        self.open(Some(node));
        let list = self.add(&self.within_limit(|_| false));
        self.by_source.insert(node, list.clone());
        list
    }

    /// The best `count` of those, for a feature to build on.
    pub fn best_as_proposals(&mut self, node: Node, count: usize) -> Vec<Proposal> {
        let mut options = Vec::from_iter(self.of_table(node).options);
        options.sort_by(|&a, &b| self.scores[b as usize].estimate.total_cmp(&self.scores[a as usize].estimate));
        let proposal = |&option: &OptionId| {
            let words = self.words(option).iter().map(|&word| self.word(word).to_owned()).collect();
            let mut proposal = Proposal { words, ..Proposal::default() };
            self.scoring.hooks.table_values(&self.pair(option), &mut proposal.values);
            proposal
        };
        options.iter().take(count).map(proposal).collect()
    }

    /// Turns to another source phrase, which is `node` if the table has it. Drafts are of the open one.
    pub fn open(&mut self, node: Option<Node>) {
        match node {
            Some(node) => self.table.phrases.read(node, &mut self.open),
            None => self.open.clear(),
        }
    }

    /// The table's translations that are within the table limit, or that `exempt` picks.
    pub fn within_limit(&self, exempt: impl Fn(&[WordId]) -> bool) -> Vec<Draft> {
        let limit = TableLimit { scoring: &self.scoring, words: &self.target_words, limit: self.table_limit };
        let mut drafts = Vec::new();
        for (path, tables) in (0..).zip(&self.scoring.hooks.paths) {
            let draft = |index| Draft::of_table(path, index);
            drafts.extend(limit.choose(&self.open, tables, &exempt).into_iter().map(draft));
        }
        drafts
    }

    /// The table's translation `words`, if a path has it at any rank.
    pub(super) fn beyond_limit(&self, words: &[WordId]) -> Option<Draft> {
        let (index, entry) = (0..).zip(self.open.iter()).find(|(_, entry)| entry.target == words)?;
        let has_it = |tables: &Vec<TableHook>| tables.iter().all(|table| !entry.scores[table.columns.start].is_nan());
        Some(Draft::of_table(self.scoring.hooks.paths.iter().position(has_it)? as u32, index))
    }

    /// A translation from elsewhere. If the table has it too, it takes its orientations and tokens from there.
    pub fn draft(&mut self, origin: Origin, words: &[String]) -> Draft {
        let words = Vec::from_iter(words.iter().map(|word| self.target_words.id(word)));
        let entry = self.open.iter().position(|entry| entry.target == words).map(|index| index as u32);
        Draft { origin, entry, words, made_up: None }
    }

    pub fn target<'a>(&'a self, draft: &'a Draft) -> &'a [WordId] {
        draft.entry.map_or(&draft.words, |index| self.open.get(index as usize).target)
    }

    pub fn add(&mut self, drafts: &[Draft]) -> List {
        let first = self.scores.len() as OptionId;
        drafts.iter().for_each(|draft| _ = self.add_one(draft));
        self.list_from(first)
    }

    /// Adds a copy of `option` for one place in this sentence, where it also has `values` and gains `gain` in all.
    pub fn add_copy(&mut self, option: OptionId, values: &[(usize, f32)], gain: f32) {
        let (option, models, first) = (option as usize, self.scoring.hooks.contexts.len(), self.in_place.len() as u32);
        self.in_place.extend(values);
        self.scores.push(Scores { estimate: self.scores[option].estimate + gain, ..self.scores[option] });
        self.provenances.push(Provenance { in_place: first..self.in_place.len() as u32, ..self.provenances[option] });
        self.pieces.extend_from_within(option * models..(option + 1) * models);
    }

    /// The options that have been added since there were `first`.
    pub fn list_from(&mut self, first: OptionId) -> List {
        let mut list = List::new(first..self.scores.len() as OptionId, &self.scores);
        list.in_sieve = (list.options.len() > 1).then(|| self.sieve.add(&self.scores[first as usize..]));
        list
    }

    pub(super) fn add_one(&mut self, draft: &Draft) -> OptionId {
        let Self { scoring, target_words, open, pairs, pieces, tokens, values, .. } = self;
        let (scores, links) = draft.made_up.as_ref().map_or((&[][..], &[][..]), |(scores, links)| (scores, links));
        let elsewhere = Entry { target: &draft.words, scores, links, units: &[] };
        let entry = draft.entry.map_or(elsewhere, |index| open.get(index as usize));
        let sibling = open.iter().next().filter(|_| draft.entry.is_none());
        let pair = pairs.len() as u32;
        [entry].into_iter().chain(sibling).for_each(|entry| pairs.push(entry));
        self.provenances.push(Provenance {
            origin: draft.origin,
            pair,
            sibling: pairs.len() as u32 - 1,
            in_place: 0..0,
            proposal: if let Origin::Proposal { index, .. } = draft.origin { Some(index) } else { None },
            is_made_up: draft.made_up.is_some(),
        });

        values.clear();
        scoring.pair_values(&Pair { origin: draft.origin, entry }, values);
        let mut scores = Scores { estimate: scoring.weigh(values), ..Scores::default() };
        for model in &scoring.hooks.contexts {
            let (weight, first) = (scoring.weights[model.value], tokens.len() as u32);
            let unknown_weight = model.unknown_value.map_or(0.0, |value| scoring.weights[value]);
            let (_, end) = model.alone(target_words.tokens(model, entry), |token, log_prob| {
                tokens.push((token, log_prob));
                scores.estimate += weight * log_prob + if token == lm::UNKNOWN { unknown_weight } else { 0.0 };
            });
            pieces.push(Piece { first, len: tokens.len() as u32 - first, end });
        }
        let sibling = sibling.unwrap_or(entry);
        for cell in &scoring.hooks.orientations {
            let side = if cell.direction == Direction::Backward { &mut scores.backward } else { &mut scores.forward };
            side.0[usize::from(cell.hierarchical)][cell.orientation as usize] +=
                scoring.weights[cell.value] * cell.score(&entry, &sibling);
        }
        scores.forward_hash = xxh3_64(scores.forward.0.as_bytes()) as u32;
        self.scores.push(scores);
        self.scores.len() as OptionId - 1
    }
}
