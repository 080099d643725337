//! `chiasm tokenize`.

use std::path::PathBuf;

use chiasm::text::{Lines, Processor, Side};
use chiasm::{Model, Result};
use clap::Args;

use crate::console;
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm tokenize --model es-en.chiasm < text.es > tokens.es",
    "chiasm tokenize --reverse < tokens.en",
]))]
pub struct Tokenize {
    /// Join tokens into raw text
    #[arg(long, visible_alias = "detokenize")]
    reverse: bool,
    /// Raw text to learn case, abbreviations, clitics and typography from; without it, case is left alone
    #[arg(long, value_name = "FILE")]
    learn: Option<PathBuf>,
    /// Do as this model does with its source text
    #[arg(long, value_name = "MODEL", conflicts_with = "learn")]
    model: Option<PathBuf>,
    /// Do as the model does with its target text
    #[arg(long, requires = "model")]
    target: bool,
}

impl Tokenize {
    pub fn run(self) -> Result<()> {
        let processor = match (&self.learn, &self.model) {
            (Some(path), _) => {
                Processor::learn(Lines::open_with(path, &console::options())?, Side::Target, &console::options())?
            }
            (None, Some(path)) => {
                let side = if self.target { Side::Target } else { Side::Source };
                Model::open_with(path, &console::options())?.processor(side).clone()
            }
            (None, None) => Processor::generic(),
        };
        console::clear();
        let (mut input, mut output) = (streams::input(&console::options())?, Output::new());
        while input.advance()? {
            output.line(match self.reverse {
                true => processor.detokenize(input.line().split_ascii_whitespace()),
                false => processor.tokenize_to_string(input.line()),
            })?;
        }
        output.send()
    }
}
