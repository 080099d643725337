//! The crossing between C and Rust: every pointer check, cast and panic barrier.
//!
//! The unsafe functions here share one contract: a pointer is NULL or valid for what its type and length say, for
//! as long as the returned reference is used.

use std::ffi::{CStr, CString};
use std::mem::MaybeUninit;
use std::path::Path;

use libc::c_char;

use super::error::{chiasm_error, chiasm_status};
use crate::error::{Error, Result};
use crate::panics;

/// Runs the body of a fallible call, and turns its error or panic into a status.
pub(super) unsafe fn guard(error: *mut *mut chiasm_error, body: impl FnOnce() -> Result<()>) -> chiasm_status {
    let outcome = contained(body);
    let status = outcome.as_ref().err().map_or(chiasm_status::CHIASM_OK, chiasm_status::of);
    if let Some(slot) = unsafe { error.as_mut() } {
        let message = outcome.err().map(|failure| c_string(&failure.to_string()));
        *slot = message.map_or(std::ptr::null_mut(), |message| handle(chiasm_error::new(status, message)));
    }
    status
}

/// Runs the body of a call that makes a handle. `*out` is NULL unless it succeeds.
pub(super) unsafe fn create<T>(
    out: *mut *mut T,
    error: *mut *mut chiasm_error,
    body: impl FnOnce() -> Result<T>,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let out = exclusive(out, "out")?;
            *out = std::ptr::null_mut();
            *out = handle(body()?);
            Ok(())
        })
    }
}

fn contained<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    panics::contain(body).unwrap_or_else(|message| Err(Error::internal(message)))
}

/// Gives `value` to the host, which returns it to [`release`].
pub(super) fn handle<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

pub(super) unsafe fn release<T>(handle: *mut T) {
    if !handle.is_null() {
        let value = unsafe { Box::from_raw(handle) };
        // A free has no way to report a failure.
        let _ = contained(|| {
            drop(value);
            Ok(())
        });
    }
}

fn null(name: &str) -> Error {
    Error::invalid(format!("`{name}` is NULL"), "pass a valid pointer")
}

pub(super) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

pub(super) unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

/// An array, which may be NULL if it is empty.
pub(super) unsafe fn array<'a, T>(items: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        Ok(&[])
    } else if items.is_null() {
        Err(null(name))
    } else if count > isize::MAX as usize / size_of::<T>() {
        Err(Error::invalid(format!("the length of `{name}` is {count}"), "pass its true length"))
    } else {
        Ok(unsafe { std::slice::from_raw_parts(items, count) })
    }
}

/// Room for `count` outputs, which may be uninitialised; each is set to `initial`.
pub(super) unsafe fn output_array<'a, T: Copy>(
    items: *mut T,
    count: usize,
    initial: T,
    name: &str,
) -> Result<&'a mut [T]> {
    if unsafe { array(items.cast::<MaybeUninit<T>>(), count, name) }?.is_empty() {
        return Ok(&mut []);
    }
    unsafe {
        (0..count).for_each(|index| items.add(index).write(initial));
        Ok(std::slice::from_raw_parts_mut(items, count))
    }
}

fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    std::str::from_utf8(bytes).map_err(|cause| {
        Error::invalid(format!("byte {} of `{name}` is not UTF-8", cause.valid_up_to() + 1), "convert it to UTF-8")
    })
}

/// Text with a length. It has no NUL, so whatever is made of it can return as a C string.
pub(super) unsafe fn text<'a>(text: *const c_char, length: usize, name: &str) -> Result<&'a str> {
    let bytes = unsafe { array(text.cast::<u8>(), length, name) }?;
    if bytes.contains(&0) {
        return Err(Error::invalid(format!("`{name}` has a NUL character"), "leave it out of the length"));
    }
    utf8(bytes, name)
}

unsafe fn terminated<'a>(string: *const c_char, name: &str) -> Result<&'a [u8]> {
    if string.is_null() { Err(null(name)) } else { Ok(unsafe { CStr::from_ptr(string) }.to_bytes()) }
}

/// NUL-terminated text.
pub(super) unsafe fn string<'a>(string: *const c_char, name: &str) -> Result<&'a str> {
    utf8(unsafe { terminated(string, name) }?, name)
}

/// An array of NUL-terminated texts.
pub(super) unsafe fn strings<'a>(items: *const *const c_char, count: usize, name: &str) -> Result<Vec<&'a str>> {
    unsafe { array(items, count, name)?.iter().map(|&item| string(item, name)).collect() }
}

/// A NUL-terminated path: any bytes on Unix, and UTF-8 elsewhere.
pub(super) unsafe fn path<'a>(path: *const c_char, name: &str) -> Result<&'a Path> {
    let bytes = unsafe { terminated(path, name) }?;
    #[cfg(unix)]
    return Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes)));
    #[cfg(not(unix))]
    return utf8(bytes, name).map(Path::new);
}

/// Text for the host. Input never has a NUL, but a damaged model may.
pub(super) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Lends `items` to the host: their address, or NULL if there are none, with their number in `*count`.
pub(super) unsafe fn lend<T>(items: Option<&[T]>, count: *mut usize) -> *const T {
    let items = items.unwrap_or_default();
    if let Some(count) = unsafe { count.as_mut() } {
        *count = items.len();
    }
    if items.is_empty() { std::ptr::null() } else { items.as_ptr() }
}
