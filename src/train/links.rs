//! The stage that aligns words.

use super::Run;
use crate::align::{Alignments, Directions, Reversal, Trained, merge_links};
use crate::error::Result;
use crate::options::Task;
use crate::options::align::{SYMMETRIZE, Symmetrization};
use crate::options::directions::{DIRECTION, MERGE_ALIGNMENTS, MERGE_TABLES};
use crate::options::general::SEED;
use crate::text::Bitext;

/// A corpus's links, in natural order.
pub(super) struct Links {
    pub own: Alignments,
    pub union: Option<Alignments>,
    pub opposite: Option<Alignments>,
}

pub(super) fn learn(run: &Run, bitext: &Bitext, needs_union: bool) -> Result<Links> {
    let (reversal, method) = (Reversal::of_aligner(run.options.get(DIRECTION)), run.options.get(SYMMETRIZE));
    let job = run.job;
    let natural = |reversal: Reversal, both: &Directions, method| {
        reversal.alignments(bitext, &both.symmetrized(method, job)?, job)
    };
    let both = align(run, &reversal.bitext(bitext, job)?)?;
    let union =
        (needs_union && method != Symmetrization::Union).then(|| natural(reversal, &both, Symmetrization::Union));
    let mut links = Links { own: natural(reversal, &both, method)?, union: union.transpose()?, opposite: None };
    let (merge, merges_tables) = (run.options.given(MERGE_ALIGNMENTS), run.options.given(MERGE_TABLES).is_some());
    if merge.is_some() || merges_tables {
        let other = natural(reversal.opposite(), &align(run, &reversal.opposite().bitext(bitext, job)?)?, method)?;
        if let Some(merge) = merge {
            links.own =
                Alignments::spooled(other.len(), job, |pair| Some(merge_links(&links.own[pair], &other[pair], merge)))?;
        }
        links.opposite = merges_tables.then_some(other);
    }
    Ok(links)
}

/// Both directions are kept, so that runs which join them differently share them.
fn align(run: &Run, bitext: &Bitext) -> Result<Directions> {
    let mut options = run.options.clone();
    // The aligner makes no random choice.
    options.unset(SYMMETRIZE).unset(DIRECTION).unset(MERGE_ALIGNMENTS).unset(SEED);
    let key = run.work.key().corpus(&bitext.source).corpus(&bitext.target).options(&options, Task::Align);
    let make = || {
        let learn = || Trained::new(bitext, run.options, run.job);
        let aligner = run.work.value(("aligner", &key), learn, Trained::save, Trained::load)?;
        match run.cluster {
            Some(cluster) => cluster.align(&aligner, bitext.sentences(), run.job),
            None => aligner.align(bitext.sentences(), run.job),
        }
    };
    run.work.value(("links", &key), make, Directions::save, Directions::load)
}
