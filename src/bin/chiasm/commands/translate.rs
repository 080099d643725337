//! `chiasm translate`.

use std::path::PathBuf;

use chiasm::reorder::boundaries::BoundaryFile;
use chiasm::reorder::patterns::TagFile;
use chiasm::{Decoder, Error, ErrorKind, Model, PhrasePair, Result, Sentence, Task, Translation};
use clap::Args;
use serde_json::{Value, json};

use super::document;
use super::patterns::OwnPatterns;
use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::{BOUNDARIES, PATTERNS, examples};
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm translate es-en.chiasm < text.es > text.en",
    "chiasm translate es-en.chiasm --nbest 5 --json < text.es",
    "chiasm translate en-de.chiasm --document de.po --output filled.po",
]))]
pub struct Translate {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// Write one JSON object a line, with scores, feature values, phrases and links
    #[arg(long)]
    json: bool,
    /// Translate this PO, POT, XLIFF, HTML or text file in its own format, in place of lines from standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["json", "nbest", "tags", "boundary_file"])]
    document: Option<PathBuf>,
    /// Where to write the document, which may be the file itself [default: standard output]
    #[arg(long, value_name = "FILE", requires = "document")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<Self>,
    /// The text's tags for `patterns`: a line for each sentence, with a tag for each token
    #[arg(long, value_name = "FILE", conflicts_with_all = ["tagged", "lattices"])]
    #[arg(help_heading = PATTERNS, hide_short_help = true)]
    tags: Option<PathBuf>,
    /// The text's boundaries: flags, probabilities, links to a reference, Penn brackets or CoNLL-U
    #[arg(long, value_name = "FILE", help_heading = BOUNDARIES, hide_short_help = true)]
    boundary_file: Option<PathBuf>,
    #[command(flatten)]
    patterns: OwnPatterns,
}

impl Scope for Translate {
    const TASK: Task = Task::Translate;
    const COMMON: &[&str] = &["reordering", "beam", "nbest", "glossary", "threads"];
}

impl Translate {
    pub fn run(mut self) -> Result<()> {
        self.patterns.apply(&mut self.flags.options)?;
        let options = &self.flags.options;
        let misuse = |problem, cure| Err(Error::new(ErrorKind::InvalidArgument, problem, cure));
        if self.document.is_none() && options.iter().any(|(name, _)| name == "document-format") {
            return misuse("there is no document for --document-format to describe", "give --document");
        } else if self
            .output
            .as_ref()
            .is_some_and(|it| it.exists() && it.canonicalize().ok() == self.model.canonicalize().ok())
        {
            return misuse("the document would replace the model", "name another output");
        }
        let model = Model::open_with(&self.model, options)?;
        console::clear();
        let mut decoder = Decoder::new(&model, options)?;
        if let Some(path) = &self.document {
            return document::translate(&mut decoder, path, self.output.as_deref());
        }
        let lists = options.iter().any(|(name, value)| name == "nbest" && value.parse() != Ok(1));
        let input = streams::input(options)?;
        let name = input.name().to_owned();
        let (mut output, mut number, mut failures, mut relaxed) = (Output::new(), 0, 0, 0);
        let mut tags = self.tags.as_ref().map(TagFile::open).transpose()?;
        let read = |line: Result<String>| {
            let sentence = line.and_then(|line| Sentence::read(&model, &line, options));
            let Some(tags) = &mut tags else { return sentence };
            // A bad line still uses up its line of tags.
            let tags = tags.next_for(sentence.as_ref().map_or(0, |sentence| sentence.tokens().len()));
            sentence.and_then(|mut sentence| sentence.set_tags(&tags?).map(drop).map(|()| sentence))
        };
        let mut boundaries = self.boundary_file.as_ref().map(|path| BoundaryFile::open(path, options)).transpose()?;
        let bound = |mut sentence: Result<Sentence>| {
            match (&mut sentence, &mut boundaries) {
                (Ok(sentence), Some(file)) => _ = sentence.read_boundaries(file)?,
                (Err(_), Some(file)) => file.skip(),
                (_, None) => {}
            }
            sentence
        };
        decoder.translate_all(input.map(read).map(bound), |result| {
            number += 1;
            // A bad line keeps its place, so that the output stays in step with the input.
            let result = result.map_err(|error| error.in_file(&name).at_line(number)).inspect_err(|error| {
                console::say(format_args!("chiasm: {error}"));
                failures += 1;
            });
            relaxed += usize::from(result.as_ref().is_ok_and(|all| all[0].boundaries_relaxed()));
            match (result, self.json, lists) {
                (Ok(all), true, _) => output.line(json!({"translations": Vec::from_iter(all.iter().map(to_json))}))?,
                (Err(error), true, _) => output.line(json!({"translations": [], "error": error.to_string()}))?,
                (Ok(all), _, true) => {
                    for one in all {
                        output.line(format_args!("{}\t{}\t{}", number - 1, rounded(one.score() as f32), one.text()))?;
                    }
                }
                (Err(_), _, true) => output.line(format_args!("{}\t\t", number - 1))?,
                (Ok(all), ..) => output.line(all[0].text())?,
                (Err(_), ..) => output.line("")?,
            }
            output.send()
        })?;
        if relaxed > 0 {
            console::say(format_args!("hard boundaries left no translation of {relaxed} lines, so theirs were soft"));
        }
        if failures > 0 {
            let problem = format!("{failures} of {number} lines could not be translated, and are empty in the output");
            return Err(Error::new(ErrorKind::Format, problem, "see the messages above"));
        }
        boundaries.map_or(Ok(()), BoundaryFile::finish)?;
        tags.map_or(Ok(()), TagFile::finish)
    }
}

/// The shortest number that reads back as `value`, and never minus zero.
fn rounded(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::NAN) + 0.0
}

fn to_json(translation: &Translation) -> Value {
    let features =
        translation.features().map(|(name, values)| (name, Value::from_iter(values.iter().map(|&v| rounded(v)))));
    let pair = |phrase: &PhrasePair| json!({"source": [phrase.source.start, phrase.source.end], "target": [phrase.target.start, phrase.target.end]});
    let mut object = json!({
        "text": translation.text(),
        "score": rounded(translation.score() as f32),
        "features": Value::from_iter(features),
        "phrases": Value::from_iter(translation.phrases().iter().map(pair)),
        "links": Value::from_iter(translation.links().iter().map(|link| json!([link.source, link.target]))),
    });
    if !translation.rules().is_empty() {
        object["rules"] = translation.rules().iter().map(pair).collect();
    }
    if let Some(violations) = translation.violations() {
        object["violations"] = violations.into();
        object["relaxed"] = translation.boundaries_relaxed().into();
    }
    object
}
