//! `chiasm train`.

use std::path::PathBuf;

use chiasm::reorder::patterns::Patterns;
use chiasm::train::{Inputs, Role, train};
use chiasm::{Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::{PATTERNS, examples};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm train --source train.es --target train.en --output es-en.chiasm",
    "chiasm train --corpus memory.tmx --languages es,en --output es-en.chiasm",
]))]
pub struct Train {
    /// Source text, one sentence a line
    #[arg(long, value_name = "FILE", requires = "target", required_unless_present = "corpus")]
    source: Option<PathBuf>,
    /// Its translation, line by line
    #[arg(long, value_name = "FILE", requires = "source")]
    target: Option<PathBuf>,
    /// Both sides in one file: `source ||| target`, TSV, CSV, TMX, XLIFF or PO, or a folder of them; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "target"])]
    corpus: Vec<PathBuf>,
    /// The model to write
    #[arg(long, value_name = "MODEL")]
    output: PathBuf,
    /// Source text to tune on. Without it, some training pairs are held out
    #[arg(long, value_name = "FILE", requires = "dev_target", help_heading = "More text")]
    dev_source: Vec<PathBuf>,
    /// Its translation; repeat this for several references
    #[arg(long, value_name = "FILE", requires = "dev_source", help_heading = "More text")]
    dev_target: Vec<PathBuf>,
    /// Both of these in one file, which is read as --corpus is
    #[arg(
        long,
        value_name = "FILE",
        conflicts_with = "dev_source",
        help_heading = "More text",
        hide_short_help = true
    )]
    dev_corpus: Vec<PathBuf>,
    /// The links of each training pair, as `chiasm align` writes them, in place of aligning
    #[arg(long, value_name = "FILE", help_heading = "More text", hide_short_help = true)]
    links: Option<PathBuf>,
    /// More target text for the language model; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "More text")]
    monolingual: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
    /// Tag the source for patterns by a tagger learned from this CoNLL-U file; without tags, classes are induced
    #[arg(long, value_name = "FILE", help_heading = PATTERNS, hide_short_help = true)]
    source_treebank: Option<PathBuf>,
    /// The same for the tuple system's target tags
    #[arg(long, value_name = "FILE", help_heading = PATTERNS, hide_short_help = true)]
    target_treebank: Option<PathBuf>,
    /// The source's own tags, a line for each sentence
    #[arg(long, value_name = "FILE", help_heading = PATTERNS, hide_short_help = true)]
    source_tags: Option<PathBuf>,
    /// The target's own tags, a line for each sentence
    #[arg(long, value_name = "FILE", help_heading = PATTERNS, hide_short_help = true)]
    target_tags: Option<PathBuf>,
    /// A pattern file, in place of learning patterns
    #[arg(long, value_name = "FILE", help_heading = PATTERNS, hide_short_help = true)]
    patterns: Option<PathBuf>,
}

impl Scope for Train {
    const TASK: Task = Task::Train;
    const COMMON: &[&str] = &["preset", "system", "tokenized", "max-size", "threads", "memory"];
}

impl Train {
    pub fn run(mut self) -> Result<()> {
        console::cancel_on_interrupt();
        if let Some(path) = &self.patterns {
            self.flags.options.set_patterns(Patterns::open(path)?);
        }
        let mut corpora = self.corpus.into_iter();
        let mut inputs = match self.source.zip(self.target) {
            Some((source, target)) => Inputs::new(source, target),
            None => Inputs::corpus(corpora.next().unwrap_or_default()),
        };
        let files = [
            (Role::Corpus, corpora.collect()),
            (Role::DevSource, self.dev_source),
            (Role::DevTarget, self.dev_target),
            (Role::DevCorpus, self.dev_corpus),
            (Role::Links, Vec::from_iter(self.links)),
            (Role::Monolingual, self.monolingual),
            (Role::SourceTreebank, Vec::from_iter(self.source_treebank)),
            (Role::TargetTreebank, Vec::from_iter(self.target_treebank)),
            (Role::SourceTags, Vec::from_iter(self.source_tags)),
            (Role::TargetTags, Vec::from_iter(self.target_tags)),
        ];
        for (role, paths) in files {
            for path in paths {
                inputs.add(role, path);
            }
        }
        train(&inputs, &self.output, &self.flags.options)?;
        console::say(format_args!("wrote {}", self.output.display()));
        Ok(())
    }
}
