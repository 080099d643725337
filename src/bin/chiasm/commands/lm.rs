//! `chiasm lm`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
        let (options, lines) = (&self.flags.options, streams::input(&self.flags.options)?);
        let Some(path) = &self.output else {
            let mut output = Output::new();
            LanguageModel::train_arpa(lines, &mut output, "standard output", options)?;
            return output.send();
        };
        let mut late = LateFile { path, file: None };
        LanguageModel::train_arpa(lines, &mut late, path, options)?;
        late.file.map_or(Ok(()), AtomicFile::commit)
    }
}

/// A file that is started by its first bytes. Until then there is nothing to clear away, so Ctrl-C ends the program.
struct LateFile<'a> {
    path: &'a Path,
    file: Option<AtomicFile>,
}

impl Write for LateFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.file {
            Some(file) => file.write(bytes),
            none => {
                console::cancel_on_interrupt();
                none.insert(AtomicFile::create(self.path).map_err(io::Error::other)?).write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.as_mut().map_or(Ok(()), Write::flush)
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
