//! `chiasm combine`.

use std::path::PathBuf;

use chiasm::combine::{Combination, Weights};
use chiasm::lm::LanguageModel;
use chiasm::tune::tune_combination;
use chiasm::{AtomicFile, Error, Result, Task};
use clap::Args;

use super::score::read_all;
use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams::Output;

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm combine dev.a dev.b dev.c --reference dev.en --save weights",
    "chiasm combine test.a test.b test.c --weights weights > consensus",
]))]
pub struct Combine {
    /// Each system's translations, one a line
    #[arg(required = true)]
    hypothesis: Vec<PathBuf>,
    /// Weights that --save wrote for these systems, in this order [default: trust all alike]
    #[arg(long, value_name = "FILE", conflicts_with = "save")]
    weights: Option<PathBuf>,
    /// A language model of the target language, in ARPA format
    #[arg(long, value_name = "FILE")]
    lm: Option<PathBuf>,
    /// Reference translations to tune on; repeat it for several references
    #[arg(long, value_name = "FILE", requires = "save")]
    reference: Vec<PathBuf>,
    /// Tune, and write the weights to this file
    #[arg(long, value_name = "FILE", requires = "reference")]
    save: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Combine {
    const TASK: Task = Task::Combine;
    const COMMON: &[&str] = &["tokenized", "metric", "threads"];
}

impl Combine {
    pub fn run(self) -> Result<()> {
        let options = &self.flags.options;
        // Every file is checked before the long work.
        let (weights, references) =
            (self.weights.as_ref().map(Weights::open).transpose()?, read_all(&self.reference, options)?);
        self.save.as_ref().map(AtomicFile::create).transpose()?;
        let lm = self.lm.as_ref().map(|path| LanguageModel::open(path, options)).transpose()?;
        let mut combination = Combination::read(&self.hypothesis, options)?;
        if let Some(lm) = lm {
            combination.set_language_model(lm);
        }
        if let Some(path) = self.save {
            let odd = references.iter().position(|lines| lines.len() != combination.sentences()).unwrap_or(0);
            return tune_combination(&combination, &references)
                .map_err(|error| error.in_file(&self.reference[odd]))?
                .save(path);
        }
        let consensus =
            combination.consensus(weights.as_ref()).map_err(|error| self.weights.iter().fold(error, Error::in_file))?;
        console::clear();
        let mut output = Output::new();
        consensus.iter().try_for_each(|line| output.line(line))?;
        output.send()
    }
}
