//! `chiasm tables`.

use std::path::PathBuf;

use chiasm::table::extract::write_tables;
use chiasm::{Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm tables --source tokens.es --target tokens.en --links links \\",
    "    --output tables",
]))]
pub struct Tables {
    /// Tokenised source text, one sentence a line
    #[arg(long, value_name = "FILE")]
    source: PathBuf,
    /// Its tokenised translation, line by line
    #[arg(long, value_name = "FILE")]
    target: PathBuf,
    /// The links of each pair, as `chiasm align` writes them
    #[arg(long, value_name = "FILE")]
    links: PathBuf,
    /// The folder for the lexical, phrase and reordering tables
    #[arg(long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Tables {
    const TASK: Task = Task::Tables;
    const COMMON: &[&str] = &["system", "phrase-length", "orientations", "threads", "memory"];
}

impl Tables {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        write_tables(self.source, self.target, self.links, self.output, &self.flags.options)
    }
}
