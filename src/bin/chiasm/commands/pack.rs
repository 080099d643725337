//! `chiasm pack`.

use std::path::PathBuf;

use chiasm::{Model, Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm pack old.chiasm --output new.chiasm",
    "chiasm pack model/moses.ini --max-size 10M --output small.chiasm",
]))]
pub struct Pack {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// The .chiasm file to write, which may be the model's own
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Pack {
    const TASK: Task = Task::Pack;
    const COMMON: &[&str] = &["max-size"];
}

impl Pack {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        let options = &self.flags.options;
        Model::open_with(&self.model, options)?.pack(&self.output, options)?;
        console::say(format_args!("wrote {}", self.output.display()));
        Ok(())
    }
}
