//! The lexical weight of every link in a sentence pair, in both directions.
//!
//! A weight is p(picker | picked) / p(picker). Counts of words back off to counts of stems, and those to chance, with
//! a bonus for stems that are spelled alike.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::matrix::Matrix;
use super::model::Counts;
use super::pairs::Key;
use super::words::Word;

/// The weight of picking nothing.
pub(super) const NULL: f32 = 0.15;
/// How many links of its own it takes for a word to trust them as much as its stem's.
const WORD_PRIOR: f32 = 15.0;
/// The same, for a stem against chance.
const STEM_PRIOR: f32 = 8.0;
/// The say that stems keep however common a word is.
const STEM_SHARE: f32 = 0.2;
/// The count that stems of the same spelling start with.
const ALIKE: f32 = 1.0;

/// A link's share of the counts.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct SoftLink {
    /// In the source and in the target.
    pub positions: [u16; 2],
    pub count: f32,
}

/// Arrays of two are indexed by the side that picks.
#[derive(Default)]
pub(super) struct Weights {
    pub links: [Matrix; 2],
    words: [Matrix; 2],
    stems: [Matrix; 2],
    keys: Vec<[Key; 2]>,
    /// For each word, how much of its counts this pair gave.
    own: [Vec<f32>; 2],
    word_scales: Vec<f32>,
    stem_scales: Vec<f32>,
    spellings: Vec<u32>,
}

impl Weights {
    /// Weighs the links of `pair`. What the pair itself gave to `counts` is `own`, and is left out: otherwise a rare
    /// word would vouch for whatever it was last linked to.
    #[inline(always)]
    pub fn fill(&mut self, counts: &Counts, pair: &[Vec<Word>; 2], own: &[SoftLink]) {
        self.look_up(counts, pair);
        for (own, words) in self.own.iter_mut().zip(pair) {
            own.clear();
            own.resize(words.len(), 0.0);
        }
        for link in own {
            let [source, target] = link.positions.map(usize::from);
            let count = link.count;
            for matrix in [&mut self.words[0], &mut self.stems[0]] {
                matrix[source][target] = (matrix[source][target] - count).max(0.0);
            }
            self.own[0][source] += count;
            self.own[1][target] += count;
        }
        for [by_source, by_target] in [&mut self.words, &mut self.stems] {
            by_target.transpose(by_source, pair[1].len());
        }
        for side in 0..2 {
            self.smooth(counts, pair, side);
        }
    }

    #[inline(always)]
    fn look_up(&mut self, counts: &Counts, [source, target]: &[Vec<Word>; 2]) {
        self.keys.clear();
        self.keys.extend(target.iter().map(|word| [Key::new(word.id), Key::new(word.stem)]));
        self.words[0].reset(source.len(), target.len());
        self.stems[0].reset(source.len(), target.len());
        for ((word, words), stems) in source.iter().zip(self.words[0].rows_mut()).zip(self.stems[0].rows_mut()) {
            let rows = [counts.words.row(word.id), counts.stems.row(word.stem)];
            for ((keys, word), stem) in self.keys.iter().zip(words).zip(stems) {
                (*word, *stem) = (rows[0].get(keys[0]), rows[1].get(keys[1]));
            }
        }
    }

    #[inline(always)]
    fn smooth(&mut self, counts: &Counts, pair: &[Vec<Word>; 2], side: usize) {
        let (pickers, picked) = (&pair[side], &pair[1 - side]);
        self.word_scales.clear();
        self.stem_scales.clear();
        self.spellings.clear();
        for (word, own) in picked.iter().zip(&self.own[1 - side]) {
            self.word_scales.push(1.0 / ((counts.words.total(1 - side, word.id) - own).max(0.0) + WORD_PRIOR));
            self.stem_scales.push(1.0 / ((counts.stems.total(1 - side, word.stem) - own).max(0.0) + STEM_PRIOR));
            self.spellings.push(word.spelling);
        }
        self.links[side].reset(pickers.len(), picked.len());
        let length = picked.len();
        let (word_scales, stem_scales, spellings) =
            (&self.word_scales[..length], &self.stem_scales[..length], &self.spellings[..length]);
        for (at, (picker, row)) in pickers.iter().zip(self.links[side].rows_mut()).enumerate() {
            let (words, stems) = (&self.words[side][at][..length], &self.stems[side][at][..length]);
            for (k, weight) in row[..length].iter_mut().enumerate() {
                let stems = stems[k] + if spellings[k] == picker.spelling { ALIKE } else { 0.0 };
                let stem = (stems * picker.stem_rarity + STEM_PRIOR) * stem_scales[k];
                let word = (words[k] * picker.rarity + WORD_PRIOR * stem) * word_scales[k];
                *weight = (1.0 - STEM_SHARE) * word + STEM_SHARE * stem;
            }
        }
    }
}
