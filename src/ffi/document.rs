//! Translating whole documents.

use std::ffi::CString;
use std::path::Path;
use std::ptr::null;

use libc::{c_char, c_void};

use super::crossing::{array, c_string, create, path, release};
use super::decoder::{chiasm_decoder, working};
use super::error::{chiasm_error, chiasm_status};

/// A translated document. The caller owns it and frees it with `chiasm_document_free`. It never changes, so threads
/// may share it, and it may outlive its decoder.
pub struct chiasm_document {
    /// With a NUL after them.
    bytes: Vec<u8>,
    translated: usize,
    withheld: usize,
    failures: Vec<CString>,
}

/// Translates the `length` bytes of a gettext catalogue, XLIFF, HTML or plain text, in any encoding, and keeps every
/// byte that needs no translating. Messages call it `name`, which may be NULL; no file is read or written.
///
/// It reads the decoder's options "document-format", "encoding" and "languages", reports to their progress callback,
/// and works on threads as `chiasm_decoder_translate_batch` does. A malformed document gives `CHIASM_FORMAT_ERROR`. A
/// segment that cannot be translated is left as it was, and the call still succeeds: see
/// `chiasm_document_failure_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_translate_document(
    decoder: *mut chiasm_decoder,
    bytes: *const c_void,
    length: usize,
    name: *const c_char,
    out: *mut *mut chiasm_document,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let name = if name.is_null() { Path::new("document") } else { path(name, "name")? };
            let document = working(decoder, |it| it.translate_document(array(bytes.cast(), length, "bytes")?, name))?;
            Ok(chiasm_document {
                bytes: [document.bytes(), b"\0"].concat(),
                translated: document.translated(),
                withheld: document.withheld(),
                failures: document.failures().iter().map(|failure| c_string(&failure.to_string())).collect(),
            })
        })
    }
}

/// The file's bytes, which live as long as the document, with their number in `*length` unless that is NULL. A NUL
/// follows them, but UTF-16 has others among them. A NULL document gives NULL and 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_document_bytes(document: *const chiasm_document, length: *mut usize) -> *const c_char {
    let document = unsafe { document.as_ref() };
    if let Some(length) = unsafe { length.as_mut() } {
        *length = document.map_or(0, |document| document.bytes.len() - 1);
    }
    document.map_or(null(), |document| document.bytes.as_ptr().cast())
}

/// The number of segments that were translated; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_document_translated(document: *const chiasm_document) -> usize {
    unsafe { document.as_ref() }.map_or(0, |document| document.translated)
}

/// The number of segments that are left as they were, since their confidence is below the option "min-confidence"; 0 for
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_document_withheld(document: *const chiasm_document) -> usize {
    unsafe { document.as_ref() }.map_or(0, |document| document.withheld)
}

/// The number of segments that could not be translated, and are left as they were; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_document_failure_count(document: *const chiasm_document) -> usize {
    unsafe { document.as_ref() }.map_or(0, |document| document.failures.len())
}

/// The line and the cause of the failure `index`, as a message that lives as long as the document; NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_document_failure(document: *const chiasm_document, index: usize) -> *const c_char {
    unsafe { document.as_ref() }.and_then(|document| document.failures.get(index)).map_or(null(), |it| it.as_ptr())
}

/// Frees a document. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_document_free(document: *mut chiasm_document) {
    unsafe { release(document) }
}
