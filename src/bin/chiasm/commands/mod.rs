//! The commands, one to a file.

mod align;
mod boundaries;
mod combine;
mod complete;
mod demo;
mod document;
mod explain;
mod export;
mod fast_align;
mod import;
mod info;
mod learn;
mod lm;
mod manual;
mod merge;
mod moses;
mod pack;
mod patterns;
mod replay;
mod results;
mod score;
mod tables;
mod tokenize;
mod train;
mod translate;
mod tune;

use chiasm::Result;
use clap::{CommandFactory, Parser, Subcommand};
pub use fast_align::FastAlign;

use crate::help::examples;

/// Statistical machine translation with control over word order.
#[derive(Parser)]
#[command(name = "chiasm", version, max_term_width = 100)]
#[command(after_help = examples(&[
    "chiasm train --source train.es --target train.en --output es-en.chiasm",
    "chiasm translate es-en.chiasm < text.es > text.en",
]))]
pub struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Train on a built-in sample corpus and translate a few sentences
    Demo(demo::Demo),
    /// Translate standard input, one sentence a line
    Translate(translate::Translate),
    /// Finish typed translations: each line is a source, a tab and the text so far
    Complete(complete::Complete),
    /// Add corrections to a model, without training again
    Learn(learn::Learn),
    /// Turn a moses.ini and its files into one model file
    Import(import::Import),
    /// Write a model in its packed form, and optionally within a size
    Pack(pack::Pack),
    /// Describe a model, and optionally check it
    Info(info::Info),
    /// Train and tune a model from parallel text
    Train(train::Train),
    /// Tune a model's weights on a development set
    Tune(tune::Tune),
    /// Write a model as moses.ini, tables and ARPA
    Export(export::Export),
    /// Split raw text into tokens, or join tokens again
    Tokenize(tokenize::Tokenize),
    /// Align the words of parallel text
    Align(align::Align),
    /// Build phrase and reordering tables from aligned text
    Tables(tables::Tables),
    /// Learn, predict and evaluate translation boundaries
    Boundaries(boundaries::Boundaries),
    /// Learn reordering patterns and write their graphs
    Patterns(patterns::Patterns),
    /// Combine several systems' translations into one
    Combine(combine::Combine),
    /// Score translations against references
    Score(score::Score),
    /// Estimate and query n-gram language models
    #[command(subcommand)]
    Lm(lm::Lm),
    /// Merge the tables of two models
    Merge(merge::Merge),
    /// Write an HTML page on why standard input is translated as it is
    Explain(explain::Explain),
    /// Translate with Moses's flags and output
    Moses(moses::Moses),
    /// Write the man page
    #[command(after_help = examples(&["chiasm manual > chiasm.1"]))]
    Manual,
    /// Write a shell's completions
    #[command(after_help = examples(&["chiasm completions bash > ~/.local/share/bash-completion/completions/chiasm"]))]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        match self.command {
            Command::Demo(command) => command.run(),
            Command::Translate(command) => command.run(),
            Command::Complete(command) => command.run(),
            Command::Learn(command) => command.run(),
            Command::Import(command) => command.run(),
            Command::Pack(command) => command.run(),
            Command::Info(command) => command.run(),
            Command::Train(command) => command.run(),
            Command::Tune(command) => command.run(),
            Command::Export(command) => command.run(),
            Command::Tokenize(command) => command.run(),
            Command::Align(command) => command.run(),
            Command::Tables(command) => command.run(),
            Command::Boundaries(command) => command.run(),
            Command::Patterns(command) => command.run(),
            Command::Combine(command) => command.run(),
            Command::Score(command) => command.run(),
            Command::Lm(command) => command.run(),
            Command::Merge(command) => command.run(),
            Command::Explain(command) => command.run(),
            Command::Moses(command) => command.run(),
            Command::Manual => manual::manual(Self::command()),
            Command::Completions { shell } => manual::completions(shell, Self::command()),
        }
    }
}
