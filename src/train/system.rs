//! Training and tuning one system.

use super::pruning::Check;
use super::text::{Reading, Text};
use super::tuning::{self, HeldOut};
use super::{Run, boundaries, distortion, memory, patterns, presets, pruning, recipe};
use crate::align::Reversal;
use crate::error::Result;
use crate::memory::StoredPairs;
use crate::model::Model;
use crate::options::directions::{DIRECTION, MERGE_TABLES};
use crate::options::patterns::TAGGED;
use crate::options::search::{BEAM, DISTORTION_LIMIT, REORDERING};
use crate::options::systems::STACKS;
use crate::options::train::{PAIRWISE_ORDER, PRESET, Preset, SYSTEM, System};
use crate::options::{OptionInfo, Options, Task};
use crate::tune::DevSet;

pub(super) struct Trained {
    pub model: Model,
    /// If pairs were held out: those, and the model that has not seen them, with the same weights.
    pub held_out: Option<(DevSet, Model)>,
}

pub(super) fn train(run: &Run, reading: Reading, dev: &[DevSet]) -> Result<Trained> {
    let run = &Run { options: &presets::features(run.options, reading.pairs(), reading.target_words())?, ..*run };
    let raw = reading.raw.clone();
    let text = Text::prepare(run, reading)?;
    let mut search = search_options(run, &text)?;
    if !dev.is_empty() {
        let (model, _) = estimate(run, memory::store(run, raw, &text)?, text, Check::On(dev))?;
        return Ok(Trained { model: tuning::tuned(&model, dev, true, &search, run.job)?, held_out: None });
    }
    // Held-out pairs have lost their tags.
    search.set(TAGGED.name(), false)?;
    let Some(HeldOut { dev, rest, rejoins }) = HeldOut::choose(&text, run.job)? else {
        let is_for_tuning =
            |row: &OptionInfo| row.concerns(Task::Combine) && row.concerns(Task::Tune) && !row.concerns(Task::Align);
        run.options.warn_of(|row, _| is_for_tuning(row).then(|| "the model is not tuned".into()));
        let (model, _) = estimate(run, memory::store(run, raw, &text)?, text, Check::On(&[]))?;
        return Ok(Trained { model: model.tuned(&model.feature_set().weights(), &search)?, held_out: None });
    };
    let whole = rejoins.then_some(text);
    // The held-out pairs are stored too, and tuning keeps each from matching itself.
    let stored = memory::store(run, raw, whole.as_ref().unwrap_or(&rest))?;
    let (part, check) =
        estimate(run, stored.clone().filter(|_| !rejoins), rest, Check::On(std::slice::from_ref(&dev)))?;
    let part =
        tuning::tuned(&part.with_stored_pairs(stored.clone()), std::slice::from_ref(&dev), false, &search, run.job)?;
    let model = whole.map_or(Ok(part.clone()), |whole| estimate(run, stored, whole, check).map(|(model, _)| model))?;
    let model = model.tuned(&part.feature_set().weights(), &search)?.with_adaptation(part.adaptation().clone());
    Ok(Trained { model, held_out: Some((dev, part)) })
}

/// The pruned model of `text`, with default weights. It takes the text, so that tuning has that memory.
fn estimate(
    run: &Run,
    stored: Option<StoredPairs>,
    mut text: Text,
    check: Check<'_>,
) -> Result<(Model, Check<'static>)> {
    let (direction, build) = (run.options.get(DIRECTION), recipe::of(run.options.get(SYSTEM)).build);
    text.reverse(Reversal::of_system(direction), run.job)?;
    let mut model = build(run, &text)?;
    if let Some((opposite, method)) = text.opposite.take().zip(run.options.given(MERGE_TABLES)) {
        let own = std::mem::replace(&mut text.alignments, opposite);
        let other = build(run, &text)?;
        text.alignments = own;
        model = model.merged(&other, method, run.work.draft()?, run.job)?;
    }
    let sample = text.sample(run.job)?;
    let model = boundaries::add(run, &sample, patterns::add(run, &sample, model)?)?.with_stored_pairs(stored);
    sample.evict();
    pruning::apply(run, &text, &model.with_features_for(run.options, false)?.with_direction(direction), check)
}

/// The caller's options, with the search's own filled in from the data.
fn search_options(run: &Run, text: &Text) -> Result<Options> {
    let (mut options, system) = (run.options.clone(), run.options.get(SYSTEM));
    options.set(REORDERING.name(), run.options.get(REORDERING))?;
    if options.given(DISTORTION_LIMIT).is_none() && system.has(STACKS) {
        let links = Reversal::of_system(options.get(DIRECTION)).alignments(&text.bitext, &text.alignments, run.job)?;
        let limit = distortion::limit(&links, options.given(PAIRWISE_ORDER) == Some(true));
        run.job.note(format!("the links call for a distortion limit of {limit}"));
        options.set(DISTORTION_LIMIT.name(), limit)?;
    }
    if options.given(BEAM).is_none() && options.get(PRESET) == Preset::Balanced && system == System::Phrase {
        options.set(BEAM.name(), presets::beam(options.get(DISTORTION_LIMIT)))?;
    }
    Ok(options)
}
