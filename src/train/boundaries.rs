//! The stage that gives a model its boundary classifiers.

use super::Run;
use super::text::Text;
use crate::align::Reversal;
use crate::error::Result;
use crate::model::Model;
use crate::options::Task;
use crate::options::boundaries::{BOUNDARIES, Mode};
use crate::options::directions::DIRECTION;
use crate::reorder::boundaries::Classifiers;
use crate::store::Container;

/// `model` with classifiers, if the options turn boundaries on.
pub(super) fn add(run: &Run, text: &Text, model: Model) -> Result<Model> {
    let Run { options, job, work, .. } = *run;
    if options.given(BOUNDARIES).is_none_or(|mode| mode == Mode::Off) {
        return Ok(model);
    }
    let learn = || {
        // Classifiers read natural order in every direction.
        let reversal = Reversal::of_system(options.get(DIRECTION));
        let (natural, links) =
            (reversal.bitext(&text.bitext, job)?, reversal.alignments(&text.bitext, &text.alignments, job)?);
        Classifiers::learn(&natural.source, &links, options, job)
    };
    let load = |container: &Container, name: &str| Classifiers::load(container)?.ok_or_else(|| container.damaged(name));
    let key = text.key(run)?.options(options, Task::Boundaries);
    Ok(model.with_classifiers(work.value(("classified", &key), learn, |it, writer, _| it.write(writer), load)?))
}
