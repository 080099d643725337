//! Files: the model container, packed numbers, atomic writes, temporary files and sorting on disk.

mod array;
mod atomic;
mod bit_stream;
pub(crate) mod bits;
mod blocks;
pub(crate) mod codec;
mod container;
mod drafts;
mod folder;
pub(crate) mod huffman;
mod manifest;
mod numbers;
mod sort;
mod spool;
mod system;
pub(crate) mod varint;
mod word_list;
mod writer;

pub(crate) use array::{Array, Plain};
pub use atomic::AtomicFile;
pub(crate) use bit_stream::{BitReader, BitWriter};
pub(crate) use blocks::{Block, Blocks};
pub(crate) use container::Container;
pub(crate) use folder::AtomicFolder;
pub(crate) use numbers::{Numbers, Offsets};
pub(crate) use sort::{Feeder, PARTS, Parcel, Sorted, Sorter};
pub(crate) use spool::{Spool, check_temp_dir};
pub(crate) use system::{Disk, prefer_huge_pages, release_freed_memory};
pub(crate) use word_list::WordList;
pub(crate) use writer::Writer;

#[cfg(target_endian = "big")]
compile_error!("model files are little-endian and used in place");
