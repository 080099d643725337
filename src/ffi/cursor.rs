//! Reordering constraints for a host's own decoder.

use std::hash::BuildHasher;

use libc::c_char;

use super::boundaries::chiasm_boundaries;
use super::crossing::{create, exclusive, guard, release, shared, strings};
use super::error::{chiasm_error, chiasm_status};
use super::lattice::chiasm_lattice;
use super::options::{chiasm_options, options_or_default};
use super::patterns::chiasm_patterns;
use super::sentence::{chiasm_sentence, chiasm_span};
use crate::reorder::Cursor;

/// A point in the translation of one sentence under a reordering constraint. It needs no model, and only making one
/// allocates. The caller owns it and frees it with `chiasm_cursor_free`. Any threads may read it at once, while none
/// is moving it.
pub struct chiasm_cursor(Cursor);

/// The start of a sentence of `words` words, under the options "reordering", "distortion-limit", "window", "jumps" and
/// "zone-jump".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_new(
    words: usize,
    options: *const chiasm_options,
    out: *mut *mut chiasm_cursor,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Cursor::new(words, &options_or_default(options)).map(chiasm_cursor)) }
}

/// The start of a sentence whose orders are the paths of a pattern graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_from_graph(
    graph: *const chiasm_lattice,
    out: *mut *mut chiasm_cursor,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Cursor::of_graph(&shared(graph, "graph")?.checked()?).map(chiasm_cursor)) }
}

/// Makes `chiasm_cursor_violations` count by these boundaries, whose zones also license jumps under the option
/// "zone-jump". The cursor must be at its start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_set_boundaries(
    cursor: *mut chiasm_cursor,
    boundaries: *const chiasm_boundaries,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || exclusive(cursor, "cursor")?.0.set_boundaries(&shared(boundaries, "boundaries")?.0)) }
}

/// Makes `chiasm_cursor_pattern_scores` count the matches of `patterns` in the sentence's `count` tags. A match also
/// licenses its own jumps past the distortion limit. The cursor must be at its start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_set_patterns(
    cursor: *mut chiasm_cursor,
    patterns: *const chiasm_patterns,
    tags: *const *const c_char,
    count: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            exclusive(cursor, "cursor")?
                .0
                .set_patterns(&shared(patterns, "patterns")?.0, &strings(tags, count, "tags")?)
        })
    }
}

/// Makes `chiasm_cursor_pairwise_cost` go by what the sentence's model says of its tokens. The cursor must be at its
/// start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_set_pairwise_order(
    cursor: *mut chiasm_cursor,
    sentence: *const chiasm_sentence,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || exclusive(cursor, "cursor")?.0.set_pairwise_order(&shared(sentence, "sentence")?.0)) }
}

/// A new cursor that equals `cursor`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_clone(
    cursor: *const chiasm_cursor,
    out: *mut *mut chiasm_cursor,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Ok(chiasm_cursor(shared(cursor, "cursor")?.0.clone()))) }
}

/// Makes `to` equal `from`. This allocates nothing if both descend from one start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_copy(
    to: *mut chiasm_cursor,
    from: *const chiasm_cursor,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let from = shared(from, "from")?;
            if !std::ptr::eq(to, from) {
                exclusive(to, "to")?.0.clone_from(&from.0);
            }
            Ok(())
        })
    }
}

/// Lists the spans that may be translated next, by start and then end, that have at most `longest` words; 0 means any
/// length. It fills at most `capacity` of `spans`, which may be NULL, and returns how many there are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_spans(
    cursor: *const chiasm_cursor,
    longest: usize,
    spans: *mut chiasm_span,
    capacity: usize,
) -> usize {
    let (Some(cursor), mut count) = (unsafe { cursor.as_ref() }, 0) else { return 0 };
    cursor.0.each_longest(|run| {
        for last in run.clone().take(if longest == 0 { usize::MAX } else { longest }) {
            if count < capacity && !spans.is_null() {
                unsafe { spans.add(count).write((&(run.start..last + 1)).into()) }
            }
            count += 1;
        }
    });
    count
}

/// Whether the words from `start` to `end` may be translated next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_allows(cursor: *const chiasm_cursor, start: usize, end: usize) -> bool {
    unsafe { cursor.as_ref() }.is_some_and(|cursor| cursor.0.allows(start..end))
}

/// What translating those words next adds to the count of spans that violate the boundaries. It can be negative, when
/// an inverted run grows to a better start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_violations(cursor: *const chiasm_cursor, start: usize, end: usize) -> i32 {
    unsafe { cursor.as_ref() }.map_or(0, |cursor| cursor.0.violations(start..end))
}

/// Whether the order so far has a violation that no later step can take back, so that hard boundaries forbid it. Equal
/// cursors may differ in this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_has_violated(cursor: *const chiasm_cursor) -> bool {
    unsafe { cursor.as_ref() }.is_some_and(|cursor| cursor.0.has_violated())
}

/// Sums of the probabilities of matches, by what an order does with them. This struct never changes.
#[repr(C)]
pub struct chiasm_pattern_scores {
    /// It has the pattern's order.
    pub taken: f32,
    /// It has the source's.
    pub kept: f32,
    /// It has a third, or other words between.
    pub broken: f32,
}

/// What translating the words from `start` to `end` next adds to each sum. A match that breaks is taken back from the
/// first two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_pattern_scores(
    cursor: *const chiasm_cursor,
    start: usize,
    end: usize,
) -> chiasm_pattern_scores {
    let [taken, kept, broken] =
        unsafe { cursor.as_ref() }.map_or([0.0; 3], |cursor| cursor.0.pattern_scores(start..end));
    chiasm_pattern_scores { taken, kept, broken }
}

/// The log odds that translating those words next loses, by going before untranslated words that likelier come first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_pairwise_cost(cursor: *const chiasm_cursor, start: usize, end: usize) -> f32 {
    unsafe { cursor.as_ref() }.map_or(0.0, |cursor| cursor.0.pairwise_cost(start..end))
}

/// Translates those words. If they may not come next, this gives `CHIASM_INVALID_ARGUMENT` and the cursor stays put.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_advance(
    cursor: *mut chiasm_cursor,
    start: usize,
    end: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || exclusive(cursor, "cursor")?.0.advance(start..end)) }
}

/// Whether every word is translated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_finished(cursor: *const chiasm_cursor) -> bool {
    unsafe { cursor.as_ref() }.is_some_and(|cursor| cursor.0.is_finished())
}

/// Whether two cursors of one sentence allow the same futures at the same costs, so that their hypotheses may recombine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_equal(a: *const chiasm_cursor, b: *const chiasm_cursor) -> bool {
    unsafe { a.as_ref().zip(b.as_ref()) }.is_some_and(|(a, b)| a.0 == b.0)
}

/// A number that equal cursors share. It may differ between releases, so do not store it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_hash(cursor: *const chiasm_cursor) -> u64 {
    unsafe { cursor.as_ref() }.map_or(0, |cursor| foldhash::quality::FixedState::default().hash_one(&cursor.0))
}

/// Frees a cursor. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_cursor_free(cursor: *mut chiasm_cursor) {
    unsafe { release(cursor) }
}
