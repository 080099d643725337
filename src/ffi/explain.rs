//! The HTML page.

use std::io::Write;

use libc::c_char;

use super::crossing::{array, guard, path, shared};
use super::decoder::{chiasm_decoder, working};
use super::error::{chiasm_error, chiasm_status};
use super::sentence::chiasm_sentence;
use crate::{AtomicFile, Explanation};

/// Translates `count` sentences, and writes one self-contained HTML page on why they come out as they do to the file
/// `output`, which appears whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_explain(
    decoder: *mut chiasm_decoder,
    sentences: *const *const chiasm_sentence,
    count: usize,
    output: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (mut file, mut page) = (AtomicFile::create(path(output, "output")?)?, Explanation::new());
            for &sentence in array(sentences, count, "sentences")? {
                working(decoder, |it| page.add(it, &shared(sentence, "sentences[i]")?.0).map(drop))?;
            }
            writeln!(file, "{page}").map_err(|cause| file.error(&cause))?;
            file.commit()
        })
    }
}
