//! The stage that estimates the target language model.

use super::Run;
use super::cutoffs::{self, Ngrams};
use super::text::Text;
use super::work::Key;
use crate::error::Result;
use crate::features::{Feature, language_model};
use crate::lm::Counting;
use crate::options::lm::{ORDER, PRUNE};
use crate::options::train::SHRINK;
use crate::options::{Options, Task};
use crate::store::WordList;
use crate::text::CorpusSpool;

pub(super) fn key(run: &Run, text: &Text) -> Key {
    let options = options(run.options, cutoffs::target_words(text));
    run.work.key().corpus(&text.bitext.target).corpus(&text.monolingual).options(&options, Task::LanguageModel)
}

/// For a text of so many `words`. Pruning would drop nearly all the long n-grams that a large text has once, and
/// weighing them takes much memory.
pub(super) fn options(options: &Options, words: usize) -> Options {
    let cutoffs = Ngrams::Words.prune(words);
    options.over(&Options::of(options.get(SHRINK).then_some((PRUNE.name(), &*cutoffs))))
}

/// One model of the target side and the monolingual text together.
pub(super) fn feature(run: &Run, text: &Text, target_words: &WordList, weight: f32) -> Result<Feature> {
    let estimate = || {
        let counting = Counting::new(run.options.get(ORDER), &options(run.options, cutoffs::target_words(text)))?;
        if text.monolingual.sentences.len() == 0 {
            return run.ngrams(&text.bitext.target, &counting);
        }
        let mut both = CorpusSpool::new(run.job);
        [&text.bitext.target, &text.monolingual].into_iter().try_for_each(|text| both.append(text, |_, _| true))?;
        run.ngrams(&both.finish()?, &counting)
    };
    let lm = run.work.ngrams(("lm", &key(run, text)), estimate)?;
    Ok(language_model::filled(&language_model::declared("LM0", false, weight), lm, target_words))
}
