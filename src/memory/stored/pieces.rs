//! Any text as numbers, from which it comes back byte for byte.

use std::ops::Range;

use crate::error::Result;
use crate::store::{Container, WordList, Writer};
use crate::text::{Vocabulary, WordId};

/// A word's number, and below that these two flags.
pub(super) type Piece = u32;
const FLAGS: u32 = 2;
/// No space comes before it.
const JOINED: Piece = 1;
/// It is written with a capital that the word lacks.
const CAPITAL: Piece = 2;

/// One side's spellings: the model's own, whose bytes the file shares with its table, and after them any others.
#[derive(Clone)]
pub(super) struct Spellings {
    pub words: WordList,
    others: WordList,
}

/// The same while the others are gathered.
pub(super) struct Cutter {
    words: WordList,
    others: Vocabulary,
}

fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Cutter {
    pub fn new(words: WordList) -> Self {
        Self { words, others: Vocabulary::default() }
    }

    /// The pieces of `text`, which starts with no space. Its `tokens` are pieces, and so is what lies between two.
    pub fn cut(&mut self, text: &str, tokens: &[Range<usize>]) -> Vec<Piece> {
        let (mut pieces, mut done) = (Vec::with_capacity(tokens.len()), 0);
        for token in tokens.iter().cloned().chain(std::iter::once(text.len()..text.len())) {
            let Some(gap) = text.get(done..token.start) else { continue };
            let (gap, is_spaced) =
                gap.strip_suffix(' ').map_or((gap, pieces.is_empty() && gap.is_empty()), |gap| (gap, true));
            if !gap.is_empty() {
                let (gap, is_spaced) = gap.strip_prefix(' ').map_or((gap, pieces.is_empty()), |gap| (gap, true));
                pieces.push(self.piece(gap, is_spaced));
            }
            if !token.is_empty() || is_spaced {
                pieces.push(self.piece(&text[token.clone()], is_spaced));
            }
            done = token.end;
        }
        pieces
    }

    fn piece(&mut self, text: &str, is_spaced: bool) -> Piece {
        let in_small_letters = || {
            let mut letters = text.chars();
            let word = String::from_iter(letters.next()?.to_lowercase().chain(letters));
            self.words.id(&word).filter(|_| capitalised(&word) == text)
        };
        let known = self.words.id(text).map(|id| id << FLAGS).or_else(|| Some(in_small_letters()? << FLAGS | CAPITAL));
        let word = known.unwrap_or_else(|| (self.words.len() as WordId + self.others.intern(text)) << FLAGS);
        word | if is_spaced { 0 } else { JOINED }
    }

    /// A number above all pieces.
    pub fn end(&self) -> u32 {
        ((self.words.len() + self.others.len()) as u32) << FLAGS
    }

    pub fn finish(self) -> Result<Spellings> {
        Ok(Spellings { words: self.words, others: WordList::new(self.others.words())?.packed() })
    }
}

impl Spellings {
    /// A piece's word, without any added capital.
    pub fn word(&self, piece: Piece) -> &str {
        let id = piece >> FLAGS;
        id.checked_sub(self.words.len() as WordId).map_or_else(|| self.words.word(id), |other| self.others.word(other))
    }

    pub fn text(&self, pieces: &[Piece]) -> String {
        let mut text = String::new();
        for (index, &piece) in pieces.iter().enumerate() {
            text.extend((index > 0 && piece & JOINED == 0).then_some(' '));
            match piece & CAPITAL {
                0 => text += self.word(piece),
                _ => text += &capitalised(self.word(piece)),
            }
        }
        text
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let [words, others] = ["words", "others"].map(|part| WordList::load(container, &format!("{name}.{part}")));
        Ok(Self { words: words?, others: others? })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.words.save(writer, &format!("{name}.words"))?;
        self.others.save(writer, &format!("{name}.others"))
    }
}
