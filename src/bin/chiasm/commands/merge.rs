//! `chiasm merge`.

use std::path::PathBuf;

use chiasm::{Model, Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;

#[derive(Args)]
#[command(after_help = examples(&["chiasm merge a.chiasm b.chiasm --merge-tables union --output both.chiasm"]))]
pub struct Merge {
    /// The .chiasm model or moses.ini that gives everything but the second table
    first: PathBuf,
    /// The model whose table is merged into it
    second: PathBuf,
    /// The model to write
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Merge {
    const TASK: Task = Task::Merge;
    const COMMON: &[&str] = &["merge-tables", "threads"];
}

impl Merge {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        let options = &self.flags.options;
        let (first, second) = (Model::open_with(&self.first, options)?, Model::open_with(&self.second, options)?);
        first.merge(&second, &self.output, options)?;
        console::say(format_args!(
            "wrote {}; `chiasm tune` will fit its weights to the new table",
            self.output.display()
        ));
        Ok(())
    }
}
