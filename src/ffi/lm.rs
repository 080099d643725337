//! Language models.

use std::f64::consts::LN_10;

use libc::c_char;

use super::crossing::{self, create, exclusive, guard, release, shared};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::error::Error;
use crate::lm::{END, LanguageModel, State};
use crate::text::Lines;

/// An n-gram language model. The caller owns it and frees it with `chiasm_lm_free`. It never changes, so threads may
/// share it.
pub struct chiasm_lm(pub(super) LanguageModel);

/// What a language model remembers of the words so far: a plain value, which means nothing to another model. Equal
/// states give all later words equal scores, so a decoder may recombine on them. 0 remembers nothing.
pub type chiasm_lm_state = u64;

/// Estimates an interpolated modified Kneser-Ney model from a file of tokenised sentences, one a line. It reads the
/// options "order", "prune" and "memory". If "tokenized" is set to "false", the text is raw, and is tokenised as
/// `chiasm_processor_new` does it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_train(
    path: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_lm,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let lines = Lines::open_with(crossing::path(path, "path")?, &options_or_default(options))?;
            LanguageModel::train(lines, &options_or_default(options)).map(chiasm_lm)
        })
    }
}

/// Reads an ARPA file, which may be gzipped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_open(
    path: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_lm,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            LanguageModel::open(crossing::path(path, "path")?, &options_or_default(options)).map(chiasm_lm)
        })
    }
}

/// Writes an ARPA file, which appears whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_save_arpa(
    lm: *const chiasm_lm,
    path: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || shared(lm, "lm")?.0.save_arpa(crossing::path(path, "path")?)) }
}

/// The length of the longest n-grams.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_order(lm: *const chiasm_lm) -> usize {
    unsafe { lm.as_ref() }.map_or(0, |lm| lm.0.order())
}

/// Writes the natural log probability of a tokenised sentence, its end included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_score(
    lm: *const chiasm_lm,
    text: *const c_char,
    length: usize,
    score: *mut f64,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            *exclusive(score, "score")? =
                shared(lm, "lm")?.0.log10_score(crossing::text(text, length, "text")?) * LN_10;
            Ok(())
        })
    }
}

/// The id of a word, or 0 for an unknown one. `<s>` and `</s>` are ordinary words here, never boundaries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_word(lm: *const chiasm_lm, word: *const c_char, length: usize) -> u32 {
    unsafe { lm.as_ref().zip(crossing::text(word, length, "word").ok()) }.map_or(0, |(lm, word)| lm.0.id(word))
}

/// The id of the end of a sentence, which is scored as its last word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_sentence_end(lm: *const chiasm_lm) -> u32 {
    if lm.is_null() { 0 } else { END }
}

/// The state at the start of a sentence.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_sentence_start(lm: *const chiasm_lm) -> chiasm_lm_state {
    unsafe { lm.as_ref() }.map_or(0, |lm| lm.0.start().0.into())
}

/// Writes the natural log probability of the word with id `word` after `state`, and the state after it. It allocates
/// nothing. A state that this model never gave yields an error or a meaningless score.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_score_word(
    lm: *const chiasm_lm,
    state: chiasm_lm_state,
    word: u32,
    score: *mut f32,
    next: *mut chiasm_lm_state,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (lm, score, next) = (&shared(lm, "lm")?.0, exclusive(score, "score")?, exclusive(next, "next")?);
            let foreign = |what: &str| Error::invalid(format!("`{what}` is not this model's"), "pass one that it gave");
            if word as usize >= lm.vocabulary_size() {
                return Err(foreign("word"));
            }
            let (log_prob, state) = lm.step(State(state.try_into().map_err(|_| foreign("state"))?), word);
            (*score, *next) = (log_prob, state.0.into());
            Ok(())
        })
    }
}

/// Frees a language model. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lm_free(lm: *mut chiasm_lm) {
    unsafe { release(lm) }
}
