//! Features beyond Moses's standard ones: a language model of word classes, a bilingual one, and those that learn
//! themselves.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Run;
use super::language_model::LARGE_TEXT;
use super::text::Text;
use crate::align::Link;
use crate::error::Result;
use crate::features::{Examples, Feature, FeatureSet, language_model, unit_model};
use crate::learn::tags::{Scheme, Tags};
use crate::lm::{self, LanguageModel};
use crate::options::systems::BILINGUAL;
use crate::options::train::{BILINGUAL_ORDER, SYSTEM, TARGET_CLASSES};
use crate::options::{Limit, Options};
use crate::store::WordList;
use crate::table::Entry;
use crate::text::{Corpus, WordId};

const CLASS_ORDER: usize = 7;

fn estimate(run: &Run, corpus: &Corpus, order: usize) -> Result<LanguageModel> {
    let mut options = Options::new();
    if corpus.sentences.items().len() > LARGE_TEXT && order > 2 {
        options.set("prune", "0,0,1")?;
    }
    lm::estimate(corpus, order, &options, run.job)
}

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
    if let Some(count) = limit(TARGET_CLASSES) {
        let declared = language_model::declared("Classes0", false, 0.1);
        features.push(language_model::filled(&declared, class_model(run, text, count)?, target_words));
    }
    let order = limit(BILINGUAL_ORDER).filter(|_| run.options.get(SYSTEM).has(BILINGUAL));
    let bilingual = order.map(|order| Bilingual::estimate(run, text, order)).transpose()?;
    bilingual.iter().for_each(|bilingual| features.push(bilingual.feature.clone()));
    features.learn(&examples(run, text))?;
    Ok(bilingual)
}

/// A language model of `count` classes of target words (Wuebker et al. 2013).
fn class_model(run: &Run, text: &Text, count: usize) -> Result<LanguageModel> {
    let words = &text.bitext.target;
    let classes = Tags::Classes.of(words, Scheme::classes(count), run.job)?;
    let mut of_word = vec![0; words.words.len()];
    let tokens = words.sentences.items().iter().zip(classes.sentences.items());
    tokens.for_each(|(&word, &class)| of_word[word as usize] = class);
    let names = of_word.iter().map(|&class| classes.words.word(class));
    Ok(estimate(run, &classes, CLASS_ORDER)?.of_classes(WordList::new(words.words.words())?, names))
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
        let (mut corpus, mut ids) = (Corpus::default(), HashMap::default());
        let pairs = text.bitext.source.sentences.iter().zip(text.bitext.target.sentences.iter());
        for ((source, target), links) in pairs.zip(text.alignments.iter()) {
            let id = |token| *ids.entry(token).or_insert_with(|| corpus.words.intern(&corpus.words.len().to_string()));
            corpus.sentences.push(tokens(source, target, links.iter().copied()).map(id));
        }
        let lm = estimate(run, &corpus, order)?;
        ids.values_mut().for_each(|id| *id = lm.id(corpus.words.word(*id)));
        Ok(Self { feature: unit_model::new(unit_model::BILINGUAL, lm, 0.1), ids })
    }

    /// The model's ids of a phrase pair's tokens.
    pub fn tokens<'a>(&'a self, source: &'a [WordId], entry: Entry<'a>) -> impl ExactSizeIterator<Item = WordId> {
        tokens(source, entry.target, entry.links()).map(|token| self.ids.get(&token).copied().unwrap_or(lm::UNKNOWN))
    }
}
