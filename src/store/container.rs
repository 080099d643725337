//! Reading the container that every stored model uses: a header, named sections, the manifest and a trailer.
//!
//! A container notes which sections are read. So no list of the known ones is needed: what is left unread after
//! loading is what this release does not know.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};
use zerocopy::FromBytes;

use super::manifest::{self, HEADER, MAGIC, Section, Trailer, VERSIONS};
use super::{Array, Plain, codec};
use crate::error::{Error, Result, quoted};

struct Opened {
    bytes: Array<u8>,
    name: PathBuf,
    version: u32,
    /// Each with whether it has been read.
    sections: Vec<(Section, AtomicBool)>,
    manifest_offset: usize,
}

/// An open container, or those of its sections whose names start alike. Clones share its memory.
#[derive(Clone)]
pub(crate) struct Container {
    file: Arc<Opened>,
    prefix: String,
}

impl Container {
    /// Whether `path` is a regular file that starts as a container does.
    pub fn is_at(path: &Path) -> bool {
        let mut start = [0; 7];
        path.is_file()
            && File::open(path)
                .and_then(|mut file| file.read_exact(&mut start))
                .is_ok_and(|()| MAGIC.starts_with(&start))
    }

    pub fn open(path: &Path) -> Result<Self> {
        let bytes = File::open(path).and_then(|file| Array::map(&file));
        Self::parse(bytes.map_err(|cause| Error::io("read", path, &cause))?, path)
    }

    /// Opens a copy of `bytes`.
    pub fn from_bytes(bytes: &[u8], name: &Path) -> Result<Self> {
        Self::parse(Array::copy(bytes).map_err(|cause| Error::io("read", name, &cause))?, name)
    }

    pub(super) fn parse(bytes: Array<u8>, name: &Path) -> Result<Self> {
        let Some(rest) = bytes.strip_prefix(&MAGIC) else {
            return Err(Error::format("this is not a Chiasm model", "give a file that Chiasm wrote").in_file(name));
        };
        let version = u32::read_from_prefix(rest).map_or(0, |(version, _)| version);
        if version > *VERSIONS.end() {
            return Err(Error::newer(format!("format version {version}")).in_file(name));
        }
        let manifest = || {
            let (body, trailer) = Trailer::read_from_suffix(&bytes).ok().filter(|_| VERSIONS.contains(&version))?;
            let offset = usize::try_from(trailer.manifest_offset).ok()?;
            let manifest = body.get(offset..).filter(|manifest| xxh3_64(manifest) == trailer.manifest_checksum)?;
            Some((manifest::read(manifest, version, offset)?, offset))
        };
        let (sections, manifest_offset) =
            manifest().ok_or_else(|| damaged(name, "the model is truncated or damaged"))?;
        let sections = sections.into_iter().map(|section| (section, AtomicBool::new(false))).collect();
        let file = Opened { bytes, name: name.to_owned(), version, sections, manifest_offset };
        Ok(Self { file: Arc::new(file), prefix: String::new() })
    }

    /// The sections that `Writer::within` wrote under `name`. In format 1 they are a container inside one section.
    pub fn within(&self, name: &str) -> Result<Self> {
        match self.version() {
            1 => Self::parse(self.array(name)?, self.name()),
            _ => Ok(Self { file: self.file.clone(), prefix: format!("{}{name}/", self.prefix) }),
        }
    }

    pub fn name(&self) -> &Path {
        &self.file.name
    }

    pub fn version(&self) -> u32 {
        self.file.version
    }

    /// The whole file.
    pub fn bytes(&self) -> &Array<u8> {
        &self.file.bytes
    }

    /// Each section's name and place in the file.
    pub fn sections(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        self.own().map(|(name, section, _)| (name, section.range()))
    }

    pub fn has(&self, name: &str) -> bool {
        self.own().any(|(own, ..)| own == name)
    }

    /// A section used in place, unverified.
    pub fn array<T: Plain>(&self, name: &str) -> Result<Array<T>> {
        self.bytes().cast(self.read(name)?.range()).ok_or_else(|| self.damaged(name))
    }

    /// A small section, verified and decoded.
    pub fn value<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        codec::decode(&self.verified_bytes(name)?).ok_or_else(|| self.damaged(name))
    }

    /// The bytes of a section, verified.
    pub fn verified_bytes(&self, name: &str) -> Result<Array<u8>> {
        self.verified(self.read(name)?)
    }

    /// Fails if a required section whose name is `due` is still unread.
    pub fn check_all_read(&self, due: impl Fn(&str) -> bool) -> Result<()> {
        match self.own().find(|&(name, section, is_read)| section.required && !is_read && due(name)) {
            Some((name, ..)) => Err(Error::newer(format!("the section {}", quoted(name))).in_file(self.name())),
            None => Ok(()),
        }
    }

    /// The optional sections that nothing has read, apart from those [`within`](Self::within) another name. A later
    /// release wrote them, so a copy keeps them.
    pub(super) fn passed_over(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let unread = self.own().filter(|&(_, section, is_read)| self.version() > 1 && !section.required && !is_read);
        unread.filter(|(name, ..)| !name.contains('/')).map(|(name, section, _)| (name, &self.bytes()[section.range()]))
    }

    /// Checks every byte of the file that opening did not.
    pub fn verify(&self) -> Result<()> {
        let padding_is_zero = |range: Range<usize>| match self.bytes().get(range) {
            Some(padding) if padding.iter().all(|&byte| byte == 0) => Ok(()),
            _ => Err(damaged(self.name(), "the padding between sections is damaged")),
        };
        let mut end = HEADER;
        for (section, _) in &self.file.sections {
            // One that starts earlier shares the bytes of another.
            if section.range().start >= end {
                padding_is_zero(end..section.range().start)?;
                self.verified(section)?;
                end = section.range().end;
            }
        }
        padding_is_zero(end..self.file.manifest_offset)
    }

    /// The error for a section whose contents make no sense.
    pub fn damaged(&self, section: &str) -> Error {
        damaged(self.name(), format!("section `{section}` is damaged"))
    }

    /// Each section's name without the prefix, and whether it has been read.
    fn own(&self) -> impl Iterator<Item = (&str, &Section, bool)> {
        let sections = self.file.sections.iter();
        sections.filter_map(|(it, is_read)| Some((it.name.strip_prefix(&self.prefix)?, it, is_read.load(Relaxed))))
    }

    fn read(&self, name: &str) -> Result<&Section> {
        let found = self.file.sections.iter().find(|(it, _)| it.name.strip_prefix(&self.prefix) == Some(name));
        let (section, is_read) = found.ok_or_else(|| {
            Error::format(format!("the file has no section `{name}`"), "give the kind of model that this call needs")
                .in_file(self.name())
        })?;
        is_read.store(true, Relaxed);
        Ok(section)
    }

    fn verified(&self, section: &Section) -> Result<Array<u8>> {
        let is_sound = |bytes: &Array<u8>| {
            let mut checksum = Xxh3::new();
            bytes.scan().for_each(|piece| checksum.update(piece));
            checksum.digest() == section.checksum
        };
        self.bytes().cast(section.range()).filter(is_sound).ok_or_else(|| self.damaged(&section.name))
    }
}

fn damaged(name: &Path, problem: impl Into<String>) -> Error {
    Error::format(problem, "copy it again, or import or train it again").in_file(name)
}
