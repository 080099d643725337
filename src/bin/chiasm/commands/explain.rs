//! `chiasm explain`.

use std::path::PathBuf;

use chiasm::{Decoder, Explanation, Model, Result, Sentence, Task};
use clap::Args;

use super::patterns::OwnPatterns;
use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&["chiasm explain es-en.chiasm < text.es > why.html"]))]
pub struct Explain {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
    #[command(flatten)]
    patterns: OwnPatterns,
}

impl Scope for Explain {
    const TASK: Task = Task::Translate;
    const COMMON: &[&str] = &["reordering", "beam", "glossary"];
}

impl Explain {
    pub fn run(mut self) -> Result<()> {
        self.patterns.apply(&mut self.flags.options)?;
        let options = &self.flags.options;
        let model = Model::open_with(&self.model, options)?;
        console::clear();
        let (mut decoder, mut page) = (Decoder::new(&model, options)?, Explanation::new());
        let (mut input, mut output) = (streams::input(options)?, Output::new());
        while input.advance()? {
            let sentence = Sentence::read(&model, input.line(), options);
            sentence.and_then(|it| page.add(&mut decoder, &it).map(drop)).map_err(|error| input.locate(error))?;
        }
        output.line(page)?;
        output.send()
    }
}
