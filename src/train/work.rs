//! Finished stages, kept in a folder under names that tell what they were made from.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;
use zerocopy::IntoBytes;

use super::corpora::flattened;
use crate::align::Alignments;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::model::Model;
use crate::options::general::{MEMORY, TEMP_DIR, THREADS, TIME_LIMIT};
use crate::options::train::WORK;
use crate::options::{Options, Task};
use crate::store::{AtomicFile, Container, Writer};
use crate::text::Corpus;

/// A digest of all that a stage's result depends on.
#[derive(Clone)]
pub(super) struct Key(Box<Xxh3>);

impl Key {
    pub fn new() -> Self {
        Self(Box::default()).bytes(env!("CARGO_PKG_VERSION").as_bytes()).bytes(b"format 2")
    }

    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.update(bytes.len().as_bytes());
        self.0.update(bytes);
        self
    }

    pub fn key(self, other: &Self) -> Self {
        self.bytes(other.0.digest128().as_bytes())
    }

    pub fn corpus(self, corpus: &Corpus) -> Self {
        let key = corpus
            .words
            .words()
            .fold(self.bytes(corpus.words.len().as_bytes()), |key, word| key.bytes(word.as_bytes()));
        corpus.sentences.iter().fold(key, |key, sentence| key.bytes(sentence.as_bytes()))
    }

    pub fn links(self, alignments: &Alignments) -> Self {
        alignments.iter().fold(self, |key, links| key.bytes(flattened(links).collect::<Vec<_>>().as_bytes()))
    }

    /// The options that `task` reads, except those that never change a result.
    pub fn options(self, options: &Options, task: Task) -> Self {
        let neutral = [THREADS.name(), MEMORY.name(), TEMP_DIR.name(), TIME_LIMIT.name()];
        let rows = Options::table().filter(|row| row.concerns(task) && !neutral.contains(&row.name()));
        self.named(options, &Vec::from_iter(rows.map(|row| row.name())))
    }

    /// The options of these names.
    pub fn named(self, options: &Options, names: &[&str]) -> Self {
        Options::table().filter(|row| names.contains(&row.name())).fold(self, |key, row| {
            let given = options.iter().find(|(name, _)| *name == row.name()).map(|(_, value)| value);
            key.bytes(row.name().as_bytes()).bytes(given.or(row.default()).unwrap_or_default().as_bytes())
        })
    }
}

pub(super) struct Work<'a> {
    job: &'a Job,
    folder: Option<PathBuf>,
    output: &'a Path,
}

impl<'a> Work<'a> {
    /// Makes the folder that `options` name, if any, and checks that it can be written.
    pub fn new(job: &'a Job, options: &Options, output: &'a Path) -> Result<Self> {
        let folder: Option<PathBuf> = options.given(WORK);
        if let Some(folder) = &folder {
            std::fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, &cause))?;
            AtomicFile::create(folder.join("stage"))?;
        }
        Ok(Self { job, folder, output })
    }

    pub fn within(job: &'a Job, folder: &Path, output: &'a Path) -> Self {
        Self { job, folder: Some(folder.to_owned()), output }
    }

    /// The result of the stage `name`, from an earlier run or else from `make`.
    pub fn value<T>(
        &self,
        (name, key): (&str, &Key),
        make: impl FnOnce() -> Result<T>,
        save: impl FnOnce(&T, &mut Writer, &str) -> Result<()>,
        load: impl FnOnce(&Container, &str) -> Result<T>,
    ) -> Result<T> {
        let Some(path) = self.path(name, key) else { return make() };
        if let Some(container) = self.finished(&path) {
            return load(&container, name);
        }
        let (value, mut writer) = (make()?, Writer::create(&path)?);
        save(&value, &mut writer, name)?;
        writer.finish().map(|_| value)
    }

    /// The same for a model. One that is kept is used from its file, which frees its memory.
    pub fn model(&self, (name, key): (&str, &Key), make: impl FnOnce() -> Result<Model>) -> Result<Model> {
        let Some(path) = self.path(name, key) else { return make() };
        match self.finished(&path) {
            Some(container) => Model::load(&container),
            None => make()?.save(Writer::create(&path)?),
        }
    }

    /// A file beside the output, for a table to live in until the model is written.
    pub fn draft(&self) -> Result<Writer> {
        Writer::create(self.output)
    }

    fn path(&self, name: &str, key: &Key) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{name}-{:016x}.stage", key.0.digest())))
    }

    fn finished(&self, path: &Path) -> Option<Container> {
        let container = path.exists().then(|| Container::open(path))?;
        match container.and_then(|container| container.verify().map(|()| container)) {
            Ok(container) => {
                self.job.note(format!("reusing {}", path.display()));
                Some(container)
            }
            Err(_) => {
                self.job.warn(format!("{} is damaged, so its stage runs again", path.display()));
                None
            }
        }
    }
}
