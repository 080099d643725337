//! The stage that estimates the target language model.

use std::borrow::Cow;

use super::Run;
use super::corpora::append;
use super::text::Text;
use super::work::Key;
use crate::error::Result;
use crate::features::{Feature, language_model};
use crate::lm::{self, LanguageModel};
use crate::options::lm::{ORDER, PRUNE};
use crate::options::train::SHRINK;
use crate::options::{Options, Task};
use crate::store::WordList;

/// In a text of more words than this, long n-grams that are seen once cost more memory than they are worth.
pub(super) const LARGE_TEXT: usize = 2_000_000;

pub(super) fn key(run: &Run, text: &Text) -> Key {
    Key::new().corpus(&text.bitext.target).corpus(&text.monolingual).options(&options(run, text), Task::LanguageModel)
}

/// Pruning would drop nearly all the long n-grams that a large text has once, and weighing them takes much memory.
fn options(run: &Run, text: &Text) -> Options {
    let words = text.bitext.target.sentences.items().len() + text.monolingual.sentences.items().len();
    let cutoffs = (run.options.get(SHRINK) && words > LARGE_TEXT).then_some((PRUNE.name(), "0,0,0,1"));
    run.options.over(&Options::of(cutoffs))
}

/// One model of the target side and the monolingual text together.
pub(super) fn feature(run: &Run, text: &Text, target_words: &WordList, weight: f32) -> Result<Feature> {
    let estimate = || {
        let mut corpus = Cow::Borrowed(&text.bitext.target);
        if text.monolingual.sentences.len() > 0 {
            append(corpus.to_mut(), &text.monolingual, |_, _| true);
        }
        lm::estimate(&corpus, run.options.get(ORDER), &options(run, text), run.job)
    };
    let lm = run.work.value(("lm", &key(run, text)), estimate, LanguageModel::save, LanguageModel::load)?;
    Ok(language_model::filled(&language_model::declared("LM0", false, weight), lm, target_words))
}
