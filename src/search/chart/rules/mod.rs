//! The search of a hierarchical grammar.

mod chart;
mod cubes;
mod grammar;
mod matches;
mod pieces;
mod read;

pub(in crate::search) use chart::{Workspace, search};
pub(in crate::search) use read::read;
