//! The stage that prunes and packs a model, before it is tuned.

use super::Run;
use super::cutoffs::{self, HUGE_TEXT, LARGE_TEXT};
use super::phrases::SMALL_CORPUS;
use super::text::Text;
use crate::align::Reversal;
use crate::error::Result;
use crate::lm::{LanguageModel, Perplexity};
use crate::memory::StoredPairs;
use crate::model::Model;
use crate::options::directions::DIRECTION;
use crate::options::lm::PRUNE;
use crate::options::search::TABLE_LIMIT;
use crate::options::systems::TUPLE_MODEL;
use crate::options::train::{KEEP_TRANSLATIONS, MAX_SIZE, SHRINK, SINGLETON_LENGTH, SYSTEM};
use crate::pack::{self, Pruner, Shares};
use crate::store::{Container, Writer};
use crate::text::Corpus;
use crate::tune::DevSet;

/// The usual price, in nats for the whole training text. Held-out BLEU falls from about three times this.
const PRICE: f64 = 0.1;
/// That price is too high for text whose perplexity it raises by more than this share. Such text repeats itself.
const TOLERANCE: f64 = 0.04;
/// Its model, like that of a small corpus, then keeps all that it can while being this many times smaller than its draft, and its phrase pairs count
/// this many times as much.
const SHRINKAGE: f64 = 13.0;
const REPEATED_PHRASES: f64 = 100.0;
/// The same for one that also stores its training pairs, which count towards that size.
const SHRINKAGE_WITH_PAIRS: f64 = 12.1;
/// No default prunes a model that is smaller than this.
const SMALL_MODEL: u64 = 1 << 16;
/// What tuning may add to a file: the options that the model remembers, and its adaptation.
const SPARE: u64 = 1 << 10;

/// What the usual price is checked against.
#[derive(Clone, Copy)]
pub(super) enum Check<'a> {
    /// These sets. If there are none, the price does not pass.
    On(&'a [DevSet]),
    /// Whether it passed for a model of much the same text.
    Known(bool),
}

/// The finished model, and the outcome of its check.
pub(super) fn apply(run: &Run, text: &Text, model: &Model, check: Check<'_>) -> Result<(Model, Check<'static>)> {
    const PASSES: &str = "passes";
    let options = [
        MAX_SIZE.name(),
        SHRINK.name(),
        PRUNE.name(),
        SINGLETON_LENGTH.name(),
        KEEP_TRANSLATIONS.name(),
        TABLE_LIMIT.name(),
    ];
    let key = text.key(run)?.model(model)?.named(run.options, &options);
    let key = match check {
        Check::On(dev) => {
            dev.iter().flat_map(DevSet::first_references).fold(key, |key, line| key.bytes(line.as_bytes()))
        }
        Check::Known(passes) => key.bytes(&[0, passes.into()]),
    };
    let save = |(model, passes): &(Model, bool), writer: &mut Writer, name: &str| {
        writer.value(PASSES, passes)?;
        writer.within(name, |writer| model.write(writer))
    };
    let load =
        |container: &Container, name: &str| Ok((Model::load(&container.within(name)?)?, container.value(PASSES)?));
    let (model, passes) = run.work.value(("packed", &key), || pruned(run, text, model, check), save, load)?;
    Ok((model, Check::Known(passes)))
}

fn pruned(run: &Run, text: &Text, model: &Model, check: Check<'_>) -> Result<(Model, bool)> {
    let &Run { options, job, .. } = run;
    let (size, shrinks) = (options.given(MAX_SIZE), options.get(SHRINK));
    if size.is_none() && !shrinks {
        return Ok((pack::packed(model, job)?, false));
    }
    let tokens = text.bitext.target.size().max(1) as f64;
    let shares = shares(run, text, tokens);
    let (mut pruner, usual) = (Pruner::new(model, shares, options, job)?, PRICE / tokens);
    let passes = shrinks
        && text.alignments.len() > SMALL_CORPUS
        && match check {
            Check::On(dev) if shares.words == 0.0 => !dev.is_empty(),
            Check::On(dev) => is_harmless(run, text, model, &pruner, usual, dev)?,
            Check::Known(passes) => passes,
        };
    let mut best = if passes || !shrinks {
        // The n-grams of a large text make room for half of its stored pairs.
        let stored = model.memory().stored.as_ref().filter(|_| tokens > LARGE_TEXT as f64);
        let price = pruner.price_saving(usual, stored.map_or(Ok(0), StoredPairs::bytes)? / 2);
        pruner.trial(if shrinks { price } else { 0.0 }, job)?
    } else {
        let shrinkage = if model.memory().stored.is_some() { SHRINKAGE_WITH_PAIRS } else { SHRINKAGE };
        let room = (model.with_stored_pairs(None).stored_size()? as f64 / shrinkage) as u64;
        pruner.favour_tables(REPEATED_PHRASES);
        pruner.fit(room.max(SMALL_MODEL), 0.0..=usual, job)?
    };
    if let Some(size) = size.filter(|&size| best.bytes + SPARE > size) {
        best = pruner.fit(size.saturating_sub(SPARE), best.price..=f64::INFINITY, job)?;
        pack::check_size(size, best.bytes + SPARE)?;
    }
    pruner.report(best.price, job);
    Ok((best.model, passes))
}

/// A part that the caller prunes is left as that makes it, unless there is a size to meet.
fn shares(run: &Run, text: &Text, tokens: f64) -> Shares {
    let options = run.options;
    let unless = |is_spared: bool| f64::from(!is_spared || options.given(MAX_SIZE).is_some());
    // More text makes rarer n-grams worth keeping.
    let words = tokens / (tokens + text.monolingual.size() as f64);
    // The table of a large text is pruned by its counts alone: pruning it by worth cost up to 0.7 BLEU on dev.
    let is_large = tokens > LARGE_TEXT as f64;
    let is_limited = options.given(SINGLETON_LENGTH).is_some() || options.given(KEEP_TRANSLATIONS).is_some();
    // Shorter tuples cannot stand in for a rare one, as phrases can: leaving those out cost up to 2 BLEU on dev.
    let is_minimal = options.get(SYSTEM).has(TUPLE_MODEL);
    let is_cut = options.given(PRUNE).is_some() || cutoffs::target_words(text) > HUGE_TEXT;
    Shares {
        table: unless(is_large || is_limited || is_minimal),
        words: unless(is_cut) * words,
        others: unless(tokens > HUGE_TEXT as f64),
    }
}

/// Whether the word model at `price` predicts the references of `dev` nearly as well as the whole one.
fn is_harmless(run: &Run, text: &Text, model: &Model, pruner: &Pruner, price: f64, dev: &[DevSet]) -> Result<bool> {
    let mut references = Corpus::default();
    dev.iter().flat_map(DevSet::first_references).for_each(|line| text.target_processor.push(line, &mut references));
    let references = references.reversed_if(Reversal::of_system(run.options.get(DIRECTION)).target, run.job)?;
    let whole = model.feature_set().language_models().next().filter(|_| !dev.is_empty());
    let Some(whole) = whole else { return Ok(false) };
    let Some(pruned) = pruner.word_model(price)? else { return Ok(false) };
    let rise = perplexity(&pruned, &references) / perplexity(&whole.lm, &references) - 1.0;
    whole.lm.evict();
    let verdict = if rise <= TOLERANCE { "" } else { ", so more is kept" };
    run.job
        .note(format!("the usual pruning changes the development set's perplexity by {:+.1}%{verdict}", 100.0 * rise));
    Ok(rise <= TOLERANCE)
}

fn perplexity(lm: &LanguageModel, text: &Corpus) -> f64 {
    let mut perplexity = Perplexity::default();
    for sentence in text.sentences.iter() {
        perplexity.add(lm, &Vec::from_iter(sentence.iter().map(|&word| text.words.word(word))).join(" "));
    }
    perplexity.of_known()
}
