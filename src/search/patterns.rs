//! What the patterns give a sentence, under its model and constraints: a graph to search, and scores of any order.

use std::borrow::Cow;

use super::input::Input;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::features::hooks::TagScores;
use crate::features::{Scoring, source_tags};
use crate::model::Model;
use crate::options::Options;
use crate::reorder::lattice::Graph;
use crate::reorder::patterns::{self, Match, Matches, Patterns};
use crate::reorder::{Span, Stacks};
use crate::table::PhraseTable;

/// The patterns to search by, if `settings` ask for any. The observer is warned of patterns that can do nothing.
pub(super) fn chosen(model: &Model, settings: &Settings, options: &Options) -> Result<Option<Patterns>> {
    if !settings.follows_graph && !settings.pattern_scores {
        return Ok(None);
    }
    let patterns = Patterns::chosen(options, model.patterns()?)?;
    let has_tag_model = model.feature_set().has(&source_tags::DEFINITION);
    if settings.pattern_scores && patterns.as_ref().is_none_or(|it| it.list().is_empty() && !has_tag_model) {
        let cure = "train the model with `--pattern-scores`, or give patterns with `--patterns` \
                    (`chiasm patterns learn --save` makes them, with their tagger)";
        return Err(Error::invalid("`pattern-scores` is on, but there are no patterns", cure));
    }
    let patterns = patterns.unwrap_or_else(|| {
        options.warn("the model has no patterns, so the search is monotone; give a pattern file");
        Patterns::new()
    });
    patterns.check_tags(options);
    Ok(Some(patterns.reversed(model.reversal())))
}

/// All that one sentence has from its patterns.
#[derive(Default)]
pub(super) struct Patterned<'a> {
    pub graph: Option<Graph>,
    /// The matches, if they are scored, and the place of the first of their three values.
    pub matches: Option<(Matches, usize)>,
    pub tags: Option<TagScores<'a>>,
}

impl<'a> Patterned<'a> {
    pub fn new(
        patterns: &Patterns,
        (settings, scoring): (&Settings, &'a Scoring),
        table: &PhraseTable,
        input: &Input,
    ) -> Result<Self> {
        let is_idle = patterns.list().is_empty() && !settings.pattern_scores;
        let tags = if is_idle { Vec::new() } else { tags(patterns, input)? };
        let context = scoring.hooks.source_context.as_ref().filter(|_| !tags.is_empty());
        let value = scoring.hooks.matches.filter(|_| settings.pattern_scores);
        Ok(Self {
            graph: settings.follows_graph.then(|| graph(patterns, settings, table, input, &tags)),
            matches: value.map(|value| (Matches::new(patterns, &tags), value)),
            tags: context.map(|context| TagScores::new(context, &tags)),
        })
    }
}

/// A sentence's tags: the caller's, or else the tagger's.
fn tags<'a>(patterns: &'a Patterns, input: &Input) -> Result<Vec<Cow<'a, str>>> {
    match (&input.tags, patterns.tagger()) {
        (Some(tags), _) => Ok(tags.iter().map(|tag| patterns.spell(tag).into()).collect()),
        (None, Some(tagger)) => Ok(tagger.tag(&input.words).into_iter().map(Cow::from).collect()),
        (None, None) => Err(Error::invalid(
            "the patterns need tags, and the model has no tagger",
            "give the sentence's tags (`--tags` or `--tagged`), or a treebank (`--source-treebank`)",
        )),
    }
}

/// A path runs through whole matches, one after another, so whatever is asked of paths can be asked of each match.
fn graph(patterns: &Patterns, settings: &Settings, table: &PhraseTable, input: &Input, tags: &[Cow<str>]) -> Graph {
    let is_covered = |found: &Match| {
        found.order.len() <= table.longest_phrase
            && table.find(input.words[found.span()].iter().map(String::as_str)).is_some()
    };
    let wanted = |found: &Match| {
        (settings.covered_paths || !is_covered(found))
            && (!settings.itg_paths || patterns::is_itg(found.order))
            && keeps_to_walls(found, input)
    };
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
