//! Statistical machine translation with control over word order.
//!
//! This file lists the whole public API. The modules are declared in layers, lowest first, and each uses only
//! those before it.

#![cfg_attr(test, allow(dead_code, unused_imports, reason = "`ffi` is left out"))]

mod error;
mod options;
mod panics;

mod job;

mod store;
#[path = "text/mod.rs"]
mod text_layer;

mod formats;

/// Lines, tokens, casing and parallel text.
pub mod text {
    // Joined here, so that `src/text` need not import from the layer above it.
    pub use crate::formats::ParallelText;
    pub use crate::text_layer::*;
}

pub mod align;
mod learn;
pub mod lm;
pub mod metric;

pub mod reorder;
pub mod table;

mod memory;

mod features;

mod model;

mod moses;
mod pack;
mod search;

pub mod combine;

mod decoder;

mod explain;
pub mod tune;

pub mod drop_in;
pub mod train;

// The unit tests need no C calls, and exporting them would compile the whole library again.
#[cfg(not(test))]
mod ffi;

#[cfg(test)]
mod seams;

pub use decoder::{Decoder, PhrasePair, Sentence, TranslatedDocument, Translation};
pub use error::{Error, ErrorKind, Result};
pub use explain::Explanation;
pub use features::{Feature, WordOrigin};
pub use model::Model;
pub use options::{Cancellation, Event, OptionInfo, Options, Task, host};
pub use store::AtomicFile;
