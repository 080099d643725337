//! One run of training.

use super::Inputs;
use super::work::Work;
use crate::job::Job;
use crate::options::Options;

/// What every stage is given.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub inputs: &'a Inputs,
    pub options: &'a Options,
    pub job: &'a Job,
    pub work: &'a Work<'a>,
}
