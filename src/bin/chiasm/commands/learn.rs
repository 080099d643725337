//! `chiasm learn`.

use std::path::PathBuf;

use chiasm::text::ParallelText;
use chiasm::{AtomicFile, Error, ErrorKind, Model, Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm learn en-de.chiasm --corpus de.po --output en-de.chiasm",
    "chiasm learn es-en.chiasm --source a.es --target a.en --output new.chiasm",
]))]
pub struct Learn {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// Source text, one sentence a line
    #[arg(long, value_name = "FILE", requires = "target", required_unless_present = "corpus")]
    source: Option<PathBuf>,
    /// Its corrected translation, line by line
    #[arg(long, value_name = "FILE", requires = "source")]
    target: Option<PathBuf>,
    /// Both sides in one file or a folder, as for `chiasm train`; may be repeated, and later pairs count for more
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "target"])]
    corpus: Vec<PathBuf>,
    /// The .chiasm file to write, which may be the model's own
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    /// Forget the pairs, in place of learning them
    #[arg(long)]
    forget: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Learn {
    const TASK: Task = Task::Learn;
    const COMMON: &[&str] = &["layer-size", "languages"];
}

impl Learn {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        let options = &self.flags.options;
        let inputs = self.source.iter().chain(&self.target).chain(&self.corpus);
        let ini = Some(&self.model).filter(|path| path.extension().is_some_and(|end| end == "ini"));
        if let Some(path) = inputs
            .chain(ini)
            .find(|it| self.output.exists() && it.canonicalize().ok() == self.output.canonicalize().ok())
        {
            let problem = "the model would replace this input";
            return Err(Error::new(ErrorKind::InvalidArgument, problem, "name another output").in_file(path));
        }
        AtomicFile::create(&self.output)?;
        let model = Model::open_with(&self.model, options)?.fork(options);
        let two_files = self.source.iter().map(|source| ParallelText::open(source, self.target.as_deref(), options));
        let texts = two_files.chain(self.corpus.iter().map(|path| ParallelText::open(path, None, options)));
        let (mut all, mut taken) = (0, 0);
        for text in texts.collect::<Result<Vec<_>>>()? {
            all += text.pairs().len();
            taken += if self.forget { model.forget_all(&text) } else { model.learn_all(&text, options)? };
        }
        console::clear();
        if taken == 0 {
            let problem =
                format!("none of the {all} pairs could be {}", if self.forget { "forgotten" } else { "learned" });
            return Err(Error::new(ErrorKind::Format, problem, "check the files; the output is left as it was"));
        }
        model.save_as(&self.output)?;
        let (verb, output) = (if self.forget { "forgot" } else { "learned" }, self.output.display());
        console::say(format_args!(
            "{verb} {taken} of {all} pairs; wrote {output}, which has {} corrections",
            model.learned()
        ));
        Ok(())
    }
}
