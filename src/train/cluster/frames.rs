//! Files of frames. A frame is a key of 32 bits, a length of 64, and so many bytes.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::store::Array;

pub(super) struct FrameWriter {
    file: BufWriter<File>,
    path: PathBuf,
}

impl FrameWriter {
    pub fn create(path: &Path) -> Result<Self> {
        let file = File::create(path).map_err(|cause| Error::io("write", path, &cause))?;
        Ok(Self { file: BufWriter::new(file), path: path.to_owned() })
    }

    pub fn push(&mut self, key: u32, bytes: &[u8]) -> Result<()> {
        let pieces = [&key.to_le_bytes()[..], &(bytes.len() as u64).to_le_bytes(), bytes];
        pieces
            .iter()
            .try_for_each(|piece| self.file.write_all(piece))
            .map_err(|cause| Error::io("write", &self.path, &cause))
    }

    pub fn finish(mut self) -> Result<()> {
        self.file.flush().map_err(|cause| Error::io("write", &self.path, &cause))
    }
}

/// Visits the frames of a file in the order of their keys. Each leaves memory again after its visit.
pub(super) fn each_frame(path: &Path, mut visit: impl FnMut(u32, &[u8]) -> Result<()>) -> Result<()> {
    let bytes = File::open(path).and_then(|file| Array::map(&file)).map_err(|cause| Error::io("read", path, &cause))?;
    let (mut rest, mut frames) = (&bytes[..], Vec::new());
    while !rest.is_empty() {
        let mut take = || {
            let key = u32::from_le_bytes(*rest.split_off(..4)?.first_chunk()?);
            let length = u64::from_le_bytes(*rest.split_off(..8)?.first_chunk()?);
            Some((key, rest.split_off(..usize::try_from(length).ok()?)?))
        };
        frames.push(take().ok_or_else(|| lost(path))?);
        bytes.evict();
    }
    frames.sort_by_key(|&(key, _)| key);
    frames.into_iter().try_for_each(|(key, frame)| visit(key, frame).inspect(|()| bytes.evict()))
}

/// The error for a file of frames that is not as a step wrote it.
pub(super) fn lost(path: &Path) -> Error {
    Error::format("frames are missing, repeated or cut short", "pass on each frame whole, and once").in_file(path)
}
