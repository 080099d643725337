//! The hypergraph that every search yields, and the passes over it.

mod hypergraph;
mod nbest;
mod posteriors;

pub(crate) use hypergraph::{Derivation, Edge, Forest, NONE, NodeId};
pub(crate) use nbest::distinct;
pub(crate) use posteriors::{InsideOutside, log_sum};
