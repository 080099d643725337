//! Arrays that are either built in memory or used in place in a mapped file. This is the one place that maps files.

use std::fs::File;
use std::io;
use std::ops::{Deref, Range};
use std::panic::RefUnwindSafe;
use std::ptr::NonNull;
use std::sync::Arc;

use memmap2::{Mmap, MmapMut};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::system::prefer_huge_pages;

/// Data for which every bit pattern is a value.
pub(crate) trait Plain:
    FromBytes + IntoBytes + Immutable + Copy + Send + Sync + RefUnwindSafe + 'static
{
}

impl<T: FromBytes + IntoBytes + Immutable + Copy + Send + Sync + RefUnwindSafe + 'static> Plain for T {}

/// An immutable slice that keeps its memory alive and is cheap to clone.
///
/// Mapped contents are unverified, so an index read from one is used through `get`, and no loop trusts them to end.
#[derive(Clone)]
pub(crate) struct Array<T> {
    items: NonNull<[T]>,
    owner: Arc<dyn Send + Sync + RefUnwindSafe>,
    /// Whether its pages can be read from their file again, unlike those of a copy.
    is_mapped: bool,
}

// SAFETY: the items are never written, and `owner` may be dropped on any thread.
unsafe impl<T: Send + Sync> Send for Array<T> {}
// SAFETY: as for `Send`.
unsafe impl<T: Send + Sync> Sync for Array<T> {}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `items` came from a slice of memory that `owner` holds, and neither moves nor changes.
        unsafe { self.items.as_ref() }
    }
}

impl<T: Plain> From<Vec<T>> for Array<T> {
    fn from(items: Vec<T>) -> Self {
        let owner = Arc::new(items);
        Self { items: NonNull::from(owner.as_slice()), owner, is_mapped: false }
    }
}

impl<T: Plain> Array<T> {
    /// The items that `fill` sets and counts, at the start of `room` zeroed ones; those it leaves untouched take no
    /// memory. They lie in huge pages where the system has them.
    pub fn in_huge_pages(room: usize, fill: impl FnOnce(&mut [T]) -> usize) -> io::Result<Self> {
        let mut pages = MmapMut::map_anon(room * size_of::<T>())?;
        prefer_huge_pages(&pages);
        let items = <[T]>::mut_from_bytes(&mut pages).map_err(|_| io::ErrorKind::InvalidInput)?;
        let length = fill(items);
        Ok(Self { items: NonNull::from(&items[..length]), owner: Arc::new(pages), is_mapped: false })
    }

    /// Goes through the items piece by piece. A file's pages are given back on the way, so that one pass over a large
    /// model does not leave it all in the process's memory.
    pub fn scan(&self) -> impl Iterator<Item = &[T]> + Clone {
        const PIECE: usize = 8 << 20;
        let is_large = size_of_val(&self[..]) > PIECE;
        // The empty piece comes after the last has been read.
        self.chunks(PIECE / size_of::<T>()).chain([&[][..]]).inspect(move |_| {
            if is_large {
                self.evict();
            }
        })
    }

    /// Asks the processor to bring the item at `index`, if there is one, into its cache.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has the instruction, and it may be given any address.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(self.as_ptr().wrapping_add(index).cast());
        }
        #[cfg(not(target_arch = "x86_64"))]
        std::hint::black_box(self.get(index).copied());
    }
}

impl<T> Array<T> {
    /// The first `count` items.
    pub fn prefix(&self, count: usize) -> Self {
        Self { items: NonNull::from(&self[..count]), owner: self.owner.clone(), is_mapped: self.is_mapped }
    }

    /// Gives a file's pages back to the system, which brings them again when they are read.
    pub fn evict(&self) {
        #[cfg(unix)]
        if self.is_mapped && !self.is_empty() {
            // SAFETY: a mapping starts on a page, so the range lies within it. It is shared and read-only, so its
            // pages come back from the file as they were. A refusal does no harm.
            unsafe {
                let offset = self.as_ptr().addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
                let start = self.as_ptr().wrapping_byte_sub(offset).cast_mut().cast();
                libc::madvise(start, offset + size_of_val(&self[..]), libc::MADV_DONTNEED);
            }
        }
    }
}

impl Array<u8> {
    pub fn map(file: &File) -> io::Result<Self> {
        // SAFETY: a mapping is sound while nobody writes to the file. Chiasm replaces files by rename only, and the
        // manual asks the same of users.
        let owner = Arc::new(unsafe { Mmap::map(file) }?);
        Ok(Self { items: NonNull::from(&owner[..]), owner, is_mapped: true })
    }

    /// A page-aligned copy of `bytes`.
    pub(super) fn copy(bytes: &[u8]) -> io::Result<Self> {
        let mut pages = MmapMut::map_anon(bytes.len())?;
        pages.copy_from_slice(bytes);
        let owner = Arc::new(pages.make_read_only()?);
        Ok(Self { items: NonNull::from(&owner[..]), owner, is_mapped: false })
    }

    /// The same bytes at the start of a page, if they are a whole file or in memory.
    pub(super) fn page_aligned(self) -> io::Result<Self> {
        if self.is_mapped { Ok(self) } else { Self::copy(&self) }
    }

    /// A range of bytes as items, unless it is out of bounds, misaligned or no whole number of them.
    pub(super) fn cast<T: Plain>(&self, range: Range<usize>) -> Option<Array<T>> {
        let items = <[T]>::ref_from_bytes(self.get(range)?).ok()?;
        Some(Array { items: NonNull::from(items), owner: self.owner.clone(), is_mapped: self.is_mapped })
    }
}
