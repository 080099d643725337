//! The container's frame, as each format version stores it. `docs/models.md` gives the layout.
//!
//! These types are frozen: a change to one is a new format version.

use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::codec;

/// The high byte and the line ends catch a transfer in text mode.
pub(super) const MAGIC: [u8; 12] = *b"\x89CHIASM\r\n\x1a\n\0";
/// The format versions that this release reads. It writes the last.
pub(super) const VERSIONS: RangeInclusive<u32> = 1..=2;
pub(super) const HEADER: usize = MAGIC.len() + size_of::<u32>();

/// Sections with the same contents share their bytes.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Section {
    pub name: String,
    pub offset: u64,
    pub length: u64,
    pub checksum: u64,
    /// Whether a reader that does not know it must refuse the file. Otherwise it passes the section over.
    pub required: bool,
}

impl Section {
    pub fn range(&self) -> Range<usize> {
        self.offset as usize..self.offset.saturating_add(self.length) as usize
    }
}

/// Written last, so that a truncated file lacks it.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Trailer {
    pub manifest_offset: u64,
    pub manifest_checksum: u64,
}

/// The sections that a manifest lists, unless it is damaged. All must end by `end`.
pub(super) fn read(manifest: &[u8], version: u32, end: usize) -> Option<Vec<Section>> {
    let sections = if version == 1 {
        let listed: Vec<(String, u64, u64, u64)> = codec::decode(manifest)?;
        let section = |(name, offset, length, checksum)| Section { name, offset, length, checksum, required: false };
        listed.into_iter().map(section).collect()
    } else {
        codec::decode::<Vec<Section>>(manifest)?
    };
    let is_inside = |range: Range<usize>| HEADER <= range.start && range.start <= range.end && range.end <= end;
    sections.iter().map(Section::range).all(is_inside).then_some(sections)
}
