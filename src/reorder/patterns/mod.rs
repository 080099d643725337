//! Reordering patterns over part-of-speech tags (Crego and Mariño 2006), and the graphs that they give a sentence.
//!
//! ```
//! use chiasm::reorder::patterns::Patterns;
//!
//! let patterns: Patterns = "NC AQ -> 1 0".parse()?;
//! let graph = patterns.graph(&["casa", "verde"], &["NC", "AQ"])?;
//! assert_eq!(graph.to_plf(), "((('casa',1,1),('verde',1,2),),(('verde',1,2),),(('casa',1,1),),)");
//! # Ok::<(), chiasm::Error>(())
//! ```

mod extract;
mod file;
mod graph;
mod list;
mod model;
mod order;
mod outcomes;
mod reversal;

pub use crate::learn::tags::{TagFile, Tagger, Tags, split_tagged};
pub(crate) use extract::extract;
pub(crate) use graph::graph;
pub(crate) use list::Match;
pub use list::{Evidence, Pattern, Patterns};
pub use model::PatternModel;
pub(crate) use order::{Reach, is_itg, reaches, unfold};
pub(crate) use outcomes::{Matches, Outcome, Placed, Progress};
