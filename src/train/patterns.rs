//! The stage that gives a model its reordering patterns, their tagger, and the reordered-source tag model.

use super::Run;
use super::text::Text;
use crate::align::Reversal;
use crate::error::Result;
use crate::features::source_tags;
use crate::lm;
use crate::model::Model;
use crate::options::Options;
use crate::options::directions::DIRECTION;
use crate::options::patterns::{PATTERN_PROBABILITY, PATTERN_SCORES, SOURCE_TAG_ORDER};
use crate::options::search::{REORDERING, Reordering};
use crate::reorder::patterns::{Patterns, extract, unfold};
use crate::text::Corpus;

/// `model` with patterns, if `text` is tagged for them: the caller's own, or else those that the links show.
pub(super) fn add(run: &Run, text: &Text, model: Model) -> Result<Model> {
    let (options, job) = (&with_defaults(run.options)?, run.job);
    let Some((tagger, tags)) = &text.tagging.source else { return Ok(model) };
    // Patterns are stored, and given, in natural order.
    let reversal = Reversal::of_system(options.get(DIRECTION));
    let mut patterns = match Patterns::given(options)? {
        Some(given) => given.reversed(reversal),
        None => extract(&text.bitext.source, tags, text.union.as_ref().unwrap_or(&text.alignments), options, job)?,
    };
    patterns.set_tagger(tagger.clone());
    let order = options.get(SOURCE_TAG_ORDER).0;
    // Scores are of any order, so their model learns all that the links show. A graph's learns its own paths.
    let text =
        || if options.get(PATTERN_SCORES) { unfold(tags, &text.alignments).0 } else { reordered(tags, &patterns) };
    let tag_model = order.map(|order| lm::estimate(&text(), order, &Options::new(), job)).transpose()?;
    let model = model.with_patterns(Some(patterns.reversed(reversal)));
    Ok(tag_model.map_or(model.clone(), |lm| model.with_feature(source_tags::new(lm))))
}

/// Where matches are weighed by their probabilities, an unlikely one does no harm and still tells something; and where
/// any order is searched, a long history of tags would split too many states.
fn with_defaults(options: &Options) -> Result<Options> {
    let mut defaults = Options::new();
    if options.get(PATTERN_SCORES) {
        defaults.set(PATTERN_PROBABILITY.name(), 0.05)?;
        if options.get(REORDERING) != Reordering::Patterns {
            defaults.set(SOURCE_TAG_ORDER.name(), 3)?;
        }
    }
    Ok(options.over(&defaults))
}

fn reordered(tags: &Corpus, patterns: &Patterns) -> Corpus {
    let sentences = tags.sentences.iter().map(|ids| {
        let names: Vec<_> = ids.iter().map(|&tag| tags.words.word(tag)).collect();
        patterns.reorder(&names).into_iter().map(|position| ids[position])
    });
    Corpus { words: tags.words.clone(), sentences: sentences.collect() }
}
