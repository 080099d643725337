//! Whether a model keeps its training pairs.

use crate::error::Result;
use crate::job::Job;
use crate::memory::StoredPairs;
use crate::options::Options;
use crate::options::memory::STORE_CORPUS;
use crate::options::train::MAX_SIZE;

/// Unless they are asked for, they may take one part in this many of `max-size`.
const SHARE: u64 = 4;

/// `stored`, if `options` leave room for them.
pub(crate) fn affordable(stored: Option<StoredPairs>, options: &Options, job: &Job) -> Result<Option<StoredPairs>> {
    let (wanted, size) = (options.given(STORE_CORPUS), options.given(MAX_SIZE));
    let Some(stored) = stored.filter(|_| wanted != Some(false)) else {
        if wanted == Some(true) {
            job.warn("option `store-corpus` does nothing: the model has no training pairs to keep");
        }
        return Ok(None);
    };
    let bytes = size.filter(|_| wanted.is_none()).map(|_| stored.bytes()).transpose()?;
    if let Some(bytes) = bytes.filter(|bytes| Some(bytes * SHARE) > size) {
        let kilobytes = bytes.div_ceil(1 << 10);
        job.note(format!("left out the training pairs, whose {kilobytes}K are over a quarter of `max-size`; `store-corpus` keeps them"));
        return Ok(None);
    }
    Ok(Some(stored))
}
