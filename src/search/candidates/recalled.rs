//! The options that a sentence's matches offer, and the values of the feature `Memory0` for all of its options.

use std::ops::Range;

use hashbrown::HashMap;

use super::cache::Draft;
use super::{Candidates, List, OptionId, PhraseId, Phrases};
use crate::align::Reversal;
use crate::features::hooks::{Origin, Proposal, Values};
use crate::features::memory::Value;
use crate::lm::{State, UNKNOWN};
use crate::memory::Recalled;
use crate::reorder::{Orientation, Span};
use crate::search::input::{Input, Recall};
use crate::table::{Entry, Node};
use crate::text::WordId;

/// What a table would say of a pair that it had seen once: its log probabilities in each direction, of following its
/// neighbour in order, and of lying in any other way.
const SEEN_ONCE: f32 = -2.0;
const IN_ORDER: f32 = -0.5;
const OUT_OF_ORDER: f32 = -1.8;
/// The log probability of a common word, and the least that is told from a lower one.
const COMMON: f32 = -6.0;
const RAREST: f32 = -12.0;
/// A new word with less log affinity than this is a term, and no mere form or compound of a known translation.
const UNRELATED: f32 = -3.5;
/// What a correction's words count for, besides its similarity.
const DISTANT: f32 = 0.2;
/// The most that the corrections have of the mixture, and the words that give them half of that.
const MIXED: f32 = 0.3;
const HALF_MIXED: f32 = 100.0;

impl Candidates {
    /// `list` with the `recalled` proposals for its source phrase, which is `node` if the table has it. A proposal that
    /// the table has too keeps the table's scores.
    pub(super) fn with_recalled<'a>(
        &mut self,
        list: List,
        node: Option<Node>,
        recalled: impl Iterator<Item = (u32, &'a Proposal, &'a Recalled)>,
        reversal: Reversal,
    ) -> List {
        let (first, mut is_open) = (self.scores.len() as OptionId, false);
        list.options.clone().for_each(|option| self.add_copy(option, &[], 0.0));
        let copies = first..self.scores.len() as OptionId;
        for (index, proposal, recalled) in recalled {
            let words = Vec::from_iter(proposal.words.iter().map(|word| self.target_words.id(word)));
            let is_same = |&option: &OptionId| {
                matches!(self.pair(option).origin, Origin::Table { .. }) && self.words(option) == words
            };
            let option = copies.clone().find(is_same).unwrap_or_else(|| {
                if !std::mem::replace(&mut is_open, true) {
                    self.open(node);
                }
                let lengths = [proposal.span.len(), words.len()];
                let draft =
                    self.beyond_limit(&words).unwrap_or_else(|| self.made_up(words, lengths, recalled, reversal));
                self.add_one(&draft)
            });
            self.set_proposal(option, index);
        }
        self.list_from(first)
    }

    /// An entry such as the tables of the first path would have for a pair of these `lengths`.
    fn made_up(&self, words: Vec<WordId>, lengths: [usize; 2], recalled: &Recalled, reversal: Reversal) -> Draft {
        let (hooks, [inverse, direct]) = (&self.scoring.hooks, recalled.lexical);
        let mut scores = vec![0.0; hooks.columns];
        for table in &hooks.paths[0] {
            match &mut scores[table.columns.clone()] {
                own @ [_, _, _, _, ..] => own[..4].copy_from_slice(&[SEEN_ONCE, inverse, SEEN_ONCE, direct]),
                own => own.fill(inverse.midpoint(direct)),
            }
        }
        for cell in &hooks.orientations {
            scores[cell.column] = if cell.orientation == Orientation::Monotone { IN_ORDER } else { OUT_OF_ORDER };
        }
        let place = |side: usize, at: u8| if reversal.sides()[side] { lengths[side] as u8 - 1 - at } else { at };
        let links = recalled.links.iter().map(|&[source, target]| [place(0, source), place(1, target)]).collect();
        Draft::of_own_entry(words, scores, links)
    }
}

/// Works out the values for one sentence.
pub(super) struct RecallScorer {
    first_value: usize,
    /// The best estimate of each span without the memory, by whole phrases or several.
    best: HashMap<Span, f32>,
    unigrams: HashMap<WordId, f32>,
    /// How rare each of those words is to the model, from 0 for a common one to 1 for one that it has never seen.
    rarities: HashMap<WordId, f32>,
    /// What mixing does to the log probability of a word that no correction has.
    absent: f32,
    /// Each with the similarity of the closest correction that has it.
    bigrams: HashMap<[WordId; 2], f32>,
}

/// What a similarity is worth.
fn closeness(similarity: f32) -> f32 {
    similarity * similarity
}

impl RecallScorer {
    pub fn new(
        recall: &Recall,
        input: &Input,
        candidates: &mut Candidates,
        phrases: &Phrases,
        is_reversed: bool,
    ) -> Self {
        let (mut counts, mut bigrams, mut total) = (HashMap::<WordId, f32>::new(), HashMap::<_, f32>::new(), 0.0);
        for found in recall.matches.iter().filter(|found| found.count.is_none()) {
            let words = Vec::from_iter(found.example.words(1).map(|word| candidates.target_words.id(word)));
            let weight = DISTANT + found.similarity;
            words.iter().for_each(|&word| *counts.entry(word).or_default() += weight);
            total += weight * words.len() as f32;
            for two in words.windows(2) {
                let closest = bigrams.entry(if is_reversed { [two[1], two[0]] } else { [two[0], two[1]] }).or_default();
                *closest = closest.max(weight);
            }
        }
        // The corrections' share of the mixture grows with their words.
        let share = MIXED * total / (total + HALF_MIXED);
        let model = candidates.scoring.hooks.contexts.first().filter(|model| model.reads_words());
        let mut rarities = HashMap::new();
        let gain = |(word, count): (WordId, f32)| {
            let token = candidates.target_words.tokens(model?, Entry { target: &[word], ..Entry::default() }).next()?;
            let usual = model?.lm.step(State::EMPTY, token).0.max(RAREST);
            rarities.insert(word, if token == UNKNOWN { 1.0 } else { ((usual - COMMON) / (RAREST - COMMON)).max(0.0) });
            Some((word, (1.0 - share + share * count / total / usual.exp()).ln()))
        };
        let unigrams = counts.into_iter().filter_map(gain).collect();
        let best = best_estimates(input, candidates, phrases);
        Self { first_value: recall.first_value, best, unigrams, rarities, absent: (1.0 - share).ln(), bigrams }
    }

    /// Whether options that no match offers have values too.
    pub fn scores_all(&self) -> bool {
        !self.unigrams.is_empty()
    }

    pub fn add_values(&self, input: &Input, candidates: &Candidates, option: OptionId, values: &mut Values) {
        let mut add = |value: Value, amount: f32| values.push((self.first_value + value as usize, amount));
        let words = candidates.words(option);
        if self.scores_all() {
            add(Value::Unigrams, words.iter().map(|word| self.unigrams.get(word).unwrap_or(&self.absent)).sum());
            add(Value::Bigrams, words.windows(2).filter_map(|two| self.bigrams.get(&[two[0], two[1]])).sum());
        }
        let Some(Proposal { span, recalled: Some(recalled), .. }) = candidates.proposal(option, input) else { return };
        let estimate = candidates.scores[option as usize].estimate;
        let (length, shortfall) =
            (span.len() as f32, self.best.get(span).map_or(0.0, |best| (best - estimate).max(0.0)));
        add(Value::StoredWords, closeness(recalled.stored) * length);
        add(Value::StoredShortfall, closeness(recalled.stored) * shortfall);
        add(Value::CloseWords, closeness(recalled.learned) * length);
        add(Value::CloseShortfall, closeness(recalled.learned) * shortfall);
        add(Value::LearnedWords, recalled.share * length);
        add(Value::LearnedShortfall, recalled.share * shortfall);
        add(Value::NovelShortfall, recalled.share * shortfall * f32::from(candidates.is_made_up(option)));
        add(Value::Rarity, recalled.share * words.iter().filter_map(|word| self.rarities.get(word)).sum::<f32>());
        let is_new = matches!(words, &[word] if word as usize >= candidates.table.target_words.len());
        if is_new && span.len() == 1 && recalled.lexical[1] < UNRELATED {
            add(Value::Term, recalled.agreement);
            add(Value::TermShortfall, recalled.agreement * shortfall);
        }
    }
}

/// The best estimate of each span that has a recalled proposal. The table's own options and those of unknown words'
/// spans count, and the latter at their best with the memory.
fn best_estimates(input: &Input, candidates: &Candidates, phrases: &Phrases) -> HashMap<Span, f32> {
    let mut ending_at = vec![Vec::new(); input.words.len() + 1];
    for (phrase, own) in (0..).zip(&phrases.all) {
        let span = phrases.hull(phrase as PhraseId);
        let counts = |&option: &OptionId| span.len() == 1 || !candidates.is_made_up(option);
        let estimates =
            own.list.options.clone().filter(counts).map(|option| candidates.scores[option as usize].estimate);
        if span.len() == phrases.words(phrase).len() {
            ending_at[span.range().end].push((span.range().start, estimates.fold(f32::NEG_INFINITY, f32::max)));
        }
    }
    let best = |span: Range<usize>| {
        let mut best = vec![0.0];
        for ending in &ending_at[span.start + 1..=span.end] {
            let ways = ending.iter().filter_map(|&(start, own)| Some(best[start.checked_sub(span.start)?] + own));
            best.push(ways.fold(f32::NEG_INFINITY, f32::max));
        }
        best[span.len()]
    };
    let mut all = HashMap::new();
    for span in input.proposals.iter().filter(|it| it.recalled.is_some()).map(|it| it.span) {
        all.entry(span).or_insert_with(|| best(span.range()));
    }
    all
}
