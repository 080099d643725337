//! From one tokenised sentence to its best translations.
//!
//! `run` makes a `Sentence` of the input, its `candidates` and its constraints. The `beam` or a `chart` searches that
//! and fills a `forest`, from which derivations are taken and read into `output`.

mod appraisal;
mod beam;
mod boundaries;
mod candidates;
mod chart;
mod direction;
mod findings;
mod forest;
mod input;
mod interner;
mod output;
mod patterns;
mod rank;
mod run;
mod sentence;
mod settings;
mod word_order;

pub(crate) use findings::{Arc, Choice, Prospects, Sign, Signs, Spot};
pub(crate) use forest::{Edge, Forest, NONE, NodeId, distinct};
pub(crate) use input::{Detail, Input, Recall, Required};
pub(crate) use output::{Charge, Charged, Output, Segment};
pub(crate) use run::{Search, Workspace};
