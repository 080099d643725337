//! The graph that the patterns give a sentence, under its model and constraints.

use std::borrow::Cow;

use super::input::Input;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::options::Options;
use crate::options::search::{REORDERING, Reordering};
use crate::reorder::lattice::Graph;
use crate::reorder::patterns::{self, Match, Patterns};
use crate::reorder::{Span, Stacks};
use crate::table::PhraseTable;

/// The patterns to search by, if `options` ask for any. Their observer is warned of patterns that can do nothing.
pub(super) fn patterns(model: &Model, options: &Options) -> Result<Option<Patterns>> {
    if options.get(REORDERING) != Reordering::Patterns {
        return Ok(None);
    }
    let patterns = Patterns::chosen(options, model.patterns()?)?.unwrap_or_else(|| {
        options.warn("the model has no patterns, so the search is monotone; give a pattern file");
        Patterns::new()
    });
    patterns.check_tags(options);
    Ok(Some(patterns.reversed(model.reversal())))
}

/// A sentence's tags, if any pattern could read them: the caller's, or else the tagger's.
pub(super) fn tags<'a>(patterns: &'a Patterns, input: &Input) -> Result<Vec<Cow<'a, str>>> {
    match (&input.tags, patterns.tagger()) {
        _ if patterns.list().is_empty() => Ok(Vec::new()),
        (Some(tags), _) => Ok(tags.iter().map(|tag| patterns.spell(tag).into()).collect()),
        (None, Some(tagger)) => Ok(tagger.tag(&input.words).into_iter().map(Cow::from).collect()),
        (None, None) => Err(Error::invalid(
            "the patterns need tags, and the model has no tagger",
            "give the sentence's tags, or a treebank",
        )),
    }
}

/// A match gets no path if one phrase of `covering` has its words.
pub(super) fn graph(patterns: &Patterns, input: &Input, tags: &[Cow<str>], covering: Option<&PhraseTable>) -> Graph {
    let is_covered = |found: &Match| {
        let table = covering.filter(|table| found.order.len() <= table.longest_phrase);
        table.and_then(|table| table.find(input.words[found.span()].iter().map(String::as_str))).is_some()
    };
    let wanted = |found: &Match| !is_covered(found) && keeps_to_walls(found, input);
    patterns::graph(input.words.len(), patterns.matches(tags).into_iter().filter(wanted))
}

/// Every match starts with all the words before it translated, so this holds on any path. Checking it here leaves
/// the search no dead ends.
fn keeps_to_walls(found: &Match, input: &Input) -> bool {
    if input.walls.is_empty() {
        return true;
    }
    let mut state = Stacks::start(input.words.len(), false);
    if found.start > 0 {
        state.shift(Span::new(0, found.start));
    }
    found.positions().map(|word| Span::new(word, word + 1)).all(|word| {
        let allowed = input.walls.allow(&state.gaps().collect::<Vec<_>>(), word, None);
        state.shift(word);
        allowed
    })
}
