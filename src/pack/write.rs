//! The calls that write a packed model made from others.

use std::path::Path;

use super::{Pruner, Shares, affordable, check_size, packed};
use crate::error::Result;
use crate::job::Job;
use crate::model::Model;
use crate::options::directions::{MERGE_TABLES, TableMerge};
use crate::options::train::MAX_SIZE;
use crate::options::{Options, Task};
use crate::store::Writer;

impl Model {
    /// Writes this model to the `.chiasm` file `output` in its packed form, and opens that.
    ///
    /// Nothing is left out, unless the option `max-size` or `store-corpus` calls for it; a note then says what. On failure an earlier
    /// file at `output` is left as it was, also if it is this model's own.
    pub fn pack(&self, output: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.warn_of_foreign(Task::Pack);
        let writer = Writer::create(output.as_ref())?;
        let model = Job::run(options, |job| {
            self.verify()?;
            let model = &self.with_stored_pairs(affordable(self.memory().stored.clone(), options, job)?);
            options.given(MAX_SIZE).map_or_else(|| packed(model, job), |size| within(model, size, job))
        })?;
        model.save(writer)
    }

    /// Writes this model to the `.chiasm` file `output` with its table of phrases or rules merged with `other`'s, and
    /// opens that. The rest, its direction included, stays as it is, so the result should be tuned.
    ///
    /// The option `merge-tables` says how, and without it is `intersection-features`. `other` may have the opposite
    /// direction.
    pub fn merge(&self, other: &Self, output: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.warn_of_foreign(Task::Merge);
        let (output, method) = (output.as_ref(), options.given(MERGE_TABLES).unwrap_or(TableMerge::Features));
        let (writer, draft) = (Writer::create(output)?, Writer::create(output)?);
        Job::run(options, |job| packed(&self.merged(other, method, draft, job)?, job))?.save(writer)
    }
}

fn within(model: &Model, size: u64, job: &Job) -> Result<Model> {
    let pruner = Pruner::new(model, Shares::EQUAL, &Options::new(), job)?;
    // Exact scores take more than rounded ones, so they are tried only where those might leave room.
    if pruner.bytes(0.0) as u64 / 2 <= size {
        let whole = packed(model, job)?;
        if whole.stored_size()? <= size {
            job.note("the whole model fits, so nothing is left out");
            return Ok(whole);
        }
    }
    let best = pruner.fit(size, 0.0..=f64::INFINITY, job)?;
    check_size(size, best.bytes)?;
    pruner.report(best.price, job);
    Ok(best.model)
}
