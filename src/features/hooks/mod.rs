//! The places in a search where a feature may score, from the earliest to the latest.
//!
//! What runs once for each phrase pair or sentence is a closure. What runs in a search's inner loop is plain data, so
//! that loop makes no dynamic calls.

mod context;
mod moves;
mod pair;
mod registry;
mod source;
mod tags;

pub(crate) use context::{NgramHook, ScorerHook, Tokens};
pub(crate) use moves::{Charges, OrientationCell, SourceContext};
pub(crate) use pair::{Origin, Pair, TableHook, Values};
pub(crate) use registry::{Hooks, Setup};
pub(crate) use source::{Proposal, Proposing, SpanHook};
pub(crate) use tags::{TagMemo, TagScores};
