//! What the writer and the reader of a packed table agree on. All of this file is part of the format.

use serde::{Deserialize, Serialize};

use crate::store::bits;
use crate::table::{GAP, MAX_PHRASE_WORDS};
use crate::text::WordId;

/// The scores that a column can hold, as whole numbers in the same order.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Scale {
    /// Every float.
    Exact,
    /// Multiples of a quarter of a nat. Held-out BLEU is no better with finer steps.
    Quarters,
}

impl Scale {
    /// The step of the nearest score, which is not NaN.
    pub fn step(self, score: f32) -> i32 {
        match self {
            Self::Exact => flip_negative(score.to_bits() as i32),
            // This is `round`, without its call on processors that lack the instruction.
            Self::Quarters => ((4.0 * score + 0.5f32.next_down().copysign(score)) as i32).max(i32::MIN + 1),
        }
    }

    #[inline(always)]
    pub fn score(self, step: i32) -> f32 {
        match self {
            Self::Exact => f32::from_bits(flip_negative(step) as u32),
            Self::Quarters => step as f32 / 4.0,
        }
    }
}

/// Turns a float's bits into a number that sorts as the float does, and back.
#[inline(always)]
fn flip_negative(bits: i32) -> i32 {
    bits ^ (bits >> 31 & i32::MAX)
}

/// How one column's scores are numbered: 0 is NaN, and the others fall step by step from the top.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Column {
    pub scale: Scale,
    pub top: i32,
    /// Of its number, if the column is in the rows. Otherwise it is free.
    pub width: Option<u8>,
}

impl Column {
    pub fn number(self, score: f32) -> u32 {
        if score.is_nan() { 0 } else { self.top.abs_diff(self.scale.step(score)) + 1 }
    }

    #[inline(always)]
    pub fn score(self, number: u32) -> f32 {
        if number == 0 { f32::NAN } else { self.scale.score(self.top.wrapping_sub_unsigned(number - 1)) }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Head {
    pub sources: u64,
    pub entries: u64,
    pub nodes: u64,
    /// Of one source phrase.
    pub most_entries: u32,
    /// Source words are below this, and a gap is stored as this.
    pub gap: WordId,
    pub columns: Vec<Column>,
    /// For each unit model, whether it has a token for every target word.
    pub by_word: Vec<bool>,
    /// For each length of source, the number of its first pattern.
    pub first_patterns: Vec<u32>,
    /// The lengths of each [`Field`]'s code.
    pub codes: Vec<Vec<u8>>,
}

impl Head {
    pub fn is_sound(&self) -> bool {
        let fits = |column: &Column| column.width.is_none_or(|width| u32::from(width) <= u32::BITS);
        self.columns.iter().all(fits)
            && self.codes.len() == Field::count(self.free_columns())
            && self.first_patterns.len() <= MAX_PHRASE_WORDS + 1
    }

    pub fn free_columns(&self) -> usize {
        self.columns.iter().filter(|column| column.width.is_none()).count()
    }

    /// A source word as the trie has it, which is also the number of its list of partners.
    #[inline]
    pub fn label(&self, word: WordId) -> Option<u64> {
        if word == GAP { Some(self.gap.into()) } else { (word < self.gap).then_some(word.into()) }
    }

    /// The list of partners for target words that have no link.
    pub fn unlinked(&self) -> u64 {
        u64::from(self.gap) + 1
    }
}

/// A target word as it is stored: gaps come first, so that they cost no width.
pub(super) fn stored_word(word: WordId) -> u32 {
    word.wrapping_sub(GAP)
}

#[inline(always)]
pub(super) fn target_word(stored: u32) -> WordId {
    stored.wrapping_add(GAP)
}

/// The position of the source word whose partner the target word at `position` is.
#[inline(always)]
pub(super) fn anchor(links: &[[u8; 2]], position: usize) -> Option<usize> {
    links.iter().find(|link| usize::from(link[1]) == position).map(|link| link[0].into())
}

/// A source phrase's length and its number of translations, coarsely. Both say much about its scores.
#[derive(Clone, Copy)]
pub(super) struct Class(usize);

impl Class {
    const COUNT: usize = 9;

    pub fn new(words: usize, entries: usize) -> Self {
        Self(3 * (words.clamp(1, 3) - 1) + usize::from(entries > 1) + usize::from(entries > 4))
    }
}

/// A kind of number in the stream, and so the code that it is written in.
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// The number of translations, less one.
    Count {
        words: usize,
    },
    Pattern {
        words: usize,
    },
    /// A rank in a list of so many.
    Partner {
        among: u64,
    },
    /// One more than the row's number, or 0 if its bits follow.
    Row(Class),
    /// The number of an entry's tokens, or one of them.
    Tokens,
    Token,
    Score {
        column: usize,
        class: Class,
    },
}

impl Field {
    const LENGTHS: usize = 4;
    const LIST_WIDTHS: usize = 12;
    const PATTERN: usize = Self::LENGTHS;
    const PARTNER: usize = Self::PATTERN + Self::LENGTHS;
    const ROW: usize = Self::PARTNER + Self::LIST_WIDTHS;
    const TOKENS: usize = Self::ROW + Class::COUNT;
    const SCORE: usize = Self::TOKENS + 2;

    /// The codes of a table with so many free columns.
    pub fn count(free_columns: usize) -> usize {
        Self::SCORE + free_columns * Class::COUNT
    }

    #[inline(always)]
    pub fn code(self) -> usize {
        match self {
            Self::Count { words } => words.clamp(1, Self::LENGTHS) - 1,
            Self::Pattern { words } => Self::PATTERN + words.clamp(1, Self::LENGTHS) - 1,
            Self::Partner { among } => Self::PARTNER + (bits::width(among / 2) as usize).min(Self::LIST_WIDTHS - 1),
            Self::Row(class) => Self::ROW + class.0,
            Self::Tokens => Self::TOKENS,
            Self::Token => Self::TOKENS + 1,
            Self::Score { column, class } => Self::SCORE + column * Class::COUNT + class.0,
        }
    }
}
