//! A back-off model: its words, and the one query over whichever store holds its n-grams.

use std::borrow::Cow;

use super::builder::Builder;
use super::ngrams::Ngrams;
use super::spellings::{self, Numbered, Spellings};
use super::state::{BEGIN, END, Shape, State, UNKNOWN};
use crate::error::Result;
use crate::options::lm::MAX_ORDER;
use crate::store::{Container, WordList, Writer};
use crate::text::{self, WordId};

/// An n-gram back-off language model.
#[derive(Clone)]
pub struct LanguageModel {
    words: Spellings,
    shape: Shape,
    ngrams: Ngrams,
    /// If words have several factors: what separates them, and the place of the one that the model is of.
    factor: Option<(String, u32)>,
    /// If the model is of word classes: the words, and the id of each one's class.
    members: Option<Numbered>,
}

impl Builder {
    /// The model. `words` starts with the markers, and each of them has a unigram.
    pub fn finish(self, words: WordList) -> Result<LanguageModel> {
        let (shape, trie) = self.into_trie()?;
        Ok(LanguageModel::new(words, shape, Ngrams::Trie(trie)))
    }
}

impl LanguageModel {
    pub(super) fn new(words: WordList, shape: Shape, ngrams: Ngrams) -> Self {
        Self { words: Spellings::Own(words), shape, ngrams, factor: None, members: None }
    }

    pub(super) fn ngrams(&self) -> &Ngrams {
        &self.ngrams
    }

    pub(super) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// A model of the same words.
    pub(super) fn with_ngrams(&self, shape: Shape, ngrams: Ngrams) -> Self {
        Self { shape, ngrams, ..self.clone() }
    }

    /// The same model, which stores only those spellings that are not in `lender`.
    pub(crate) fn borrowing_words(&self, lender: &WordList) -> Result<Self> {
        if let Some(Numbered { words, ids }) = &self.members {
            let words = if words.words().eq(lender.words()) { lender } else { words }.clone();
            return Ok(Self { members: Some(Numbered { words, ids: ids.clone() }), ..self.clone() });
        } else if self.factor.is_some() {
            return Ok(self.clone());
        }
        Ok(Self { words: self.words.borrowing(lender, self.vocabulary_size())?, ..self.clone() })
    }

    /// The same model for an owner that keeps the ids itself. Its words are then spelt as their ids.
    pub(crate) fn nameless(&self) -> Result<Self> {
        Ok(Self { words: Spellings::nameless()?, ..self.clone() })
    }

    /// The same model with its words, which keep their ids, spelt as given.
    pub(crate) fn with_words(&self, words: WordList) -> Self {
        Self { words: Spellings::Own(words), ..self.clone() }
    }

    /// The same model, of the factor at `place` in words whose factors `delimiter` separates.
    pub(crate) fn of_factor(self, delimiter: &str, place: usize) -> Self {
        Self { factor: Some((delimiter.to_owned(), place as u32)), ..self }
    }

    /// The same model, of the `classes` of `words`.
    pub(crate) fn of_classes<'a>(self, words: WordList, classes: impl Iterator<Item = &'a str>) -> Self {
        let ids = Vec::from_iter(classes.map(|class| self.id(class))).into();
        Self { members: Some(Numbered { words, ids }), ..self }
    }

    pub(crate) fn is_of_classes(&self) -> bool {
        self.members.is_some()
    }

    pub(crate) fn load(container: &Container, name: &str) -> Result<Self> {
        let shape = format!("{name}.shape");
        let (order_ends, counts): (Vec<u32>, Vec<u64>) = container.value(&shape)?;
        if !(1..=MAX_ORDER).contains(&counts.len()) {
            return Err(container.damaged(&shape));
        }
        let words = Spellings::load(container, name)?;
        let shape = Shape { order_ends, counts };
        let (ngrams, factor) = (Ngrams::load(container, name, &shape)?, format!("{name}.factor"));
        let factor = container.has(&factor).then(|| container.value(&factor)).transpose()?;
        let members = Numbered::load(container, &format!("{name}.members"), &format!("{name}.classes"))?;
        Ok(Self { words, shape, ngrams, factor, members })
    }

    pub(crate) fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.value(&format!("{name}.shape"), &(&self.shape.order_ends, &self.shape.counts))?;
        self.words.save(writer, name)?;
        self.factor.iter().try_for_each(|factor| writer.value(&format!("{name}.factor"), factor))?;
        if let Some(members) = &self.members {
            members.save(writer, &format!("{name}.members"), &format!("{name}.classes"))?;
        }
        self.ngrams.save(writer, name)
    }

    /// The number of word ids, the markers' included.
    pub(crate) fn vocabulary_size(&self) -> usize {
        self.ngrams.vocabulary_size(&self.shape)
    }

    /// The length of the longest n-grams.
    pub fn order(&self) -> usize {
        self.shape.counts.len()
    }

    /// The number of n-grams of each order, from 1.
    pub fn counts(&self) -> &[u64] {
        &self.shape.counts
    }

    /// The log10 probability of a tokenised sentence, its end included, as ARPA tools report it.
    pub fn log10_score(&self, sentence: &str) -> f64 {
        let words = text::words(sentence).map(|word| self.id(word)).chain([END]);
        self.walk(self.start(), words).0 / std::f64::consts::LN_10
    }

    /// How a word of running text is spelt inside a model.
    pub(crate) fn spelling(word: &str) -> Cow<'_, str> {
        spellings::spelling(word)
    }

    /// The id of a word of running text, or [`UNKNOWN`].
    pub(crate) fn id(&self, word: &str) -> WordId {
        if let Some(members) = &self.members {
            return members.id(word).unwrap_or(UNKNOWN);
        }
        let word = match &self.factor {
            Some((delimiter, place)) => word.split(delimiter.as_str()).nth(*place as usize),
            None => Some(word),
        };
        word.map_or(UNKNOWN, |word| self.words.id(word))
    }

    /// The words as the model spells them.
    pub(crate) fn words(&self) -> &WordList {
        self.words.whole(self.vocabulary_size())
    }

    /// The state at the start of a sentence.
    pub(crate) fn start(&self) -> State {
        self.step(State::EMPTY, BEGIN).1
    }

    /// The natural log probability of `word` after `state`, and the state after it.
    #[inline(always)]
    pub(crate) fn step(&self, state: State, word: WordId) -> (f32, State) {
        self.ngrams.step(state, word)
    }

    /// The same for several words.
    pub(crate) fn walk(&self, state: State, words: impl IntoIterator<Item = WordId>) -> (f64, State) {
        words.into_iter().fold((0.0, state), |(total, state), word| {
            let (log_prob, next) = self.step(state, word);
            (total + f64::from(log_prob), next)
        })
    }

    /// Starts to bring what a [`step`](Self::step) from `state` reads first into the cache.
    #[inline]
    pub(crate) fn prefetch(&self, state: State) {
        self.ngrams.prefetch(state);
    }

    /// Whether `state` remembers at most `words` words. If so after that many words of a phrase, the rest of the
    /// phrase scores as it does with no context.
    #[inline(always)]
    pub(crate) fn remembers_at_most(&self, state: State, words: usize) -> bool {
        self.ngrams.remembers_at_most(&self.shape, state, words)
    }

    /// Whether the words that `state` remembers, and then `word`, are one of the model's n-grams.
    #[inline]
    pub(crate) fn continues(&self, state: State, word: WordId) -> bool {
        state == State::EMPTY || self.ngrams.continues(state, word)
    }

    /// Fails if the model cannot list its n-grams.
    pub(crate) fn check_listable(&self) -> Result<()> {
        self.ngrams.check_listable()
    }

    /// Visits the n-grams of `order` words, each with its natural log probability and back-off.
    pub(crate) fn each_ngram(
        &self,
        order: usize,
        visit: &mut impl FnMut(&[WordId], f32, f32) -> Result<()>,
    ) -> Result<()> {
        self.ngrams.each_ngram(&self.shape, order, visit)
    }
}
