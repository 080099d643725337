//! The files that training reads.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::error::{Error, Result, quoted};
use crate::formats::ParallelText;
use crate::options::Options;
use crate::text::{Lines, RawText};

/// What a file is for, beside the parallel text. It parses from the name of its command-line flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Source text to tune on. Several files make one development set.
    DevSource,
    /// A reference translation of it. With several sources, each takes the same number of references, in order.
    DevTarget,
    /// A development set with both sides in one file, which is read as the training corpus is.
    DevCorpus,
    /// The links of each training pair, which spare aligning.
    Links,
    /// More target text for the language model; there may be several files.
    Monolingual,
    /// CoNLL-U to learn the source's tagger from, for reordering patterns.
    SourceTreebank,
    /// CoNLL-U to learn the target's tagger from, for the tuple system.
    TargetTreebank,
    /// The source's own tags, a line for each sentence.
    SourceTags,
    /// The target's own tags, a line for each sentence.
    TargetTags,
    /// More parallel text, as a file with both sides or a folder of them. It goes with [`Inputs::corpus`].
    Corpus,
}

const ROLES: &[(&str, Role)] = &[
    ("dev-source", Role::DevSource),
    ("dev-target", Role::DevTarget),
    ("dev-corpus", Role::DevCorpus),
    ("links", Role::Links),
    ("monolingual", Role::Monolingual),
    ("source-treebank", Role::SourceTreebank),
    ("target-treebank", Role::TargetTreebank),
    ("source-tags", Role::SourceTags),
    ("target-tags", Role::TargetTags),
    ("corpus", Role::Corpus),
];

impl FromStr for Role {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        ROLES.iter().find(|role| role.0 == name).map(|role| role.1).ok_or_else(|| {
            let names: Vec<_> = ROLES.iter().map(|role| role.0).collect();
            Error::invalid(
                format!("training has no input {}", quoted(name)),
                format!("use one of {}", names.join(", ")),
            )
        })
    }
}

/// The files to train from.
#[derive(Clone, Debug)]
pub struct Inputs {
    source: PathBuf,
    target: Option<PathBuf>,
    others: Vec<(Role, PathBuf)>,
}

impl Inputs {
    /// Text and its translation, line by line.
    pub fn new(source: impl Into<PathBuf>, target: impl Into<PathBuf>) -> Self {
        Self { source: source.into(), target: Some(target.into()), others: Vec::new() }
    }

    /// A file with both sides, in any layout that [`ParallelText`] reads, or a folder of such files.
    pub fn corpus(path: impl Into<PathBuf>) -> Self {
        Self { source: path.into(), target: None, others: Vec::new() }
    }

    /// Adds a file.
    pub fn add(&mut self, role: Role, path: impl Into<PathBuf>) -> &mut Self {
        self.others.push((role, path.into()));
        self
    }

    /// Reads the parallel text.
    pub(super) fn read(&self, options: &Options) -> Result<ParallelText> {
        match &self.target {
            Some(target) => ParallelText::open(&self.source, Some(target), options),
            None => ParallelText::open_all(&[vec![self.source.as_path()], self.all(Role::Corpus)].concat(), options),
        }
    }

    pub(super) fn read_monolingual(&self, options: &Options) -> Result<Vec<RawText>> {
        self.all(Role::Monolingual).iter().map(|path| RawText::read(&mut Lines::open_with(path, options)?)).collect()
    }

    /// The bytes of the parallel text's files, as far as they tell.
    pub(super) fn bytes(&self) -> u64 {
        let files = [&*self.source].into_iter().chain(self.target.as_deref()).chain(self.all(Role::Corpus));
        files.filter_map(|path| path.metadata().ok()).map(|file| file.len()).sum()
    }

    pub(super) fn all(&self, role: Role) -> Vec<&Path> {
        self.others.iter().filter(|file| file.0 == role).map(|file| file.1.as_path()).collect()
    }

    /// The file of a role that takes one at most.
    pub(super) fn one(&self, role: Role) -> Result<Option<&Path>> {
        match self.all(role)[..] {
            [first, second, ..] => {
                let problem = format!("{} and {} serve the same purpose", first.display(), second.display());
                Err(Error::invalid(problem, "give one of them"))
            }
            ref files => Ok(files.first().copied()),
        }
    }

    /// Fails if a file cannot be read, or would be replaced by `output`.
    pub(super) fn check(&self, output: &Path) -> Result<()> {
        let output = output.canonicalize().ok();
        if let Some((corpus, _)) = self.all(Role::Corpus).first().zip(self.target.as_ref()) {
            let problem = "a corpus cannot be added to a source and a target in two files";
            return Err(Error::invalid(problem, "give all the text as corpora").in_file(corpus));
        }
        let sides = [&self.source].into_iter().chain(&self.target).map(|path| (path, self.target.is_none()));
        let others = self.others.iter().map(|(role, path)| (path, matches!(role, Role::Corpus | Role::DevCorpus)));
        for (path, may_be_folder) in sides.chain(others) {
            let fail = |cause: io::Error| Error::io("read", path, &cause);
            let kind = path.metadata().map_err(fail)?;
            if kind.is_dir() && !may_be_folder {
                return Err(fail(io::ErrorKind::IsADirectory.into()));
            } else if kind.is_file() {
                // Opening a pipe only to close it would stop its writer.
                File::open(path).map_err(fail)?;
            }
            if output.is_some() && path.canonicalize().ok() == output {
                return Err(Error::invalid("the model would replace this input", "name another output").in_file(path));
            }
        }
        Ok(())
    }
}
