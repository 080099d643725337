//! Sentences to tune on, with their references.

use std::path::{Path, PathBuf};

use crate::decoder::Sentence;
use crate::error::{Error, Result};
use crate::formats::{ParallelText, read_in_step};
use crate::job::Job;
use crate::model::Model;
use crate::options::Options;
use crate::reorder::boundaries::BoundaryFile;
use crate::text::Side;

/// Percentage points by which a model must know the references better than the sources, to call them swapped.
const SWAPPED_MARGIN: usize = 10;

/// A development set: source sentences that training has not seen, and one or more translations of each.
#[derive(Clone, Debug)]
pub struct DevSet {
    name: Option<PathBuf>,
    sources: Vec<String>,
    /// Whole translations of `sources`.
    references: Vec<Vec<String>>,
    /// Each sentence's line in its file, unless each line is a sentence.
    lines: Vec<usize>,
    pub(super) boundary_file: Option<(PathBuf, Options)>,
}

impl DevSet {
    /// A set from texts. Each of `references` is a whole translation, with one text for each of `sources`.
    pub fn new<S: AsRef<str>>(sources: &[impl AsRef<str>], references: &[impl AsRef<[S]>]) -> Result<Self> {
        let sources = Vec::from_iter(sources.iter().map(|text| text.as_ref().to_owned()));
        let owned = |texts: &[S]| Vec::from_iter(texts.iter().map(|text| text.as_ref().to_owned()));
        let references = Vec::from_iter(references.iter().map(|texts| owned(texts.as_ref())));
        if let Some(other) = references.iter().find(|texts| texts.len() != sources.len()) {
            let problem = format!("there are {} sentences, but a reference has {}", sources.len(), other.len());
            return Err(Error::format(problem, "give one translation of each sentence"));
        }
        Self { name: None, sources, references, lines: Vec::new(), boundary_file: None }.checked()
    }

    /// Reads files that have one sentence a line, under the options `encoding` and `max-line`.
    pub fn read(source: impl AsRef<Path>, references: &[impl AsRef<Path>], options: &Options) -> Result<Self> {
        let source = source.as_ref();
        let paths = Vec::from_iter([source].into_iter().chain(references.iter().map(AsRef::as_ref)));
        let mut references = read_in_step(&paths, options)?;
        let sources = references.remove(0);
        Self { name: Some(source.to_owned()), sources, references, lines: Vec::new(), boundary_file: None }.checked()
    }

    /// A set with one reference.
    pub fn from_pairs(text: &ParallelText) -> Result<Self> {
        let (sources, targets) = text.pairs().map(|(source, target)| (source.to_owned(), target.to_owned())).unzip();
        let (name, lines) = (Some(text.name(0).to_owned()), (0..text.len()).map(|pair| text.line(pair)).collect());
        Self { name, sources, references: vec![targets], lines, boundary_file: None }.checked()
    }

    pub(crate) fn first_references(&self) -> impl Iterator<Item = &str> {
        self.references.iter().take(1).flatten().map(String::as_str)
    }

    /// Takes the sentences' boundaries from a [`BoundaryFile`], which is read under `options` when tuning starts.
    pub fn set_boundary_file(&mut self, path: impl AsRef<Path>, options: &Options) -> &mut Self {
        self.boundary_file = Some((path.as_ref().to_owned(), options.clone()));
        self
    }

    /// Every line as a sentence of `model`, or the reason why it is none.
    fn sentences(&self, model: &Model, format: &Options) -> Result<Vec<Result<Sentence>>> {
        let mut sentences = Vec::from_iter(self.sources.iter().map(|text| Sentence::read(model, text, format)));
        if let Some((path, options)) = &self.boundary_file {
            let mut file = BoundaryFile::open(path, options)?;
            for sentence in &mut sentences {
                match sentence {
                    Ok(sentence) => _ = sentence.read_boundaries(&mut file)?,
                    Err(_) => file.skip(),
                }
            }
            file.finish()?;
        }
        Ok(sentences)
    }

    fn checked(self) -> Result<Self> {
        if (0..self.sources.len()).any(|line| self.is_usable(line)) { Ok(self) } else { Err(self.empty()) }
    }

    fn empty(&self) -> Error {
        let cure = "give some hundreds of sentences and their translations";
        self.blame(Error::format("the development set has no sentence with a reference to tune on", cure))
    }

    fn blame(&self, error: Error) -> Error {
        self.name.iter().fold(error, Error::in_file)
    }

    fn is_usable(&self, line: usize) -> bool {
        !is_blank(&self.sources[line]) && self.references.iter().any(|texts| !is_blank(&texts[line]))
    }

    /// Warns if the references are more like `model`'s source language than the sources are, or do not match them.
    fn screen(&self, model: &Model, job: &Job) {
        let (processor, name) =
            (model.processor(Side::Source), self.name.as_deref().unwrap_or(Path::new("the development set")));
        let known = |texts: &[String]| {
            let tokens = Vec::from_iter(texts.iter().flat_map(|text| processor.tokenize(text)));
            tokens.iter().filter(|token| model.table().source_words.id(&token.text).is_some()).count() * 100
                / tokens.len().max(1)
        };
        let (sources, references) = (known(&self.sources), known(&self.references[0]));
        if references > sources + SWAPPED_MARGIN {
            job.warn(format!(
                "{}: the sides look swapped: the model can translate {sources}% of the source's words, and \
                 {references}% of the reference's",
                name.display()
            ));
        }
        for texts in &self.references {
            let line = |pair: usize| self.lines.get(pair).copied().unwrap_or(pair + 1);
            let pairs = self.sources.iter().zip(texts).enumerate().map(|(pair, (a, b))| (line(pair), [a.as_str(), b]));
            ParallelText::from_lines(name, pairs).screen(job);
        }
    }

    /// The sentences that `model` can be tuned on, and their references.
    pub(crate) fn prepare(
        &self,
        model: &Model,
        options: &Options,
        job: &Job,
    ) -> Result<(Vec<Sentence>, Vec<Vec<String>>)> {
        self.screen(model, job);
        let (mut sentences, mut references) = (Vec::new(), vec![Vec::new(); self.references.len()]);
        let usable = Vec::from_iter((0..self.sources.len()).filter(|&line| self.is_usable(line)));
        if usable.len() < self.sources.len() {
            let skipped = self.sources.len() - usable.len();
            job.note(format!("skipping {skipped} lines of the development set that are empty or have no reference"));
        }
        for (line, sentence) in
            self.sentences(model, options)?.into_iter().enumerate().filter(|&(line, _)| self.is_usable(line))
        {
            match sentence {
                Ok(sentence) => sentences.push(sentence),
                Err(error) => {
                    let line = self.lines.get(line).copied().unwrap_or(line + 1);
                    job.warn(format!("skipping a line: {}", self.blame(error.at_line(line))));
                    continue;
                }
            }
            // A missing reference must not pass for a short one, so another of the sentence's stands in.
            let given = Vec::from_iter(self.references.iter().map(|all| &all[line]).filter(|text| !is_blank(text)));
            references.iter_mut().zip(given.iter().cycle()).for_each(|(texts, &text)| texts.push(text.clone()));
        }
        if sentences.is_empty() { Err(self.empty()) } else { Ok((sentences, references)) }
    }
}

fn is_blank(text: &str) -> bool {
    text.trim().is_empty()
}
