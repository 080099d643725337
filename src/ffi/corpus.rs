//! Reading corpora and glossaries.

use std::ffi::CString;
use std::ptr::null;

use libc::c_char;

use super::crossing::{c_string, create, path, release};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::formats::ParallelText;

/// Pairs of a text and its translation, in UTF-8, for calls that take arrays of texts, such as `chiasm_model_tune`.
/// The caller owns it and frees it with `chiasm_corpus_free`. It never changes, so threads may share it.
pub struct chiasm_corpus(Vec<[CString; 2]>);

/// Reads two files that match line by line. If `target_path` is NULL, `source_path` has both sides, as
/// `source ||| target`, TSV, CSV, TMX, TBX, XLIFF or gettext PO, or is a folder of such files. It reads the options
/// "encoding", "max-line", "corpus-format", "separator", "columns", "header", "quotes" and "languages".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_corpus_open(
    source_path: *const c_char,
    target_path: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_corpus,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let text = read(source_path, target_path, options)?;
            Ok(chiasm_corpus(text.pairs().map(|(source, target)| [source, target].map(c_string)).collect()))
        })
    }
}

pub(super) unsafe fn read(
    source_path: *const c_char,
    target_path: *const c_char,
    options: *const chiasm_options,
) -> crate::Result<ParallelText> {
    unsafe {
        let target = (!target_path.is_null()).then(|| path(target_path, "target_path")).transpose()?;
        ParallelText::open(path(source_path, "source_path")?, target, &options_or_default(options))
    }
}

/// The number of pairs; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_corpus_count(corpus: *const chiasm_corpus) -> usize {
    unsafe { corpus.as_ref() }.map_or(0, |corpus| corpus.0.len())
}

/// The source of the pair `index`, which lives as long as the corpus; NULL past the last pair.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_corpus_source(corpus: *const chiasm_corpus, index: usize) -> *const c_char {
    unsafe { corpus.as_ref() }.and_then(|corpus| corpus.0.get(index)).map_or(null(), |pair| pair[0].as_ptr())
}

/// The same for its target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_corpus_target(corpus: *const chiasm_corpus, index: usize) -> *const c_char {
    unsafe { corpus.as_ref() }.and_then(|corpus| corpus.0.get(index)).map_or(null(), |pair| pair[1].as_ptr())
}

/// Frees a corpus. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_corpus_free(corpus: *mut chiasm_corpus) {
    unsafe { release(corpus) }
}
