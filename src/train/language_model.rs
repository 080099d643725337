//! The stage that estimates the target language model.

use std::borrow::Cow;

use super::Run;
use super::corpora::append;
use super::text::Text;
use super::work::Key;
use crate::error::Result;
use crate::features::{Feature, language_model};
use crate::lm::{self, LanguageModel};
use crate::options::Task;
use crate::options::lm::ORDER;
use crate::store::WordList;

pub(super) fn key(run: &Run, text: &Text) -> Key {
    Key::new().corpus(&text.bitext.target).corpus(&text.monolingual).options(run.options, Task::LanguageModel)
}

/// One model of the target side and the monolingual text together.
pub(super) fn feature(run: &Run, text: &Text, target_words: &WordList, weight: f32) -> Result<Feature> {
    let estimate = || {
        let mut corpus = Cow::Borrowed(&text.bitext.target);
        if text.monolingual.sentences.len() > 0 {
            append(corpus.to_mut(), &text.monolingual, |_, _| true);
        }
        lm::estimate(&corpus, run.options.get(ORDER), run.options, run.job)
    };
    let lm = run.work.value(("lm", &key(run, text)), estimate, LanguageModel::save, LanguageModel::load)?;
    Ok(language_model::filled(&language_model::declared("LM0", false, weight), lm, target_words))
}
