//! `chiasm boundaries`.

use std::path::PathBuf;

use chiasm::reorder::boundaries::{self, Accuracy, BoundaryFile, Classifiers, Tally};
use chiasm::text::Lines;
use chiasm::{AtomicFile, Error, ErrorKind, Model, Options, Result, Sentence, Task};
use clap::{ArgGroup, Args, Subcommand};

use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm boundaries train --source tokens.es --links links --output classifiers",
    "chiasm boundaries predict classifiers --probabilities < tokens.es",
]))]
pub struct Boundaries {
    #[command(subcommand)]
    action: Action,
}

impl Scope for Boundaries {
    const TASK: Task = Task::Boundaries;
    const COMMON: &[&str] = &["constituents"];
}

#[derive(Subcommand)]
enum Action {
    /// Learn boundary classifiers from word-aligned text
    Train(Train),
    /// Label each word of standard input: B begins a zone, E ends one, O does neither
    Predict(Predict),
    /// Give the class shares of word-aligned text, and the accuracy of some boundaries on it
    Evaluate(Evaluate),
}

impl Boundaries {
    pub fn run(self) -> Result<()> {
        match self.action {
            Action::Train(action) => action.run(),
            Action::Predict(action) => action.run(),
            Action::Evaluate(action) => action.run(),
        }
    }
}

#[derive(Args)]
#[command(after_help = examples(&["chiasm boundaries train --source tokens.es --links links --output classifiers"]))]
struct Train {
    /// A .chiasm model or a moses.ini to add the classifiers to. Without it, they get a file of their own
    #[arg(long)]
    model: Option<PathBuf>,
    /// Source text: as the model takes it, or else tokenised
    #[arg(long, value_name = "FILE")]
    source: PathBuf,
    /// Its links to a translation, a line for each sentence
    #[arg(long, value_name = "FILE")]
    links: PathBuf,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Train {
    const TASK: Task = Task::Boundaries;
    const COMMON: &[&str] = &["boundary-classifier", "threads"];
}

impl Train {
    fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        let Self { model, source, links, output, flags: Flags { options, .. } } = &self;
        let ini = model.as_ref().filter(|model| model.extension().is_some_and(|end| end == "ini"));
        let mut texts = [source, links].into_iter().chain(ini).filter_map(|path| path.canonicalize().ok());
        if output.canonicalize().is_ok_and(|output| texts.any(|text| text == output)) {
            let error =
                Error::new(ErrorKind::InvalidArgument, "the output would replace an input", "name another file");
            return Err(error.in_file(output));
        }
        AtomicFile::create(output)?;
        match model {
            Some(model) => Model::open_with(model, options)?.add_classifiers(source, links, output, options).map(drop),
            None => Classifiers::train(source, links, options)?.save(output),
        }
    }
}

#[derive(Args)]
#[group(id = "origin", multiple = false)]
struct Origin {
    /// Classifiers, or a translation model that has them
    model: Option<PathBuf>,
    /// Take the boundaries from flags, probabilities, links, Penn brackets or CoNLL-U
    #[arg(long, value_name = "FILE")]
    boundary_file: Option<PathBuf>,
}

enum Predictor {
    /// With the translation model that they are part of, if any.
    Classifiers(Classifiers, Option<Model>),
    File(BoundaryFile),
}

impl Origin {
    fn open(&self, options: &Options) -> Result<Option<Predictor>> {
        Ok(match (&self.model, &self.boundary_file) {
            (Some(model), _) => Some(Predictor::Classifiers(Classifiers::open(model)?, Model::open(model).ok())),
            (_, Some(file)) => Some(Predictor::File(BoundaryFile::open(file, options)?)),
            _ => None,
        })
    }
}

/// The current line's tokens. A translation model splits it in its own way; other text is tokenised already.
fn tokens(predictor: Option<&Predictor>, lines: &Lines) -> Result<Vec<String>> {
    let Some(Predictor::Classifiers(_, Some(model))) = predictor else {
        return Ok(lines.line().split_ascii_whitespace().map(String::from).collect());
    };
    let sentence = Sentence::new(model, lines.line()).map_err(|error| lines.locate(error))?;
    Ok(sentence.tokens().iter().map(|token| token.text.to_string()).collect())
}

impl Predictor {
    fn next_for(&mut self, words: &[String]) -> Result<boundaries::Boundaries> {
        let words = &Vec::from_iter(words.iter().map(String::as_str));
        match self {
            Self::Classifiers(classifiers, _) => Ok(classifiers.predict(words.iter().copied())),
            Self::File(file) => file.next_for(words),
        }
    }

    fn finish(self) -> Result<()> {
        match self {
            Self::Classifiers(..) => Ok(()),
            Self::File(file) => file.finish(),
        }
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("needed").args(["model", "boundary_file"]).required(true))]
#[command(after_help = examples(&["chiasm boundaries predict classifiers --probabilities < tokens.es"]))]
struct Predict {
    #[command(flatten)]
    origin: Origin,
    /// Write each word's probabilities of beginning and of ending a zone
    #[arg(long)]
    probabilities: bool,
    #[command(flatten)]
    flags: Flags<Boundaries>,
}

impl Predict {
    fn run(self) -> Result<()> {
        let mut predictor = self.origin.open(&self.flags.options)?.expect("clap requires an origin");
        let (mut input, mut output) = (streams::input(&self.flags.options)?, Output::new());
        while input.advance()? {
            let boundaries = predictor.next_for(&tokens(Some(&predictor), &input)?)?;
            if self.probabilities { output.line(format_args!("{boundaries:#}")) } else { output.line(boundaries) }?;
            output.send()?;
        }
        predictor.finish()
    }
}

#[derive(Args)]
#[command(after_help = examples(&["chiasm boundaries evaluate classifiers --source test.es --links test.links"]))]
struct Evaluate {
    #[command(flatten)]
    origin: Origin,
    /// Source text: as the model takes it, or else tokenised
    #[arg(long, value_name = "FILE")]
    source: PathBuf,
    /// Its links to a reference; repeat it for several, whose agreement is then given too
    #[arg(long, value_name = "FILE", required = true)]
    links: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags<Boundaries>,
}

impl Evaluate {
    fn run(self) -> Result<()> {
        let options = &self.flags.options;
        let mut predictor = self.origin.open(options)?;
        let references = self.links.iter().map(|links| BoundaryFile::open(links, options).map(Predictor::File));
        let mut references = references.collect::<Result<Vec<_>>>()?;
        let (mut accuracy, mut agreement) = (Accuracy::default(), Accuracy::default());
        let mut source = Lines::open_with(&self.source, &self.flags.options)?;
        while source.advance()? {
            let words = tokens(predictor.as_ref(), &source)?;
            let predicted = predictor.as_mut().map(|predictor| predictor.next_for(&words)).transpose()?;
            let truths = references.iter_mut().map(|file| file.next_for(&words)).collect::<Result<Vec<_>>>()?;
            for (index, truth) in truths.iter().enumerate() {
                accuracy.add(predicted.as_ref().unwrap_or(truth), truth)?;
                truths[..index].iter().try_for_each(|other| agreement.add(other, truth))?;
            }
        }
        let has_predictions = predictor.is_some();
        references.into_iter().chain(predictor).try_for_each(Predictor::finish)?;

        let mut output = Output::new();
        output.line(format_args!("sentences\t{}", source.number()))?;
        output.line(format_args!("inner words\t{}", accuracy.begin.words() / self.links.len() as u64))?;
        output.line("percent\tbegin\tend")?;
        let mut row = |name: &str, of: &Accuracy, figure: fn(&Tally) -> f64| {
            output.line(format_args!("{name}\t{:.2}\t{:.2}", 100.0 * figure(&of.begin), 100.0 * figure(&of.end)))
        };
        row("share", &accuracy, Tally::share)?;
        row("majority", &accuracy, Tally::majority)?;
        if has_predictions {
            row("predicted", &accuracy, Tally::predicted_share)?;
            row("accuracy", &accuracy, Tally::accuracy)?;
        }
        if self.links.len() > 1 {
            row("agreement", &agreement, Tally::accuracy)?;
        }
        output.send()
    }
}
