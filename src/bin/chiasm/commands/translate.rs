//! `chiasm translate`.

use std::path::PathBuf;

use chiasm::reorder::boundaries::BoundaryFile;
use chiasm::reorder::patterns::TagFile;
use chiasm::{Decoder, Error, ErrorKind, Model, Result, Sentence, Task};
use clap::Args;

use super::patterns::OwnPatterns;
use super::results::Results;
use super::{document, replay};
use crate::console;
use crate::flags::{Flags, Scope};
use crate::help::{BOUNDARIES, PATTERNS, examples};
use crate::streams;

#[derive(Args)]
#[command(after_help = examples(&[
    "chiasm translate es-en.chiasm < text.es > text.en",
    "chiasm translate es-en.chiasm --nbest 5 --json < text.es",
    "chiasm translate en-de.chiasm --document de.po --output filled.po",
]))]
pub struct Translate {
    /// A .chiasm model or a moses.ini
    model: PathBuf,
    /// Write one JSON object a line, with scores, feature values, phrases, links and confidences
    #[arg(long)]
    json: bool,
    /// Translate this PO, POT, XLIFF, HTML or text file in its own format, in place of lines from standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["json", "nbest", "tags", "boundary_file"])]
    document: Option<PathBuf>,
    /// Where to write the document, which may be the file itself [default: standard output]
    #[arg(long, value_name = "FILE", requires = "document")]
    output: Option<PathBuf>,
    /// After translating each line, learn its translation from the same line of this file. The model's file stays as it is
    #[arg(long, value_name = "REFERENCES", conflicts_with_all = ["document", "lattices"])]
    learn_from: Option<PathBuf>,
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
    const COMMON: &[&str] = &["reordering", "beam", "nbest", "glossary", "min-confidence", "threads"];
}

impl Translate {
    pub fn run(mut self) -> Result<()> {
        self.patterns.apply(&mut self.flags.options)?;
        if self.json && self.flags.options.iter().all(|(name, _)| name != "confidence") {
            self.flags.options.set("confidence", true)?;
        }
        let options = &self.flags.options;
        let is_shown = self.json || self.document.is_some() || options.iter().any(|(name, _)| name == "min-confidence");
        if !is_shown && options.iter().any(|option| option == ("confidence", "true")) {
            console::say("warning: option `confidence` does nothing: only --json and --document show it");
        }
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
        let input = streams::input(options)?;
        let mut results = Results::new(input.name(), self.json, options);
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
        let sentences = input.map(read).map(bound);
        match &self.learn_from {
            Some(references) => replay::translate(&mut decoder, sentences, references, options, &mut results)?,
            None => decoder.translate_all(sentences, |result| results.write(result))?,
        }
        results.finish()?;
        boundaries.map_or(Ok(()), BoundaryFile::finish)?;
        tags.map_or(Ok(()), TagFile::finish)
    }
}
