//! Estimating a model that is then in memory.

use super::builder::Builder;
use super::counts::{Counting, Counts};
use super::model::LanguageModel;
use super::smoothing::Smoothed;
use crate::error::{Error, Result};
use crate::job::{Job, shown_size};
use crate::options::lm::ORDER;
use crate::options::text::TOKENIZED;
use crate::options::{Options, Task};
use crate::text::{Corpus, Lines, Processor, Vocabulary};

/// A model of this size may go beyond a smaller `memory`, with a warning. Refusing so little would help nobody.
const MODEST_MEMORY: usize = 512 << 20;
/// What an n-gram takes while a model is put together.
const BUILDING_BYTES: usize = 30;

impl LanguageModel {
    /// Estimates a model from one sentence a line, under the options `order`, `prune` and `memory`. Lines are split at
    /// spaces, unless `tokenized` is set to false, which asks for [`Processor::generic`].
    ///
    /// The model must fit in `memory`; [`train_arpa`](Self::train_arpa) writes one of any size.
    pub fn train(lines: Lines, options: &Options) -> Result<Self> {
        Job::run(options, |job| {
            let (counting, corpus) = read(lines, options, job)?;
            let counts = counting.count(&corpus.sentences, job)?;
            let bytes = counts.len() * BUILDING_BYTES;
            let [needed, given] = [bytes, job.memory()].map(|bytes| shown_size(bytes as u64));
            let problem = format!("the language model needs {needed} of memory, not {given}");
            if bytes > job.memory().max(MODEST_MEMORY) {
                return Err(Error::limit(problem, "raise the option `memory`, lower `order`, or set `prune` to 0,0,1"));
            } else if bytes > job.memory() {
                job.warn(problem);
            }
            counts.into_model(&corpus.words, job)
        })
    }
}

/// What `options` ask to have counted, and the text to count it in.
pub(super) fn read(lines: Lines, options: &Options, job: &Job) -> Result<(Counting, Corpus)> {
    options.warn_of_foreign(Task::LanguageModel);
    let (counting, name) = (Counting::new(options.get(ORDER), options)?, lines.name().to_owned());
    let processor = if options.given(TOKENIZED) == Some(false) { Processor::generic() } else { Processor::default() };
    let corpus = processor.corpus(lines, job)?;
    Counting::check_size(&corpus.sentences).map_err(|error| error.in_file(name))?;
    Ok((counting, corpus))
}

/// The model of `corpus`, pruned as `options` say. Its word ids are its own: see [`LanguageModel::id`]. Call it under
/// `Job::run`.
pub(crate) fn estimate(corpus: &Corpus, order: usize, options: &Options, job: &Job) -> Result<LanguageModel> {
    Counting::new(order, options)?.count(&corpus.sentences, job)?.into_model(&corpus.words, job)
}

impl Counts {
    /// The model of the text that was counted, which has this `vocabulary`.
    pub fn into_model(self, vocabulary: &Vocabulary, job: &Job) -> Result<LanguageModel> {
        let (order, smoothed) = (self.order, Smoothed::new(self, vocabulary, job)?);
        let stage = job.stage("estimating the language model", Some(2 * smoothed.counts.walks.len() as u64));
        let mut builder = Builder::interpolating(&smoothed.counts.summary.kept)?;
        for (word, probability) in (0..).zip(&smoothed.unigrams) {
            builder.push(1, 0, word, probability.ln().min(0.0), 0.0);
        }
        // For each length, the contexts so far. That is also the index that the next one gets as a child.
        let mut contexts = vec![0; order];
        for walk in &smoothed.counts.walks {
            smoothed.each_context(walk, job, |context, weight, children| {
                let length = context.len();
                let index = if length == 1 { context[0] } else { contexts[length] };
                contexts[length] += 1;
                if length == 1 {
                    builder.set_backoff(1, index, weight.ln());
                }
                for child in children {
                    builder.push(length + 1, index, child.word, child.share as f32, child.weight.ln());
                }
                Ok(())
            })?;
            stage.advance(1)?;
        }
        let (words, walks) = (smoothed.words.clone(), smoothed.counts.walks.len());
        drop(smoothed);
        let model = builder.finish(words)?;
        stage.advance(walks as u64).map(|()| model)
    }
}
