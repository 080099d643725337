//! How likely each word of a pair is to translate each word of the other side, whatever their places.
//!
//! All evidence comes from the phrase table and from spelling, so no aligner is stored, and any model can learn.

use std::ops::Range;

use hashbrown::HashMap;

use super::keys::{Key, folded};
use crate::align::Reversal;
use crate::table::{Entries, Entry, PhraseTable, is_gap};
use crate::text::WordId;
use crate::text::values::is_same_token;

/// The most source words in a phrase that is looked up.
const LONGEST_PHRASE: usize = 4;
/// What a longer phrase's links are worth, beside a word's own translations.
const IN_PHRASE: f32 = 0.3;
/// The same for another form or a compound of a translation, for a like spelling, and for an earlier correction's link.
const RELATED: f32 = 0.3;
const COGNATE: f32 = 0.2;
const PRECEDENT: f32 = 0.2;
/// The least that two related words share, in bytes.
const SHORTEST_STEM: usize = 4;
/// The translations of a word whose relatives are looked for.
const RELATIVES: usize = 6;
/// From this affinity on, a word counts as accounted for.
const EXPLAINED: f32 = 0.1;

/// A phrase table as a dictionary.
pub(crate) struct Lexicon<'a> {
    pub table: &'a PhraseTable,
    /// The scores of the model's first table.
    pub columns: Range<usize>,
    pub reversal: Reversal,
}

/// A number for each source word and target word. Arrays of two have the source's part and then the target's.
pub(super) struct Affinities {
    values: Vec<f32>,
    /// For each word, how far it needs a partner: 1 for a long or unknown word, and next to 0 for punctuation.
    pub needs: [Vec<f32>; 2],
    /// Whether the model has never seen it.
    pub are_new: [Vec<bool>; 2],
}

impl Affinities {
    pub fn lengths(&self) -> [usize; 2] {
        self.needs.each_ref().map(Vec::len)
    }

    pub fn get(&self, source: usize, target: usize) -> f32 {
        self.values[source * self.needs[1].len() + target]
    }

    fn add(&mut self, source: usize, target: usize, amount: f32) {
        let value = &mut self.values[source * self.needs[1].len() + target];
        *value = (*value + amount).min(1.0);
    }

    /// For each word of `side`, how far it lacks a partner, from 0 to 1.
    pub fn unexplained(&self, side: usize) -> Vec<f32> {
        let get = |own: usize, other: usize| if side == 0 { self.get(own, other) } else { self.get(other, own) };
        let best = |own: usize| (0..self.lengths()[1 - side]).map(|other| get(own, other)).fold(0.0, f32::max);
        (0..self.lengths()[side]).map(|own| 1.0 - (best(own) / EXPLAINED).min(1.0)).collect()
    }

    /// Counts the `links` of earlier pairs, each as its two folded words.
    pub fn add_precedents(&mut self, source: &[&str], target: &[&str], links: impl Iterator<Item = [Key; 2]>) {
        let (mut pairs, mut totals) = (HashMap::<_, f32>::new(), HashMap::<_, f32>::new());
        for link in links {
            *pairs.entry(link).or_default() += 1.0;
            *totals.entry(link[0]).or_default() += 1.0;
        }
        let target = Vec::from_iter(target.iter().copied().map(folded));
        for (at, word) in source.iter().copied().map(folded).enumerate() {
            let Some(total) = totals.get(&word) else { continue };
            for (to, count) in target.iter().enumerate().filter_map(|(to, &it)| Some((to, pairs.get(&[word, it])?))) {
                self.add(at, to, PRECEDENT * count / (total + 1.0));
            }
        }
    }
}

fn need(word: &str, is_known: bool) -> f32 {
    match word {
        _ if !word.contains(char::is_alphanumeric) => 0.02,
        _ if !is_known || word.chars().nth(3).is_some() || word.chars().any(|c| c.len_utf8() > 2) => 1.0,
        _ => 0.2,
    }
}

/// Whether one is a form of the other, or a compound with it.
fn are_related(word: &str, known: &str) -> bool {
    let shared = word.bytes().zip(known.bytes()).take_while(|(a, b)| a == b).count();
    let stem = known.char_indices().rev().nth(1).map_or(known, |(at, _)| &known[..at]);
    shared >= SHORTEST_STEM && 5 * shared >= 3 * word.len().min(known.len())
        || known.len() >= SHORTEST_STEM && word.contains(if stem.len() > SHORTEST_STEM { stem } else { known })
}

/// Dice's coefficient of their pairs of bytes.
fn likeness(first: &str, second: &str) -> f32 {
    let (first, second) = (first.as_bytes().windows(2), second.as_bytes().windows(2));
    let shared = first.clone().filter(|pair| second.clone().any(|other| other == *pair)).count();
    (2.0 * shared as f32 / (first.len() + second.len()).max(1) as f32).min(1.0)
}

impl Lexicon<'_> {
    pub(super) fn affinities(&self, source: &[&str], target: &[&str]) -> Affinities {
        let PhraseTable { source_words, target_words, .. } = self.table;
        let lower = [source, target].map(|words| Vec::from_iter(words.iter().map(|word| word.to_lowercase())));
        let ids = [(source, source_words, &lower[0]), (target, target_words, &lower[1])].map(|(words, list, lower)| {
            Vec::from_iter(words.iter().zip(lower).map(|(word, lower)| list.id(word).or_else(|| list.id(lower))))
        });
        let needs =
            [0, 1].map(|side| lower[side].iter().zip(&ids[side]).map(|(it, id)| need(it, id.is_some())).collect());
        let are_new = ids.each_ref().map(|ids| ids.iter().map(Option::is_none).collect());
        let mut affinities = Affinities { values: vec![0.0; source.len() * target.len()], needs, are_new };
        let translations = self.add_phrases(&ids, &mut affinities);

        // Spelling is slower and less sure, so it is left for the words that the table does not account for.
        let unexplained = affinities.unexplained(1);
        for (at, word) in lower[0].iter().enumerate() {
            for (to, other) in lower[1].iter().enumerate() {
                if word == other || affinities.needs[1][to] < 1.0 && is_same_token(word, other) {
                    affinities.add(at, to, 1.0);
                } else if unexplained[to] > 0.0 && affinities.needs[1][to] == 1.0 {
                    let related = translations[at].iter().filter(|(known, _)| are_related(other, known));
                    let like = Some(likeness(word, other)).filter(|&it| it >= 0.5 && word.len() >= SHORTEST_STEM);
                    let amount = RELATED * related.map(|it| it.1).sum::<f32>() + COGNATE * like.unwrap_or(0.0);
                    affinities.add(at, to, amount);
                }
            }
        }
        affinities
    }

    /// Adds the links of the table's entries that the pair has. Returns each source word's best translations.
    fn add_phrases(&self, ids: &[Vec<Option<WordId>>; 2], affinities: &mut Affinities) -> Vec<Vec<(String, f32)>> {
        // The pair's positions, in the table's order of words.
        let [source, target] = [0, 1].map(|side| {
            let positions = 0..ids[side].len();
            if self.reversal.sides()[side] { Vec::from_iter(positions.rev()) } else { Vec::from_iter(positions) }
        });
        let (phrases, mut entries) = (&self.table.phrases, Entries::default());
        let mut translations = vec![Vec::new(); source.len()];
        for start in 0..source.len() {
            let mut node = phrases.root();
            for length in 1..=LONGEST_PHRASE.min(self.table.longest_phrase).min(source.len() - start) {
                let Some(child) = ids[0][source[start + length - 1]].and_then(|id| phrases.child(node, id)) else {
                    break;
                };
                node = child;
                phrases.read(node, &mut entries);
                for entry in entries.iter().filter(|entry| !entry.target.is_empty()) {
                    let is_entry =
                        |run: &&[usize]| run.iter().zip(entry.target).all(|(&to, &id)| ids[1][to] == Some(id));
                    for run in target.windows(entry.target.len()).filter(is_entry) {
                        self.add_links(entry, &source[start..start + length], run, affinities);
                    }
                }
                if length == 1 {
                    translations[source[start]] = self.best_words(&entries);
                }
            }
        }
        translations
    }

    fn add_links(&self, entry: Entry<'_>, source: &[usize], target: &[usize], affinities: &mut Affinities) {
        let strength = self.strength(entry);
        if let ([at], []) = (source, entry.links) {
            return target.iter().for_each(|&to| affinities.add(*at, to, strength / target.len() as f32));
        }
        let amount = if source.len() == 1 { strength } else { IN_PHRASE * strength.sqrt() };
        let links = entry.links().filter_map(|it| source.get(it.source as usize).zip(target.get(it.target as usize)));
        links.for_each(|(&at, &to)| affinities.add(at, to, amount));
    }

    /// The geometric mean of the pair's probabilities in both directions.
    fn strength(&self, entry: Entry<'_>) -> f32 {
        let mean = match entry.scores.get(self.columns.clone()).unwrap_or_default() {
            [inverse, _, direct, _, ..] => inverse.midpoint(*direct),
            scores => scores.iter().sum::<f32>() / scores.len() as f32,
        };
        if mean.is_nan() { 0.0 } else { mean.exp().min(1.0) }
    }

    /// The best translations of one word, in small letters.
    fn best_words(&self, entries: &Entries) -> Vec<(String, f32)> {
        let single = entries.iter().filter(|entry| matches!(entry.target, &[word] if !is_gap(word)));
        let mut best = Vec::from_iter(single.map(|entry| (entry.target[0], self.strength(entry))));
        best.sort_by(|a, b| b.1.total_cmp(&a.1));
        let spelt = |&(word, strength): &(WordId, f32)| (self.table.target_words.word(word).to_lowercase(), strength);
        best.iter().take(RELATIVES).map(spelt).collect()
    }
}
