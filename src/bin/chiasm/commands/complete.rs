//! `chiasm complete`.

use std::path::PathBuf;

use chiasm::{Decoder, Model, Result, Task};
use clap::Args;

use super::results::Results;
use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams;

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm complete es-en.chiasm < typed.tsv",
    "chiasm complete es-en.chiasm --nbest 3 --json < typed.tsv",
]))]
pub struct Complete {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// Write one JSON object a line, with each word's origin
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Complete {
    const TASK: Task = Task::Translate;
    const COMMON: &[&str] = &["nbest", "glossary"];
}

/// The options of translating that have no bearing here.
const IDLE: [&str; 5] = ["confidence", "min-confidence", "threads", "document-format", "paragraph-length"];

impl Complete {
    pub fn run(self) -> Result<()> {
        let options = &self.flags.options;
        for (name, _) in options.iter().filter(|(name, _)| IDLE.contains(name)) {
            console::say(format_args!("warning: option `{name}` does nothing: completing does not read it"));
        }
        let model = Model::open_with(&self.model, options)?;
        console::clear();
        let (mut decoder, input) = (Decoder::new(&model, options)?, streams::input(options)?);
        let mut results = Results::new(input.name(), self.json, options);
        for line in input {
            results.write(line.and_then(|line| {
                let (source, typed) = line.split_once('\t').unwrap_or((&line, ""));
                decoder.complete(source, typed)
            }))?;
        }
        results.finish()
    }
}
