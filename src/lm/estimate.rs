//! Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998).

use std::borrow::Cow;

use super::builder::Builder;
use super::counts::{self, Counter, Gram};
use super::model::LanguageModel;
use super::state::{BEGIN, MARKERS};
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::lm::{ORDER, PRUNE};
use crate::options::text::TOKENIZED;
use crate::options::{Options, Task};
use crate::store::WordList;
use crate::text::{Corpus, Lines, Processor};

/// For an order whose counts give no discounts.
const FIXED_DISCOUNTS: [f64; 3] = [0.5, 1.0, 1.5];
/// An n-gram that is left out has no index in the builder.
const PRUNED: u32 = u32::MAX;
/// Work of this size may go beyond a smaller `memory`, with a warning. A model has to be in memory whole, and
/// refusing so little would help nobody.
const MODEST_MEMORY: usize = 512 << 20;
/// An n-gram of the orders in hand: the gram, its adjusted count, and its estimate.
const BYTES_IN_HAND: usize = 32;
/// An n-gram in the builder, and in the model, vacant slots included.
const BYTES_IN_BUILDER: usize = 16;
const BYTES_IN_MODEL: usize = 22;

impl LanguageModel {
    /// Estimates a model from one sentence a line, under the options `order`, `prune` and `memory`. Lines are split at
    /// spaces, unless `tokenized` is set to false, which asks for [`Processor::generic`].
    pub fn train(lines: Lines, options: &Options) -> Result<Self> {
        options.warn_of_foreign(Task::LanguageModel);
        let (job, name) = (Job::new(options), lines.name().to_owned());
        Thresholds::new(options)?;
        let processor =
            if options.given(TOKENIZED) == Some(false) { Processor::generic() } else { Processor::default() };
        let corpus = processor.corpus(lines, &job)?;
        if corpus.sentences.len() == 0 {
            return Err(no_text().in_file(name));
        }
        estimate(&corpus, options.get(ORDER), options, &job)
    }
}

/// Fails now if [`estimate`] would refuse `options`.
pub(crate) fn check_options(options: &Options) -> Result<()> {
    Thresholds::new(options).map(drop)
}

fn no_text() -> Error {
    Error::format("there is no text to estimate a language model from", "give one sentence a line")
}

/// The model of `corpus`, pruned as `options` say. Its word ids are its own: see [`LanguageModel::id`].
pub(crate) fn estimate(corpus: &Corpus, order: usize, options: &Options, job: &Job) -> Result<LanguageModel> {
    let thresholds = Thresholds::new(options)?;
    let places = counts::places(corpus);
    if places == 0 {
        return Err(no_text());
    } else if places >= u32::MAX as usize {
        return Err(Error::limit("the text has over 4 billion words", "estimate the language model from a part of it"));
    }
    let stage = job.stage("estimating the language model", Some(order as u64 + 1));
    let mut budget = Budget { job, corpus: size_of_val(corpus.sentences.items()), warned: false };
    let counting = places * counts::BYTES_PER_PLACE;
    budget.check(counting)?;
    let (mut counter, mut grams) = Counter::new(corpus);
    let mut model = Model::new(corpus, &grams, order, thresholds.of(1))?;
    let (mut fixed, mut kept) = (Vec::new(), 0);
    for length in 1..=order {
        kept += grams.iter().filter(|gram| gram.count > thresholds.of(length)).count();
        budget.check(kept * BYTES_IN_MODEL + grams.len() * (BYTES_IN_BUILDER + 2 * size_of::<u32>()))?;
        let mut longer = Vec::new();
        if length < order {
            let distinct = counter.refine(&grams, job)?;
            let in_hand = (model.below.len() + grams.len()) * BYTES_IN_HAND + distinct * size_of::<Gram>();
            budget.check(counting + in_hand + kept * BYTES_IN_BUILDER)?;
            longer = counter.collect(&grams, distinct);
        }
        let adjusted = adjusted_counts(&grams, &longer, length);
        let discounts = discounts(&adjusted).unwrap_or_else(|| {
            fixed.extend((!grams.is_empty()).then(|| length.to_string()));
            FIXED_DISCOUNTS
        });
        model.add(length, &grams, &adjusted, discounts, thresholds.of(length));
        grams = longer;
        stage.advance(1)?;
    }
    drop(counter);
    if !fixed.is_empty() {
        let ([one, two, more], orders) = (FIXED_DISCOUNTS, fixed.join(", "));
        job.note(format!(
            "the counts of order {orders} give no discounts, so the fixed discounts {one}, {two} and {more} apply"
        ));
    }
    let model = model.finish()?;
    stage.advance(1).map(|()| model)
}

/// For each order, the count at or below which an n-gram is left out.
struct Thresholds(Vec<u32>);

impl Thresholds {
    fn new(options: &Options) -> Result<Self> {
        let text: String = options.get(PRUNE);
        let counts = text.split([',', ' ']).filter(|count| !count.is_empty()).map(|count| count.parse().ok());
        // If they never fall, whatever is kept has its context and its suffix.
        let counts = counts.collect::<Option<Vec<_>>>().filter(|counts| !counts.is_empty() && counts.is_sorted());
        counts.map(Self).ok_or_else(|| {
            let problem = format!("option `{}` cannot be {}", PRUNE.name(), quoted(&text));
            Error::invalid(problem, "give counts that never fall, such as 0,0,1")
        })
    }

    fn of(&self, length: usize) -> u32 {
        self.0[length.min(self.0.len()) - 1]
    }
}

struct Budget<'a> {
    job: &'a Job,
    corpus: usize,
    warned: bool,
}

impl Budget<'_> {
    /// Called before `bytes` are in use, beside the corpus.
    fn check(&mut self, bytes: usize) -> Result<()> {
        let (bytes, allowed) = (bytes + self.corpus, self.job.memory());
        let problem = || format!("the language model needs over {}M of memory, not {}M", bytes >> 20, allowed >> 20);
        if bytes > allowed.max(MODEST_MEMORY) {
            let cure = "raise the option `memory`, lower `order`, or set `prune` to 0,0,1";
            return Err(Error::limit(problem(), cure));
        } else if bytes > allowed && !std::mem::replace(&mut self.warned, true) {
            self.job.warn(format!("{}; it may take up to {}M", problem(), MODEST_MEMORY >> 20));
        }
        Ok(())
    }
}

/// The number of different words before each n-gram. Where there are none, at the top order and at the start of a
/// sentence, its own count serves.
fn adjusted_counts(grams: &[Gram], longer: &[Gram], length: usize) -> Vec<u32> {
    let mut adjusted = vec![0; grams.len()];
    longer.iter().for_each(|gram| adjusted[gram.suffix as usize] += 1);
    adjusted.iter_mut().zip(grams).filter(|(count, _)| **count == 0).for_each(|(count, gram)| *count = gram.count);
    if length == 1 {
        adjusted[BEGIN as usize] = 0;
    }
    adjusted
}

/// What is taken from counts of 1, 2, and 3 or more, if the counts of counts give sound values.
fn discounts(adjusted: &[u32]) -> Option<[f64; 3]> {
    let mut seen = [0u32; 6];
    adjusted.iter().for_each(|&count| seen[count.min(5) as usize] += 1);
    let seen = seen.map(f64::from);
    let ratio = seen[1] / (seen[1] + 2.0 * seen[2]);
    let discounts = [1, 2, 3].map(|count| count as f64 - (count + 1) as f64 * ratio * seen[count + 1] / seen[count]);
    // A missing count makes one of them NaN or infinite.
    discounts.iter().all(|&discount| discount > 0.0).then_some(discounts)
}

#[derive(Clone, Copy)]
struct Estimate {
    probability: f32,
    /// In the builder, or [`PRUNED`].
    index: u32,
}

/// The model so far.
struct Model {
    builder: Builder,
    words: WordList,
    /// The model's id for each of the counter's, or [`PRUNED`].
    ids: Vec<u32>,
    /// The last order that was added. Below the unigrams lies the uniform distribution.
    below: Vec<Estimate>,
}

impl Model {
    fn new(corpus: &Corpus, unigrams: &[Gram], order: usize, threshold: u32) -> Result<Self> {
        let mut words: Vec<Cow<str>> = MARKERS.map(Cow::from).into();
        let mut ids: Vec<_> = (0..MARKERS.len() as u32).collect();
        for (word, gram) in corpus.words.words().zip(&unigrams[MARKERS.len()..]) {
            ids.push(if gram.count > threshold { words.len() as u32 } else { PRUNED });
            words.extend((gram.count > threshold).then(|| LanguageModel::spelling(word)));
        }
        // The start of a sentence is never predicted.
        let uniform = Estimate { probability: 1.0 / (words.len() - 1) as f32, index: 0 };
        let words = WordList::new(words.iter().map(|word| &**word))?;
        Ok(Self { builder: Builder::new(order), words, ids, below: vec![uniform] })
    }

    /// Adds one order, and gives the order below its back-offs.
    fn add(&mut self, length: usize, grams: &[Gram], mut adjusted: &[u32], discounts: [f64; 3], threshold: u32) {
        let is_kept = |gram: &Gram| gram.count > threshold || length == 1 && (gram.word as usize) < MARKERS.len();
        let left = |gram: &Gram, count: u32| match count {
            1.. if is_kept(gram) => f64::from(count) - discounts[count.min(3) as usize - 1],
            _ => 0.0,
        };
        self.builder.reserve(length, grams.iter().filter(|gram| is_kept(gram)).count());
        let lower = |gram: &Gram| Estimate { probability: self.below[gram.suffix as usize].probability, index: PRUNED };
        let mut estimates: Vec<_> = grams.iter().map(lower).collect();
        let mut rest = estimates.iter_mut();
        for group in grams.chunk_by(|a, b| a.context == b.context) {
            let counts;
            (counts, adjusted) = adjusted.split_at(group.len());
            let total: f64 = counts.iter().copied().map(f64::from).sum();
            // All that is discounted or pruned goes to the order below.
            let weight = 1.0 - group.iter().zip(counts).map(|(gram, &count)| left(gram, count)).sum::<f64>() / total;
            let context = self.below[group[0].context as usize].index;
            if length > 1 && context != PRUNED {
                self.builder.set_backoff(length - 1, context, (weight as f32).ln());
            }
            for ((gram, &count), estimate) in
                group.iter().zip(counts).zip(&mut rest).filter(|((gram, _), _)| is_kept(gram))
            {
                estimate.probability = (left(gram, count) / total + weight * f64::from(estimate.probability)) as f32;
                let log_prob = if gram.word == BEGIN { 0.0 } else { estimate.probability.ln().min(0.0) };
                estimate.index = self.builder.push(length, context, self.ids[gram.word as usize], log_prob, 0.0);
            }
        }
        self.below = estimates;
    }

    fn finish(self) -> Result<LanguageModel> {
        drop(self.below);
        self.builder.finish(self.words)
    }
}
