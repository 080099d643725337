//! What the aligner knows of one language's words before it trains: their stems, frequencies and classes.

use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::Result;
use crate::store::{Array, Container, WordList, Writer};
use crate::text::{Corpus, Vocabulary, WordId};

/// The commonest words are each a class of their own; class 0 has all others.
pub(super) const CLASSES: usize = 128;

/// A word and its stem. The ids of an unknown one are `WordId::MAX`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Word {
    pub id: WordId,
    pub stem: WordId,
    /// A hash of the stem, which is comparable between languages.
    pub spelling: u32,
    class: u32,
    /// The corpus's length over the word's count.
    pub rarity: f32,
    pub stem_rarity: f32,
}

impl Word {
    pub fn class(&self) -> usize {
        self.class as usize % CLASSES
    }
}

/// The start of `word` in lower case and without accents: four letters, two kana or one ideograph. Digits are free.
fn stem(word: &str) -> String {
    let mut room = 4;
    let letters = word.nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).flat_map(char::to_lowercase);
    let fits = |c: &char| {
        let had_room = room > 0;
        room -= match c {
            '0'..='9' => 0,
            '\u{3040}'..='\u{30ff}' => 2,
            '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{3ffff}' => 4,
            _ => 1,
        };
        had_room
    };
    letters.take_while(fits).collect()
}

fn spelling(stem: &str) -> u32 {
    xxh3_64(stem.as_bytes()) as u32
}

pub(super) struct Words {
    names: WordList,
    stems: WordList,
    words: Array<Word>,
    stem_rarities: Array<f32>,
}

impl Words {
    /// Words keep the ids that they have in `corpus`.
    pub fn new(corpus: &Corpus) -> Result<Self> {
        let counts = corpus.counts();
        let rarity = |count: usize| corpus.size() as f32 / count.max(1) as f32;

        let mut stems = Vocabulary::default();
        let stem_ids: Vec<_> = corpus.words.words().map(|word| stems.intern(&stem(word))).collect();
        let mut stem_counts = vec![0; stems.len()];
        stem_ids.iter().zip(&counts).for_each(|(&stem, count)| stem_counts[stem as usize] += count);
        let stem_rarities: Vec<_> = stem_counts.into_iter().map(rarity).collect();

        let describe = |(id, (&stem, &count)): (usize, (&WordId, &usize))| Word {
            id: id as WordId,
            stem,
            spelling: spelling(stems.word(stem)),
            class: 0,
            rarity: rarity(count),
            stem_rarity: stem_rarities[stem as usize],
        };
        let mut words: Vec<_> = stem_ids.iter().zip(&counts).enumerate().map(describe).collect();
        let mut commonest: Vec<_> = (0..words.len()).collect();
        commonest.sort_by_key(|&word| std::cmp::Reverse(counts[word]));
        commonest.into_iter().zip(1..CLASSES as u32).for_each(|(word, class)| words[word].class = class);
        Ok(Self {
            names: WordList::new(corpus.words.words())?,
            stems: WordList::new(stems.words())?,
            words: words.into(),
            stem_rarities: stem_rarities.into(),
        })
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            names: WordList::load(container, &format!("{name}.names"))?,
            stems: WordList::load(container, &format!("{name}.stems"))?,
            words: container.array(&format!("{name}.words"))?,
            stem_rarities: container.array(&format!("{name}.stem-rarities"))?,
        })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.names.save(writer, &format!("{name}.names"))?;
        self.stems.save(writer, &format!("{name}.stems"))?;
        writer.array(&format!("{name}.words"), &self.words)?;
        writer.array(&format!("{name}.stem-rarities"), &self.stem_rarities)
    }

    /// The known words, by id.
    pub fn all(&self) -> &[Word] {
        &self.words
    }

    pub fn stem_count(&self) -> usize {
        self.stems.len()
    }

    /// Describes any word. One that is new may still have a known stem.
    pub fn find(&self, word: &str) -> Word {
        self.names.id(word).and_then(|id| self.words.get(id as usize).copied()).unwrap_or_else(|| {
            let text = stem(word);
            let stem = self.stems.id(&text).unwrap_or(WordId::MAX);
            let stem_rarity = self.stem_rarities.get(stem as usize).copied().unwrap_or(self.words.len() as f32);
            Word { id: WordId::MAX, stem, spelling: spelling(&text), class: 0, rarity: 0.0, stem_rarity }
        })
    }
}
