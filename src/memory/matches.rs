//! A model's memory as a whole, and what it has for one sentence.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::example::{Example, Languages, digest};
use super::keys::{Key, keys, similarity};
use super::layer::Layer;
use super::stored::StoredPairs;
use crate::error::Result;
use crate::store::{Container, Writer};

/// The stored pairs that are tokenised and compared with a sentence, and those of them that it gets.
const COMPARED: usize = 6;
const CLOSEST: usize = 3;

/// Clones share the layer. Its lock is held only to add, remove or fetch whole pairs, never during a search, so no
/// reader sees half an update and none keeps a writer waiting.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    pub stored: Option<StoredPairs>,
    layer: Arc<RwLock<Layer>>,
}

/// A pair that bears on a sentence.
#[derive(Clone, Debug)]
pub(crate) struct Match {
    pub example: Arc<Example>,
    /// Of the two sources, from 0 to 1.
    pub similarity: f32,
    /// How often training saw it, unless it is a correction.
    pub count: Option<u32>,
}

/// Which stored pairs a decoder takes.
#[derive(Clone, Copy)]
pub(crate) struct Matching {
    /// The least similarity, if it takes any.
    pub least: Option<f32>,
    /// In tuning, a sentence must not find itself.
    pub hides_same: bool,
}

impl Memory {
    /// The same stored pairs, under a layer of its own that starts as a copy and may take `limit` bytes.
    pub fn fork(&self, limit: Option<u64>) -> Self {
        let mut layer = self.reading().clone();
        layer.limit = limit.unwrap_or(layer.limit);
        Self { stored: self.stored.clone(), layer: Arc::new(layer.into()) }
    }

    /// The same stored pairs, under an empty layer.
    pub fn unlearned(&self) -> Self {
        Self { stored: self.stored.clone(), layer: Arc::default() }
    }

    pub fn load(container: &Container) -> Result<Self> {
        Ok(Self { stored: StoredPairs::load(container)?, layer: Arc::new(Layer::load(container)?.into()) })
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.stored.iter().try_for_each(|stored| stored.save(writer))?;
        let save = self.reading().saver();
        save(writer)
    }

    /// The number of corrections.
    pub fn learned(&self) -> usize {
        self.reading().len()
    }

    /// A number that changes whenever the layer does.
    pub fn version(&self) -> u64 {
        self.reading().version
    }

    pub fn is_empty(&self) -> bool {
        self.stored.is_none() && self.learned() == 0
    }

    /// A correction that is ready to be added, unless it is unfit.
    pub fn prepare(&self, texts: [&str; 2], languages: &Languages) -> Result<Example> {
        Example::new(texts.map(str::trim), languages, |keys| self.reading().relevant(keys))
    }

    pub fn add(&self, example: Example) -> Result<()> {
        self.writing().add(example)
    }

    /// Tells whether the pair was learned or stored.
    pub fn forget(&self, texts: [&str; 2]) -> bool {
        let texts = texts.map(str::trim);
        let is_stored = self.stored.iter().flat_map(|it| it.translations(texts[0])).any(|it| it.target == texts[1]);
        let mut layer = self.writing();
        // A training pair that was learned again is back to what it was, until it is forgotten a second time.
        layer.remove(digest(texts)) || is_stored && layer.hide(digest(texts))
    }

    /// The pair whose source is `text` itself, which has `keys`: the latest correction, or else the commonest stored
    /// one. With it comes its share of that source's translations.
    pub fn same(&self, text: &str, keys: &[Key], matching: Matching, languages: &Languages) -> Option<(Match, f32)> {
        matching.least?;
        if let Some(example) = self.reading().latest_of(text, keys) {
            return Some((Match { example, similarity: 1.0, count: None }, 1.0));
        }
        let mut all = self.stored.as_ref().filter(|_| !matching.hides_same)?.translations(text);
        all.retain(|it| !self.reading().hides(digest([text, &it.target])));
        let (best, total) = (all.first()?, all.iter().map(|it| it.count as f32).sum::<f32>());
        let example = Arc::new(Example::new([text, &best.target], languages, |_| Vec::new()).ok()?);
        Some((Match { example, similarity: 1.0, count: Some(best.count) }, best.count as f32 / total))
    }

    /// The corrections that share words with a source, the latest first; and then its close matches among the stored
    /// pairs, the best first.
    pub fn matches(&self, own: &[Key], matching: Matching, languages: &Languages) -> Vec<Match> {
        let learned = self.reading().relevant(own).into_iter();
        let learned = learned.map(|example| Match { similarity: similarity(own, &example.keys), example, count: None });
        let mut matches = Vec::from_iter(learned);
        let Some((stored, least)) = self.stored.as_ref().zip(matching.least) else { return matches };
        let (source, mut close) = (languages.processors[0], Vec::new());
        for pair in stored.like(own, least, !source.is_tokenized()).take(COMPARED) {
            let keys = keys(source.lift(&pair.source).0.iter().map(|token| &*token.text), !source.is_tokenized());
            let is_corrected = matches.iter().any(|it| *it.example.texts[0] == pair.source);
            let is_hidden =
                matching.hides_same && keys == own || self.reading().hides(digest([&pair.source, &pair.target]));
            close
                .extend(Some((similarity(own, &keys), pair)).filter(|it| it.0 >= least && !is_corrected && !is_hidden));
        }
        close.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.count.cmp(&a.1.count)));
        for (similarity, pair) in close.into_iter().take(CLOSEST) {
            let example = Example::new([&pair.source, &pair.target], languages, |_| Vec::new());
            matches.extend(example.map(|it| Match { example: Arc::new(it), similarity, count: Some(pair.count) }));
        }
        matches
    }

    /// No change panics half way, so a poisoned lock guards a sound layer.
    fn reading(&self) -> RwLockReadGuard<'_, Layer> {
        self.layer.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn writing(&self) -> RwLockWriteGuard<'_, Layer> {
        self.layer.write().unwrap_or_else(PoisonError::into_inner)
    }
}
