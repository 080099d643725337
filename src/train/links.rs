//! The stage that aligns words.

use super::Run;
use super::corpora::flattened;
use super::work::Key;
use crate::align::{Alignments, Directions, Link, Reversal, merge_links};
use crate::error::Result;
use crate::options::Task;
use crate::options::align::{SYMMETRIZE, Symmetrization};
use crate::options::directions::{DIRECTION, MERGE_ALIGNMENTS, MERGE_TABLES};
use crate::options::general::SEED;
use crate::store::{Container, Writer};
use crate::text::Bitext;

/// A corpus's links, in natural order.
pub(super) struct Links {
    pub own: Alignments,
    pub union: Option<Alignments>,
    pub opposite: Option<Alignments>,
}

pub(super) fn learn(run: &Run, bitext: &Bitext, needs_union: bool) -> Result<Links> {
    let (reversal, method) = (Reversal::of_aligner(run.options.get(DIRECTION)), run.options.get(SYMMETRIZE));
    let natural =
        |reversal: Reversal, both: &Directions, method| reversal.alignments(bitext, &both.symmetrized(method));
    let both = align(run, &reversal.bitext(bitext))?;
    let union =
        (needs_union && method != Symmetrization::Union).then(|| natural(reversal, &both, Symmetrization::Union));
    let mut links = Links { own: natural(reversal, &both, method), union, opposite: None };
    let (merge, merges_tables) = (run.options.given(MERGE_ALIGNMENTS), run.options.given(MERGE_TABLES).is_some());
    if merge.is_some() || merges_tables {
        let other = natural(reversal.opposite(), &align(run, &reversal.opposite().bitext(bitext))?, method);
        if let Some(merge) = merge {
            links.own = links.own.iter().zip(other.iter()).map(|(own, other)| merge_links(own, other, merge)).collect();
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
    let key = Key::new().corpus(&bitext.source).corpus(&bitext.target).options(&options, Task::Align);
    let save = |both: &Directions, writer: &mut Writer, _: &str| {
        save(&both.source_picks, writer, "source")?;
        save(&both.target_picks, writer, "target")
    };
    let load = |container: &Container, _: &str| {
        Ok(Directions { source_picks: load(container, "source")?, target_picks: load(container, "target")? })
    };
    run.work.value(("links", &key), || Directions::train(bitext, run.options, run.job), save, load)
}

fn save(alignments: &Alignments, writer: &mut Writer, name: &str) -> Result<()> {
    writer.begin(name)?;
    alignments.iter().try_for_each(|links| writer.append(&flattened(links).collect::<Vec<_>>()))
}

fn load(container: &Container, name: &str) -> Result<Alignments> {
    let numbers = container.array::<u32>(name)?;
    let (mut rest, mut alignments) = (&numbers[..], Alignments::default());
    while let Some(&count) = rest.split_off_first() {
        let positions = rest.split_off(..2 * count as usize).ok_or_else(|| container.damaged(name))?;
        alignments.push(positions.as_chunks().0.iter().map(|&[source, target]| Link { source, target }));
    }
    Ok(alignments)
}
