//! One file for each job that a user does. They share one program, since each build is slow.

#[path = "../fuzz/calls.rs"]
mod calls;
mod common;
#[path = "../fuzz/points.rs"]
mod points;

mod align;
mod boundaries;
mod btg;
mod combine;
mod completion;
mod confidence;
mod constraints;
mod corpora;
mod demo;
mod directions;
mod documents;
mod drop_in;
mod explain;
mod export;
mod files;
mod graphs;
mod help;
mod hosts;
mod import;
mod lattices;
mod layers;
mod layout;
mod learning;
mod lm;
mod markup;
mod memory;
mod moses;
mod options;
mod pack;
mod pairwise;
mod patterns;
mod released;
mod reliability;
mod reordering;
mod rules;
mod scale;
mod score;
mod search;
mod tables;
mod tags;
mod text;
mod train;
mod translate;
mod tune;
mod tuples;
mod values;
