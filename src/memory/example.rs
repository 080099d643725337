//! One pair, tokenised and aligned.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::affinity::Lexicon;
use super::aligner;
use super::keys::{Key, folded, keys};
use crate::error::{Error, Result};
use crate::formats::directives::any_arguments;
use crate::options::train::LONGEST_SENTENCE;
use crate::text::values::{Difference, is_protected};
use crate::text::{Processor, Token, words};

/// The most bytes on one side of a pair.
const LONGEST_TEXT: usize = 1 << 16;
/// One side may have this many times the other's words, as in training.
const RATIO: usize = 9;
/// What a pair's own structure and its allocations take.
const OVERHEAD: usize = 256;

/// What a model knows of its two languages.
pub(crate) struct Languages<'a> {
    pub processors: [&'a Processor; 2],
    pub lexicon: Lexicon<'a>,
}

/// A link, and how well its words are known to translate each other, from 0 to 1. It is stored, so it is frozen.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Bond {
    pub source: u16,
    pub target: u16,
    pub affinity: f32,
}

/// Arrays of two have the source's part and then the target's. It is stored, so it is frozen.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Example {
    /// As they were written, without white space at the edges.
    pub texts: [Box<str>; 2],
    /// The model's tokens, with a space between each two.
    tokens: [Box<str>; 2],
    /// Of the source's tokens.
    pub keys: Box<[Key]>,
    /// By source and then target.
    pub bonds: Box<[Bond]>,
}

/// The tokens of both `texts`, if they are fit to be remembered as a pair.
pub(super) fn checked_tokens<'a>(texts: [&'a str; 2], processors: [&Processor; 2]) -> Result<[Vec<Token<'a>>; 2]> {
    let side = |side: usize| {
        let (name, text) = (["source", "target"][side], texts[side]);
        let too_long = || {
            let problem = format!("the {name} has over {LONGEST_SENTENCE} words or {}K", LONGEST_TEXT >> 10);
            Error::limit(problem, "split the pair into sentences")
        };
        if text.len() > LONGEST_TEXT {
            return Err(too_long());
        } else if text.contains('\0') {
            return Err(Error::invalid(format!("the {name} has a NUL character"), "take it out"));
        }
        match processors[side].lift(text).0 {
            tokens if tokens.is_empty() => {
                Err(Error::invalid(format!("the {name} has no words"), "give a text and its translation"))
            }
            tokens if tokens.len() > LONGEST_SENTENCE => Err(too_long()),
            tokens => Ok(tokens),
        }
    };
    let tokens = [side(0)?, side(1)?];
    let [source, target] = tokens.each_ref().map(Vec::len);
    if source.max(target) > RATIO * source.min(target) {
        let problem =
            format!("the source has {source} words and the target {target}, over {RATIO} times as many on one side");
        return Err(Error::invalid(problem, "check that they translate each other"));
    }
    Ok(tokens)
}

/// What tells a pair of trimmed texts from all others.
pub(super) fn digest([source, target]: [&str; 2]) -> u64 {
    xxh3_64_with_seed(target.as_bytes(), xxh3_64(source.as_bytes()))
}

impl Example {
    /// `earlier` pairs help to link the words that the model does not know.
    pub(super) fn new(
        texts: [&str; 2],
        languages: &Languages,
        earlier: impl FnOnce(&[Key]) -> Vec<Arc<Self>>,
    ) -> Result<Self> {
        let tokens = checked_tokens(texts, languages.processors)?;
        let [source, target] = tokens.each_ref().map(|tokens| Vec::from_iter(tokens.iter().map(|it| &*it.text)));
        let keys = keys(source.iter().copied(), !languages.processors[0].is_tokenized());
        let mut affinities = languages.lexicon.affinities(&source, &target);
        let earlier = earlier(&keys);
        affinities.add_precedents(&source, &target, earlier.iter().flat_map(|it| it.linked_words()));
        Ok(Self {
            bonds: aligner::links(&affinities).map(|(at, to, affinity)| Bond::new(at, to, affinity)).collect(),
            texts: texts.map(Into::into),
            tokens: [source, target].map(|words| words.join(" ").into()),
            keys: keys.into(),
        })
    }

    pub fn words(&self, side: usize) -> impl Iterator<Item = &str> + Clone {
        words(&self.tokens[side])
    }

    pub(super) fn digest(&self) -> u64 {
        digest([&self.texts[0], &self.texts[1]])
    }

    /// About the memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        let texts = self.texts.iter().chain(&self.tokens).map(|text| text.len()).sum::<usize>();
        OVERHEAD + texts + size_of_val(&*self.keys) + size_of_val(&*self.bonds)
    }

    /// Whether its parts fit together, as those of a damaged file may not.
    pub(super) fn is_sound(&self) -> bool {
        let [source, target] = [0, 1].map(|side| self.words(side).count());
        let is_inside = |bond: &Bond| usize::from(bond.source) < source && usize::from(bond.target) < target;
        self.keys.len() == source && source.max(target) <= LONGEST_SENTENCE && self.bonds.iter().all(is_inside)
    }

    /// Whether the target has another number where the source has one, or other arguments: a slip that must not be repeated.
    pub fn changes_a_value(&self) -> bool {
        let [source, target] = [0, 1].map(|side| Vec::from_iter(self.words(side)));
        let has_placeholders = source.iter().chain(&target).any(|word| word.contains(['%', '{']) && is_protected(word));
        Difference::between([&source, &target]).numbers.iter().all(|numbers| !numbers.is_empty())
            || has_placeholders && any_arguments(&self.texts[0]) != any_arguments(&self.texts[1])
    }

    /// The two words of each link, folded.
    fn linked_words(&self) -> impl Iterator<Item = [Key; 2]> {
        let [source, target] = [0, 1].map(|side| Vec::from_iter(self.words(side).map(folded)));
        self.bonds.iter().map(move |bond| [source[usize::from(bond.source)], target[usize::from(bond.target)]])
    }
}

impl Bond {
    fn new(source: usize, target: usize, affinity: f32) -> Self {
        Self { source: source as u16, target: target as u16, affinity }
    }
}
