//! `chiasm patterns`.

use std::path::PathBuf;

use chiasm::reorder::patterns::{self, PatternModel, TagFile, Tagger, Tags, split_tagged};
use chiasm::text::Processor;
use chiasm::{Options, Result, Task};
use clap::{ArgGroup, Args, Subcommand, ValueEnum};

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::{PATTERNS, examples};
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm patterns learn --source train.es --target train.en > patterns.txt",
    "chiasm patterns graph es-en.chiasm --format dot < text.es > graphs.dot",
]))]
pub struct Patterns {
    #[command(subcommand)]
    action: Action,
}

impl Scope for Patterns {
    const TASK: Task = Task::Patterns;
    const COMMON: &[&str] = &["pattern-length", "pattern-count", "classes", "tokenized"];
}

#[derive(Subcommand)]
enum Action {
    /// Learn patterns from parallel text, and write them as a pattern file
    Learn(Learn),
    /// Write a model's patterns as a pattern file
    #[command(after_help = examples(&["chiasm patterns list es-en.chiasm > patterns.txt"]))]
    List {
        /// A translation model, what `learn --save` wrote, or a pattern file
        model: PathBuf,
    },
    /// Write each line of standard input as `word|TAG` tokens
    #[command(after_help = examples(&["chiasm patterns tag es-en.chiasm < text.es"]))]
    Tag {
        /// A translation model, or what `learn --save` wrote
        model: PathBuf,
    },
    /// Write the graph of each line of standard input
    Graph(Graph),
    /// Learn a tagger from one treebank, and give its accuracy in percent on another
    Accuracy(Accuracy),
}

impl Patterns {
    pub fn run(self) -> Result<()> {
        let mut output = Output::new();
        match self.action {
            Action::Learn(action) => action.run(&mut output),
            Action::List { model } => list(&patterns::Patterns::open(model)?, &mut output),
            Action::Tag { model } => tag(&PatternModel::open(model)?, &mut output),
            Action::Graph(action) => action.run(&mut output),
            Action::Accuracy(action) => action.run(&mut output),
        }?;
        output.send()
    }
}

/// Patterns and a tagger to search with, in place of a model's own.
#[derive(Args)]
pub struct OwnPatterns {
    /// Reorder by the patterns of this pattern file, or of another model
    #[arg(long, value_name = "FILE", help_heading = PATTERNS, hide_short_help = true)]
    patterns: Option<PathBuf>,
    /// Tag the source for those patterns by a tagger learned from this CoNLL-U file
    #[arg(long, value_name = "FILE", requires = "patterns", help_heading = PATTERNS, hide_short_help = true)]
    source_treebank: Option<PathBuf>,
}

impl OwnPatterns {
    pub fn apply(&self, options: &mut Options) -> Result<()> {
        if let Some(path) = &self.patterns {
            let mut patterns = patterns::Patterns::open(path)?;
            if let Some(treebank) = &self.source_treebank {
                patterns.set_tagger(Tagger::train(treebank, options)?);
            }
            options.set_patterns(patterns);
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(after_help = examples(&["chiasm patterns learn --source train.es --target train.en > patterns.txt"]))]
struct Learn {
    /// Source text, one sentence a line
    #[arg(long, value_name = "FILE")]
    source: PathBuf,
    /// Its translation
    #[arg(long, value_name = "FILE")]
    target: PathBuf,
    /// The union of both directions' word links; without it, the text is aligned
    #[arg(long, value_name = "FILE")]
    links: Option<PathBuf>,
    /// Tag the source by a tagger learned from this CoNLL-U file; without tags, word classes are induced
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source_tags", "tagged"])]
    source_treebank: Option<PathBuf>,
    /// The source's own tags, a line for each sentence
    #[arg(long, value_name = "FILE", conflicts_with = "tagged")]
    source_tags: Option<PathBuf>,
    /// Also save the tagger with the patterns, for `tag` and `graph`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Patterns>,
}

impl Learn {
    fn run(self, output: &mut Output) -> Result<()> {
        console::cancel_on_interrupt();
        let (links, options) = (self.links.as_deref(), &self.flags.options);
        let tags = self.source_treebank.map(Tags::Treebank).or(self.source_tags.map(Tags::File)).unwrap_or_default();
        let model = PatternModel::learn(&self.source, &self.target, links, &tags, options)?;
        console::clear();
        list(model.patterns(), output)?;
        self.save.map_or(Ok(()), |path| model.save(path))
    }
}

fn list(patterns: &patterns::Patterns, output: &mut Output) -> Result<()> {
    output.line(patterns.to_string().trim_end())
}

fn tokens(processor: &Processor, line: &str) -> Vec<String> {
    processor.tokenize(line).into_iter().map(|token| token.text.into_owned()).collect()
}

fn tag(model: &PatternModel, output: &mut Output) -> Result<()> {
    let mut input = streams::input(&console::options())?;
    while input.advance()? {
        let words = tokens(model.processor(), input.line());
        let tagged = words.iter().zip(model.tagger().tag(&words)).map(|(word, tag)| format!("{word}|{tag}"));
        output.line(tagged.collect::<Vec<_>>().join(" "))?;
        output.send()?;
    }
    Ok(())
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A line for each sentence, as Moses and cdec read lattices
    Plf,
    /// Graphviz
    Dot,
}

#[derive(Args)]
#[command(group = ArgGroup::new("some-patterns").args(["model", "patterns"]).multiple(true).required(true))]
#[command(group = ArgGroup::new("some-tags").args(["model", "tags", "tagged"]).multiple(true).required(true))]
#[command(after_help = examples(&["chiasm patterns graph es-en.chiasm --format dot < text.es > graphs.dot"]))]
struct Graph {
    /// A translation model, or what `learn --save` wrote; without one, the text is split at spaces
    model: Option<PathBuf>,
    /// A pattern file, in place of the model's patterns
    #[arg(long, value_name = "FILE")]
    patterns: Option<PathBuf>,
    /// The text's tags, a line for each sentence, in place of the tagger's
    #[arg(long, value_name = "FILE", conflicts_with = "tagged")]
    tags: Option<PathBuf>,
    /// The text is tokenised, and each token carries its tag, as `word|TAG`
    #[arg(long)]
    tagged: bool,
    /// How to write the graphs
    #[arg(long, value_enum, default_value = "plf")]
    format: Format,
}

impl Graph {
    fn run(self, output: &mut Output) -> Result<()> {
        let model = self.model.map(PatternModel::open).transpose()?;
        let tagger = model.as_ref().map(PatternModel::tagger);
        let mut patterns = match &self.patterns {
            Some(path) => patterns::Patterns::open(path)?,
            None => model.as_ref().map(PatternModel::patterns).cloned().unwrap_or_default(),
        };
        if let Some(tagger) = tagger {
            patterns.set_tagger(tagger.clone());
        }
        if self.tags.is_none() && !self.tagged {
            patterns.check_tags(&console::options());
        }
        let processor = model.as_ref().map(PatternModel::processor).cloned().unwrap_or_default();
        let mut tag_file = self.tags.map(TagFile::open).transpose()?;
        let mut input = streams::input(&console::options())?;
        while input.advance()? {
            let (words, given) = if self.tagged {
                let (words, tags) = split_tagged(input.line()).map_err(|error| input.locate(error))?;
                (words.into_iter().map(str::to_owned).collect(), Some(tags))
            } else {
                let words = tokens(&processor, input.line());
                let tags = tag_file.as_mut().map(|file| file.next_for(words.len())).transpose()?;
                (words, tags)
            };
            let tags = given.or_else(|| Some(tagger?.tag(&words))).unwrap_or_default();
            let graph = patterns.graph(&words, &tags)?;
            output.line(match self.format {
                Format::Plf => graph.to_plf(),
                Format::Dot => graph.to_dot(),
            })?;
            output.send()?;
        }
        tag_file.map_or(Ok(()), TagFile::finish)
    }
}

#[derive(Args)]
#[command(after_help = examples(&["chiasm patterns accuracy --source-treebank train.conllu --test test.conllu"]))]
struct Accuracy {
    /// The CoNLL-U file to learn from
    #[arg(long, value_name = "FILE")]
    source_treebank: PathBuf,
    /// The CoNLL-U file to tag
    #[arg(long, value_name = "FILE")]
    test: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Accuracy {
    const TASK: Task = Task::Patterns;
    const COMMON: &[&str] = &["source-tagset", "source-tag-length"];
}

impl Accuracy {
    fn run(self, output: &mut Output) -> Result<()> {
        let options = &self.flags.options;
        let accuracy = Tagger::train(&self.source_treebank, options)?.accuracy(&self.test, options)?;
        console::clear();
        output.line(format_args!("{:.2}", 100.0 * accuracy))
    }
}
