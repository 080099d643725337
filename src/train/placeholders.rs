//! Keeping numbers, placeholders, addresses, options, paths and code intact through translation.
//!
//! If no phrase pair adds, drops or changes one, no translation does. One that is left without a pair is copied.
//! A number may still become a word, or change its scale, where the corpus does that as a rule.

use hashbrown::{HashMap, HashSet};

use super::scales::Scales;
use super::text::Text;
use crate::text::values::{Difference, has_value};
use crate::text::{Corpus, WordId};

/// A rule of the corpus shows in this many different sentences.
const FEWEST_USES: usize = 3;
/// A word stands for a number if it does so in one of this many of its uses, as `December` does for the `12` of `12月`.
const WORDING_SHARE: usize = 2;

/// Sides are numbered: the source 0, and the target 1.
pub(super) struct Placeholders<'a> {
    sides: [&'a Corpus; 2],
    /// For each word, whether it is protected or has a number.
    has_value: [Vec<bool>; 2],
    /// A side, a number there, and a word for it on the other side.
    wordings: HashSet<(usize, String, WordId)>,
    scales: Scales<'a>,
}

impl<'a> Placeholders<'a> {
    pub fn new(text: &'a Text) -> Self {
        let (sides, is_raw) = ([&text.bitext.source, &text.bitext.target], !text.source_processor.is_tokenized());
        let has_value = sides.map(|side| side.words.words().map(|word| is_raw && has_value(word)).collect());
        let mut placeholders = Self { sides, has_value, wordings: HashSet::new(), scales: Scales::none(sides) };
        if is_raw {
            placeholders.learn(text);
        }
        placeholders
    }

    /// Whether two phrases have the same values, in any order.
    pub fn agree(&self, source: &[WordId], target: &[WordId]) -> bool {
        let phrases = [source, target];
        let mut difference = self.difference(phrases);
        difference.overlook(|source, target| self.scales.make_equal(phrases, [source, target]));
        if let Some(side) = only_side(&difference) {
            let is_wording = |number: &String, word| self.wordings.contains(&(side, number.clone(), word));
            difference.numbers[side].retain(|number| !phrases[1 - side].iter().any(|&word| is_wording(number, word)));
        }
        difference.is_empty() && !self.scales.rescale(phrases)
    }

    /// The gaps of rules have none.
    fn has_value(&self, side: usize, word: WordId) -> bool {
        self.has_value[side].get(word as usize) == Some(&true)
    }

    fn difference(&self, phrases: [&[WordId]; 2]) -> Difference {
        if (0..2).all(|side| phrases[side].iter().all(|&word| !self.has_value(side, word))) {
            return Difference::default();
        }
        let [source, target] = [0, 1].map(|side| {
            let words = phrases[side].iter().filter(|&&word| (word as usize) < self.has_value[side].len());
            Vec::from_iter(words.map(|&word| self.sides[side].words.word(word)))
        });
        Difference::between([&source, &target])
    }

    /// Finds the words that account for the numbers in which a pair's sides differ.
    fn learn(&mut self, text: &Text) {
        let (mut wordings, mut differing, mut seen) = (HashMap::<_, usize>::new(), Vec::new(), HashSet::new());
        let mut uses = self.sides.map(|side| vec![0; side.words.len()]);
        for (index, links) in text.alignments.iter().enumerate() {
            let pair = self.sides.map(|side| &side.sentences[index]);
            (0..2).for_each(|side| pair[side].iter().for_each(|&word| uses[side][word as usize] += 1));
            let difference = self.difference(pair);
            if difference.numbers.iter().all(Vec::is_empty) || !seen.insert(pair) {
                continue;
            }
            let Some(side) = only_side(&difference) else {
                differing.push((pair, difference));
                continue;
            };
            let mut found = HashSet::new();
            for ends in links.iter().map(|link| [link.source as usize, link.target as usize]) {
                let near = &pair[side][ends[side].saturating_sub(1)..pair[side].len().min(ends[side] + 2)];
                let has = |number: &&String| near.iter().any(|&it| self.sides[side].words.word(it) == *number);
                let word = pair[1 - side][ends[1 - side]];
                found.extend(difference.numbers[side].iter().filter(has).map(|number| (side, number.clone(), word)));
            }
            found.into_iter().for_each(|wording| *wordings.entry(wording).or_default() += 1);
        }
        wordings.retain(|&(side, _, word), &mut count| {
            let is_word = self.sides[1 - side].words.word(word).chars().all(char::is_alphabetic);
            is_word && count >= FEWEST_USES && count * WORDING_SHARE >= uses[1 - side][word as usize]
        });
        self.wordings = wordings.into_keys().collect();
        self.scales.learn(&differing, &self.has_value);
    }
}

/// The side that has numbers to spare, if the other has none. Otherwise one number may stand for another.
fn only_side(difference: &Difference) -> Option<usize> {
    (0..2).find(|&side| !difference.numbers[side].is_empty() && difference.numbers[1 - side].is_empty())
}
