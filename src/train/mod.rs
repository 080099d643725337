//! From parallel text to a tuned model.
//!
//! `pipeline` runs the stages. `text` reads, cleans and aligns the corpus; a system's `recipe` estimates a model with
//! default weights from it; and `tuning` finds better weights. `work` keeps the results of the long stages,
//! `needs` tells beforehand what they will take, and `cluster` has other machines do some of them.

mod boundaries;
mod clean;
mod cluster;
mod cutoffs;
mod distortion;
mod emphasis;
mod ensemble;
mod extras;
mod inputs;
mod language_model;
mod least_size;
mod links;
mod memory;
mod needs;
mod patterns;
mod phrases;
mod pipeline;
mod placeholders;
mod presets;
mod pruning;
mod recipe;
mod run;
mod scales;
mod system;
mod tagging;
mod text;
mod tuning;
mod tuples;
mod work;

pub(crate) use cluster::{Cluster, step};
pub use inputs::{Inputs, Role};
pub use pipeline::train;
pub(crate) use pipeline::train_on;
use run::Run;
