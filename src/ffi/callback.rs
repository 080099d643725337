//! What all callbacks share: the host's data, and the way to fail.

use std::cell::Cell;
use std::ffi::CStr;
use std::sync::{Arc, OnceLock};

use libc::{c_char, c_int, c_void};

use crate::error::{Error, Result};
use crate::host::Outcome;
use crate::panics::in_host;

/// Frees the `user` data of a callback, or is NULL. It is called once, on any thread, when the options that the
/// callback was given to and every decoder made from them no longer need it. It is not called if giving it failed.
pub type chiasm_release = Option<unsafe extern "C" fn(user: *mut c_void)>;

/// The host's data for one callback.
pub(super) struct User {
    data: *mut c_void,
    release: OnceLock<chiasm_release>,
}

// The header requires callbacks to be safe on any threads.
unsafe impl Send for User {}
unsafe impl Sync for User {}

impl User {
    /// Lends `data` to `attach`, and takes it over only if that succeeds.
    pub fn give(
        data: *mut c_void,
        release: chiasm_release,
        attach: impl FnOnce(Arc<Self>) -> Result<()>,
    ) -> Result<()> {
        let user = Arc::new(Self { data, release: OnceLock::new() });
        attach(user.clone())?;
        user.release.get_or_init(|| release);
        Ok(())
    }

    pub fn data(&self) -> *mut c_void {
        self.data
    }
}

impl Drop for User {
    fn drop(&mut self) {
        if let Some(Some(release)) = self.release.get() {
            in_host(|| unsafe { release(self.data) });
        }
    }
}

pub(super) fn required<F>(callback: Option<F>, name: &str) -> Result<F> {
    callback.ok_or_else(|| Error::invalid(format!("`{name}` is NULL"), "pass a function"))
}

thread_local! {
    static REASON: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs a callback that returns 0 for success.
pub(super) fn outcome(call: impl FnOnce() -> c_int) -> Outcome {
    REASON.take();
    match (in_host(call), REASON.take()) {
        (0, _) => Ok(()),
        (code, reason) => Err(reason.unwrap_or_else(|| format!("it returned {code}")).into()),
    }
}

/// For a feature's callback to say why it fails: `return chiasm_callback_fail("no connection");`. The reason is copied
/// into the error of the call that ran the callback. This returns 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_callback_fail(reason: *const c_char) -> c_int {
    let reason = (!reason.is_null()).then(|| unsafe { CStr::from_ptr(reason) }.to_string_lossy().into_owned());
    // A thread that is ending runs no callback of ours.
    let _ = REASON.try_with(|slot| slot.set(reason));
    1
}
