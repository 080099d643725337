//! A protected token that the model does not know is searched as a placeholder that it does know, so that the phrases
//! and n-grams around that serve it too.

use super::Sentence;
use crate::text::Word;
use crate::text::values::{is_same_token, stand_ins};

impl Sentence {
    /// Gives the search a stand-in for each unknown protected token. Only the words of its input change.
    pub(super) fn use_stand_ins(&mut self) {
        // Required words have the tokens themselves.
        if self.input.required.is_some() {
            return;
        }
        let is_known = |word: &str| self.model.table().source_words.id(word).is_some();
        for word in self.input.words.iter_mut().filter(|word| !is_known(word)) {
            if let Some(stand_in) = stand_ins(word).into_iter().find(|stand_in| is_known(stand_in)) {
                *word = stand_in;
            }
        }
    }

    /// Makes each of `words` that translates a stand-in a copy of the token that it stood for.
    pub(super) fn replace_stand_ins(&self, words: &mut [Word<'_>]) {
        let searched = &self.input.words;
        let is_stand_in = |at: usize| searched[at] != self.tokens[at].text;
        let mut kinds = Vec::from_iter((0..searched.len()).filter(|&at| is_stand_in(at)).map(|at| &searched[at]));
        kinds.sort_unstable();
        kinds.dedup();
        for kind in kinds {
            let is_forced =
                |at: usize| self.input.proposals.iter().any(|it| it.forced && it.span.range().contains(&at));
            let is_linked = |at: usize| words.iter().any(|word| word.given.is_none() && word.source == Some(at));
            let is_alike = |&at: &usize| is_same_token(&searched[at], kind) && (is_linked(at) || !is_forced(at));
            let mut left = Vec::from_iter((0..searched.len()).filter(is_alike));
            let mut alike =
                Vec::from_iter(words.iter_mut().filter(|it| it.given.is_none() && is_same_token(it.token, kind)));
            // Each takes the token that it is linked to. Any others take those that are left, in order.
            for word in &mut alike {
                word.source = left.iter().position(|&at| word.source == Some(at)).map(|place| left.remove(place));
            }
            let mut left = left.into_iter();
            for word in alike {
                word.source = word.source.or_else(|| left.next());
                word.is_copy |= word.source.is_some_and(is_stand_in);
            }
        }
    }
}
