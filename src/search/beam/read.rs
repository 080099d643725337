//! A derivation from the beam read out. The values of its moves follow from the order of its phrases.

use crate::error::Result;
use crate::reorder::{Direction, Orientations, Span, Stacks};
use crate::search::candidates::PhraseId;
use crate::search::forest::Derivation;
use crate::search::output::{Output, Reading};
use crate::search::sentence::{Route, Sentence};

pub(in crate::search) fn read(sentence: &Sentence, derivation: &Derivation) -> Result<Output> {
    let (hooks, mut reading) = (&sentence.scoring.hooks, Reading::new(sentence, derivation));
    reading.write_phrases();
    let order = Vec::from_iter(reading.edges().map(|edge| edge.phrase));
    let phrases = || order.iter().map(|&phrase| &sentence.phrases.all[phrase as usize]);

    let (jumped, orientations) = moves(sentence, &order);
    reading.values.extend(hooks.per_jump.iter().map(|&value| (value, -(jumped as f32))));
    for (index, edge) in reading.edges().enumerate() {
        for cell in &hooks.orientations {
            let seen = orientations.get(index + usize::from(cell.direction == Direction::Forward));
            if seen.is_some_and(|seen| seen.seen(cell.hierarchical, cell.direction) == cell.orientation) {
                reading.values.push((cell.value, sentence.candidates.orientation_score(edge.option, cell)));
            }
        }
    }
    reading.charge_order();
    reading.values.extend(hooks.per_arc.map(|value| (value, phrases().map(|phrase| phrase.arcs).sum())));
    let runs = || order.iter().flat_map(|&phrase| sentence.phrases.runs(phrase));
    reading.values.extend(sentence.tags.as_ref().map(|tags| (tags.value, tags.total(runs()))));
    reading.charge_matches(runs());
    if let Some(boundaries) = &sentence.boundaries {
        reading.charge_boundaries(&boundaries.brackets(order.iter().map(|&phrase| sentence.phrases.hull(phrase))));
    }
    reading.finish()
}

/// The words jumped over in taking the phrases in `order`, and each one's orientations.
fn moves(sentence: &Sentence, order: &[PhraseId]) -> (usize, Vec<Orientations>) {
    let (mut stacks, mut jumped, mut orientations) = (Stacks::start(sentence.length(), true), 0, Vec::new());
    for &phrase in order {
        let runs = match sentence.route {
            Route::Words | Route::Nodes(_) => vec![sentence.phrases.all[phrase as usize].span],
            Route::Orders(_) => Span::runs(sentence.phrases.walk(phrase)).collect(),
            // Every move along a lattice is monotone.
            Route::Lattice(_) => Vec::new(),
        };
        // A phrase lies where its first run of words does.
        orientations.push(runs.first().map_or_else(Orientations::default, |&run| Orientations::of(&stacks, run)));
        for run in runs {
            jumped += usize::from(run.start.abs_diff(stacks.end));
            stacks.shift(run);
            while stacks.reduce() {}
        }
    }
    (jumped, orientations)
}
