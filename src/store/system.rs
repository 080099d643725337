//! What only the operating system can do or tell. Where it cannot, nothing is lost but speed, memory or a warning.

use std::path::Path;

/// Asks for huge pages under `items`, which spare reads at random a wait on the page tables.
pub(crate) fn prefer_huge_pages<T>(items: &[T]) {
    #[cfg(target_os = "linux")]
    // SAFETY: the range is the whole pages within `items`, and this advice changes no contents. A refusal does no harm.
    unsafe {
        let start = items.as_ptr().cast::<u8>();
        let skipped = start.align_offset(libc::sysconf(libc::_SC_PAGESIZE) as usize).min(size_of_val(items));
        libc::madvise(start.add(skipped).cast_mut().cast(), size_of_val(items) - skipped, libc::MADV_HUGEPAGE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = items;
}

/// Gives the system the memory that has been freed. The allocator would keep it, though the next stage may ask for
/// sizes that it cannot serve from that.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call has no precondition.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The disk that a folder is on.
#[derive(Clone, Copy)]
pub(crate) struct Disk {
    pub id: u64,
    pub free_bytes: u64,
}

impl Disk {
    #[cfg(unix)]
    pub fn of(folder: &Path) -> Option<Self> {
        use std::os::fd::AsRawFd;
        use std::os::unix::fs::MetadataExt;

        let folder = std::fs::File::open(folder).ok()?;
        // SAFETY: `statvfs` is plain integers, and both it and the descriptor outlive the call.
        let facts = unsafe {
            let mut facts = std::mem::zeroed::<libc::statvfs>();
            (libc::fstatvfs(folder.as_raw_fd(), &mut facts) == 0).then_some(facts)
        }?;
        // Some file systems report no size at all.
        let facts = Some(facts).filter(|facts| facts.f_blocks > 0)?;
        let free_bytes = u64::try_from(u128::from(facts.f_bavail) * u128::from(facts.f_frsize)).ok()?;
        Some(Self { id: folder.metadata().ok()?.dev(), free_bytes })
    }

    #[cfg(not(unix))]
    pub fn of(_: &Path) -> Option<Self> {
        None
    }
}
