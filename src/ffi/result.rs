//! The translations of one sentence.

use std::ffi::CString;

use libc::c_char;

use super::crossing::{c_string, lend, release};
use super::sentence::chiasm_span;
use crate::align::Link;
use crate::{PhrasePair, Translation};

/// A run of source tokens and the run of target tokens that translates it. This struct never changes.
#[repr(C)]
pub struct chiasm_phrase {
    /// Positions in the sentence's tokens.
    pub source: chiasm_span,
    /// Positions in the translation's tokens.
    pub target: chiasm_span,
}

/// The translations of one sentence, by rank, best first. The caller owns it and frees it with `chiasm_result_free`.
/// It never changes, so any threads may read it at once, and it may outlive its decoder and model.
///
/// Calls that lend an array put its length in `*count` unless that is NULL. They give NULL and 0 for an empty array,
/// and past the last rank.
pub struct chiasm_result {
    ranks: Vec<Rank>,
    feature_names: Vec<CString>,
}

struct Rank {
    translation: Translation,
    text: CString,
    phrases: Vec<chiasm_phrase>,
    rules: Vec<chiasm_phrase>,
    offsets: Vec<chiasm_span>,
}

impl chiasm_result {
    pub(super) fn new(translations: Vec<Translation>) -> Self {
        let features = translations.first().into_iter().flat_map(Translation::features);
        let feature_names = features.map(|(name, _)| c_string(name)).collect();
        let rank = |translation: Translation| {
            let pair = |it: &PhrasePair| chiasm_phrase { source: (&it.source).into(), target: (&it.target).into() };
            Rank {
                text: c_string(translation.text()),
                phrases: translation.phrases().iter().map(pair).collect(),
                rules: translation.rules().iter().map(pair).collect(),
                offsets: translation.tokens().iter().map(chiasm_span::from).collect(),
                translation,
            }
        };
        Self { ranks: translations.into_iter().map(rank).collect(), feature_names }
    }
}

unsafe fn at<'a>(result: *const chiasm_result, rank: usize) -> Option<&'a Rank> {
    unsafe { result.as_ref() }?.ranks.get(rank)
}

/// The translation at `rank`, if the result is not NULL and has one.
pub(super) unsafe fn translation<'a>(result: *const chiasm_result, rank: usize) -> Option<&'a Translation> {
    unsafe { at(result, rank) }.map(|rank| &rank.translation)
}

/// The number of translations: at least 1, and at most the option "nbest". Their texts are distinct.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_count(result: *const chiasm_result) -> usize {
    unsafe { result.as_ref() }.map_or(0, |result| result.ranks.len())
}

/// Lends a translation's text; NULL past the last rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_text(result: *const chiasm_result, rank: usize) -> *const c_char {
    unsafe { at(result, rank) }.map_or(std::ptr::null(), |rank| rank.text.as_ptr())
}

/// The sum of a translation's feature values times the decoder's weights; NaN past the last rank.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_score(result: *const chiasm_result, rank: usize) -> f64 {
    unsafe { translation(result, rank) }.map_or(f64::NAN, Translation::score)
}

/// The number of features, which are the model's, in its order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_feature_count(result: *const chiasm_result) -> usize {
    unsafe { result.as_ref() }.map_or(0, |result| result.feature_names.len())
}

/// Lends the name of a feature; NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_feature_name(result: *const chiasm_result, feature: usize) -> *const c_char {
    let name = unsafe { result.as_ref() }.and_then(|result| result.feature_names.get(feature));
    name.map_or(std::ptr::null(), |name| name.as_ptr())
}

/// Lends a translation's unweighted values of one feature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_feature_values(
    result: *const chiasm_result,
    rank: usize,
    feature: usize,
    count: *mut usize,
) -> *const f32 {
    unsafe {
        lend(translation(result, rank).and_then(|it| it.features().nth(feature)).map(|(_, values)| values), count)
    }
}

/// Lends a translation's phrases, in target order. A rule with gaps comes as its runs of words, so one side of a pair
/// may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_phrases(
    result: *const chiasm_result,
    rank: usize,
    count: *mut usize,
) -> *const chiasm_phrase {
    unsafe { lend(at(result, rank).map(|rank| &*rank.phrases), count) }
}

/// Lends the tokens under each rule of a hierarchical system, with those in its gaps. The pairs nest, and each comes
/// before those inside it. Other systems have none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_rules(
    result: *const chiasm_result,
    rank: usize,
    count: *mut usize,
) -> *const chiasm_phrase {
    unsafe { lend(at(result, rank).map(|rank| &*rank.rules), count) }
}

/// Lends the links between source and target tokens, phrase by phrase. A caller's own translations have none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_links(
    result: *const chiasm_result,
    rank: usize,
    count: *mut usize,
) -> *const Link {
    unsafe { lend(translation(result, rank).map(Translation::links), count) }
}

/// Lends each target token's bytes in the translation's text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_offsets(
    result: *const chiasm_result,
    rank: usize,
    count: *mut usize,
) -> *const chiasm_span {
    unsafe { lend(at(result, rank).map(|rank| &*rank.offsets), count) }
}

/// Frees a result and all that it has lent. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_result_free(result: *mut chiasm_result) {
    unsafe { release(result) }
}
