//! `chiasm align`.

use std::io::{IsTerminal, Write};
use std::path::PathBuf;

use chiasm::align::{self, Aligner, Gold, Link, ParallelText};
use chiasm::text::{Lines, Processor};
use chiasm::{AtomicFile, Options, Result, Task};
use clap::Args;

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm align --source train.es --target train.en --save aligner > links",
    "chiasm align --model aligner --corpus new.tsv > new.links",
]))]
pub struct Align {
    /// Source sentences, one a line
    #[arg(long, value_name = "FILE", requires = "target")]
    source: Option<PathBuf>,
    /// Their translations, line by line
    #[arg(long, value_name = "FILE", requires = "source")]
    target: Option<PathBuf>,
    /// Both in one file: `source ||| target`, TSV, CSV, TMX, XLIFF or PO, or a folder of them; may be repeated.
    /// With no files at all, standard input
    #[arg(long, alias = "input", value_name = "FILE", conflicts_with_all = ["source", "target"])]
    corpus: Vec<PathBuf>,
    /// Keep the trained aligner in this file
    #[arg(long, value_name = "FILE", conflicts_with = "model")]
    save: Option<PathBuf>,
    /// Use a saved aligner, and train nothing
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Report precision, recall and alignment error against these links for the first pairs (`i-j` sure, `i?j` possible)
    #[arg(long, value_name = "FILE")]
    gold: Option<PathBuf>,
    /// Write the tokens that the links count to this file, as `source ||| target`
    #[arg(long, value_name = "FILE")]
    tokens: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
    /// Only symmetrise: links in which each source word picked a target word
    #[arg(long, value_name = "FILE", requires = "target_picks", conflicts_with_all = ["save", "model", "tokens"])]
    #[arg(help_heading = "Symmetrising given links", hide_short_help = true)]
    source_picks: Option<PathBuf>,
    /// Only symmetrise: links in which each target word picked a source word, also written source first
    #[arg(long, value_name = "FILE", requires = "source_picks")]
    #[arg(help_heading = "Symmetrising given links", hide_short_help = true)]
    target_picks: Option<PathBuf>,
}

impl Scope for Align {
    const TASK: Task = Task::Align;
    const COMMON: &[&str] = &["symmetrize", "aligner", "tokenized", "threads"];
}

impl Align {
    pub fn run(self) -> Result<()> {
        let Some((first, second)) = self.source_picks.as_ref().zip(self.target_picks.as_ref()) else {
            return self.align();
        };
        let (first, second, text) = (Lines::open(first)?, Lines::open(second)?, self.files()?);
        let links = align::symmetrize(first, second, text.as_ref(), &self.flags.options)?;
        write_all(links, self.gold(text.as_ref())?)
    }

    fn align(&self) -> Result<()> {
        let options = &self.flags.options;
        let saved = self.model.as_ref().map(|path| Aligner::open(path, options)).transpose()?;
        let text = self.files()?.map_or_else(|| ParallelText::read_both(streams::input(options)?, options), Ok)?;
        let tokenized = match &saved {
            Some(aligner) => aligner.processors().0.is_tokenized(),
            None => options.iter().any(|option| option == ("tokenized", "true")),
        };
        let gold = self.gold(tokenized.then_some(&text))?;
        if gold.is_some() && !tokenized {
            console::say("warning: without --tokenized, gold links must count Chiasm's tokens, which --tokens writes");
        }

        console::cancel_on_interrupt();
        // A path that cannot be written is found before the long work.
        self.save.as_ref().map(AtomicFile::create).transpose()?;
        let tokens = self.tokens.as_ref().map(AtomicFile::create).transpose()?;
        let aligner = saved.map_or_else(|| Aligner::train(&text, options), Ok)?;
        self.save.iter().try_for_each(|path| aligner.save(path))?;
        tokens.into_iter().try_for_each(|file| write_tokens(&text, aligner.processors(), file))?;
        match gold {
            Some(gold) => write_all(aligner.align_all(&text, options)?, Some(gold)),
            None => write_links(&aligner, &text, options),
        }
    }

    fn files(&self) -> Result<Option<ParallelText>> {
        match (&self.source, &self.corpus[..]) {
            (Some(source), _) => ParallelText::open(source, self.target.as_deref(), &self.flags.options).map(Some),
            (None, []) => Ok(None),
            (None, paths) => ParallelText::open_all(paths, &self.flags.options).map(Some),
        }
    }

    fn gold(&self, tokenized: Option<&ParallelText>) -> Result<Option<Gold>> {
        self.gold.as_ref().map(|path| Gold::read(Lines::open(path)?, tokenized)).transpose()
    }
}

/// Writes the links as they are found, unless they would run into the progress bar.
pub fn write_links(aligner: &Aligner, text: &ParallelText, options: &Options) -> Result<()> {
    if std::io::stdout().is_terminal() {
        return write_all(aligner.align_all(text, options)?, None);
    }
    let mut output = Output::new();
    aligner.align_each(text, options, |links| write_line(links, &mut output))?;
    output.send()
}

fn write_all(pairs: Vec<Vec<Link>>, gold: Option<Gold>) -> Result<()> {
    console::clear();
    let (accuracy, mut output) = (gold.map(|gold| gold.accuracy(&pairs)).transpose()?, Output::new());
    pairs.into_iter().try_for_each(|links| write_line(links, &mut output))?;
    output.send()?;
    accuracy.into_iter().for_each(console::say);
    Ok(())
}

/// In target order, as Moses writes them.
fn write_line(mut links: Vec<Link>, output: &mut Output) -> Result<()> {
    links.sort_unstable_by_key(|link| (link.target, link.source));
    output.line(Vec::from_iter(links.iter().map(Link::to_string)).join(" "))
}

fn write_tokens(text: &ParallelText, processors: (&Processor, &Processor), mut file: AtomicFile) -> Result<()> {
    for (source, target) in text.pairs() {
        let (source, target) = (processors.0.tokenize_to_string(source), processors.1.tokenize_to_string(target));
        writeln!(file, "{source} ||| {target}").map_err(|cause| file.error(&cause))?;
    }
    file.commit()
}
