//! Training.

use std::path::Path;

use libc::{c_char, c_int, c_void};

use super::callback::{User, outcome, required};
use super::crossing::{c_string, create, exclusive, guard, path, release, shared, string};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::train::{Cluster, Inputs, step, train, train_on};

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

/// Has a cluster do one task of `chiasm_train_on_cluster`, and returns 0, or else `chiasm_callback_fail`'s value. It is
/// called on a thread of the library, one call at a time.
///
/// `folder` has the file "task", and `shards` files from "shard-0" up. A shard, and whatever a step writes, is frames:
/// each is a key of 32 bits and a length of 64, both little-endian, and so many bytes. Step 0 must get each shard's
/// frame, and each of the other `steps` every frame that the step before has written. A step may be split among any
/// calls of `chiasm_cluster_step`, if all frames of one key go to one call. The last step's frames, in any order, must
/// be written to the file "results" in `folder`.
pub type chiasm_cluster =
    Option<unsafe extern "C" fn(user: *mut c_void, folder: *const c_char, shards: usize, steps: usize) -> c_int>;

/// Trains as `chiasm_train` does, and to the same bytes, but has `cluster` align the words and count the phrases and
/// n-grams. Its failure gives `CHIASM_CALLBACK_ERROR`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_train_on_cluster(
    inputs: *const chiasm_inputs,
    output: *const c_char,
    options: *const chiasm_options,
    cluster: chiasm_cluster,
    user: *mut c_void,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (inputs, output) = (&shared(inputs, "inputs")?.0, path(output, "output")?);
            let (cluster, options) = (required(cluster, "cluster")?, options_or_default(options));
            User::give(user, None, |user| {
                let host = |folder: &Path, shards, steps| {
                    let folder = c_string(folder.to_str().ok_or("the temporary folder's name is not UTF-8")?);
                    outcome(|| cluster(user.data(), folder.as_ptr(), shards, steps))
                };
                train_on(Some(Cluster(&host)), inputs, output, &options).map(drop)
            })
        })
    }
}

/// Does step `number` of a `chiasm_cluster`'s task, on any machine that has this version of the library and a copy of
/// the file `task`. It reads the frames of the file `input` and writes the file `output`, under the options "threads",
/// "memory" and "temp-dir". It may be done again after a failure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cluster_step(
    task: *const c_char,
    number: usize,
    input: *const c_char,
    output: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (task, input, output) = (path(task, "task")?, path(input, "input")?, path(output, "output")?);
            step(task, number, input, output, &options_or_default(options))
        })
    }
}
