//! Messages, progress and cancelling.

use std::sync::Arc;

use libc::c_void;

use super::callback::{User, chiasm_release};
use super::crossing::{self, exclusive, guard, handle, shared};
use super::error::{chiasm_error, chiasm_status};
use super::observers::{Observers, chiasm_log, chiasm_progress};
use super::options::chiasm_options;
use crate::Cancellation;
use crate::panics::in_host;

unsafe fn observe(
    options: *mut chiasm_options,
    (user, release): (*mut c_void, chiasm_release),
    error: *mut *mut chiasm_error,
    change: impl FnOnce(&mut Observers, Option<Arc<User>>),
) -> chiasm_status {
    let attach = |user| {
        let chiasm_options(options, observers) = unsafe { exclusive(options, "options") }?;
        change(observers, Some(user));
        let observers = observers.clone();
        options.observe(move |event| in_host(|| observers.report(event)));
        Ok(())
    };
    unsafe { guard(error, || User::give(user, release, attach)) }
}

/// Sends `log` the notes and warnings of every call that takes these options. It replaces any earlier one, and NULL
/// means none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_log(
    options: *mut chiasm_options,
    log: chiasm_log,
    user: *mut c_void,
    release: chiasm_release,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { observe(options, (user, release), error, |observers, user| observers.log = (log, user)) }
}

/// The same for the progress of long work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_progress(
    options: *mut chiasm_options,
    progress: chiasm_progress,
    user: *mut c_void,
    release: chiasm_release,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { observe(options, (user, release), error, |observers, user| observers.progress = (progress, user)) }
}

/// A switch that stops work from outside. The caller owns it and frees it with `chiasm_cancellation_free`. Any threads
/// may use it at once.
pub struct chiasm_cancellation(Cancellation);

/// A new switch, which is off. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_cancellation_new() -> *mut chiasm_cancellation {
    handle(chiasm_cancellation(Cancellation::new()))
}

/// Turns the switch on or off. While it is on, the work that watches it ends with `CHIASM_CANCELLED`, even within a
/// sentence. A signal handler may call this. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cancellation_set(cancellation: *const chiasm_cancellation, cancelled: bool) {
    if let Some(cancellation) = unsafe { cancellation.as_ref() } {
        cancellation.0.set(cancelled);
    }
}

/// Frees the handle, and leaves the switch as it is. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cancellation_free(cancellation: *mut chiasm_cancellation) {
    unsafe { crossing::release(cancellation) }
}

/// Makes every call that takes these options watch `cancellation`, and every decoder made from them. For deadlines
/// there are the options "time-limit" and "sentence-time-limit".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_cancellation(
    options: *mut chiasm_options,
    cancellation: *const chiasm_cancellation,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(options, "options")?.0.set_cancellation(&shared(cancellation, "cancellation")?.0);
            Ok(())
        })
    }
}
