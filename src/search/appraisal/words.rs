//! The words of a derivation, each with the option that it is from.

use crate::search::candidates::{Candidates, OptionId};
use crate::search::forest::{Derivation, NONE};
use crate::table::{is_gap, runs};

/// The option of each word, in the order in which the search wrote them.
pub(super) fn options(derivation: &Derivation, candidates: &Candidates) -> Vec<OptionId> {
    // The texts of the finished subtrees lie end to end, and these are their starts.
    let (mut options, mut starts) = (Vec::new(), Vec::new());
    for edge in derivation {
        let (target, tails) =
            (if edge.option == NONE { &[] } else { candidates.words(edge.option) }, edge.tails().count());
        let first = starts.len() - tails;
        starts.push(options.len());
        if target.iter().copied().any(is_gap) {
            for (run, &start) in Vec::from_iter(runs(target).zip(&starts[first..])).into_iter().rev() {
                options.splice(start..start, run.iter().map(|_| edge.option));
            }
        } else {
            options.extend(target.iter().map(|_| edge.option));
        }
        starts.truncate(first + 1);
    }
    options
}
