//! The C interface: a thin shell over the public Rust API. The doc comments here become the header, which is the
//! reference; `cbindgen.toml` holds the rules that apply to every call.

#![allow(non_camel_case_types, reason = "these are the C names")]
#![allow(clippy::missing_safety_doc, reason = "the header's opening comment states the contract of every call")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each block relies on that same contract")]

mod align;
mod boundaries;
mod callback;
mod combine;
mod corpus;
mod crossing;
mod cursor;
mod decoder;
mod document;
mod error;
mod explain;
mod export;
mod host;
mod lattice;
mod lm;
mod memory;
mod model;
mod observe;
mod observers;
mod options;
mod patterns;
mod result;
mod score;
mod sentence;
mod tables;
mod text;
mod train;
mod tune;
