//! Tuning.

use libc::c_char;

use super::crossing::{create, path, shared, strings};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::options::{chiasm_options, options_or_default};
use super::score::text_sets;
use crate::tune::{DevSet, tune};

/// Writes `model` to the .chiasm file `output` with the weights that translate `count` `sources` best, and opens that
/// as `*out`. `references` has `reference_count * count` texts: the first reference of every sentence, then the
/// second, and so on. The options are those of `chiasm tune`, and the new model remembers the search options among
/// them. The call works on threads of its own, which have ended when it returns. On failure, an earlier file at
/// `output` is left as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_tune(
    model: *const chiasm_model,
    sources: *const *const c_char,
    count: usize,
    references: *const *const c_char,
    reference_count: usize,
    output: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_model,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let dev = DevSet::new(
                &strings(sources, count, "sources")?,
                &text_sets(references, reference_count, count, "references")?,
            )?;
            tune(&shared(model, "model")?.0, &dev, path(output, "output")?, &options_or_default(options))
                .map(chiasm_model::new)
        })
    }
}
