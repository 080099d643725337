//! Arrays that are written once from start to end, and that live in a temporary file if they grow large.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use zerocopy::IntoBytes;

use super::{Array, Plain};
use crate::error::{Error, Result};
use crate::job::Job;

/// A spool stays in memory while it is within this share of the budget, and these bounds.
const SHARE: usize = 512;
const LEAST_HELD: usize = 16 << 10;
const MOST_HELD: usize = 8 << 20;

/// Its file has no name, so it goes with the last use of the array, or with the process.
pub(crate) struct Spool<T> {
    folder: PathBuf,
    /// The most items that are held in memory.
    limit: usize,
    held: Vec<T>,
    file: Option<File>,
    written: usize,
}

impl<T: Plain> Spool<T> {
    pub fn new(job: &Job) -> Self {
        Self::holding((job.memory() / SHARE).clamp(LEAST_HELD, MOST_HELD), job.temp_dir())
    }

    /// One that goes to a file in `folder` beyond so many `bytes`.
    pub fn holding(bytes: usize, folder: &Path) -> Self {
        Self { folder: folder.to_owned(), limit: bytes / size_of::<T>(), held: Vec::new(), file: None, written: 0 }
    }

    pub fn len(&self) -> usize {
        self.written + self.held.len()
    }

    #[inline]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        for item in items {
            self.held.push(item);
            if self.held.len() > self.limit {
                self.spill(&[])?;
            }
        }
        Ok(())
    }

    pub fn append(&mut self, items: &[T]) -> Result<()> {
        if self.held.len() + items.len() > self.limit {
            return self.spill(items);
        }
        self.held.extend_from_slice(items);
        Ok(())
    }

    /// A large array is mapped, so it takes memory only as it is read. [`Array::evict`] gives that back.
    pub fn finish(mut self) -> Result<Array<T>> {
        if self.file.is_some() {
            self.spill(&[])?;
        }
        let Some(file) = &self.file else { return Ok(self.held.into()) };
        let bytes = Array::map(file).map_err(|cause| failure("read", &self.folder, &cause))?;
        bytes.cast(0..bytes.len()).ok_or_else(|| Error::internal("a temporary file has changed"))
    }

    /// Writes what is held, and then `more`.
    #[cold]
    fn spill(&mut self, more: &[T]) -> Result<()> {
        let fail = |cause: io::Error| failure("write", &self.folder, &cause);
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.folder).map_err(fail)?),
        };
        [&self.held[..], more].into_iter().try_for_each(|items| file.write_all(items.as_bytes())).map_err(fail)?;
        self.written += self.held.len() + more.len();
        self.held.clear();
        Ok(())
    }
}

impl<T: Plain> Array<T> {
    /// A copy of `items`, which lies in a temporary file if they are many.
    pub fn spooled(items: &[T], job: &Job) -> Result<Self> {
        let mut spool = Spool::new(job);
        spool.append(items)?;
        spool.finish()
    }
}

/// Fails now if nothing could spill later.
pub(crate) fn check_temp_dir(job: &Job) -> Result<()> {
    tempfile::tempfile_in(job.temp_dir()).map(drop).map_err(|cause| failure("write", job.temp_dir(), &cause))
}

pub(super) fn failure(action: &str, folder: &Path, cause: &io::Error) -> Error {
    Error::io(&format!("{action} a temporary file (see the option `temp-dir`)"), folder, cause)
}
