//! `chiasm lm`.

use std::path::PathBuf;

use chiasm::lm::{LanguageModel, Perplexity};
use chiasm::text::Processor;
use chiasm::{AtomicFile, Result, Task};
use clap::{Args, Subcommand};

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Subcommand)]
#[command(after_help = examples(&[
    "chiasm lm train --order 4 --output en.arpa < tokens.en",
    "chiasm lm score en.arpa --perplexity < test.en",
]))]
pub enum Lm {
    /// Estimate a Kneser-Ney model from standard input, and write it in ARPA format
    ///
    /// Lines are split at spaces. For raw text, give --tokenized=false.
    Train(Train),
    /// Write the log10 probability of each line of standard input
    Score(Score),
}

#[derive(Args)]
#[command(after_help = examples(&["chiasm lm train --order 4 --output en.arpa < tokens.en"]))]
pub struct Train {
    /// The ARPA file to write, in place of standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Train {
    const TASK: Task = Task::LanguageModel;
    const COMMON: &[&str] = &["order", "prune", "tokenized", "memory"];
}

#[derive(Args)]
#[command(after_help = examples(&["chiasm lm score en.arpa --perplexity < test.en"]))]
pub struct Score {
    /// An ARPA file or a KenLM binary
    lm: PathBuf,
    /// Write the whole text's perplexity instead
    #[arg(long)]
    perplexity: bool,
    /// Split lines at spaces; for raw text, give --tokenized=false
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    tokenized: Option<bool>,
}

impl Lm {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Train(command) => command.run(),
            Self::Score(command) => command.run(),
        }
    }
}

impl Train {
    fn run(self) -> Result<()> {
        // A trial finds a bad path before the long work, and leaves nothing behind if that is interrupted.
        self.output.as_ref().map(AtomicFile::create).transpose()?;
        let model = LanguageModel::train(streams::input(&self.flags.options)?, &self.flags.options)?;
        console::clear();
        if let Some(path) = self.output {
            console::cancel_on_interrupt();
            return model.save_arpa(path);
        }
        let mut output = Output::new();
        model.write_arpa(&mut output, "standard output")?;
        output.send()
    }
}

impl Score {
    fn run(self) -> Result<()> {
        let model = LanguageModel::open(self.lm, &console::options())?;
        console::clear();
        let processor = if self.tokenized == Some(false) { Processor::generic() } else { Processor::default() };
        let (mut input, mut output, mut text) =
            (streams::input(&console::options())?, Output::new(), Perplexity::default());
        while input.advance()? {
            let sentence = processor.tokenize_to_string(input.line());
            match self.perplexity {
                true => text.add(&model, &sentence),
                false => output.line(format_args!("{:.6}", model.log10_score(&sentence)))?,
            }
        }
        if self.perplexity {
            output.line(format_args!("perplexity\t{:.4}", text.of_all()))?;
            output.line(format_args!("perplexity without unknown words\t{:.4}", text.of_known()))?;
            output.line(format_args!("unknown words\t{}", text.unknown_words()))?;
            output.line(format_args!("tokens\t{}", text.tokens()))?;
            output.line(format_args!("log10 probability\t{:.4}", text.log10_score()))?;
        }
        output.send()
    }
}
