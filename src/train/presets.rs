//! What the option `preset` stands for.

use super::phrases::SMALL_CORPUS;
use super::recipe;
use crate::error::Result;
use crate::options::directions::DIRECTION;
use crate::options::patterns::PATTERN_SCORES;
use crate::options::search::{BEAM, REORDERING, Reordering};
use crate::options::train::{
    BILINGUAL_ORDER, GUESS_UNKNOWN, MAX_SIZE, PAIRWISE_ORDER, PRESET, Preset, SYSTEM, System, TARGET_CLASSES,
};
use crate::options::{Limit, Options};

/// What an ensemble's file has beyond its members, which share the rest of `max-size` equally.
const COMBINATION_BYTES: u64 = 4 << 10;
/// The bilingual model's vocabulary is large, and is a poor use of a size below this for each word of text.
const BILINGUAL_BYTES: u64 = 8;

/// The options of each system to train, with that system's own defaults.
pub(super) fn members(options: &Options) -> Result<Vec<Options>> {
    let mut defaults = Options::new();
    match options.get(PRESET) {
        Preset::Fast => defaults.set(BEAM.name(), 20)?,
        Preset::Balanced => &mut defaults,
        Preset::Best => defaults.set(SYSTEM.name(), "phrase,hierarchical")?.set(DIRECTION.name(), "normal,reverse")?,
    };
    let (mut options, mut members) = (options.over(&defaults), Vec::new());
    let count = (options.list(SYSTEM).len() * options.list(DIRECTION).len()) as u64;
    if let Some(size) = options.given(MAX_SIZE).filter(|_| count > 1) {
        options.set(MAX_SIZE.name(), (size.saturating_sub(COMBINATION_BYTES) / count).max(1))?;
    }
    for system in options.list(SYSTEM) {
        for direction in options.list(DIRECTION) {
            let mut member = options.clone();
            member.set(SYSTEM.name(), system)?.set(DIRECTION.name(), direction)?;
            members.push((recipe::of(system).options)(&member)?);
        }
    }
    Ok(members)
}

/// One system's `options`, with the richer features where the preset has them and so many `pairs` and target `words`
/// can support them.
pub(super) fn features(options: &Options, pairs: usize, words: usize) -> Result<Options> {
    let mut defaults = Options::new();
    if options.get(PRESET) != Preset::Fast && pairs > SMALL_CORPUS {
        defaults.set(PAIRWISE_ORDER.name(), options.get(REORDERING) != Reordering::Monotone)?;
        if options.get(SYSTEM) == System::Tuple {
            // Tuples and their target tags do the work of the other features.
            defaults.set(PATTERN_SCORES.name(), options.get(REORDERING) == Reordering::Patterns)?;
        } else {
            defaults.set(TARGET_CLASSES.name(), 200)?.set(GUESS_UNKNOWN.name(), true)?;
            if options.given(MAX_SIZE).is_none_or(|size| size >= BILINGUAL_BYTES * words as u64) {
                defaults.set(BILINGUAL_ORDER.name(), 4)?;
            }
        }
    }
    Ok(options.over(&defaults))
}

/// The beam of a `balanced` phrase system. Longer jumps give more orders to choose among, and need a wider one: at a
/// limit of 15, tuning under a narrow beam lost half a point of BLEU.
pub(super) fn beam(Limit(distortion_limit): Limit) -> usize {
    distortion_limit.map_or(usize::MAX, |limit| 5 * limit.saturating_sub(5)).clamp(25, 50)
}
