//! Training.

use libc::c_char;

use super::crossing::{create, exclusive, guard, path, release, shared, string};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::train::{Inputs, train};

/// The paths of the files to train from. The caller owns it and frees it with `chiasm_inputs_free`. Any threads may
/// read it at once, while none is adding to it.
pub struct chiasm_inputs(Inputs);

/// Names the files of a text and of its translation, one sentence a line. If `target` is NULL, `source` has both
/// sides, as for `chiasm_corpus_open`. They are not read until `chiasm_train`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_inputs_new(
    source: *const c_char,
    target: *const c_char,
    out: *mut *mut chiasm_inputs,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    let inputs = || unsafe {
        let source = path(source, "source")?;
        Ok(if target.is_null() { Inputs::corpus(source) } else { Inputs::new(source, path(target, "target")?) })
    };
    unsafe { create(out, error, || inputs().map(chiasm_inputs)) }
}

/// Adds a file. Its `role` is the name of its flag in `chiasm train`, such as "dev-source", "dev-target" (once for
/// each reference), "links", "monolingual" or "corpus" (a further file or folder with both sides). An unknown role
/// gives `CHIASM_INVALID_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_inputs_add(
    inputs: *mut chiasm_inputs,
    role: *const c_char,
    file: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(inputs, "inputs")?.0.add(string(role, "role")?.parse()?, path(file, "file")?);
            Ok(())
        })
    }
}

/// Frees inputs. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_inputs_free(inputs: *mut chiasm_inputs) {
    unsafe { release(inputs) }
}

/// Trains and tunes a model, and writes it to the file `output` for `chiasm_model_open`. On any failure that file
/// stays as it was. It reads the options of `chiasm train`, and works on threads of its own, which have ended when it
/// returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_train(
    inputs: *const chiasm_inputs,
    output: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            train(&shared(inputs, "inputs")?.0, path(output, "output")?, &options_or_default(options)).map(drop)
        })
    }
}
