//! System combination.

use std::ffi::CString;

use libc::c_char;

use super::crossing::{c_string, create, exclusive, guard, path, release, shared};
use super::error::{chiasm_error, chiasm_status};
use super::lm::chiasm_lm;
use super::options::{chiasm_options, options_or_default};
use super::score::text_sets;
use crate::combine::{Combination, Weights};
use crate::tune::tune_combination;

/// Several systems' translations of one text, aligned to each other. The caller owns it and frees it with
/// `chiasm_combination_free`. Any threads may use it at once, while none is changing it.
pub struct chiasm_combination(Combination);

/// The consensus translation of each sentence. The caller owns it and frees it with `chiasm_consensus_free`. It never
/// changes, and may outlive its combination.
pub struct chiasm_consensus(Vec<CString>);

/// Aligns the outputs of 1 to 64 systems. `outputs` has `system_count * count` texts: the first system's translation
/// of every sentence, then the second's, and so on. An empty text abstains. It reads the options "tokenized",
/// "aligner" and "threads", and keeps those of tuning for `chiasm_combination_tune`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_combination_new(
    outputs: *const *const c_char,
    system_count: usize,
    count: usize,
    options: *const chiasm_options,
    out: *mut *mut chiasm_combination,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let outputs = text_sets(outputs, system_count, count, "outputs")?;
            Combination::new(&outputs, &options_or_default(options)).map(chiasm_combination)
        })
    }
}

/// Also scores paths by a language model of the outputs' tokens, in the case in which they are written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_combination_set_lm(
    combination: *mut chiasm_combination,
    lm: *const chiasm_lm,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(combination, "combination")?.0.set_language_model(shared(lm, "lm")?.0.clone());
            Ok(())
        })
    }
}

/// Tunes weights against `references`, which are laid out as the outputs are, and writes them to `weights_path`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_combination_tune(
    combination: *const chiasm_combination,
    references: *const *const c_char,
    reference_count: usize,
    weights_path: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (combination, output) = (&shared(combination, "combination")?.0, path(weights_path, "weights_path")?);
            let references = text_sets(references, reference_count, combination.sentences(), "references")?;
            tune_combination(combination, &references)?.save(output)
        })
    }
}

/// Combines every sentence, under the weights in the file `weights_path`. If that is NULL, all systems count alike.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_combination_consensus(
    combination: *const chiasm_combination,
    weights_path: *const c_char,
    out: *mut *mut chiasm_consensus,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let weights =
                (!weights_path.is_null()).then(|| Weights::open(path(weights_path, "weights_path")?)).transpose()?;
            let texts = shared(combination, "combination")?.0.consensus(weights.as_ref())?;
            Ok(chiasm_consensus(texts.iter().map(|text| c_string(text)).collect()))
        })
    }
}

/// Frees a combination. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_combination_free(combination: *mut chiasm_combination) {
    unsafe { release(combination) }
}

/// Lends one sentence's consensus translation; NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_consensus_text(consensus: *const chiasm_consensus, sentence: usize) -> *const c_char {
    unsafe { consensus.as_ref() }.and_then(|all| all.0.get(sentence)).map_or(std::ptr::null(), |text| text.as_ptr())
}

/// Frees a consensus and its texts. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_consensus_free(consensus: *mut chiasm_consensus) {
    unsafe { release(consensus) }
}
