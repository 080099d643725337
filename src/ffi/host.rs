//! A host's own models and terms.

use std::sync::Arc;

use libc::{c_char, c_int, c_void};

use super::callback::{User, chiasm_release, outcome, required};
use super::crossing::{self, array, exclusive, guard, string};
use super::error::{chiasm_error, chiasm_status};
use super::options::chiasm_options;
use crate::host::{Outcome, Proposals, SourcePhrase, TargetScorer};

/// Some words of the sentence that is being translated. It is lent for one callback. Later releases may add fields at
/// the end.
#[repr(C)]
pub struct chiasm_source_phrase {
    /// The whole sentence; for a lattice, the words of all arcs.
    pub sentence: *const *const c_char,
    /// The number of its words.
    pub sentence_length: usize,
    /// The phrase's words.
    pub words: *const *const c_char,
    /// Their positions in the sentence. They are consecutive, unless a graph has put the words together.
    pub positions: *const usize,
    /// The number of the phrase's words.
    pub length: usize,
}

/// Takes the translations that an option source has for one phrase. It is lent for one callback, and never freed.
pub struct chiasm_proposals(Proposals);

/// Fills in the feature's `values`, which start at 0, for the pair of `source` and the `length` words of `target`.
pub type chiasm_phrase_scorer = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        source: *const chiasm_source_phrase,
        target: *const *const c_char,
        length: usize,
        values: *mut f32,
    ) -> c_int,
>;

/// Gives `chiasm_proposals_add` each translation that it has for `source`, if any.
pub type chiasm_option_source = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        source: *const chiasm_source_phrase,
        proposals: *mut chiasm_proposals,
    ) -> c_int,
>;

/// Fills the `state` in which a translation of the `length` words of `sentence` starts.
pub type chiasm_target_start = Option<
    unsafe extern "C" fn(user: *mut c_void, sentence: *const *const c_char, length: usize, state: *mut c_void) -> c_int,
>;

/// Sets `*score` to that of `word` after `state`, and fills the `next` state. A NULL word is the translation's end.
pub type chiasm_target_step = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        state: *const c_void,
        word: *const c_char,
        next: *mut c_void,
        score: *mut f32,
    ) -> c_int,
>;

/// Lends `words` as C strings.
fn with_strings<T>(words: &[&str], work: impl FnOnce(&[*const c_char]) -> T) -> T {
    let mut bytes = Vec::with_capacity(words.iter().map(|word| word.len() + 1).sum());
    words.iter().for_each(|word| bytes.extend(word.bytes().chain([0])));
    let starts = words.iter().scan(0, |start, word| Some(std::mem::replace(start, *start + word.len() + 1)));
    work(&Vec::from_iter(starts.map(|start| bytes[start..].as_ptr().cast())))
}

fn with_source<T>(source: &SourcePhrase<'_>, work: impl FnOnce(&chiasm_source_phrase) -> T) -> T {
    with_strings(source.sentence, |sentence| {
        let words = Vec::from_iter(source.positions.iter().map(|&position| sentence[position]));
        work(&chiasm_source_phrase {
            sentence: sentence.as_ptr(),
            sentence_length: sentence.len(),
            words: words.as_ptr(),
            positions: source.positions.as_ptr(),
            length: words.len(),
        })
    })
}

/// Adds the feature `name`, with a value for each of `count` weights, which `scorer` gives to each phrase pair within
/// the table limit. A model that was tuned with a feature of this name keeps its own weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_add_phrase_scorer(
    options: *mut chiasm_options,
    name: *const c_char,
    weights: *const f32,
    count: usize,
    scorer: chiasm_phrase_scorer,
    user: *mut c_void,
    release: chiasm_release,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    let attach = |user: Arc<User>| unsafe {
        let (options, scorer) = (&mut exclusive(options, "options")?.0, required(scorer, "scorer")?);
        let score = move |source: &SourcePhrase<'_>, target: &[&str], values: &mut [f32]| {
            with_source(source, |source| {
                with_strings(target, |target| {
                    outcome(|| scorer(user.data(), source, target.as_ptr(), target.len(), values.as_mut_ptr()))
                })
            })
        };
        options.add_phrase_scorer(string(name, "name")?, array(weights, count, "weights")?, score).map(drop)
    };
    unsafe { guard(error, || User::give(user, release, attach)) }
}

/// Adds the feature `name` in the same way, whose `source` is asked for translations of each run of at most `longest`
/// words. They compete with the model's: they have 0 for the tables' features, and the model's have 0 for this one.
/// Translating a lattice then gives `CHIASM_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_add_option_source(
    options: *mut chiasm_options,
    name: *const c_char,
    weights: *const f32,
    count: usize,
    longest: usize,
    source: chiasm_option_source,
    user: *mut c_void,
    release: chiasm_release,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    let attach = |user: Arc<User>| unsafe {
        let (options, source) = (&mut exclusive(options, "options")?.0, required(source, "source")?);
        let propose = move |phrase: &SourcePhrase<'_>, proposals: &mut Proposals| {
            let mut lent = chiasm_proposals(std::mem::replace(proposals, Proposals::new(0)));
            let result = with_source(phrase, |phrase| outcome(|| source(user.data(), phrase, &mut lent)));
            *proposals = lent.0;
            result
        };
        options.add_option_source(string(name, "name")?, array(weights, count, "weights")?, longest, propose).map(drop)
    };
    unsafe { guard(error, || User::give(user, release, attach)) }
}

/// Adds a translation, as `length` bytes of raw text, with a value for each of the feature's `count` weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_proposals_add(
    proposals: *mut chiasm_proposals,
    text: *const c_char,
    length: usize,
    values: *const f32,
    count: usize,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (text, values) = (crossing::text(text, length, "text")?, array(values, count, "values")?);
            exclusive(proposals, "proposals")?.0.add(text, values)
        })
    }
}

struct Foreign {
    size: usize,
    start: chiasm_target_start,
    step: chiasm_target_step,
    user: Arc<User>,
}

impl TargetScorer for Foreign {
    fn state_size(&self) -> usize {
        self.size
    }

    fn start(&self, sentence: &[&str], state: &mut [u8]) -> Outcome {
        let Some(start) = self.start else { return Ok(()) };
        with_strings(sentence, |words| {
            outcome(|| unsafe { start(self.user.data(), words.as_ptr(), words.len(), state.as_mut_ptr().cast()) })
        })
    }

    fn step(&self, state: &[u8], word: Option<&str>, next: &mut [u8]) -> Outcome<f32> {
        let (step, word, mut score) = (required(self.step, "step")?, word.map(crossing::c_string), 0.0);
        let word = word.as_ref().map_or(std::ptr::null(), |word| word.as_ptr());
        outcome(|| unsafe {
            step(self.user.data(), state.as_ptr().cast(), word, next.as_mut_ptr().cast(), &mut score)
        })?;
        Ok(score)
    }
}

/// Adds the feature `name` in the same way, whose one value is the sum of the scores that `step` gives to a
/// translation's words and to its end, as a language model would.
///
/// A state is `state_size` plain bytes, aligned to 8, and hypotheses recombine only where theirs are equal. States to
/// fill come zeroed, so `start` may be NULL. A state of all zeros stands for an unknown context: phrases are scored
/// from it to guide the search, and those scores are no part of any result. Making a decoder that does not write from
/// left to right then gives `CHIASM_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_add_target_scorer(
    options: *mut chiasm_options,
    name: *const c_char,
    weight: f32,
    state_size: usize,
    start: chiasm_target_start,
    step: chiasm_target_step,
    user: *mut c_void,
    release: chiasm_release,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    let attach = |user| unsafe {
        required(step, "step")?;
        let scorer = Foreign { size: state_size, start, step, user };
        exclusive(options, "options")?.0.add_target_scorer(string(name, "name")?, weight, scorer).map(drop)
    };
    unsafe { guard(error, || User::give(user, release, attach)) }
}

/// Adds a term and its translation, as raw text, to those in the file that the option "glossary" names, if any.
/// Decoders force them, or under "glossary-mode" only suggest them. A small letter in a term matches a capital too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_options_add_glossary_entry(
    options: *mut chiasm_options,
    source: *const c_char,
    target: *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (source, target) = (string(source, "source")?, string(target, "target")?);
            exclusive(options, "options")?.0.add_glossary_entry(source, target).map(drop)
        })
    }
}
