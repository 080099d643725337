//! Writing a container, one section after another.

use std::io::Write;
use std::path::{Path, PathBuf};

use hashbrown::HashMap;
use serde::Serialize;
use xxhash_rust::xxh3::{Xxh3, xxh3_64, xxh3_128};
use zerocopy::IntoBytes;

use super::manifest::{MAGIC, Section, Trailer, VERSIONS};
use super::{Array, AtomicFile, Container, Plain, Spool, codec};
use crate::error::{Error, Result};
use crate::job::Job;

/// Sections start on a cache line.
const ALIGNMENT: u64 = 64;

enum Sink {
    File(AtomicFile),
    InMemory(Vec<u8>),
    Scratch(Spool<u8>),
    Nowhere,
}

pub(crate) struct Writer {
    sink: Sink,
    name: PathBuf,
    length: u64,
    sections: Vec<Section>,
    /// The checksum so far of the last section, while it is open.
    open: Option<Box<Xxh3>>,
    /// Whole sections, by a digest of their contents.
    by_contents: HashMap<u128, usize>,
    prefix: String,
}

impl Writer {
    /// A container that replaces the file at `path` when it is finished.
    pub fn create(path: &Path) -> Result<Self> {
        Self::new(Sink::File(AtomicFile::create(path)?), path)
    }

    /// A container that never touches the disk; errors call it `name`.
    pub fn in_memory(name: &Path) -> Result<Self> {
        Self::new(Sink::InMemory(Vec::new()), name)
    }

    /// A container for this job's own use, which lies in a temporary file if it is large.
    pub fn scratch(job: &Job) -> Result<Self> {
        Self::new(Sink::Scratch(Spool::new(job)), job.temp_dir())
    }

    /// A container that is only measured, by [`size`](Self::size).
    pub fn measuring(name: &Path) -> Result<Self> {
        Self::new(Sink::Nowhere, name)
    }

    fn new(sink: Sink, name: &Path) -> Result<Self> {
        let (sections, open, by_contents, prefix) = Default::default();
        let mut writer = Self { sink, name: name.to_owned(), length: 0, sections, open, by_contents, prefix };
        writer.write(&MAGIC)?;
        writer.write(VERSIONS.end().as_bytes())?;
        Ok(writer)
    }

    /// Puts the sections that `write` adds under `name`, for `Container::within`.
    pub fn within(&mut self, name: &str, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = self.prefix.len();
        self.prefix += &format!("{name}/");
        let written = write(self);
        self.prefix.truncate(outer);
        written
    }

    /// Starts a section, which [`append`](Self::append) fills until the next one starts.
    pub fn begin(&mut self, name: &str) -> Result<()> {
        let name = self.start(name)?;
        let padding = self.length.next_multiple_of(ALIGNMENT) - self.length;
        self.write(&[0; ALIGNMENT as usize][..padding as usize])?;
        self.sections.push(Section { name, offset: self.length, length: 0, checksum: 0, required: true });
        self.open = Some(Box::default());
        Ok(())
    }

    pub fn append<T: Plain>(&mut self, items: &[T]) -> Result<()> {
        self.open.iter_mut().for_each(|checksum| checksum.update(items.as_bytes()));
        self.write(items.as_bytes())
    }

    /// A whole section, for `Container::array`. If an earlier one has the same contents, they share their bytes.
    pub fn array<T: Plain>(&mut self, name: &str, items: &[T]) -> Result<()> {
        let next = self.sections.len();
        let first = *self.by_contents.entry(xxh3_128(items.as_bytes())).or_insert(next);
        if first == next || items.is_empty() {
            self.begin(name)?;
            return self.append(items);
        }
        let name = self.start(name)?;
        self.sections.push(Section { name, required: true, ..self.sections[first].clone() });
        Ok(())
    }

    /// The same for a section too large to have in memory at once. It shares no bytes.
    pub fn large_array<T: Plain>(&mut self, name: &str, items: &Array<T>) -> Result<()> {
        self.begin(name)?;
        items.scan().try_for_each(|piece| self.append(piece))
    }

    /// A whole section, for `Container::value`. The type's fields and their order become part of the format.
    pub fn value(&mut self, name: &str, value: &impl Serialize) -> Result<()> {
        self.array(name, &codec::encode(value)?)
    }

    /// Lets a reader that does not know the last section pass it over.
    pub fn mark_optional(&mut self) {
        self.sections.last_mut().into_iter().for_each(|section| section.required = false);
    }

    /// Copies the optional sections of `container` that this release does not know.
    pub fn copy_unknown(&mut self, container: &Container) -> Result<()> {
        for (name, bytes) in container.passed_over() {
            self.array(name, bytes)?;
            self.mark_optional();
        }
        Ok(())
    }

    /// Puts the finished file in place, and returns it open.
    pub fn finish(self) -> Result<Container> {
        let (container, file) = self.close()?;
        file.map_or(Ok(()), AtomicFile::commit)?;
        Ok(container)
    }

    /// Returns the finished container open, and leaves nothing at its path: a draft for a later file.
    pub fn finish_as_draft(self) -> Result<Container> {
        Ok(self.close()?.0)
    }

    /// The bytes of the finished container.
    pub fn size(mut self) -> Result<u64> {
        self.write_end()?;
        Ok(self.length)
    }

    /// A digest of all that has been written.
    pub fn digest(mut self) -> Result<u128> {
        self.close_section();
        Ok(xxh3_128(&codec::encode(&self.sections)?))
    }

    /// For a section that grows beside the open one. It spills to this container's own disk, if that has any.
    pub fn spool<T: Plain>(&self) -> Spool<T> {
        const HELD: usize = 4 << 20;
        let folder = self.name.parent().filter(|_| matches!(self.sink, Sink::File(_)));
        Spool::holding(
            if folder.is_some() { HELD } else { usize::MAX },
            &Path::new(".").join(folder.unwrap_or(&self.name)),
        )
    }

    fn write_end(&mut self) -> Result<()> {
        self.close_section();
        let manifest = codec::encode(&self.sections)?;
        let trailer = Trailer { manifest_offset: self.length, manifest_checksum: xxh3_64(&manifest) };
        self.write(&manifest)?;
        self.write(trailer.as_bytes())
    }

    fn close(mut self) -> Result<(Container, Option<AtomicFile>)> {
        self.write_end()?;
        let (bytes, file) = match self.sink {
            Sink::File(mut file) => (file.flushed().and_then(Array::map), Some(file)),
            Sink::InMemory(bytes) => (Array::copy(&bytes), None),
            Sink::Scratch(spool) => (spool.finish()?.page_aligned(), None),
            Sink::Nowhere => (Err(std::io::ErrorKind::Unsupported.into()), None),
        };
        let bytes = bytes.map_err(|cause| Error::io("write", &self.name, &cause))?;
        Ok((Container::parse(bytes, &self.name)?, file))
    }

    /// Ends the open section, and gives the whole name of the next.
    fn start(&mut self, name: &str) -> Result<String> {
        self.close_section();
        let name = format!("{}{name}", self.prefix);
        match self.sections.iter().any(|section| section.name == name) {
            true => Err(Error::internal(format!("section `{name}` is written twice"))),
            false => Ok(name),
        }
    }

    fn close_section(&mut self) {
        if let (Some(checksum), Some(section)) = (self.open.take(), self.sections.last_mut()) {
            section.length = self.length - section.offset;
            section.checksum = checksum.digest();
        }
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.length += bytes.len() as u64;
        match &mut self.sink {
            Sink::File(file) => file.write_all(bytes).map_err(|cause| file.error(&cause))?,
            Sink::InMemory(all) => all.extend_from_slice(bytes),
            Sink::Scratch(spool) => spool.append(bytes)?,
            Sink::Nowhere => {}
        }
        Ok(())
    }
}
