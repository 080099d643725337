//! The words that finish a translation. The graph's best way on assumes the graph's own order, so it loses what the
//! typed text has said early, and gains what that has passed over.

use super::guide::{Guide, Step};
use crate::search::Spot;
use crate::text::values::has_value;

/// A word of a lower log probability carries meaning of its own.
const COMMON: f32 = -6.5;
/// How far a source word must be translated for a typed word to stand for its later translation.
const TYPED_EARLY: f32 = 0.3;
/// Above the first, a source word is not translated again. Below the second, it is still owed.
const SAID: f32 = 0.8;
const OWED: f32 = 0.1;

pub(super) struct Rest {
    /// The source word of each typed word, where the best translation has it too.
    pub sources: Vec<Option<usize>>,
    pub spots: Vec<Spot>,
}

/// What follows the words of `trail`, which starts with the step before any. If the sentence `ends` there, that is only
/// the numbers and placeholders that it still lacks.
pub(super) fn rest(guide: &Guide, trail: &[Step], ends: bool) -> Rest {
    let last = &trail[trail.len() - 1];
    let [head, tail] = guide.graph.best_through(&last.column);
    let known = |spot: &Spot| &guide.words[spot.word as usize];
    let is_value = |spot: &Spot| has_value(&known(spot).token);
    let is_word = |spot: &Spot| known(spot).folded.contains(char::is_alphanumeric);
    let is_content = |spot: &Spot| is_value(spot) || is_word(spot) && known(spot).alone[0] < COMMON;
    let covered = |spot: &Spot| last.position.covered[usize::from(spot.source)];

    let (mut head, mut tail) = (Vec::from_iter(head.into_iter().map(Some)), Vec::from_iter(tail.into_iter().map(Some)));
    let mut take = |step: &Step| {
        let is_typed =
            |spot: &Spot| step.word.is_some_and(|word| guide.words[word as usize].folded == known(spot).folded);
        let early =
            |spot: &mut Spot| is_typed(spot) && (is_value(spot) || is_content(spot) && covered(spot) > TYPED_EARLY);
        let in_head = head.iter_mut().find_map(|slot| slot.take_if(|spot| is_typed(spot)));
        in_head.or_else(|| tail.iter_mut().find_map(|slot| slot.take_if(early))).map(|spot| usize::from(spot.source))
    };
    let sources = Vec::from_iter(trail[1..].iter().map(&mut take));

    // A source word that the last typed one goes with may have more to come.
    let earlier = &trail[trail.len().saturating_sub(2)].position.covered;
    let is_said = |spot: &Spot| is_word(spot) && earlier[usize::from(spot.source)] > SAID;
    let mut spots = Vec::from_iter(tail.into_iter().flatten().filter(|spot| is_value(spot) || !ends && !is_said(spot)));
    let is_owed = |spot: &Spot| is_value(spot) || !ends && is_word(spot) && covered(spot) < OWED;
    let runs = head.split(|slot| slot.is_none_or(|spot| !is_owed(&spot)));
    let owed = runs.filter(|run| run.iter().flatten().any(is_content)).flatten().flatten().copied();
    // Placeholders keep their order, and other words wait for the end of the sentence.
    let owed = Vec::from_iter(owed);
    let place = match spots.iter().position(is_value).filter(|_| owed.iter().any(is_value)) {
        Some(value) => value,
        None => spots.iter().rposition(is_word).map_or(0, |last| last + 1),
    };
    spots.splice(place..place, owed);
    Rest { sources, spots }
}
