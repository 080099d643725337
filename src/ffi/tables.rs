//! Phrase and reordering tables.

use libc::c_char;

use super::crossing::shared;
use super::crossing::{guard, path};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::options::{chiasm_options, options_or_default};
use crate::table::extract::write_tables;

/// Writes Moses's tables for the tokenised files `source` and `target` and the file of their `links`. The folder
/// `output` is made if need be, and gets `lex.e2f`, `lex.f2e`, `phrase-table.gz`, and a `reordering-table.TYPE.gz` for
/// each orientation model; no file is replaced until all are complete. It reads the options of `chiasm tables`, and
/// works on threads of its own, which have ended when it returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tables_write(
    source: *const c_char,
    target: *const c_char,
    links: *const c_char,
    output: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (source, target) = (path(source, "source")?, path(target, "target")?);
            write_tables(source, target, path(links, "links")?, path(output, "output")?, &options_or_default(options))
        })
    }
}

/// Writes `first` to the file `output` with its table merged with that of `second`, as the option "merge-tables" says.
/// The result should be tuned. Tables that cannot be merged give `CHIASM_FORMAT_ERROR`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_merge(
    first: *const chiasm_model,
    second: *const chiasm_model,
    output: *const c_char,
    options: *const chiasm_options,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (first, second) = (&shared(first, "first")?.0, &shared(second, "second")?.0);
            first.merge(second, path(output, "output")?, &options_or_default(options)).map(drop)
        })
    }
}
