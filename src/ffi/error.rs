//! Statuses and errors.

use std::ffi::CString;

use libc::c_char;

use crate::error::{Error, ErrorKind};

/// The outcome of a fallible call. Later releases may add values, so treat any but `CHIASM_OK` as a failure.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub enum chiasm_status {
    /// Success.
    CHIASM_OK = 0,
    /// A NULL pointer, text that is not UTF-8, an unknown name, or a value out of range.
    CHIASM_INVALID_ARGUMENT = 1,
    /// The system refused to read or write a file.
    CHIASM_IO_ERROR = 2,
    /// Input is malformed, truncated or damaged.
    CHIASM_FORMAT_ERROR = 3,
    /// Input is valid, but asks for something that Chiasm does not do.
    CHIASM_UNSUPPORTED = 4,
    /// No translation meets the sentence's constraints.
    CHIASM_UNSATISFIABLE = 5,
    /// Input exceeds a documented limit.
    CHIASM_LIMIT_EXCEEDED = 6,
    /// The host asked for the work to stop.
    CHIASM_CANCELLED = 7,
    /// A fault in Chiasm itself, which was contained. Please report it.
    CHIASM_INTERNAL_ERROR = 8,
    /// One of the host's callbacks failed, or gave a value that is not a number.
    CHIASM_CALLBACK_ERROR = 9,
}

impl chiasm_status {
    pub(super) fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::InvalidArgument => Self::CHIASM_INVALID_ARGUMENT,
            ErrorKind::Io => Self::CHIASM_IO_ERROR,
            ErrorKind::Format => Self::CHIASM_FORMAT_ERROR,
            ErrorKind::Unsupported => Self::CHIASM_UNSUPPORTED,
            ErrorKind::Unsatisfiable => Self::CHIASM_UNSATISFIABLE,
            ErrorKind::Limit => Self::CHIASM_LIMIT_EXCEEDED,
            ErrorKind::Cancelled => Self::CHIASM_CANCELLED,
            ErrorKind::Callback => Self::CHIASM_CALLBACK_ERROR,
            ErrorKind::Internal => Self::CHIASM_INTERNAL_ERROR,
        }
    }
}

/// Why a call failed. The caller owns it and frees it with `chiasm_error_free`. It is immutable, so any threads
/// may read it at once.
pub struct chiasm_error {
    status: chiasm_status,
    message: CString,
}

impl chiasm_error {
    pub(super) fn new(status: chiasm_status, message: CString) -> Self {
        Self { status, message }
    }
}

/// The problem and its cure, after the file and line where there are any. The text lives as long as `error`.
/// A NULL error gives "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_error_message(error: *const chiasm_error) -> *const c_char {
    unsafe { error.as_ref() }.map_or(c"", |error| &error.message).as_ptr()
}

/// The status that came with `error`. A NULL error gives `CHIASM_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_error_status(error: *const chiasm_error) -> chiasm_status {
    unsafe { error.as_ref() }.map_or(chiasm_status::CHIASM_OK, |error| error.status)
}

/// Frees an error and its message. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_error_free(error: *mut chiasm_error) {
    if !error.is_null() {
        drop(unsafe { Box::from_raw(error) });
    }
}
