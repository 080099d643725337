//! Lattices.

use std::ffi::CString;

use libc::c_char;

use super::crossing::{c_string, create, exclusive, guard, handle, lend, release, shared, string, text};
use super::decoder::{chiasm_decoder, reading};
use super::error::{chiasm_error, chiasm_status};
use super::model::chiasm_model;
use super::sentence::chiasm_sentence;
use crate::reorder::Lattice;
use crate::{Error, Result, Sentence};

/// One arc of a lattice.
#[repr(C)]
pub struct chiasm_arc {
    /// The node that it leaves.
    pub from: u32,
    /// The node that it reaches.
    pub to: u32,
    /// Its word, which the lattice owns.
    pub word: *const c_char,
    /// The word's position: in the sentence for a pattern graph, and otherwise among the arcs as they were given.
    pub position: u32,
    /// Its natural log probability.
    pub score: f32,
}

/// Alternative sentences, as the paths from node 0 to the highest node. The caller owns it and frees it with
/// `chiasm_lattice_free`. Any threads may use it at once through `const` pointers, while none is changing it.
#[derive(Default)]
pub struct chiasm_lattice {
    arcs: Vec<chiasm_arc>,
    /// What the arcs' pointers point into.
    words: Vec<CString>,
    /// The lattice that the arcs came from, until one is added.
    origin: Option<Lattice>,
    written: CString,
}

impl chiasm_lattice {
    pub(super) fn new(lattice: Lattice) -> Self {
        let mut handle = Self::default();
        for arc in lattice.arcs() {
            handle.push(arc.from as u32, arc.to as u32, arc.word, arc.position, arc.score);
        }
        Self { origin: Some(lattice), ..handle }
    }

    fn push(&mut self, from: u32, to: u32, word: &str, position: usize, score: f32) {
        self.words.push(c_string(word));
        let word = self.words[self.arcs.len()].as_ptr();
        self.arcs.push(chiasm_arc { from, to, word, position: position as u32, score });
    }

    pub(super) fn checked(&self) -> Result<Lattice> {
        let arcs =
            self.arcs.iter().zip(&self.words).map(|(arc, word)| (arc.from, arc.to, word.to_string_lossy(), arc.score));
        self.origin.clone().map_or_else(|| Lattice::new(arcs), Ok)
    }
}

/// A new lattice with no arcs. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn chiasm_lattice_new() -> *mut chiasm_lattice {
    handle(chiasm_lattice::default())
}

/// Reads a lattice from `length` bytes of PLF, the format of Moses and cdec.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lattice_from_plf(
    plf: *const c_char,
    length: usize,
    out: *mut *mut chiasm_lattice,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { create(out, error, || Lattice::from_plf(text(plf, length, "plf")?).map(chiasm_lattice::new)) }
}

/// Adds an arc that reads one token of the model, or nothing if `word` is "*EPS*". `score` is a natural log
/// probability. Arcs may come in any order; a cycle or a dead end gives `CHIASM_FORMAT_ERROR` when the lattice is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lattice_add_arc(
    lattice: *mut chiasm_lattice,
    from: u32,
    to: u32,
    word: *const c_char,
    score: f32,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        guard(error, || {
            let (lattice, word) = (exclusive(lattice, "lattice")?, string(word, "word")?);
            Lattice::check_arc(word, score)?;
            lattice.origin = None;
            lattice.push(from, to, word, lattice.arcs.len(), score);
            Ok(())
        })
    }
}

/// The arcs, with their number in `*count`; NULL if there are none. They last until the lattice gains an arc or is
/// freed. In a lattice that the library made, every arc goes to a higher node, and they are sorted by `from`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lattice_arcs(lattice: *const chiasm_lattice, count: *mut usize) -> *const chiasm_arc {
    unsafe { lend(lattice.as_ref().map(|lattice| &lattice.arcs[..]), count) }
}

unsafe fn write(lattice: *mut chiasm_lattice, out: *mut *const c_char, format: fn(&Lattice) -> String) -> Result<()> {
    let out = unsafe { exclusive(out, "out") }?;
    *out = std::ptr::null();
    let lattice = unsafe { exclusive(lattice, "lattice") }?;
    lattice.written = c_string(&format(&lattice.checked()?));
    *out = lattice.written.as_ptr();
    Ok(())
}

/// Sets `*out` to the lattice as one line of PLF. The text lasts until the lattice is written again or freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lattice_to_plf(
    lattice: *mut chiasm_lattice,
    out: *mut *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || write(lattice, out, Lattice::to_plf)) }
}

/// Sets `*out` to the lattice in Graphviz's DOT language. The text lasts until the lattice is written again or freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lattice_to_dot(
    lattice: *mut chiasm_lattice,
    out: *mut *const c_char,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe { guard(error, || write(lattice, out, Lattice::to_dot)) }
}

/// A sentence that is any path of `lattice`; the search takes the one that translates best. Its tokens are the arcs'
/// words, in the order given. Its translations have one more feature, "Lattice0": the sum of the scores of the path's
/// arcs, weighted by the option "lattice-weight".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_sentence_from_lattice(
    model: *const chiasm_model,
    lattice: *const chiasm_lattice,
    out: *mut *mut chiasm_sentence,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let lattice = shared(lattice, "lattice")?.checked()?;
            Sentence::from_lattice(&shared(model, "model")?.0, &lattice).map(chiasm_sentence::new)
        })
    }
}

/// The graph that `decoder` searches for `sentence`. It lacks the matches that break the sentence's walls and zones,
/// or that one translation unit covers. Unless the sentence is a lattice or "reordering" is "patterns", this gives
/// `CHIASM_INVALID_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_decoder_graph(
    decoder: *const chiasm_decoder,
    sentence: *const chiasm_sentence,
    out: *mut *mut chiasm_lattice,
    error: *mut *mut chiasm_error,
) -> chiasm_status {
    unsafe {
        create(out, error, || {
            let graph = reading(decoder, |it| it.graph(&shared(sentence, "sentence")?.0))?;
            let none = || Error::invalid("this decoder searches no graph", "set `reordering` to `patterns`");
            graph.map(chiasm_lattice::new).ok_or_else(none)
        })
    }
}

/// Frees a lattice. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn chiasm_lattice_free(lattice: *mut chiasm_lattice) {
    unsafe { release(lattice) }
}
