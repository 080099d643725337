//! Word alignment.

use libc::c_char;

use super::crossing::{create, guard, lend, path, release, shared, text};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::align::{Aligner, Link};
use crate::text::Processor;

/// A trained word aligner. The caller owns it and frees it with `chiasm_aligner_free`. It never changes, so any
/// threads may use it at once.
pub struct chiasm_aligner(Aligner);

/// The links of one sentence pair, and the tokens that they count. The caller owns it and frees it with
/// `chiasm_alignment_free`. It never changes, and may outlive its aligner.
pub struct chiasm_alignment {
    links: Vec<Link>,
    source: Vec<[usize; 2]>,
    target: Vec<[usize; 2]>,
}

/// Trains an aligner on two files that match line by line. If `target_path` is NULL, `source_path` has both sides, as
/// for `chiasm_corpus_open`. It reads the options of `chiasm align`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_aligner_train(
    source_path: *const c_char,
    target_path: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_aligner,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let text = super::corpus::read(source_path, target_path, options)?;
            Aligner::train(&text, &options_or_default(options)).map(chiasm_aligner)
        })
    }
}

/// Opens an aligner from `chiasm_aligner_save` or `chiasm align --save`. The file is mapped: while it is open, replace
/// it only by renaming. The option "symmetrize" replaces the one that it was trained with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_aligner_open(
    file: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_aligner,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || Aligner::open(path(file, "file")?, &options_or_default(options)).map(chiasm_aligner))
    }
}

/// Writes the aligner to a file, which appears whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_aligner_save(
    aligner: *const chiasm_aligner,
    file: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || shared(aligner, "aligner")?.0.save(path(file, "file")?)) }
}

/// Aligns one pair on the calling thread. A pair with an empty side has no links; a side of more than 1,000 tokens
/// gives `CHIASM_LIMIT_EXCEEDED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_aligner_align(
    aligner: *const chiasm_aligner,
    source: *const c_char,
    source_length: usize,
    target: *const c_char,
    target_length: usize,
    out: *mut *mut chiasm_alignment,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    let offsets = |processor: &Processor, line: &str| {
        processor.tokenize(line).iter().map(|token| [token.range.start, token.range.end]).collect()
    };
    unsafe {
        create(out, error, || {
            let aligner = &shared(aligner, "aligner")?.0;
            let (source, target) = (text(source, source_length, "source")?, text(target, target_length, "target")?);
            Ok(chiasm_alignment {
                links: aligner.align(source, target)?,
                source: offsets(aligner.processors().0, source),
                target: offsets(aligner.processors().1, target),
            })
        })
    }
}

/// Frees an aligner. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_aligner_free(aligner: *mut chiasm_aligner) {
    unsafe { release(aligner) }
}

/// Lends the links, sorted by source and then target, and puts their number in `*count`. NULL if there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_alignment_links(alignment: *const chiasm_alignment, count: *mut usize) -> *const Link {
    unsafe { lend(alignment.as_ref().map(|alignment| &*alignment.links), count) }
}

/// Lends two byte offsets for each source token, and puts the number of tokens in `*count`: token `i` runs from
/// `offsets[2 * i]` to `offsets[2 * i + 1]` in the source. NULL if there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_alignment_source_offsets(
    alignment: *const chiasm_alignment,
    count: *mut usize,
) -> *const usize {
    unsafe { lend(alignment.as_ref().map(|alignment| &*alignment.source), count) }.cast()
}

/// As `chiasm_alignment_source_offsets`, for the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_alignment_target_offsets(
    alignment: *const chiasm_alignment,
    count: *mut usize,
) -> *const usize {
    unsafe { lend(alignment.as_ref().map(|alignment| &*alignment.target), count) }.cast()
}

/// Frees an alignment. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_alignment_free(alignment: *mut chiasm_alignment) {
    unsafe { release(alignment) }
}
