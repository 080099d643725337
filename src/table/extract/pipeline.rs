//! From aligned text to pairs that are ready to be scored: at once, or in steps that a cluster can share out.

use super::smoothing::CountsOfCounts;
use super::{Aligned, Counted, Settings, counts};
use crate::error::Result;
use crate::job::Job;
use crate::store::{Sorted, Sorter, release_freed_memory};

/// Extracts and counts the phrase pairs of `text`, within the job's memory. Pairs of sentences with more than
/// `LONGEST_SENTENCE` words on a side give none.
pub(crate) fn count(text: Aligned, settings: &Settings, job: &Job) -> Result<Counted> {
    let is_sieved = settings.rules.is_none() && settings.singleton_length.is_some_and(|it| it < settings.phrase_length);
    let sieve = is_sieved.then(|| text.sieve(settings, job.memory(), job)).transpose()?;
    release_freed_memory();
    let memory = job.memory() - sieve.as_ref().map_or(0, |sieve| sieve.bytes()).min(job.memory() / 2);
    let (by_target, by_source) = (Sorter::in_parts(job, memory / 2), Sorter::in_parts(job, memory / 2));
    let held_back = text.feed(&by_target, sieve.as_ref().map(|sieve| (sieve, &by_source)), settings, job)?;
    drop(sieve);
    counts::by_source(by_target.finish_parts()?, by_source, CountsOfCounts::of_singletons(held_back), settings, job)
}

/// The first step, for any piece of a text: its occurrences, by part.
pub(crate) fn occurrences(text: Aligned, settings: &Settings, job: &Job) -> Result<Vec<Sorted>> {
    let by_target = Sorter::in_parts(job, job.memory());
    text.feed(&by_target, None, settings, job)?;
    by_target.finish_parts()
}

/// The second step, for some whole parts of all pieces' occurrences.
pub(crate) fn count_parts(parts: Vec<Sorted>, settings: &Settings, job: &Job) -> Result<Counted> {
    counts::by_source(parts, Sorter::in_parts(job, job.memory() / 2), CountsOfCounts::default(), settings, job)
}
