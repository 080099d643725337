//! Decoders.

use std::ffi::CString;
use std::sync::{Arc, RwLock, TryLockError, TryLockResult};

use libc::c_char;

use super::crossing::{self, array, c_string, create, exclusive, guard, handle, output_array, release, shared, string};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::options::{chiasm_options, options_or_default};
use super::result::chiasm_result;
use super::sentence::chiasm_sentence;
use crate::{Decoder, Error, Result};

/// Translates with one model, under fixed options and its own weights. The caller owns it and frees it with
/// `chiasm_decoder_free`. It serves one thread at a time; it is cheap to make, so give each thread its own. The same
/// input gets the same result until the model learns or forgets, and a failed call leaves it usable.
pub struct chiasm_decoder(Arc<RwLock<Decoder>>, Vec<CString>);

/// A callback may call back into its decoder, or free it, so each call holds it and nothing waits for it.
fn unless_busy<T>(attempt: TryLockResult<T>) -> Result<T> {
    attempt.or_else(|failure| match failure {
        // A contained panic leaves a decoder whole.
        TryLockError::Poisoned(poisoned) => Ok(poisoned.into_inner()),
        TryLockError::WouldBlock => {
            Err(Error::invalid("the decoder is at work", "use another in a callback or on another thread"))
        }
    })
}

pub(super) unsafe fn reading<T>(decoder: *const chiasm_decoder, work: impl FnOnce(&Decoder) -> Result<T>) -> Result<T> {
    let held = unsafe { shared(decoder, "decoder") }?.0.clone();
    work(&*unless_busy(held.try_read())?)
}

pub(super) unsafe fn working<T>(
    decoder: *mut chiasm_decoder,
    work: impl FnOnce(&mut Decoder) -> Result<T>,
) -> Result<T> {
    let held = unsafe { shared(decoder, "decoder") }?.0.clone();
    work(&mut *unless_busy(held.try_write())?)
}

/// Makes a decoder under `options`, and the model's own where those are silent or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_new(
    model: *const chiasm_model,
    options: *const chiasm_options,
    out: *mut *mut chiasm_decoder,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let decoder = Decoder::new(&shared(model, "model")?.0, &options_or_default(options))?;
            let names = decoder.model().features().iter().map(|feature| c_string(feature.name())).collect();
            Ok(chiasm_decoder(Arc::new(decoder.into()), names))
        })
    }
}

/// Translates one sentence, on the calling thread. Empty text gives one empty translation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_translate(
    decoder: *mut chiasm_decoder,
    text: *const c_char,
    length: usize,
    out: *mut *mut chiasm_result,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            working(decoder, |it| it.translate(crossing::text(text, length, "text")?)).map(chiasm_result::new)
        })
    }
}

/// The same for a sentence with its constraints. If no translation meets them, it gives `CHIASM_UNSATISFIABLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_translate_sentence(
    decoder: *mut chiasm_decoder,
    sentence: *const chiasm_sentence,
    out: *mut *mut chiasm_result,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            working(decoder, |it| it.translate_sentence(&shared(sentence, "sentence")?.0)).map(chiasm_result::new)
        })
    }
}

/// Translates `count` sentences on the number of threads that the option "threads" gives, one for each core without
/// it. The threads have ended when the call returns.
///
/// `results` has room for `count` handles, which the caller frees whatever the status. A sentence that fails gets
/// NULL and does not stop the others; the call then gives the status and error of the first that failed. `statuses`
/// is NULL, or has room for each sentence's own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_translate_batch(
    decoder: *mut chiasm_decoder,
    sentences: *const *const chiasm_sentence,
    count: usize,
    results: *mut *mut chiasm_result,
    statuses: *mut chiasm_status,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let results = output_array(results, count, std::ptr::null_mut(), "results")?;
            let unreached = chiasm_status::CHIASM_INVALID_ARGUMENT;
            let statuses = output_array(statuses, if statuses.is_null() { 0 } else { count }, unreached, "statuses")?;
            let sentence = |&sentence| shared::<chiasm_sentence>(sentence, "sentences[i]").map(|sentence| &sentence.0);
            let sentences: Vec<_> = array(sentences, count, "sentences")?.iter().map(sentence).collect();
            let mut outcomes = Vec::with_capacity(count);
            working(decoder, |it| {
                it.translate_all(sentences.into_iter(), |outcome| {
                    outcomes.push(outcome.map(chiasm_result::new));
                    Ok(())
                })
            })?;
            for (status, outcome) in statuses.iter_mut().zip(&outcomes) {
                *status = outcome.as_ref().err().map_or(chiasm_status::CHIASM_OK, chiasm_status::of);
            }
            let mut first_failure = Ok(());
            for (index, outcome) in outcomes.into_iter().enumerate() {
                match outcome {
                    Ok(result) => results[index] = handle(result),
                    Err(failure) => {
                        first_failure = first_failure.and(Err(failure.in_file(format!("sentences[{index}]"))))
                    }
                }
            }
            first_failure
        })
    }
}

/// The number of features that all of its translations have: the model's, and those that its options add.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_feature_count(decoder: *const chiasm_decoder) -> usize {
    unsafe { decoder.as_ref() }.map_or(0, |decoder| decoder.1.len())
}

/// Lends the name of one of those; NULL past the last. A decoder also has weights for "Lattice0", "Boundaries0"
/// and "Memory0", which the translations of lattices, and of sentences with boundaries or matches, list last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_feature_name(decoder: *const chiasm_decoder, feature: usize) -> *const c_char {
    unsafe { decoder.as_ref() }.and_then(|it| it.1.get(feature)).map_or(std::ptr::null(), |name| name.as_ptr())
}

/// Points `*weights` at this decoder's weights for the feature called `name`, and puts their number in `*count`.
/// They are lent until the decoder's weights change or it is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_weights(
    decoder: *const chiasm_decoder,
    name: *const c_char,
    weights: *mut *const f32,
    count: *mut usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (weights, count) = (exclusive(weights, "weights")?, exclusive(count, "count")?);
            (*weights, *count) =
                reading(decoder, |it| it.weights(string(name, "name")?).map(|own| (own.as_ptr(), own.len())))?;
            Ok(())
        })
    }
}

/// Sets this decoder's weights for the feature called `name`: one finite number for each of its values. The model
/// and other decoders keep theirs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_set_weights(
    decoder: *mut chiasm_decoder,
    name: *const c_char,
    weights: *const f32,
    count: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            // They may be the very weights that this decoder has lent.
            let weights = array(weights, count, "weights")?.to_vec();
            working(decoder, |it| it.set_weights(string(name, "name")?, &weights))
        })
    }
}

/// Frees a decoder; its results stay usable. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_free(decoder: *mut chiasm_decoder) {
    unsafe { release(decoder) }
}
