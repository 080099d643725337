//! Tokenising and detokenising.

use std::ffi::CString;
use std::ops::Range;

use libc::c_char;

use super::crossing::{self, c_string, create, exclusive, guard, handle, release, shared, strings};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::error::Error;
use crate::text::{Lines, Processor, Side};

/// Tokenises and truecases one language's text, and undoes both. A model has its own; this one is for use without a
/// model. The caller owns it and frees it with `chiasm_processor_free`. It never changes, so threads may share it.
pub struct chiasm_processor(Processor);

/// A line of raw text and its tokens. The caller owns it and frees it with `chiasm_tokens_free`. It never changes, so
/// threads may share it.
pub struct chiasm_tokens {
    line: CString,
    tokens: Vec<(CString, Range<usize>)>,
}

/// A processor for raw text of any language. It has learnt nothing, so it leaves case alone. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_processor_new() -> *mut chiasm_processor {
    handle(chiasm_processor(Processor::generic()))
}

/// A processor that has learnt case, abbreviations, clitics and typography from the raw text in a file. Under the
/// option "tokenized", it splits at spaces and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_processor_learn(
    path: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_processor,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let lines = Lines::open_with(crossing::path(path, "path")?, &options_or_default(options))?;
            Processor::learn(lines, Side::Target, &options_or_default(options)).map(chiasm_processor)
        })
    }
}

/// Splits a line of raw text into tokens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_processor_tokenize(
    processor: *const chiasm_processor,
    text: *const c_char,
    length: usize,
    out: *mut *mut chiasm_tokens,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let line = crossing::text(text, length, "text")?;
            let tokens = shared(processor, "processor")?.0.tokenize(line);
            let tokens = tokens.into_iter().map(|token| (c_string(&token.text), token.range)).collect();
            Ok(chiasm_tokens { line: c_string(line), tokens })
        })
    }
}

/// Joins `count` tokens into a line of raw text, which `chiasm_tokens_line` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_processor_detokenize(
    processor: *const chiasm_processor,
    tokens: *const *const c_char,
    count: usize,
    out: *mut *mut chiasm_tokens,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let tokens = strings(tokens, count, "tokens")?;
            let (line, ranges) = shared(processor, "processor")?.0.restore(&tokens);
            let tokens = tokens.iter().map(|token| c_string(token)).zip(ranges).collect();
            Ok(chiasm_tokens { line: c_string(&line), tokens })
        })
    }
}

/// Frees a processor. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_processor_free(processor: *mut chiasm_processor) {
    unsafe { release(processor) }
}

/// The raw text, lent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tokens_line(tokens: *const chiasm_tokens) -> *const c_char {
    unsafe { tokens.as_ref() }.map_or(std::ptr::null(), |tokens| tokens.line.as_ptr())
}

/// The number of tokens.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tokens_count(tokens: *const chiasm_tokens) -> usize {
    unsafe { tokens.as_ref() }.map_or(0, |tokens| tokens.tokens.len())
}

/// A token as models spell it, lent; NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tokens_text(tokens: *const chiasm_tokens, position: usize) -> *const c_char {
    let token = unsafe { tokens.as_ref() }.and_then(|tokens| tokens.tokens.get(position));
    token.map_or(std::ptr::null(), |(text, _)| text.as_ptr())
}

/// Writes the span of bytes that a token stands for in the raw text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tokens_span(
    tokens: *const chiasm_tokens,
    position: usize,
    start: *mut usize,
    end: *mut usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let tokens = &shared(tokens, "tokens")?.tokens;
            let (start, end) = (exclusive(start, "start")?, exclusive(end, "end")?);
            let (_, range) = tokens.get(position).ok_or_else(|| {
                Error::invalid(
                    format!("there is no token {position}"),
                    format!("give a position below {}", tokens.len()),
                )
            })?;
            (*start, *end) = (range.start, range.end);
            Ok(())
        })
    }
}

/// Frees tokens. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tokens_free(tokens: *mut chiasm_tokens) {
    unsafe { release(tokens) }
}
