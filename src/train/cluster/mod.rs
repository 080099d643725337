//! Aligning, and counting phrases and n-grams, on the machines of a cluster.
//!
//! For each such stage the `driver` writes a task and shards of the text into a folder. The host has each shard go
//! through the task's first step, shuffles the `frames` that come out by their keys into the next step, and so on, and
//! brings the last step's frames back. The `steps` are the library's own stages, so the model is the same to the byte.

mod driver;
mod frames;
mod steps;
mod task;

pub(crate) use driver::Cluster;
pub(crate) use steps::step;
