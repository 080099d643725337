//! Constraints on word order.

mod automaton;
mod cursor;
pub(crate) mod lattice;
mod licences;
mod orientation;
mod stacks;
mod walls;

mod zones;

pub use lattice::{Lattice, LatticeArc};
pub use zones::{Zone, zones};

pub mod boundaries;
pub(crate) mod btg;
pub(crate) mod pairwise;
pub mod patterns;

pub(crate) use crate::text::span::{MAX_WORDS, Span};
pub(crate) use automaton::Automaton;
pub(crate) use cursor::check_length;
pub use cursor::{Configuration, Cursor};
pub(crate) use licences::Licences;
pub(crate) use orientation::{Direction, Orientation, OrientationModel, Orientations};
pub(crate) use stacks::Stacks;
pub use stacks::Transition;
pub(crate) use walls::WallsAndZones;
