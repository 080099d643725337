//! Features beyond Moses's standard ones: a language model of word classes, a bilingual one, and those that learn
//! themselves.

use std::ops::Range;

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Run;
use super::cutoffs::Ngrams;
use super::text::Text;
use crate::align::Link;
use crate::error::Result;
use crate::features::{Examples, Feature, FeatureSet, StoredFeature, language_model, unit_model};
use crate::learn::tags::Tagger;
use crate::lm::{self, Counting, LanguageModel};
use crate::options::boundaries::PRIOR;
use crate::options::lm::PRUNE;
use crate::options::systems::BILINGUAL;
use crate::options::train::{BILINGUAL_ORDER, GUESS_UNKNOWN, PAIRWISE_ORDER, SYSTEM, TARGET_CLASSES};
use crate::options::{Limit, Options};
use crate::store::{Container, WordList, Writer};
use crate::table::Entry;
use crate::text::{Bitext, Corpus, RowSpool, Rows, Vocabulary, WordId};

pub(super) const CLASS_ORDER: usize = 7;
/// The options of the features that learn themselves.
pub(super) const OF_LEARNERS: [&str; 4] = [SYSTEM.name(), GUESS_UNKNOWN.name(), PAIRWISE_ORDER.name(), PRIOR.name()];
/// The memory that they take for each word of their sample.
const LEARNING_BYTES: usize = 16;

fn estimate(run: &Run, model: Ngrams, corpus: &Corpus, order: usize) -> Result<LanguageModel> {
    let cutoffs = model.prune(corpus.size());
    run.ngrams(corpus, &Counting::new(order, &Options::of([(PRUNE.name(), &*cutoffs)]))?)
}

/// `text` should be a [sample](Text::sample).
pub(super) fn examples<'a>(run: &Run<'a>, text: &'a Text) -> Examples<'a> {
    let Run { options, job, .. } = *run;
    Examples { system: options.get(SYSTEM), bitext: &text.bitext, alignments: &text.alignments, options, job }
}

/// Adds those that the options ask for. The bilingual model comes back, since the table must bring its tokens.
pub(super) fn add(
    run: &Run,
    text: &Text,
    target_words: &WordList,
    features: &mut FeatureSet,
) -> Result<Option<Bilingual>> {
    let limit = |key| run.options.given(key).and_then(|Limit(limit)| limit);
    let order = limit(BILINGUAL_ORDER).filter(|_| run.options.get(SYSTEM).has(BILINGUAL));
    let count = |run: &Run| -> Result<_> {
        let classes = limit(TARGET_CLASSES).map(|count| class_model(run, text, count)).transpose()?;
        Ok((classes, order.map(|order| Bilingual::estimate(run, text, order)).transpose()?))
    };
    // Learners go through their sample on one thread, so they work beside the counting if the memory allows.
    let (sample, job) = (text.sample(run.job)?, run.job);
    let learning = LEARNING_BYTES * sample.bitext.source.size();
    let (counted, learned) = if job.threads() > 1 && learning <= job.memory() / 8 {
        let (rest, aside) = (job.within(job.memory() - learning), job.aside());
        rayon::join(|| count(&Run { job: &rest, ..*run }), || learn(&Run { job: &aside, ..*run }, &sample))
    } else {
        (Ok(count(run)?), learn(run, &sample))
    };
    let (classes, bilingual) = counted?;
    let declared = language_model::declared("Classes0", false, 0.1);
    classes.into_iter().for_each(|lm| features.push(language_model::filled(&declared, lm, target_words)));
    bilingual.iter().for_each(|bilingual| features.push(bilingual.feature.clone()));
    learned?.iter().for_each(|feature| features.push(feature.clone()));
    Ok(bilingual)
}

/// The features that learn themselves.
fn learn(run: &Run, sample: &Text) -> Result<FeatureSet> {
    let learn = || {
        // They may read it at random.
        let (mut features, alignments) = (FeatureSet::new([]), &sample.alignments.in_memory());
        let source = sample.bitext.source.with_sentences(sample.bitext.source.sentences.in_memory());
        let bitext = &Bitext { source, target: sample.bitext.target.clone() };
        features.learn(&Examples { bitext, alignments, ..examples(run, sample) }).map(|()| features)
    };
    let save = |features: &FeatureSet, writer: &mut Writer, name: &str| {
        let stored = features.save(writer)?;
        writer.value(name, &stored)
    };
    let load = |container: &Container, name: &str| {
        FeatureSet::load(container, name, &container.value::<Vec<StoredFeature>>(name)?, Vec::new())
    };
    let features = run.work.value(("learned", &sample.key(run)?.named(run.options, &OF_LEARNERS)), learn, save, load);
    sample.evict();
    features
}

/// A language model of `count` classes of target words (Wuebker et al. 2013).
fn class_model(run: &Run, text: &Text, count: usize) -> Result<LanguageModel> {
    let words = &text.bitext.target;
    let make = || {
        let (tagger, mut names) = (Tagger::of_classes(words, count, run.job)?, Vocabulary::default());
        tagger.tags().iter().for_each(|name| _ = names.intern(name));
        let of_word = Vec::from_iter(words.words.words().map(|word| WordId::from(tagger.tag_ids(&[word])[0])));
        let of_sentence = |index| Some(words.sentences[index].iter().map(|&word| of_word[word as usize]));
        let classes = Corpus { words: names, sentences: Rows::spooled(words.sentences.len(), run.job, of_sentence)? };
        let names = of_word.iter().map(|&class| classes.words.word(class));
        Ok(estimate(run, Ngrams::Classes, &classes, CLASS_ORDER)?
            .of_classes(WordList::new(words.words.words())?, names))
    };
    run.work.ngrams(("classes", &run.work.key().corpus(words).named(run.options, &[TARGET_CLASSES.name()])), make)
}

/// An n-gram model of target words, each joined to the source words that it is linked to (Niehues et al. 2011).
pub(super) struct Bilingual {
    feature: Feature,
    ids: HashMap<u64, WordId>,
}

/// A hash of each target word with its source words.
fn tokens<'a>(
    source: &'a [WordId],
    target: &'a [WordId],
    links: impl Iterator<Item = Link> + Clone,
) -> impl ExactSizeIterator<Item = u64> {
    target.iter().enumerate().map(move |(position, &word)| {
        let linked = links.clone().filter(|link| link.target as usize == position);
        linked.fold(word.into(), |hash, link| xxh3_64_with_seed(&source[link.source as usize].to_le_bytes(), hash))
    })
}

impl Bilingual {
    fn estimate(run: &Run, text: &Text, order: usize) -> Result<Self> {
        const CHUNK: usize = 1 << 10;
        let (mut words, mut sentences, mut ids) = (Vocabulary::default(), RowSpool::new(run.job), HashMap::default());
        let hash = |pairs: Range<usize>| {
            let [sources, targets] = text.bitext.sentences();
            Ok(Rows::from_iter(pairs.map(|at| tokens(&sources[at], &targets[at], text.alignments[at].iter().copied()))))
        };
        run.job.in_ranges(text.alignments.len(), CHUNK, hash, |hashes| {
            let mut id = |&token| *ids.entry(token).or_insert_with(|| words.intern(&words.len().to_string()));
            hashes.iter().try_for_each(|tokens| sentences.push(&Vec::from_iter(tokens.iter().map(&mut id))))
        })?;
        let corpus = Corpus { words, sentences: sentences.finish()? };
        let key = text.key(run)?.named(run.options, &[BILINGUAL_ORDER.name()]);
        let lm = run.work.ngrams(("bilingual", &key), || estimate(run, Ngrams::Bilingual, &corpus, order))?;
        ids.values_mut().for_each(|id| *id = lm.id(corpus.words.word(*id)));
        Ok(Self { feature: unit_model::new(unit_model::BILINGUAL, lm, 0.1), ids })
    }

    /// The model's ids of a phrase pair's tokens.
    pub fn tokens<'a>(&'a self, source: &'a [WordId], entry: Entry<'a>) -> impl ExactSizeIterator<Item = WordId> {
        tokens(source, entry.target, entry.links()).map(|token| self.ids.get(&token).copied().unwrap_or(lm::UNKNOWN))
    }
}
