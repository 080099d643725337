//! `chiasm tune`.

use std::path::PathBuf;

use chiasm::text::ParallelText;
use chiasm::tune::DevSet;
use chiasm::{AtomicFile, Error, ErrorKind, Model, Result, Task};
use clap::Args;

use super::patterns::OwnPatterns;
use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::{BOUNDARIES, examples};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm tune es-en.chiasm --source dev.es --reference dev.en \\",
    "    --output tuned.chiasm",
]))]
pub struct Tune {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// Sentences that training has not seen, one a line
    #[arg(long, value_name = "FILE", requires = "reference", required_unless_present = "corpus")]
    source: Option<PathBuf>,
    /// Their translations; repeat it for several references
    #[arg(long, value_name = "FILE", requires = "source")]
    reference: Vec<PathBuf>,
    /// Both in one file: `source ||| target`, TSV, CSV, TMX, XLIFF or PO, or a folder of them; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "reference"])]
    corpus: Vec<PathBuf>,
    /// The .chiasm model to write, which may be the one that is read
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
    /// The sentences' boundaries: flags, probabilities, links to a reference, Penn brackets or CoNLL-U
    #[arg(long, value_name = "FILE", help_heading = BOUNDARIES, hide_short_help = true)]
    boundary_file: Option<PathBuf>,
    #[command(flatten)]
    patterns: OwnPatterns,
}

impl Scope for Tune {
    const TASK: Task = Task::Tune;
    const COMMON: &[&str] = &["optimiser", "tune-rounds", "metric", "threads"];
}

impl Tune {
    pub fn run(mut self) -> Result<()> {
        console::cancel_on_interrupt();
        let mut dev = match &self.corpus[..] {
            [] => DevSet::read(self.source.clone().unwrap_or_default(), &self.reference, &self.flags.options)?,
            paths => DevSet::from_pairs(&ParallelText::open_all(paths, &self.flags.options)?)?,
        };
        if let Some(path) = &self.boundary_file {
            dev.set_boundary_file(path, &self.flags.options);
        }
        // Reading a moses.ini takes long, so the output is tried first.
        self.check_output()?;
        self.patterns.apply(&mut self.flags.options)?;
        let model = Model::open_with(&self.model, &self.flags.options)?;
        chiasm::tune::tune(&model, &dev, &self.output, &self.flags.options).map(drop)
    }

    fn check_output(&self) -> Result<()> {
        let ini = Some(&self.model).filter(|model| model.extension().is_some_and(|end| end == "ini"));
        let mut texts = self
            .reference
            .iter()
            .chain(&self.source)
            .chain(&self.corpus)
            .chain(&self.boundary_file)
            .chain(ini)
            .filter_map(|path| path.canonicalize().ok());
        if self.output.canonicalize().is_ok_and(|output| texts.any(|text| text == output)) {
            let error =
                Error::new(ErrorKind::InvalidArgument, "the output would replace an input", "name another file");
            return Err(error.in_file(&self.output));
        }
        AtomicFile::create(&self.output).map(drop)
    }
}
