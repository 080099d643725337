//! `chiasm info`.

use std::path::PathBuf;

use chiasm::{Model, Result};
use clap::Args;

use crate::console;
use crate::help::examples;
use crate::streams::Output;

#[derive(Args)]
#[command(after_help = examples(&["chiasm info es-en.chiasm --verify"]))]
pub struct Info {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// Check every byte against the model's checksums
    #[arg(long)]
    verify: bool,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let model = Model::open_with(self.model, &console::options())?;
        console::clear();
        let mut output = Output::new();
        output.line(&model)?;
        if self.verify {
            model.verify()?;
            output.line("verified: every checksum matches")?;
        }
        output.send()
    }
}
