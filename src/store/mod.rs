//! Files: the model container, atomic writes and sorting on disk.

mod array;
mod atomic;
pub(crate) mod bits;
pub(crate) mod codec;
mod container;
mod drafts;
mod folder;
mod manifest;
mod sort;
pub(crate) mod varint;
mod word_list;
mod writer;

pub(crate) use array::{Array, Plain};
pub use atomic::AtomicFile;
pub(crate) use container::Container;
pub(crate) use folder::AtomicFolder;
pub(crate) use sort::{Sorted, Sorter, check_temp_dir};
pub(crate) use word_list::WordList;
pub(crate) use writer::Writer;

#[cfg(target_endian = "big")]
compile_error!("model files are little-endian and used in place");
