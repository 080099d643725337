//! How a language writes what a translation must get right by itself: case, numbers, and the setting of punctuation.

use std::collections::BTreeMap;

use super::casing::Casing;
use super::characters::is_unspaced;
use super::numbers::Separators;
use super::spacing::Marked;
use super::typography::Role;

/// A guess reads this many words. A vocabulary is in the order first seen, so they are the common ones.
const WORDS_TO_GUESS_FROM: usize = 20_000;

/// The default knows nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Conventions {
    pub casing: Casing,
    pub separators: Separators,
    /// Whether questions and exclamations open with `¿` and `¡`, if the text had any.
    pub inverts_marks: Option<bool>,
    /// The marks that usually stand apart from their words, as French quotes do, and the kind of space.
    pub spaces: BTreeMap<(char, Role), char>,
}

impl Conventions {
    /// For a model that has not recorded them, from the tokens of its `vocabulary`.
    pub fn guess<'a>(vocabulary: impl Iterator<Item = &'a str> + Clone) -> Self {
        let tokens = vocabulary.take(WORDS_TO_GUESS_FROM);
        let first = |wanted: &[&str]| tokens.clone().position(|token| wanted.contains(&token));
        // The mark that opens the first question comes before the one that closes it.
        let inverts_marks = first(&["?", "▁?"]).map(|closing| first(&["¿"]).is_some_and(|opening| opening < closing));
        let quote = tokens.clone().find(|token| token.len() < 8 && Marked::parse(token).text == "\"");
        let is_spaced = quote == Some("\"") && !tokens.clone().take(100).any(|token| token.starts_with(is_unspaced));
        let spaces = [Role::Opening, Role::Closing].into_iter().filter(|_| is_spaced).map(|role| (('"', role), ' '));
        Self {
            casing: Casing::learn(tokens.clone()),
            separators: Separators::learn(tokens),
            inverts_marks,
            spaces: spaces.collect(),
        }
    }
}

/// Counts of how a text sets its punctuation.
#[derive(Default)]
pub(super) struct PunctuationSurvey {
    /// For each mark in each role, how often it has each kind of space towards its word, or none.
    spaces: BTreeMap<(char, Role), BTreeMap<Option<char>, u64>>,
    /// Question and exclamation marks: inverted ones, and upright ones.
    marks: [u64; 2],
}

impl PunctuationSurvey {
    /// Counts the plain `mark`, which has the text `before` and `after` it, and a `role` if it is a quote.
    pub fn add(&mut self, mark: char, role: Option<Role>, before: &str, after: &str) {
        self.marks[0] += u64::from("¿¡".contains(mark));
        self.marks[1] += u64::from("?!".contains(mark));
        let (role, neighbour) = match (mark, role) {
            ('"', Some(Role::Opening)) => (Role::Opening, after.chars().next()),
            ('"' | '?' | '!' | ':' | ';' | '%', _) => (Role::Closing, before.chars().next_back()),
            _ => return,
        };
        let space = neighbour.filter(|&c| c.is_whitespace() && !c.is_control());
        *self.spaces.entry((mark, role)).or_default().entry(space).or_default() += 1;
    }

    pub fn finish(&self, casing: Casing, separators: Separators) -> Conventions {
        let usual = |counts: &BTreeMap<Option<char>, u64>| {
            let (&space, _) = counts.iter().filter(|(space, _)| space.is_some()).max_by_key(|&(_, count)| count)?;
            space.filter(|_| 2 * counts.get(&None).unwrap_or(&0) < counts.values().sum())
        };
        let [inverted, upright] = self.marks;
        Conventions {
            casing,
            separators,
            inverts_marks: (upright > 0).then_some(3 * inverted > upright),
            spaces: self.spaces.iter().filter_map(|(&mark, counts)| Some((mark, usual(counts)?))).collect(),
        }
    }
}
