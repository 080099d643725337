//! The stage that puts a model of phrases or rules together, with default weights.

use super::placeholders::Placeholders;
use super::text::Text;
use super::{Run, extras, language_model};
use crate::error::{Error, Result};
use crate::features::{
    FeatureSet, distortion, floored_log, glue, orientation, phrase_penalty, swaps, table, unknown_penalty, word_penalty,
};
use crate::model::{Builder, Model};
use crate::options::boundaries::PRIOR;
use crate::options::rules::{FRACTIONAL_COUNTS, GAP_LENGTH, LOOSE_EDGES, LooseEdges, RULE_COUNT};
use crate::options::systems::Algorithm;
use crate::options::train::{
    BILINGUAL_ORDER, COUNT_FEATURES, GUESS_UNKNOWN, KEEP_TRANSLATIONS, ORIENTATIONS, PAIRWISE_ORDER, SINGLETON_LENGTH,
    SMOOTHING, SYSTEM, Smoothing, System, TARGET_CLASSES,
};
use crate::options::{Options, Task};
use crate::store::WordList;
use crate::table::extract::{Lexicon, Settings, extract};
use crate::table::{Entry, push_tokens};

/// Translations stored for each source phrase, and how many of them the search tries, unless options say otherwise.
const STORED: usize = 100;
const TRIED: u32 = 20;
/// The longest pair that is stored though seen once, in a corpus of more pairs than this. A smaller one keeps all.
const SINGLETON_WORDS: usize = 4;
pub(super) const SMALL_CORPUS: usize = 10_000;
/// In a corpus of more pairs than this, a rule with gaps must be seen twice.
const LARGE_CORPUS: usize = 100_000;

/// `options`, and where they are silent, those that make a better and smaller model than Moses's tables do.
fn with_defaults(options: &Options, text: &Text) -> Result<Options> {
    let mut defaults = Options::new();
    defaults.set(SMOOTHING.name(), Smoothing::KneserNey)?.set(COUNT_FEATURES.name(), true)?;
    defaults.set(KEEP_TRANSLATIONS.name(), STORED)?;
    if options.get(SYSTEM) == System::Hierarchical {
        defaults.set(GAP_LENGTH.name(), 1)?.set(LOOSE_EDGES.name(), LooseEdges::Phrases)?;
        defaults.set(FRACTIONAL_COUNTS.name(), false)?;
        defaults.set(RULE_COUNT.name(), if text.alignments.len() > LARGE_CORPUS { 2 } else { 1 })?;
    } else {
        defaults.set(ORIENTATIONS.name(), "wbe-msd,hier-mslr")?;
    }
    if text.alignments.len() > SMALL_CORPUS {
        defaults.set(SINGLETON_LENGTH.name(), SINGLETON_WORDS)?;
    }
    Ok(options.over(&defaults))
}

/// For a chart, which has no use for them.
pub(super) fn without_orientations(options: &Options) -> Result<Options> {
    Ok(options.clone().set(ORIENTATIONS.name(), "none")?.clone())
}

/// The model remembers no search options, so runs that differ in those share it.
pub(super) fn build(run: &Run, text: &Text) -> Result<Model> {
    let options = with_defaults(run.options, text)?;
    let of_features =
        [TARGET_CLASSES.name(), BILINGUAL_ORDER.name(), GUESS_UNKNOWN.name(), PAIRWISE_ORDER.name(), PRIOR.name()];
    let key =
        text.key()?.key(&language_model::key(run, text)).options(&options, Task::Tables).named(&options, &of_features);
    run.work.model(("phrases", &key), || estimate(run, text, &Settings::new(&options)?))
}

fn estimate(run: &Run, text: &Text, settings: &Settings) -> Result<Model> {
    let (job, bitext) = (run.job, &text.bitext);
    let source_words = WordList::new(bitext.source.words.words())?;
    let target_words = WordList::new(bitext.target.words.words())?;
    let mut features = standard_features(run, text, settings, &target_words)?;
    let bilingual = extras::add(run, text, &target_words, &mut features)?;

    let lexicon = Lexicon::estimate(job, bitext, &text.alignments)?;
    // The rest of the memory is for the text, the lexicon and the language model.
    let pairs = extract(job, bitext, &text.alignments, &lexicon, settings, job.memory() / 3)?;
    if pairs.is_empty() {
        return Err(Error::format("the links give no phrase pair", "check that the lines translate each other"));
    }
    let (mut builder, placeholders) = (Builder::new(run.work.draft()?, &features)?, Placeholders::new(text));
    let (mut scores, mut units) = (Vec::new(), Vec::new());
    pairs.for_each(|pair| {
        if !placeholders.agree(pair.source, pair.target) {
            return Ok(());
        }
        scores.clear();
        scores.extend(pair.scores.iter().chain(pair.orientations).copied().map(floored_log));
        let entry = Entry { target: pair.target, scores: &scores, links: pair.links, units: &[] };
        units.clear();
        bilingual.iter().for_each(|model| push_tokens(&mut units, model.tokens(pair.source, entry)));
        builder.push(pair.source, Entry { units: &units, ..entry })
    })?;
    let longest = settings.rules.as_ref().map_or(settings.phrase_length, |rules| rules.length);
    let table = builder.finish(source_words, target_words, longest)?;
    Ok(Model::new(run.options.get(SYSTEM), features, table, text.processors()))
}

/// Moses's names and starting weights.
fn standard_features(run: &Run, text: &Text, settings: &Settings, target_words: &WordList) -> Result<FeatureSet> {
    let mut table = table::new("TranslationModel0", settings.scores(), Some(TRIED), 0.2);
    table.weights[4..].fill(0.0);
    let mut features = FeatureSet::new([table]);
    for (index, model) in settings.orientations.iter().enumerate() {
        let weight = 0.3 / settings.orientations.len() as f32;
        features.push(orientation::new(&format!("LexicalReordering{index}"), model.to_string().parse()?, None, weight));
    }
    features.push(language_model::feature(run, text, target_words, 0.5)?);
    features.push(match run.options.get(SYSTEM).row().algorithm {
        Algorithm::Beam => distortion::new("Distortion0", 0.3),
        Algorithm::Btg => swaps::learn(&extras::examples(run, text))?,
        Algorithm::Rules => glue::new("Glue0", vec![[0.0, 1.0, 0.0]], 0.0),
    });
    features.push(word_penalty::new("WordPenalty0", -1.0));
    features.push(phrase_penalty::new("PhrasePenalty0", 0.2));
    features.push(unknown_penalty::new("UnknownWordPenalty0", 1.0));
    Ok(features)
}
