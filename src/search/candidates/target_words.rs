//! The target vocabulary of one sentence: the model's, and after it the words that the sentence brings.

use crate::features::hooks::{NgramHook, Tokens};
use crate::lm::UNKNOWN;
use crate::store::WordList;
use crate::table::{Entry, is_gap};
use crate::text::{Vocabulary, WordId};

pub(crate) struct TargetWords {
    own: WordList,
    extra: Vocabulary,
}

impl TargetWords {
    pub fn new(own: WordList) -> Self {
        Self { own, extra: Vocabulary::default() }
    }

    pub fn start_sentence(&mut self) {
        if self.extra.len() > 0 {
            self.extra = Vocabulary::default();
        }
    }

    pub fn id(&mut self, word: &str) -> WordId {
        self.own.id(word).unwrap_or_else(|| self.own.len() as WordId + self.extra.intern(word))
    }

    pub fn word(&self, id: WordId) -> &str {
        self.extra(id).unwrap_or_else(|| self.own.word(id))
    }

    /// The tokens that an n-gram model reads in `entry`, in its own ids. A rule's gaps stay gaps.
    #[inline]
    pub fn tokens<'a>(&'a self, model: &'a NgramHook, entry: Entry<'a>) -> impl Iterator<Item = WordId> + Clone {
        let (tokens, ids) = match &model.tokens {
            Tokens::Words(ids) => (entry.target, Some(&ids[..])),
            Tokens::Units(index) => (entry.tokens(*index), None),
        };
        tokens.iter().enumerate().map(move |(position, &token)| match ids {
            None => entry.target.get(position).copied().filter(|&word| is_gap(word)).unwrap_or(token),
            Some(ids) if !is_gap(token) => {
                let further = || self.extra(token).map_or(UNKNOWN, |word| model.lm.id(word));
                ids.get(token as usize).copied().unwrap_or_else(further)
            }
            _ => token,
        })
    }

    fn extra(&self, id: WordId) -> Option<&str> {
        let extra = id.checked_sub(self.own.len() as WordId)?;
        ((extra as usize) < self.extra.len()).then(|| self.extra.word(extra))
    }
}
