//! KenLM's binary files. A trie lists its n-grams, so it becomes a model like any other. A probing file holds only
//! their hashes, so it is queried where it lies.

mod bytes;
mod header;
mod probing;
mod trie;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;

use super::builder::Builder;
use super::state::Shape;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::store::{Array, WordList};
use header::{Header, Structure};
pub(super) use probing::Probing;

/// What a binary holds, beside its words.
pub(super) enum Binary {
    Probing(WordList, Shape, Arc<Probing>),
    Trie(WordList, Builder),
}

/// The model at `path`, if that is a KenLM binary, gzipped or not.
pub(super) fn open(path: &Path, job: &Job) -> Result<Option<Binary>> {
    let Some(bytes) = contents(path).map_err(|cause| Error::io("read", path, &cause))? else { return Ok(None) };
    let read = || {
        let header = Header::read(&bytes)?;
        match header.structure {
            Structure::Probing { .. } => Probing::read(bytes.clone(), &header)
                .map(|(words, shape, probing)| Binary::Probing(words, shape, probing)),
            Structure::Trie { quantised, array } => {
                trie::read(&bytes, &header, quantised, array, job).map(|(words, builder)| Binary::Trie(words, builder))
            }
        }
    };
    read().map(Some).map_err(|error: Error| error.in_file(path))
}

fn contents(path: &Path) -> std::io::Result<Option<Array<u8>>> {
    fn is_binary(mut stream: impl Read) -> bool {
        let mut start = [0; header::SIGNATURE.len()];
        stream.read_exact(&mut start).is_ok() && start == *header::SIGNATURE
    }
    // What is read from a pipe cannot be read again.
    if !path.is_file() {
        Ok(None)
    } else if is_binary(File::open(path)?) {
        Array::map(&File::open(path)?).map(Some)
    } else if is_binary(MultiGzDecoder::new(File::open(path)?)) {
        let mut bytes = Vec::new();
        MultiGzDecoder::new(File::open(path)?).read_to_end(&mut bytes)?;
        Ok(Some(bytes.into()))
    } else {
        Ok(None)
    }
}
