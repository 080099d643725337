//! Opening a model, whichever kind of file it is.

use std::path::Path;

use super::arpa;
use super::kenlm::{self, Binary};
use super::model::LanguageModel;
use super::ngrams::Ngrams;
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::store::Container;
use crate::text::Lines;

impl LanguageModel {
    /// Reads an ARPA file or a KenLM binary, or opens the first language model of a `.chiasm` file. Warnings go to the
    /// observer of `options`.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        if Container::is_at(path.as_ref()) {
            return Self::load(&Container::open(path.as_ref())?, "lm0");
        }
        Self::read(path.as_ref(), &Job::new(options))
    }

    pub(crate) fn read(path: &Path, job: &Job) -> Result<Self> {
        match kenlm::open(path, job)? {
            Some(Binary::Probing(words, shape, probing)) => Ok(Self::new(words, shape, Ngrams::Probing(probing))),
            Some(Binary::Trie(words, builder)) => builder.finish(words).map_err(|error| error.in_file(path)),
            None => arpa::read(Lines::open(path)?, job),
        }
    }
}
