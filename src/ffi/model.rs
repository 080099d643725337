//! Models, and the library's version.

use std::ffi::CString;

use libc::{c_char, c_void};

use super::crossing::{array, c_string, create, guard, path, release, shared};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::Model;

/// A translation model. The caller owns it and frees it with `chiasm_model_free`. Any number of threads and
/// decoders may use it at once. Its file and its weights never change; what it learns lies in a layer over them.
pub struct chiasm_model(pub(super) Model, Vec<CString>);

impl chiasm_model {
    pub(super) fn new(model: Model) -> Self {
        let names = model.features().iter().map(|feature| c_string(feature.name())).collect();
        Self(model, names)
    }
}

/// The version of the library in use, such as "1.2.3"; `CHIASM_VERSION` is the header's. The text is never freed.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The same as major * 1000000 + minor * 1000 + patch; `CHIASM_VERSION_NUMBER` is the header's.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_version_number() -> u32 {
    let parts = [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    parts.iter().fold(0, |number, part| number * 1000 + part.parse().unwrap_or(0))
}

/// Opens a `.chiasm` file, or reads a `moses.ini` and its files into memory. A `.chiasm` file is mapped and used in
/// place: while it is open it may be replaced by rename or deleted, but never written to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_open(
    path: *const c_char,
    out: *mut *mut chiasm_model,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Model::open(self::path(path, "path")?).map(chiasm_model::new)) }
}

/// Opens the `length` bytes of a `.chiasm` file. They are copied, and need no alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_open_memory(
    bytes: *const c_void,
    length: usize,
    out: *mut *mut chiasm_model,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Model::from_bytes(array(bytes.cast(), length, "bytes")?).map(chiasm_model::new)) }
}

/// Turns a `moses.ini` and its files into a `.chiasm` file, which replaces `output_path` only once it is whole. It
/// reads the options "memory", "temp-dir" and "threads".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_import(
    ini_path: *const c_char,
    output_path: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (ini, output) = (path(ini_path, "ini_path")?, path(output_path, "output_path")?);
            Model::import(ini, output, &options_or_default(options)).map(drop)
        })
    }
}

/// Writes the model in its packed form to a `.chiasm` file, which replaces `output_path` only once it is whole, and may
/// be the model's own. Nothing is left out, unless the option "max-size" calls for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_pack(
    model: *const chiasm_model,
    output_path: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            shared(model, "model")?.0.pack(path(output_path, "output_path")?, &options_or_default(options)).map(drop)
        })
    }
}

/// Checks every byte of the model against its checksums, and gives `CHIASM_FORMAT_ERROR` if one is damaged. Opening
/// checks only the small parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_verify(
    model: *const chiasm_model,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || shared(model, "model")?.0.verify()) }
}

/// The number of the model's features.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_feature_count(model: *const chiasm_model) -> usize {
    unsafe { model.as_ref() }.map_or(0, |model| model.1.len())
}

/// Lends the name of a feature, such as "LM0"; NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_feature_name(model: *const chiasm_model, feature: usize) -> *const c_char {
    unsafe { model.as_ref() }.and_then(|model| model.1.get(feature)).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// Frees the handle; decoders, sentences and results made from it stay usable. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_free(model: *mut chiasm_model) {
    unsafe { release(model) }
}
