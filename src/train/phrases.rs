//! The stage that puts a model of phrases or rules together, with default weights.

use super::placeholders::Placeholders;
use super::text::Text;
use super::{Run, cutoffs, extras, language_model};
use crate::error::{Error, Result};
use crate::features::{
    FeatureSet, distortion, floored_log, glue, orientation, phrase_penalty, swaps, table, unknown_penalty, word_penalty,
};
use crate::model::{Builder, Model};
use crate::options::rules::{FRACTIONAL_COUNTS, GAP_LENGTH, LOOSE_EDGES, LooseEdges, RULE_COUNT};
use crate::options::systems::Algorithm;
use crate::options::train::{
    BILINGUAL_ORDER, COUNT_FEATURES, KEEP_TRANSLATIONS, ORIENTATIONS, SINGLETON_LENGTH, SMOOTHING, SYSTEM, Smoothing,
    System, TARGET_CLASSES,
};
use crate::options::{Options, Task};
use crate::store::WordList;
use crate::table::extract::{self, Aligned, Lexicon, ScoredPair, Settings};
use crate::table::{Entries, Entry, push_tokens};
use crate::text::{Rows, WordId};

/// The translations of a source phrase that the search tries, unless options say otherwise.
const TRIED: u32 = 20;
/// A corpus of no more pairs than this keeps all phrase pairs that are seen once.
pub(super) const SMALL_CORPUS: usize = 10_000;
/// In a corpus of more pairs than this, a rule with gaps must be seen twice.
const LARGE_CORPUS: usize = 100_000;

/// `options`, and where they are silent, those that make a better and smaller model than Moses's tables do.
fn with_defaults(options: &Options, text: &Text) -> Result<Options> {
    let (mut defaults, (singleton_words, stored)) = (Options::new(), cutoffs::phrases(text.bitext.target.size()));
    defaults.set(SMOOTHING.name(), Smoothing::KneserNey)?.set(COUNT_FEATURES.name(), true)?;
    defaults.set(KEEP_TRANSLATIONS.name(), stored)?;
    if options.get(SYSTEM) == System::Hierarchical {
        defaults.set(GAP_LENGTH.name(), 1)?.set(LOOSE_EDGES.name(), LooseEdges::Phrases)?;
        defaults.set(FRACTIONAL_COUNTS.name(), false)?;
        defaults.set(RULE_COUNT.name(), if text.alignments.len() > LARGE_CORPUS { 2 } else { 1 })?;
    } else {
        defaults.set(ORIENTATIONS.name(), "wbe-msd,hier-mslr")?;
    }
    if text.alignments.len() > SMALL_CORPUS {
        defaults.set(SINGLETON_LENGTH.name(), singleton_words)?;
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
    let key = text.key(run)?.key(&language_model::key(run, text)).options(&options, Task::Tables);
    let key =
        key.named(&options, &[TARGET_CLASSES.name(), BILINGUAL_ORDER.name()]).named(&options, &extras::OF_LEARNERS);
    run.work.model(("phrases", &key), || estimate(run, text, &options))
}

/// Neighbouring pairs on their way into the table.
#[derive(Default)]
struct Gathered {
    sources: Rows<WordId>,
    entries: Entries,
    scores: Vec<f32>,
    units: Vec<WordId>,
}

/// `options` have the table's defaults.
fn estimate(run: &Run, text: &Text, options: &Options) -> Result<Model> {
    let settings = &Settings::new(options)?;
    let (job, bitext) = (run.job, &text.bitext);
    let source_words = WordList::new(bitext.source.words.words())?;
    let target_words = WordList::new(bitext.target.words.words())?;
    let mut features = standard_features(run, text, settings, &target_words)?;
    let bilingual = extras::add(run, text, &target_words, &mut features)?;

    let aligned = Aligned { sentences: bitext.sentences(), links: &text.alignments };
    let pairs = match run.cluster {
        Some(cluster) => cluster.count_phrases(aligned, options, job)?,
        // The rest of the memory is for the vocabularies and the features.
        None => extract::count(aligned, settings, &job.within(job.memory() / 4 * 3))?,
    };
    if pairs.is_empty() {
        return Err(Error::format("the links give no phrase pair", "check that the lines translate each other"));
    }
    let sample = text.sample(job)?;
    let (lexicon, placeholders) =
        rayon::join(|| Lexicon::estimate(job, bitext, &text.alignments), || Placeholders::new(&sample));
    sample.evict();
    // A large text's entries are seldom weighed, and its language models would have to come into memory for them.
    let builder = if bitext.target.size() > cutoffs::LARGE_TEXT { Builder::bare } else { Builder::new };
    let mut builder = builder(run.work.draft()?, &features)?;
    let add = |pair: &ScoredPair, Gathered { sources, entries, scores, units }: &mut Gathered| {
        if placeholders.agree(pair.source, pair.target) {
            scores.clear();
            scores.extend(pair.scores.iter().chain(pair.orientations).copied().map(floored_log));
            let entry = Entry { target: pair.target, scores, links: pair.links, units: &[] };
            units.clear();
            bilingual.iter().for_each(|model| push_tokens(units, model.tokens(pair.source, entry)));
            sources.push(pair.source.iter().copied());
            entries.push(Entry { units, ..entry });
        }
    };
    pairs.score((&lexicon?, settings), job, add, |Gathered { sources, entries, .. }| {
        sources.iter().zip(entries.iter()).try_for_each(|(source, entry)| builder.push(source, entry))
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
        Algorithm::Btg => swaps::learn(&extras::examples(run, &text.sample(run.job)?))?,
        Algorithm::Rules => glue::new("Glue0", vec![[0.0, 1.0, 0.0]], 0.0),
    });
    features.push(word_penalty::new("WordPenalty0", -1.0));
    features.push(phrase_penalty::new("PhrasePenalty0", 0.2));
    features.push(unknown_penalty::new("UnknownWordPenalty0", 1.0));
    Ok(features)
}
