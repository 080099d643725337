//! `chiasm export`.

use std::path::PathBuf;

use chiasm::{Model, Result};
use clap::Args;

use crate::console;
use crate::help::examples;

#[derive(Args)]
#[command(after_help = examples(&["chiasm export es-en.chiasm --output moses-model"]))]
pub struct Export {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// The folder to write, which must be new or empty
    #[arg(long, value_name = "DIR")]
    output: PathBuf,
}

impl Export {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        let options = console::options();
        Model::open_with(self.model, &options)?.export(self.output, &options)
    }
}
