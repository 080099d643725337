//! Tags and reordering patterns.

use std::ffi::CString;

use libc::c_char;

use super::crossing::{self, array, c_string, create, exclusive, guard, handle, release, shared, strings};
use super::error::{chiasm_error, chiasm_status};
use super::lattice::chiasm_lattice;
use super::options::{chiasm_options, options_or_default};
use super::sentence::chiasm_sentence;
use crate::reorder::patterns::{PatternModel, Patterns, Tagger};

/// A list of reordering patterns. The caller owns it and frees it with `chiasm_patterns_free`. Any threads may read
/// it at once, while none is adding to it.
pub struct chiasm_patterns(pub(super) Patterns);

/// A new, empty list of patterns. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_patterns_new() -> *mut chiasm_patterns {
    handle(chiasm_patterns(Patterns::new()))
}

/// Reads a pattern file, or takes the patterns of a model file with their tagger.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_open(
    path: *const c_char,
    out: *mut *mut chiasm_patterns,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Patterns::open(crossing::path(path, "path")?).map(chiasm_patterns)) }
}

/// Adds a pattern of 2 to 16 tags, in either case. `order` gives their positions in the order of translation, so
/// {"NC", "AQ"} with {1, 0} lets an adjective go before its noun. One that is not a permutation gives
/// `CHIASM_INVALID_ARGUMENT` and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_add(
    patterns: *mut chiasm_patterns,
    tags: *const *const c_char,
    order: *const u32,
    count: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(patterns, "patterns")?.0.add(&strings(tags, count, "tags")?, array(order, count, "order")?)
        })
    }
}

/// Leaves out the patterns whose order no ITG tree gives. The paths of `chiasm_patterns_graph` are then the orders that
/// the patterns and ITG both allow. A decoder has the option "itg-paths" for this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_keep_itg(
    patterns: *mut chiasm_patterns,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || exclusive(patterns, "patterns").map(|patterns| patterns.0.keep_itg())) }
}

/// The number of different patterns; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_count(patterns: *const chiasm_patterns) -> usize {
    unsafe { patterns.as_ref() }.map_or(0, |patterns| patterns.0.list().len())
}

/// The graph of a sentence of `count` words and their tags: the monotone path, and a path for each match. At most 32
/// matches start at one word, those of the patterns added first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_graph(
    patterns: *const chiasm_patterns,
    words: *const *const c_char,
    tags: *const *const c_char,
    count: usize,
    out: *mut *mut chiasm_lattice,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let (words, tags) = (strings(words, count, "words")?, strings(tags, count, "tags")?);
            shared(patterns, "patterns")?.0.graph(&words, &tags).map(chiasm_lattice::new)
        })
    }
}

/// Copies `patterns` into `options`, where they take the place of the model's own, or of those that training would
/// learn. Unless "reordering" is set or "pattern-scores" is on, this sets "reordering" to "patterns".
/// Sentences need tags from `chiasm_sentence_set_tags`
/// unless the model or the patterns have a tagger.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_set_patterns(
    options: *mut chiasm_options,
    patterns: *const chiasm_patterns,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(options, "options")?.0.set_patterns(shared(patterns, "patterns")?.0.clone());
            Ok(())
        })
    }
}

/// Gives the patterns a copy of `tagger`, for sentences that come without tags. A decoder prefers it to its model's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_set_tagger(
    patterns: *mut chiasm_patterns,
    tagger: *const chiasm_tagger,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(patterns, "patterns")?.0.set_tagger(shared(tagger, "tagger")?.tagger.clone());
            Ok(())
        })
    }
}

/// Frees patterns. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_patterns_free(patterns: *mut chiasm_patterns) {
    unsafe { release(patterns) }
}

/// Gives a tag for each of the sentence's `count` tokens, for patterns to use in place of the tagger's. Tags may be
/// in either case, and are cut as the tagger's are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_set_tags(
    sentence: *mut chiasm_sentence,
    tags: *const *const c_char,
    count: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || exclusive(sentence, "sentence")?.0.set_tags(&strings(tags, count, "tags")?).map(drop)) }
}

/// A part-of-speech tagger. The caller owns it and frees it with `chiasm_tagger_free`. It never changes, so any
/// threads may use it at once.
pub struct chiasm_tagger {
    tagger: Tagger,
    tags: Vec<CString>,
}

impl chiasm_tagger {
    fn new(tagger: Tagger) -> Self {
        Self { tags: tagger.tags().iter().map(|tag| c_string(tag)).collect(), tagger }
    }
}

/// Takes the source tagger of a translation model, or of a file from `chiasm patterns learn --save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tagger_open(
    path: *const c_char,
    out: *mut *mut chiasm_tagger,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            Ok(chiasm_tagger::new(PatternModel::open(crossing::path(path, "path")?)?.tagger().clone()))
        })
    }
}

/// Learns a tagger from a CoNLL-U file, by the options "source-tagset" and "source-tag-length".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tagger_train(
    treebank: *const c_char,
    options: *const chiasm_options,
    out: *mut *mut chiasm_tagger,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            Tagger::train(crossing::path(treebank, "treebank")?, &options_or_default(options)).map(chiasm_tagger::new)
        })
    }
}

/// Tags a sentence of `count` words, filling the caller's array `tags` of `count` pointers. The tagger owns the
/// strings, which are in upper case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tagger_tag(
    tagger: *const chiasm_tagger,
    words: *const *const c_char,
    count: usize,
    tags: *mut *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let tagger = shared(tagger, "tagger")?;
            let ids = tagger.tagger.tag_ids(&strings(words, count, "words")?);
            if count > 0 {
                exclusive(tags, "tags")?;
            }
            ids.into_iter()
                .enumerate()
                .for_each(|(word, id)| tags.add(word).write(tagger.tags[usize::from(id)].as_ptr()));
            Ok(())
        })
    }
}

/// Frees a tagger. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_tagger_free(tagger: *mut chiasm_tagger) {
    unsafe { release(tagger) }
}
