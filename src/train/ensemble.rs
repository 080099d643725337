//! Several systems, and the combination of their translations.

use std::path::Path;

use super::text::Reading;
use super::work::Work;
use super::{Run, system, tuning};
use crate::combine::Weights;
use crate::error::Result;
use crate::model::Model;
use crate::options::Options;
use crate::options::directions::{DIRECTION, ENSEMBLE_NBEST};
use crate::options::patterns::TAGGED;
use crate::options::train::{SYSTEM, WORK};
use crate::store::AtomicFolder;
use crate::tune::DevSet;

/// The translations of each member that a new ensemble combines.
const NBEST: usize = 4;

/// The ensemble of the systems whose options are `members`.
pub(super) fn train(run: &Run, members: &[Options], reading: &Reading, dev: &[DevSet], output: &Path) -> Result<Model> {
    // Members share links and language models as an interrupted run does, through a folder of finished stages.
    let (mut options, job) = (run.options.clone(), run.job);
    let scratch = options.given(WORK).is_none().then(|| AtomicFolder::scratch(output)).transpose()?;
    let work = scratch.as_ref().map(|scratch| Work::within(job, scratch.draft(), output));
    let run = Run { work: work.as_ref().unwrap_or(run.work), ..*run };

    let (mut finished, mut tunable, mut dev) = (Vec::new(), Vec::new(), dev.to_vec());
    let is_given = !dev.is_empty();
    for options in members {
        job.note(format!("member {}: {}, {}", finished.len(), options.get(SYSTEM), options.get(DIRECTION)));
        let trained = system::train(&Run { options, ..run }, reading.clone(), if is_given { &dev } else { &[] })?;
        match trained.held_out {
            Some((held_out, model)) => {
                dev = vec![held_out];
                tunable.push(model);
            }
            None => tunable.push(trained.model.clone()),
        }
        finished.push(trained.model);
    }
    let mut own = Options::new();
    own.set(ENSEMBLE_NBEST.name(), options.given(ENSEMBLE_NBEST).unwrap_or(NBEST))?;
    let ensemble = |members: &[Model], weights: &Weights| Model::ensemble(members, weights.named()).with_options(&own);
    let mut weights = Weights::equal(members.len());
    if !dev.is_empty() {
        if !is_given {
            options.unset(TAGGED);
        }
        weights.all = tuning::weights(&ensemble(&tunable, &weights), &dev, &options, job)?;
    }
    Ok(ensemble(&finished, &weights))
}
