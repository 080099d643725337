//! Sentences and their constraints.

use std::ffi::CString;
use std::ops::Range;

use libc::c_char;

use super::crossing::{self, c_string, create, exclusive, guard, lend, release, shared};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use crate::{Result, Sentence};

/// A half-open run of tokens or bytes. This struct never changes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct chiasm_span {
    /// The first.
    pub start: usize,
    /// One past the last.
    pub end: usize,
}

impl From<&Range<usize>> for chiasm_span {
    fn from(range: &Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// One input, split into a model's tokens, with its own constraints; positions count those tokens. The caller owns it
/// and frees it with `chiasm_sentence_free`. Any threads may read or translate it at once, while none is changing it.
pub struct chiasm_sentence(pub(super) Sentence, Vec<CString>, Vec<chiasm_span>);

impl chiasm_sentence {
    pub(super) fn new(sentence: Sentence) -> Self {
        let (words, offsets) =
            sentence.tokens().iter().map(|token| (c_string(&token.text), chiasm_span::from(&token.range))).unzip();
        Self(sentence, words, offsets)
    }
}

/// Runs the body of a call that changes a sentence.
pub(super) unsafe fn change(
    sentence: *mut chiasm_sentence,
    error: *mut *mut chiasm_error,
    body: impl FnOnce(&mut Sentence) -> Result<&mut Sentence>,
) -> chiasm_status {
    unsafe { guard(error, || body(&mut exclusive(sentence, "sentence")?.0).map(drop)) }
}

/// Splits `text` into `model`'s tokens. Only that model's decoders can translate the sentence. More than 2,000 tokens
/// give `CHIASM_LIMIT_EXCEEDED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_new(
    model: *const chiasm_model,
    text: *const c_char,
    length: usize,
    out: *mut *mut chiasm_sentence,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            Sentence::new(&shared(model, "model")?.0, crossing::text(text, length, "text")?).map(chiasm_sentence::new)
        })
    }
}

/// The number of tokens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_token_count(sentence: *const chiasm_sentence) -> usize {
    unsafe { sentence.as_ref() }.map_or(0, |sentence| sentence.1.len())
}

/// Lends a token as the model spells it; NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_token(sentence: *const chiasm_sentence, position: usize) -> *const c_char {
    let token = unsafe { sentence.as_ref() }.and_then(|sentence| sentence.1.get(position));
    token.map_or(std::ptr::null(), |token| token.as_ptr())
}

/// Lends each token's bytes in the text, and puts their number in `*count` unless that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_offsets(
    sentence: *const chiasm_sentence,
    count: *mut usize,
) -> *const chiasm_span {
    unsafe { lend(sentence.as_ref().map(|sentence| &*sentence.2), count) }
}

/// Makes `text` the only translation of tokens `start` to `end`, or one of several if called again for that span.
/// `probability` stands in for the phrase table's scores; 1 is neutral.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_force(
    sentence: *mut chiasm_sentence,
    start: usize,
    end: usize,
    text: *const c_char,
    length: usize,
    probability: f32,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |it| it.force(start..end, crossing::text(text, length, "text")?, probability)) }
}

/// Lets `text` compete with the model's own translations of tokens `start` to `end`, at `probability`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_suggest(
    sentence: *mut chiasm_sentence,
    start: usize,
    end: usize,
    text: *const c_char,
    length: usize,
    probability: f32,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |it| it.suggest(start..end, crossing::text(text, length, "text")?, probability)) }
}

/// Translates every token before `position` before any token after it. Inside a zone, a wall orders only that zone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_add_wall(
    sentence: *mut chiasm_sentence,
    position: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |it| it.add_wall(position)) }
}

/// Keeps the translation of tokens `start` to `end` in one piece. Zones may nest, but not cross.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_add_zone(
    sentence: *mut chiasm_sentence,
    start: usize,
    end: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |it| it.add_zone(start..end)) }
}

/// Makes the translation start with the words of `text`. This replaces any earlier prefix or target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_require_prefix(
    sentence: *mut chiasm_sentence,
    text: *const c_char,
    length: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |it| it.require_prefix(crossing::text(text, length, "text")?)) }
}

/// Makes the translation exactly the words of `text`. This replaces any earlier prefix or target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_require_target(
    sentence: *mut chiasm_sentence,
    text: *const c_char,
    length: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |it| it.require_target(crossing::text(text, length, "text")?)) }
}

/// Frees a sentence and what it has lent. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_free(sentence: *mut chiasm_sentence) {
    unsafe { release(sentence) }
}
