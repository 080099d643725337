//! Finished stages, kept in a folder under names that tell what they were made from.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;
use zerocopy::IntoBytes;

use crate::error::{Error, Result};
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::model::Model;
use crate::options::general::{MEMORY, TEMP_DIR, THREADS, TIME_LIMIT};
use crate::options::train::WORK;
use crate::options::{Options, Task};
use crate::store::{AtomicFile, Container, Plain, Writer, release_freed_memory};
use crate::text::{Corpus, RawText, Rows};

/// It changes whenever a stage comes to keep something else.
const STAGES: &[u8] = b"format 2, in rows";

/// A digest of all that a stage's result depends on.
#[derive(Clone)]
pub(super) struct Key(Option<Box<Xxh3>>);

impl Key {
    pub fn bytes(mut self, bytes: &[u8]) -> Self {
        if let Some(digest) = &mut self.0 {
            digest.update(bytes.len().as_bytes());
            digest.update(bytes);
        }
        self
    }

    pub fn key(self, other: &Self) -> Self {
        self.bytes(other.0.as_ref().map_or(0, |digest| digest.digest128()).as_bytes())
    }

    pub fn rows<T: Plain>(self, rows: &Rows<T>) -> Self {
        if self.0.is_none() {
            return self;
        }
        rows.iter().fold(self.bytes(rows.len().as_bytes()), |key, row| key.bytes(row.as_bytes()))
    }

    pub fn raw(self, text: &RawText) -> Self {
        self.rows(text.rows())
    }

    pub fn corpus(self, corpus: &Corpus) -> Self {
        let key = self.bytes(corpus.words.len().as_bytes());
        corpus.words.words().fold(key, |key, word| key.bytes(word.as_bytes())).rows(&corpus.sentences)
    }

    pub fn model(self, model: &Model) -> Result<Self> {
        if self.0.is_none() {
            return Ok(self);
        }
        let mut writer = Writer::measuring(Path::new("the draft"))?;
        model.write(&mut writer)?;
        Ok(self.bytes(writer.digest()?.as_bytes()))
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

    /// The start of every key. Without a folder nothing needs a name, and it digests nothing.
    pub fn key(&self) -> Key {
        Key(self.folder.as_ref().map(|_| Box::default())).bytes(env!("CARGO_PKG_VERSION").as_bytes()).bytes(STAGES)
    }

    /// The result of the stage `name`, from an earlier run or else from `make`.
    pub fn value<T>(
        &self,
        (name, key): (&str, &Key),
        make: impl FnOnce() -> Result<T>,
        save: impl FnOnce(&T, &mut Writer, &str) -> Result<()>,
        load: impl FnOnce(&Container, &str) -> Result<T>,
    ) -> Result<T> {
        let value = match self.path(name, key) {
            None => make()?,
            Some(path) => match self.finished(&path) {
                Some(container) => load(&container, name)?,
                None => {
                    let (value, mut writer) = (make()?, Writer::create(&path)?);
                    save(&value, &mut writer, name)?;
                    load(&writer.finish()?, name)?
                }
            },
        };
        release_freed_memory();
        Ok(value)
    }

    /// The same for an n-gram model. It leaves memory until it is needed, even if there is no folder.
    pub fn ngrams(&self, stage: (&str, &Key), make: impl FnOnce() -> Result<LanguageModel>) -> Result<LanguageModel> {
        let model = self.value(stage, make, LanguageModel::save, LanguageModel::load)?;
        if self.folder.is_some() {
            return Ok(model);
        }
        let mut writer = Writer::scratch(self.job)?;
        model.save(&mut writer, stage.0)?;
        LanguageModel::load(&writer.finish()?, stage.0)
    }

    /// The same for a model. One that is kept is used from its file, which frees its memory.
    pub fn model(&self, (name, key): (&str, &Key), make: impl FnOnce() -> Result<Model>) -> Result<Model> {
        let Some(path) = self.path(name, key) else { return make() };
        match self.finished(&path) {
            Some(container) => Model::load(&container),
            None => make()?.save(Writer::create(&path)?),
        }
    }

    /// Whether an earlier run may have left any stage.
    pub fn has_stages(&self) -> bool {
        self.folder.iter().flat_map(|folder| folder.read_dir()).any(|mut files| files.next().is_some())
    }

    /// A file beside the output, for a table to live in until the model is written.
    pub fn draft(&self) -> Result<Writer> {
        Writer::create(self.output)
    }

    fn path(&self, name: &str, key: &Key) -> Option<PathBuf> {
        Some(self.folder.as_ref()?.join(format!("{name}-{:016x}.stage", key.0.as_ref()?.digest())))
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
