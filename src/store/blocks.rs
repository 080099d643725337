//! Blocks of data that threads put aside and fetch again, in any order. The first stay in memory, and the rest go to
//! one temporary file.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use zerocopy::IntoBytes;

use super::Plain;
use super::spool::failure;
use crate::error::Result;
use crate::job::Job;

pub(crate) struct Blocks {
    folder: PathBuf,
    /// The bytes that may still stay in memory.
    room: AtomicUsize,
    file: Mutex<Option<File>>,
}

/// It means something only to the [`Blocks`] that gave it.
pub(crate) struct Block<T = u8>(Place<T>);

enum Place<T> {
    Memory(Vec<T>),
    File { offset: u64, items: usize },
}

impl Blocks {
    /// Up to `memory` bytes stay in memory.
    pub fn new(job: &Job, memory: usize) -> Self {
        Self { folder: job.temp_dir().to_owned(), room: AtomicUsize::new(memory), file: Mutex::new(None) }
    }

    pub fn put<T: Plain>(&self, items: &[T]) -> Result<Block<T>> {
        if self.room.fetch_update(Relaxed, Relaxed, |room| room.checked_sub(size_of_val(items))).is_ok() {
            return Ok(Block(Place::Memory(items.to_vec())));
        }
        self.with_file("write", |file| {
            let offset = file.seek(SeekFrom::End(0))?;
            file.write_all(items.as_bytes())?;
            Ok(Block(Place::File { offset, items: items.len() }))
        })
    }

    pub fn get<'a, T: Plain>(&self, block: &'a Block<T>) -> Result<Cow<'a, [T]>> {
        match block.0 {
            Place::Memory(ref items) => Ok(Cow::Borrowed(items)),
            Place::File { offset, items } => {
                let mut items = vec![T::new_zeroed(); items];
                self.with_file("read", |file| {
                    file.seek(SeekFrom::Start(offset))?;
                    file.read_exact(items.as_mut_bytes())
                })?;
                Ok(items.into())
            }
        }
    }

    fn with_file<T>(&self, action: &str, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        let outcome = match &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(file) => work(file),
            none => tempfile::tempfile_in(&self.folder).and_then(|file| work(none.insert(file))),
        };
        outcome.map_err(|cause| failure(action, &self.folder, &cause))
    }
}
