//! Tests of the seams, which need what no public call shows: the rows of systems, the search's own totals, and files
//! that a later release might write.

mod matrix;
mod new_feature;
mod newer_files;
mod sample;
