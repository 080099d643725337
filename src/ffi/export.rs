//! Exporting a model for Moses.

use libc::c_char;

use super::crossing::{guard, path, shared};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::options::{chiasm_options, options_or_default};

/// Writes `model` as a moses.ini with its tables and language models. `folder` must be new or empty, and appears
/// whole or not at all. A feature that Moses lacks gives `CHIASM_UNSUPPORTED`. The call works on threads of its own,
/// which have ended when it returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_export(
    model: *const chiasm_model,
    folder: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || shared(model, "model")?.0.export(path(folder, "folder")?, &options_or_default(options))) }
}
