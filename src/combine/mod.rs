//! System combination: the consensus of several systems' translations of one text.
//!
//! ```
//! let outputs = [["The cat sat on a mat."], ["A cat sat on the mat."], ["The cat sits on the mat."]];
//! let combination = chiasm::combine::Combination::new(&outputs, &chiasm::Options::new())?;
//! assert_eq!(combination.consensus(None)?, ["The cat sat on the mat."]);
//! # Ok::<(), chiasm::Error>(())
//! ```

mod agreement;
mod hypothesis;
mod matching;
mod network;
mod vote;
mod weights;

use std::path::Path;

use rayon::prelude::*;

pub(crate) use hypothesis::Entrant;
use hypothesis::Hypotheses;
use vote::Ballot;
use weights::Layout;
pub use weights::Weights;

use crate::error::{Error, Result};
use crate::formats::read_in_step;
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::options::Options;
use crate::options::text::TOKENIZED;
use crate::text::{Processor, check_line_counts};

/// Votes are the bits of one number.
pub(crate) const MAX_SYSTEMS: usize = u64::BITS as usize;
/// The weight of a caller's language model, until it is tuned.
const LANGUAGE_MODEL_WEIGHT: f32 = 0.01;

/// Several systems' translations of one text, aligned to each other and ready to be combined.
pub struct Combination {
    ballots: Vec<Ballot>,
    systems: usize,
    language_model: Option<LanguageModel>,
    pub(crate) options: Options,
}

fn processor(tokenized: bool) -> Processor {
    if tokenized { Processor::default() } else { Processor::generic() }
}

/// An ensemble sees one sentence at a time, so it has no text to learn links between its members from.
fn lone_ballot(entrants: &[Entrant], tokenized: bool) -> Result<Ballot> {
    let hypotheses = Hypotheses::new(entrants, &processor(tokenized))?;
    let matching = matching::through_source(&hypotheses);
    Ok(Ballot::new(hypotheses, &matching))
}

/// Up to `count` consensus texts of an ensemble's translations of one sentence, with their feature values.
pub(crate) fn consensus_of(
    entrants: &[Entrant],
    tokenized: bool,
    weights: &Weights,
    count: usize,
) -> Result<Vec<(String, Vec<f32>)>> {
    lone_ballot(entrants, tokenized)?.best(weights, None, count)
}

impl Combination {
    /// Of an ensemble's `systems` translations of each sentence, as [`consensus_of`] sees them.
    pub(crate) fn of_members(sentences: &[Vec<Entrant>], systems: usize, options: &Options) -> Result<Self> {
        let ballots =
            sentences.iter().map(|entrants| lone_ballot(entrants, options.get(TOKENIZED))).collect::<Result<_>>()?;
        Ok(Self { ballots, systems, language_model: None, options: options.clone() })
    }

    /// Aligns `outputs`, each of which has one system's translation of every sentence. An empty translation abstains.
    /// The options are those of [`Task::Combine`](crate::Task::Combine), and hold for all later calls.
    pub fn new<S: AsRef<str>>(outputs: &[impl AsRef<[S]>], options: &Options) -> Result<Self> {
        let systems = outputs.len();
        if !(1..=MAX_SYSTEMS).contains(&systems) {
            return Err(Error::invalid(format!("there are {systems} systems"), format!("give 1 to {MAX_SYSTEMS}")));
        }
        let lines = outputs[0].as_ref().len();
        for (system, output) in outputs.iter().enumerate() {
            check_line_counts(
                ("system 0".as_ref(), lines),
                (format!("system {system}").as_ref(), output.as_ref().len()),
            )?;
        }
        let processor = processor(options.get(TOKENIZED));
        let sentence = |line: usize| {
            let texts = outputs.iter().map(|output| output.as_ref()[line].as_ref());
            Hypotheses::new(&Entrant::each(texts), &processor).map_err(|error| error.at_line(line + 1))
        };
        let sentences = (0..lines).map(sentence).collect::<Result<Vec<_>>>()?;
        let ballots = Job::run(options, |job| {
            let matchings = matching::learn(&sentences, options, job)?;
            Ok(sentences.into_par_iter().zip(&matchings).map(|(own, matching)| Ballot::new(own, matching)).collect())
        })?;
        Ok(Self { ballots, systems, language_model: None, options: options.clone() })
    }

    /// The same for files that have one sentence a line.
    pub fn read(paths: &[impl AsRef<Path>], options: &Options) -> Result<Self> {
        Self::new(&read_in_step(paths, options)?, options)
    }

    /// Also scores paths by a language model of the outputs' tokens, in the case in which they are written.
    pub fn set_language_model(&mut self, language_model: LanguageModel) -> &mut Self {
        self.language_model = Some(language_model);
        self
    }

    /// The number of sentences.
    pub fn sentences(&self) -> usize {
        self.ballots.len()
    }

    /// The consensus translation of each sentence: under `weights`, or else trusting all systems alike.
    pub fn consensus(&self, weights: Option<&Weights>) -> Result<Vec<String>> {
        let weights = weights.cloned().unwrap_or_else(|| self.equal_weights());
        if weights.layout.0 != self.systems {
            let problem = format!("the weights are for {} systems, and there are {}", weights.layout.0, self.systems);
            return Err(Error::format(problem, "give the systems that they were tuned on, in that order"));
        }
        if weights.all[Layout::LANGUAGE_MODEL] != 0.0 && self.language_model.is_none() {
            return Err(Error::format("the weights were tuned with a language model", "give that language model"));
        }
        Job::run(&self.options, |job| {
            let stage = job.stage("combining", Some(self.sentences() as u64));
            let best =
                |sentence| stage.advance(1).and_then(|()| Ok(self.best(sentence, &weights, 1)?.swap_remove(0).0));
            (0..self.sentences()).into_par_iter().map(best).collect()
        })
    }

    pub(crate) fn equal_weights(&self) -> Weights {
        let mut weights = Weights::equal(self.systems);
        if self.language_model.is_some() {
            weights.all[Layout::LANGUAGE_MODEL] = LANGUAGE_MODEL_WEIGHT;
        }
        weights
    }

    /// Up to `count` distinct texts for one sentence with their feature values, best first.
    pub(crate) fn best(&self, sentence: usize, weights: &Weights, count: usize) -> Result<Vec<(String, Vec<f32>)>> {
        self.ballots[sentence].best(weights, self.language_model.as_ref(), count)
    }
}
