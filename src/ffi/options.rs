//! Options.

use std::fmt::Display;

use libc::c_char;

use super::crossing::{exclusive, guard, handle, release, string};
use super::error::{chiasm_error, chiasm_status};
use super::observers::Observers;
use crate::Options;
use crate::options::general::THREADS;
use crate::options::search::{BEAM, DISTORTION_LIMIT, NBEST, REORDERING};

/// The values of the option "reordering".
#[allow(dead_code, reason = "calls take a number, which they check")]
#[repr(C)]
pub enum chiasm_reordering {
    /// Orders that straight and inverted merges can build, by shift-reduce.
    CHIASM_REORDERING_ITG = 0,
    /// Any order within the distortion limit, as in Moses.
    CHIASM_REORDERING_DISTORTION = 1,
    /// The cover-vector approximation of ITG.
    CHIASM_REORDERING_COVER_VECTOR = 2,
    /// A phrase starts at one of the first "window" untranslated words.
    CHIASM_REORDERING_IBM = 3,
    /// At most "jumps" moves go forward over an untranslated word.
    CHIASM_REORDERING_LOCAL = 4,
    /// The source order.
    CHIASM_REORDERING_MONOTONE = 5,
    /// The source order, and the orders that tag patterns give.
    CHIASM_REORDERING_PATTERNS = 6,
}

/// The option's value for each `chiasm_reordering`.
const REORDERINGS: [&str; 7] = ["itg", "distortion", "cover-vector", "ibm", "local", "monotone", "patterns"];

/// Values for named options. The caller owns it and frees it with `chiasm_options_free`; calls that take options
/// copy them. Any threads may read it at once, while none is setting it.
pub struct chiasm_options(pub(super) Options, pub(super) Observers);

/// The options behind a pointer, where NULL means none set.
pub(super) unsafe fn options_or_default(options: *const chiasm_options) -> Options {
    unsafe { options.as_ref() }.map(|options| options.0.clone()).unwrap_or_default()
}

/// New options with nothing set, so that a model's own values apply. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_options_new() -> *mut chiasm_options {
    handle(chiasm_options(Options::new(), Observers::default()))
}

/// Sets an option by its command-line name and value, such as "reordering" and "itg"; a flag takes "true" or
/// "false". An unknown name or a value out of range gives `CHIASM_INVALID_ARGUMENT` and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set(
    options: *mut chiasm_options,
    name: *const c_char,
    value: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || exclusive(options, "options")?.0.set(string(name, "name")?, string(value, "value")?).map(drop))
    }
}

unsafe fn set(
    options: *mut chiasm_options,
    name: &str,
    value: impl Display,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || exclusive(options, "options")?.0.set(name, value).map(drop)) }
}

/// Sets "reordering" to a `chiasm_reordering`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_reordering(
    options: *mut chiasm_options,
    value: u32,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        set(
            options,
            REORDERING.name(),
            REORDERINGS.get(value as usize).map_or(value.to_string(), |name| name.to_string()),
            error,
        )
    }
}

/// Sets "distortion-limit"; -1 means none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_distortion_limit(
    options: *mut chiasm_options,
    value: i32,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        set(options, DISTORTION_LIMIT.name(), if value == -1 { "none".to_owned() } else { value.to_string() }, error)
    }
}

/// Sets "beam", the one dial between speed and search quality.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_beam(
    options: *mut chiasm_options,
    value: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { set(options, BEAM.name(), value, error) }
}

/// Sets "nbest", the most translations in a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_nbest(
    options: *mut chiasm_options,
    value: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { set(options, NBEST.name(), value, error) }
}

/// Sets "threads", for batches and for long work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_threads(
    options: *mut chiasm_options,
    value: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { set(options, THREADS.name(), value, error) }
}

/// Frees options. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_free(options: *mut chiasm_options) {
    unsafe { release(options) }
}
