//! Learning corrections, completing typed text, and what a result says of how far to trust it.

use libc::c_char;

use super::crossing::{create, guard, lend, path, shared, text};
use super::decoder::{chiasm_decoder, working};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::options::{chiasm_options, options_or_default};
use super::result::{chiasm_result, translation};
use crate::{Translation, WordOrigin};

/// Learns that `target` translates `source`. The next sentence that any decoder of the model starts gets the pair itself
/// if it has the same source, and otherwise the pair's words and phrases. Any threads may learn and translate at once.
///
/// A pair is refused, and changes nothing, with `CHIASM_INVALID_ARGUMENT` if a side has no words or over nine times the
/// other's, and with `CHIASM_LIMIT_EXCEEDED` if a side has over 1,000 words or the corrections would pass their limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_learn(
    model: *const chiasm_model,
    source: *const c_char,
    source_length: usize,
    target: *const c_char,
    target_length: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            shared(model, "model")?
                .0
                .learn(text(source, source_length, "source")?, text(target, target_length, "target")?)
        })
    }
}

/// Forgets a pair that was learned, and puts whether there was one in `*found` unless that is NULL. A training pair is
/// no longer matched, but its text stays in the file and its phrases in the tables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_forget(
    model: *const chiasm_model,
    source: *const c_char,
    source_length: usize,
    target: *const c_char,
    target_length: usize,
    found: *mut bool,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (source, target) = (text(source, source_length, "source")?, text(target, target_length, "target")?);
            let was_known = shared(model, "model")?.0.forget(source, target);
            if !found.is_null() {
                found.write(was_known);
            }
            Ok(())
        })
    }
}

/// The number of corrections that the model has, those in its file included; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_learned(model: *const chiasm_model) -> usize {
    unsafe { model.as_ref() }.map_or(0, |model| model.0.learned())
}

/// Makes another handle on the same model in the same memory, with a layer of corrections of its own, which starts as a
/// copy. Neither sees what the other learns from now on. The option "layer-size" sets the new layer's limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_fork(
    model: *const chiasm_model,
    options: *const chiasm_options,
    out: *mut *mut chiasm_model,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || Ok(chiasm_model::new(shared(model, "model")?.0.fork(&options_or_default(options)))))
    }
}

/// Writes the model with all that it has learned so far to a `.chiasm` file, which replaces `output_path` only once it
/// is whole, and may be the model's own. Other threads may go on learning and translating.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_save(
    model: *const chiasm_model,
    output_path: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || shared(model, "model")?.0.save_as(path(output_path, "output_path")?)) }
}

/// Gives translations of `source` that start with `typed`, byte for byte: at least one and at most the option "nbest",
/// which differ in what comes next, the likeliest first. Typed text that does not end in a space may end inside a word.
/// No typed text is refused, whatever its words and their order.
///
/// The decoder keeps what it has found for the last `source`, so the later keystrokes need no search. A completion has
/// no confidence and its features are 0; its score is the log probability of what comes next, or 0 while the typed text
/// is the start of the decoder's own translation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_complete(
    decoder: *mut chiasm_decoder,
    source: *const c_char,
    source_length: usize,
    typed: *const c_char,
    typed_length: usize,
    out: *mut *mut chiasm_result,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let (source, typed) = (text(source, source_length, "source")?, text(typed, typed_length, "typed")?);
            working(decoder, |it| it.complete(source, typed)).map(chiasm_result::new)
        })
    }
}

/// How good a translation is likely to be, from 0 to 1: the F-measure to expect of its words against those of a person's
/// translation. It is NaN unless the decoder has the option "confidence" or "min-confidence", and past the last rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_confidence(result: *const chiasm_result, rank: usize) -> f32 {
    unsafe { translation(result, rank) }.and_then(Translation::confidence).unwrap_or(f32::NAN)
}

/// Lends, for each target token, the chance that a person's translation has it too. There are none without those options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_word_confidences(
    result: *const chiasm_result,
    rank: usize,
    count: *mut usize,
) -> *const f32 {
    unsafe { lend(translation(result, rank).and_then(Translation::word_confidences), count) }
}

/// Where a target token comes from: "model", "memory", "glossary", "copied", "guessed" or "given". Later releases may
/// have more. The text is never freed; it is NULL past the last rank or token.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_origin(
    result: *const chiasm_result,
    rank: usize,
    token: usize,
) -> *const c_char {
    let origin = unsafe { translation(result, rank) }.and_then(|translation| translation.origins().get(token).copied());
    origin.map_or(std::ptr::null(), |origin| WordOrigin::c_name(origin).as_ptr())
}

/// How close the memory's best match for the source is, in percent; 0 if it has none within the option "min-match", and
/// past the last rank. Only an exact match has 100.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_match(result: *const chiasm_result, rank: usize) -> u32 {
    unsafe { translation(result, rank) }.and_then(Translation::matched).map_or(0, u32::from)
}
