//! Named options. One table defines them for Rust, C and the command line; its rows are grouped by subject in
//! this module's files.

#[macro_use]
mod row;

pub(crate) mod align;
pub(crate) mod boundaries;
mod callbacks;
pub(crate) mod directions;
mod event;
pub(crate) mod general;
pub mod host;
mod idle;
pub(crate) mod lm;
pub(crate) mod memory;
pub(crate) mod patterns;
mod remembered;
pub(crate) mod rules;
pub(crate) mod score;
pub(crate) mod search;
mod spellings;
pub(crate) mod systems;
pub(crate) mod text;
pub(crate) mod train;
pub(crate) mod tune;
mod values;

pub(crate) use event::Observer;
pub use event::{Cancellation, Event};
pub(crate) use idle::Situation;
pub(crate) use row::{Key, Kind, Limit};
pub use row::{OptionInfo, Task};
pub use values::Options;
