//! Translation boundaries and their classifiers.

use libc::c_char;

use super::crossing::{array, create, guard, lend, path, release, shared, string, strings};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::options::{chiasm_options, options_or_default};
use super::result::{chiasm_result, translation};
use super::sentence::{change, chiasm_sentence};
use crate::Translation;
use crate::align::Link;
use crate::error::{Error, Result};
use crate::reorder::boundaries::{Boundaries, Classifiers};

/// Classifiers that predict translation boundaries. They never change, so any threads may use them at once.
pub struct chiasm_classifiers(Classifiers);

/// For each word of one sentence, whether it may begin and whether it may end a span of several words that is
/// translated as a unit. The first word always begins one and the last always ends one. It never changes, so any
/// threads may use it at once.
pub struct chiasm_boundaries(pub(super) Boundaries);

/// Opens classifiers that were saved on their own, or those inside a `.chiasm` translation model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_classifiers_open(
    file: *const c_char,
    out: *mut *mut chiasm_classifiers,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Classifiers::open(path(file, "file")?).map(chiasm_classifiers)) }
}

/// Learns classifiers from a file of tokenised source text and a file of its links, such as "0-0 1-2", line by line.
/// It reads the options "boundary-classifier", "boundary-order", "prior-variance" and "threads".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_classifiers_train(
    source: *const c_char,
    links: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_classifiers,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            Classifiers::train(path(source, "source")?, path(links, "links")?, &options_or_default(options))
                .map(chiasm_classifiers)
        })
    }
}

/// Writes the classifiers to a file of their own, which appears whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_classifiers_save(
    classifiers: *const chiasm_classifiers,
    file: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || shared(classifiers, "classifiers")?.0.save(path(file, "file")?)) }
}

/// Predicts the boundaries of a sentence of `count` words, tokenised as the classifiers' training text was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_classifiers_predict(
    classifiers: *const chiasm_classifiers,
    words: *const *const c_char,
    count: usize,
    out: *mut *mut chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            Ok(chiasm_boundaries(shared(classifiers, "classifiers")?.0.predict(strings(words, count, "words")?)))
        })
    }
}

/// Frees classifiers. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_classifiers_free(classifiers: *mut chiasm_classifiers) {
    unsafe { release(classifiers) }
}

/// A foreign caller's `bool` may be any byte.
unsafe fn from_flags(begins: *const bool, ends: *const bool, count: usize) -> Result<Boundaries> {
    let read = |flags: *const bool, name| -> Result<Vec<bool>> {
        Ok(unsafe { array(flags.cast::<u8>(), count, name) }?.iter().map(|&flag| flag != 0).collect())
    };
    Boundaries::from_flags(&read(begins, "begins")?, &read(ends, "ends")?)
}

/// Boundaries from two flags for each of `count` words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_from_flags(
    begins: *const bool,
    ends: *const bool,
    count: usize,
    out: *mut *mut chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || from_flags(begins, ends, count).map(chiasm_boundaries)) }
}

/// Boundaries from two probabilities for each of `count` words. A word is flagged where its probability is at least
/// a half.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_from_probabilities(
    begins: *const f32,
    ends: *const f32,
    count: usize,
    out: *mut *mut chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            Boundaries::from_probabilities(array(begins, count, "begins")?, array(ends, count, "ends")?)
                .map(chiasm_boundaries)
        })
    }
}

/// The true boundaries of a sentence of `words` words, from its `count` links to a translation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_from_links(
    words: usize,
    links: *const Link,
    count: usize,
    out: *mut *mut chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || Boundaries::from_links(words, array(links, count, "links")?).map(chiasm_boundaries))
    }
}

/// Boundaries from one parse, in Penn brackets, of a sentence of `count` words. A span is a violation if it crosses
/// one of the constituents that the option "constituents" chooses. Unbalanced brackets, or other words than the
/// sentence's, give `CHIASM_FORMAT_ERROR`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_from_brackets(
    parse: *const c_char,
    words: *const *const c_char,
    count: usize,
    options: *const chiasm_options,
    out: *mut *mut chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let words = strings(words, count, "words")?;
            Boundaries::from_brackets(string(parse, "parse")?, &words, &options_or_default(options))
                .map(chiasm_boundaries)
        })
    }
}

/// Lends a flag for each word: whether it may begin a zone. Their number goes to `*count`, unless that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_begins(
    boundaries: *const chiasm_boundaries,
    count: *mut usize,
) -> *const bool {
    unsafe { lend(boundaries.as_ref().map(|boundaries| boundaries.0.begins()), count) }
}

/// Lends a flag for each word: whether it may end a zone. Their number goes to `*count`, unless that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_ends(
    boundaries: *const chiasm_boundaries,
    count: *mut usize,
) -> *const bool {
    unsafe { lend(boundaries.as_ref().map(|boundaries| boundaries.0.ends()), count) }
}

/// Whether translating the words from `start` up to `end` as a unit is a violation. A single word, or a span that is
/// not inside the sentence, never is. This takes constant time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_violates(
    boundaries: *const chiasm_boundaries,
    start: usize,
    end: usize,
) -> bool {
    unsafe { boundaries.as_ref() }.is_some_and(|boundaries| boundaries.0.violates(start..end))
}

/// The cost of that span, which is never negative: for boundaries that were predicted or given as probabilities,
/// the negative log probability that it both begins and ends at one; for others, 1 if it is a violation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_cost(boundaries: *const chiasm_boundaries, start: usize, end: usize) -> f32 {
    unsafe { boundaries.as_ref() }.map_or(0.0, |boundaries| boundaries.0.cost(start..end))
}

/// Frees boundaries. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_boundaries_free(boundaries: *mut chiasm_boundaries) {
    unsafe { release(boundaries) }
}

/// Predicts the boundaries of a sentence's tokens with a model's classifiers. A model without any gives
/// `CHIASM_INVALID_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_model_predict_boundaries(
    model: *const chiasm_model,
    sentence: *const chiasm_sentence,
    out: *mut *mut chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    let missing = || Error::invalid("the model has no boundary classifiers", "add them with `chiasm boundaries train`");
    unsafe {
        create(out, error, || {
            let classifiers = shared(model, "model")?.0.classifiers().ok_or_else(missing)?;
            let words = shared(sentence, "sentence")?.0.tokens().iter().map(|token| &*token.text);
            Ok(chiasm_boundaries(classifiers.predict(words)))
        })
    }
}

/// Constrains the translation by two flags for each of the sentence's `count` tokens: whether it may begin and whether
/// it may end a span that is translated as a unit. They replace any that the model would predict, work with any model,
/// and are soft unless the option "boundaries" is "hard" or "off". Another count gives `CHIASM_INVALID_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_set_boundaries(
    sentence: *mut chiasm_sentence,
    begins: *const bool,
    ends: *const bool,
    count: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |sentence| sentence.set_boundaries(from_flags(begins, ends, count)?)) }
}

/// The same with boundaries from any origin: probabilities, links, a parse or classifiers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_use_boundaries(
    sentence: *mut chiasm_sentence,
    boundaries: *const chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |sentence| sentence.set_boundaries(shared(boundaries, "boundaries")?.0.clone())) }
}

/// Weighs the cost of this sentence's spans by `penalty`, in place of the decoder's weight for "Boundaries0". With
/// flags, a parse, or the option "boundary-cost" at "count", that is the score lost for each violation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_set_boundary_penalty(
    sentence: *mut chiasm_sentence,
    penalty: f32,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { change(sentence, error, |sentence| sentence.set_boundary_penalty(penalty)) }
}

/// How many of a translation's phrases and their joins violate boundaries; 0 if none applied, and past the last rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_violations(result: *const chiasm_result, rank: usize) -> usize {
    unsafe { translation(result, rank) }.and_then(Translation::violations).unwrap_or(0)
}

/// Whether hard boundaries left no way to translate the sentence, so that they were made soft.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_boundaries_relaxed(result: *const chiasm_result) -> bool {
    unsafe { translation(result, 0) }.is_some_and(Translation::boundaries_relaxed)
}
