//! Scoring against references.

use libc::c_char;

use super::crossing::{create, exclusive, guard, release, shared, strings};
use super::error::{chiasm_error, chiasm_status};
use super::options::{chiasm_options, options_or_default};
use crate::error::{Error, Result};
use crate::metric::{Score, Scorer};

/// One system's score on a test set. The caller owns it and frees it with `chiasm_score_free`. It never changes, so
/// threads may share it.
pub struct chiasm_score(Score);

/// `sets` whole translations of `count` texts each, one after another.
pub(super) unsafe fn text_sets<'a>(
    texts: *const *const c_char,
    sets: usize,
    count: usize,
    name: &str,
) -> Result<Vec<Vec<&'a str>>> {
    let too_many = || Error::invalid(format!("`{name}` has {sets} sets of {count} texts"), "pass the true numbers");
    let texts = unsafe { strings(texts, sets.checked_mul(count).ok_or_else(too_many)?, name) }?;
    Ok(texts.chunks(count.max(1)).map(<[_]>::to_vec).collect())
}

/// Scores `count` translations. `references` has `reference_count * count` texts: the first reference of every
/// sentence, then the second, and so on. It reads the options "metric", "tokenized", "ignore-case",
/// "reference-length", "resamples" and "seed".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_score_new(
    translations: *const *const c_char,
    count: usize,
    references: *const *const c_char,
    reference_count: usize,
    options: *const chiasm_options,
    out: *mut *mut chiasm_score,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let scorer = Scorer::new(
                &text_sets(references, reference_count, count, "references")?,
                &options_or_default(options),
            )?;
            scorer.score(&strings(translations, count, "translations")?).map(chiasm_score)
        })
    }
}

/// The score, in percent for every metric but NIST. TER, mWER and PER are error rates: lower is better.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_score_value(score: *const chiasm_score) -> f64 {
    unsafe { score.as_ref() }.map_or(0.0, |score| score.0.value())
}

/// Writes the ends of the 95% confidence interval, by bootstrap resampling of the sentences.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_score_interval(
    score: *const chiasm_score,
    low: *mut f64,
    high: *mut f64,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (score, low, high) = (shared(score, "score")?, exclusive(low, "low")?, exclusive(high, "high")?);
            (*low, *high) = score.0.interval();
            Ok(())
        })
    }
}

/// Writes the two-sided p-values of the paired bootstrap and of the sign test between two systems, which were scored
/// against the same references with the same options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_score_compare(
    score: *const chiasm_score,
    baseline: *const chiasm_score,
    bootstrap_p: *mut f64,
    sign_p: *mut f64,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (bootstrap_p, sign_p) = (exclusive(bootstrap_p, "bootstrap_p")?, exclusive(sign_p, "sign_p")?);
            let comparison = shared(score, "score")?.0.compare(&shared(baseline, "baseline")?.0)?;
            (*bootstrap_p, *sign_p) = (comparison.bootstrap_p, comparison.sign_p);
            Ok(())
        })
    }
}

/// Frees a score. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_score_free(score: *mut chiasm_score) {
    unsafe { release(score) }
}
