//! The assembled, immutable model: a list of features, their weights and a source of phrases.

mod adaptation;
mod additions;
mod builder;
mod contents;
mod describe;
mod factors;
mod file;
mod learning;
mod merge;
mod settings;
mod sizes;
mod text;

pub(crate) use adaptation::Adaptation;
pub(crate) use builder::Builder;
pub use contents::Model;
pub(crate) use factors::Factors;
