//! Folders that appear whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use super::drafts;
use crate::error::{Error, ErrorKind, Result};

/// A folder filled beside its destination, which it becomes on [`commit`](Self::commit).
pub(crate) struct AtomicFolder {
    draft: TempDir,
    path: PathBuf,
    _lock: Option<File>,
}

impl AtomicFolder {
    /// Starts the folder, and fails at once unless `path` is new or an empty folder: nobody's files are deleted.
    pub fn create(path: &Path) -> Result<Self> {
        let fail = |cause: io::Error| Error::io("write", path, &cause);
        if path.is_file() || path.exists() && path.read_dir().map_err(fail)?.next().is_some() {
            let cure = "remove it, or name a new or empty folder";
            return Err(Error::new(ErrorKind::Io, "something is there already", cure).in_file(path));
        }
        // A link is followed, not replaced.
        let path = if path.exists() { path.canonicalize() } else { std::path::absolute(path) }.map_err(fail)?;
        let (beside, name) = (path.parent().unwrap_or(&path), path.file_name().unwrap_or_default().to_string_lossy());
        let started = drafts::start(beside, &name, |draft| draft.tempdir_in(beside));
        let (draft, lock) = started.map_err(|cause| fail(cause.kind().into()))?;
        Ok(Self { draft, path, _lock: lock })
    }

    pub fn plain(&self, name: &str, text: &str) -> Result<()> {
        let write = |mut file: File| file.write_all(text.as_bytes()).and_then(|()| file.sync_all());
        File::create(self.draft.path().join(name))
            .and_then(write)
            .map_err(|cause| Error::io("write", self.path.join(name), &cause))
    }

    /// Writes a gzipped file by way of `fill`, which is told the path that its errors should name.
    pub fn compressed(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<GzEncoder<File>>, &Path) -> Result<()>,
    ) -> Result<()> {
        let path = self.path.join(name);
        let fail = |cause: io::Error| Error::io("write", &path, &cause);
        let file = File::create(self.draft.path().join(name)).map_err(fail)?;
        let mut stream = BufWriter::with_capacity(1 << 18, GzEncoder::new(file, Compression::fast()));
        fill(&mut stream, &path)?;
        let encoder = stream.into_inner().map_err(|failure| fail(failure.into_error()))?;
        encoder.finish().and_then(|file| file.sync_all()).map_err(fail)
    }

    /// A folder beside the file `output` that is never committed.
    pub fn scratch(output: &Path) -> Result<Self> {
        Self::create(&output.with_extension("scratch-folder"))
    }

    pub fn draft(&self) -> &Path {
        self.draft.path()
    }

    /// Puts the finished folder in place.
    pub fn commit(self) -> Result<()> {
        std::fs::rename(self.draft.path(), &self.path).map_err(|cause| Error::io("write", &self.path, &cause))?;
        // The draft has moved, so there is nothing to clear away.
        let _ = self.draft.keep();
        drafts::sync_folder(&self.path);
        Ok(())
    }
}
