//! Turning the panics of a C call into messages, without printing them.
//!
//! A process has one panic hook for each copy of the standard library, and a Rust host may share ours. So the hook
//! that is in place stays in charge of every panic but those of threads that work for a C call.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// Whether a panic on this thread will reach the host as an error.
    static CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// Puts the thread's earlier mark back, even while it unwinds.
struct Restore(bool);

impl Drop for Restore {
    fn drop(&mut self) {
        CONTAINED.set(self.0);
    }
}

fn marked<T>(contained: bool, work: impl FnOnce() -> T) -> T {
    let _restore = Restore(CONTAINED.replace(contained));
    work()
}

/// Runs `work`, and gives the message of its panic in place of showing it.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static FILTER: Once = Once::new();
    // The hook cannot be changed by a thread that unwinds, as a host's may when it frees a handle.
    if !std::thread::panicking() {
        FILTER.call_once(|| {
            let hook = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !CONTAINED.get() {
                    hook(panic);
                }
            }));
        });
    }
    marked(true, || panic::catch_unwind(AssertUnwindSafe(work))).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        message.unwrap_or("panic").to_owned()
    })
}

/// Runs a callback of the host, whose panics are its own to show.
pub(crate) fn in_host<T>(callback: impl FnOnce() -> T) -> T {
    marked(false, callback)
}

/// What a thread hands to each thread that it starts, so that their panics are treated as its own.
#[derive(Clone, Copy)]
pub(crate) struct Containment(bool);

impl Containment {
    pub fn of_this_thread() -> Self {
        Self(CONTAINED.get())
    }

    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        marked(self.0, work)
    }
}
