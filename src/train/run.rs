//! One run of training.

use super::Inputs;
use super::cluster::Cluster;
use super::work::Work;
use crate::error::Result;
use crate::job::Job;
use crate::lm::{Counting, LanguageModel};
use crate::options::Options;
use crate::text::Corpus;

/// What every stage is given.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub inputs: &'a Inputs,
    pub options: &'a Options,
    pub job: &'a Job,
    pub work: &'a Work<'a>,
    pub cluster: Option<Cluster<'a>>,
}

impl Run<'_> {
    /// The n-gram model of `corpus`.
    pub fn ngrams(&self, corpus: &Corpus, counting: &Counting) -> Result<LanguageModel> {
        let counts = match self.cluster {
            Some(cluster) => cluster.count_ngrams(counting, &corpus.sentences, self.job),
            None => counting.count(&corpus.sentences, self.job),
        };
        counts?.into_model(&corpus.words, self.job)
    }
}
