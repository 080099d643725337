//! `chiasm import`.

use std::path::PathBuf;

use chiasm::{Model, Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;

#[derive(Args)]
#[command(after_help = examples(&["chiasm import model/moses.ini --output es-en.chiasm"]))]
pub struct Import {
    /// The Moses model's configuration
    moses_ini: PathBuf,
    /// The .chiasm file to write
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Import {
    const TASK: Task = Task::Import;
    const COMMON: &[&str] = &["threads", "memory", "temp-dir"];
}

impl Import {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        Model::import(self.moses_ini, self.output, &self.flags.options).map(drop)
    }
}
