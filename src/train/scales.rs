//! Words that multiply the number before them, so that `1.500 millones` has the value of `1.5 billion`.

use hashbrown::{HashMap, HashSet};

use crate::text::values::{Difference, has_numeral_letter, is_in_myriads, is_number, power_between};
use crate::text::{Corpus, WordId};

/// A rule holds for this many different numbers, and in one of this many uses of its rarer word after a number.
const FEWEST_NUMBERS: usize = 3;
const SHARE: usize = 5;
/// A word that digits alone stand for is worth at least this power of ten.
const THOUSAND: i32 = 3;

/// With these words after them, the target's number is the source's times a power of ten.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rule {
    /// The source's and the target's. Where there is none, any may follow.
    words: [Option<WordId>; 2],
    power: i32,
}

/// The cases in which a rule held.
#[derive(Default)]
struct Cases {
    count: usize,
    numbers: HashSet<String>,
    followers: HashSet<[Option<WordId>; 2]>,
}

/// Sides are numbered: the source 0, and the target 1.
pub(super) struct Scales<'a> {
    sides: [&'a Corpus; 2],
    rules: Vec<Rule>,
}

impl<'a> Scales<'a> {
    pub fn none(sides: [&'a Corpus; 2]) -> Self {
        Self { sides, rules: Vec::new() }
    }

    /// From the sentence `pairs` whose numbers differ. `has_value` tells the words of each side that have one.
    pub fn learn(&mut self, pairs: &[([&[WordId]; 2], Difference)], has_value: &[Vec<bool>; 2]) {
        let mut found = HashMap::<Rule, Cases>::new();
        for (pair, Difference { numbers: [sources, targets], .. }) in pairs {
            for numbers in sources.iter().flat_map(|source| targets.iter().map(move |target| [&**source, &**target])) {
                let Some((followers, rules)) = self.candidates(*pair, numbers) else { continue };
                for rule in rules {
                    let cases = found.entry(rule).or_default();
                    cases.count += 1;
                    cases.numbers.insert(numbers[0].to_owned());
                    cases.followers.insert(followers);
                }
            }
        }
        let uses = [0, 1].map(|side| {
            let mut uses = vec![0; has_value[side].len()];
            let neighbours = self.sides[side].sentences.iter().flat_map(|sentence| sentence.windows(2));
            neighbours.for_each(|two| uses[two[1] as usize] += usize::from(has_value[side][two[0] as usize]));
            uses
        });
        found.retain(|rule, cases| {
            let uses = (0..2).filter_map(|side| Some(uses[side][rule.words[side]? as usize])).min().unwrap_or(0);
            let is_general = !rule.words.contains(&None) || cases.followers.len() >= FEWEST_NUMBERS;
            is_general && cases.numbers.len() >= FEWEST_NUMBERS && cases.count * SHARE >= uses
        });
        self.rules = found.into_keys().collect();
    }

    /// Whether the words after two `numbers` of `phrases` make their values the same.
    pub fn make_equal(&self, phrases: [&[WordId]; 2], numbers: [&str; 2]) -> bool {
        !self.rules.is_empty()
            && self
                .candidates(phrases, numbers)
                .is_some_and(|(_, rules)| rules.iter().any(|it| self.rules.contains(it)))
    }

    /// Whether `phrases` would change the value of a number before them, as `millones` does when it becomes `billion`.
    pub fn rescale(&self, [source, target]: [&[WordId]; 2]) -> bool {
        self.rules.iter().any(|rule| match rule.words {
            [Some(own), Some(other)] => source.first() == Some(&own) && target.contains(&other),
            // It belongs to the number before it, and the words that follow that are no translation of it.
            [None, Some(other)] => {
                target.first() == Some(&other) && !source.iter().any(|&word| has_numeral_letter(self.text(0, word)))
            }
            _ => false,
        })
    }

    /// The gaps of rules have none.
    fn text(&self, side: usize, word: WordId) -> &str {
        let words = &self.sides[side].words;
        if (word as usize) < words.len() { words.word(word) } else { "" }
    }

    /// The words after `numbers` in `phrases`, and the rules by which their values would be the same.
    fn candidates(&self, phrases: [&[WordId]; 2], numbers: [&str; 2]) -> Option<([Option<WordId>; 2], Vec<Rule>)> {
        let power = power_between(numbers[0], numbers[1])?;
        let text = |side: usize, at: usize| phrases[side].get(at).map(|&word| self.text(side, word));
        let place = |side: usize| {
            (0..phrases[side].len()).find(|&at| text(side, at).is_some_and(|token| is_number(token, numbers[side])))
        };
        let places = [place(0)?, place(1)?];
        let [source, target] = [0, 1].map(|side| {
            let is_word = text(side, places[side] + 1)
                .is_some_and(|word| !word.is_empty() && word.chars().all(char::is_alphabetic));
            is_word.then(|| phrases[side][places[side] + 1])
        });
        // Digits stay digits, so `23.000` does not become `23 thousand`.
        let has_letters = text(0, places[0]).is_some_and(is_in_myriads);
        let rules = [
            ([source, target], source.is_some() && target.is_some()),
            ([source, None], source.is_some() && power >= THOUSAND),
            ([None, target], target.is_some() && power <= -THOUSAND && has_letters),
        ];
        Some(([source, target], rules.into_iter().filter(|it| it.1).map(|(words, _)| Rule { words, power }).collect()))
    }
}
