//! `chiasm::lm`.

use std::fmt::Debug;
use std::hash::Hash;
use std::io::Write;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use chiasm::{Options, Result, lm, text};

implements!(lm::Context: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + Default);
implements!(lm::Context: PartialEq + Eq + Hash);

implements!(lm::LanguageModel: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone);
const _: fn(text::Lines, &Options) -> Result<lm::LanguageModel> = lm::LanguageModel::train;
const _: fn(&lm::LanguageModel) -> usize = lm::LanguageModel::order;
const _: fn(&lm::LanguageModel) -> &[u64] = lm::LanguageModel::counts;
const _: fn(&lm::LanguageModel, &str) -> f64 = lm::LanguageModel::log10_score;
const _: fn(&lm::LanguageModel, &str) -> bool = lm::LanguageModel::contains;
const _: fn(&lm::LanguageModel) -> lm::Context = lm::LanguageModel::sentence_start;
const _: fn(&lm::LanguageModel, lm::Context, &str) -> (f32, lm::Context) = lm::LanguageModel::score_word;
const _: fn(&lm::LanguageModel, lm::Context) -> f32 = lm::LanguageModel::score_end;

fn language_model_save_arpa(this: &lm::LanguageModel, path: impl AsRef<Path>) -> Result<()> {
    lm::LanguageModel::save_arpa(this, path)
}

fn language_model_write_arpa(this: &lm::LanguageModel, stream: &mut impl Write, name: impl AsRef<Path>) -> Result<()> {
    lm::LanguageModel::write_arpa(this, stream, name)
}

fn language_model_open(path: impl AsRef<Path>, options: &Options) -> Result<lm::LanguageModel> {
    lm::LanguageModel::open(path, options)
}

implements!(lm::Perplexity: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + Default);
const _: fn(&mut lm::Perplexity, &lm::LanguageModel, &str) = lm::Perplexity::add;
const _: fn(&lm::Perplexity) -> u64 = lm::Perplexity::tokens;
const _: fn(&lm::Perplexity) -> u64 = lm::Perplexity::unknown_words;
const _: fn(&lm::Perplexity) -> f64 = lm::Perplexity::log10_score;
const _: fn(&lm::Perplexity) -> f64 = lm::Perplexity::of_all;
const _: fn(&lm::Perplexity) -> f64 = lm::Perplexity::of_known;
