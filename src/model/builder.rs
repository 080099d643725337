//! Building a model's table.

use crate::error::Result;
use crate::features::FeatureSet;
use crate::store::{WordList, Writer};
use crate::table::{Entry, PhraseTable, TableWriter};
use crate::text::WordId;

/// Streams phrase pairs into a table for some features. It adds each language model's score of the target alone,
/// which the table limit goes by.
pub(crate) struct Builder<'a> {
    table: TableWriter,
    features: &'a FeatureSet,
    scores: Vec<f32>,
    /// The language models whose scores are added.
    models: usize,
}

impl<'a> Builder<'a> {
    /// The table lives in `draft`.
    pub fn new(draft: Writer, features: &'a FeatureSet) -> Result<Self> {
        Self::with(draft, features, features.language_models().count())
    }

    /// The same without the language models' scores, which are then found when they are needed.
    pub fn bare(draft: Writer, features: &'a FeatureSet) -> Result<Self> {
        Self::with(draft, features, 0)
    }

    fn with(draft: Writer, features: &'a FeatureSet, models: usize) -> Result<Self> {
        let table = TableWriter::new(draft, features.columns() + models, &features.unit_columns())?;
        Ok(Self { table, features, scores: Vec::new(), models })
    }

    /// Adds a pair that has the features' columns. Sources come in lexicographic order of their word ids, a prefix
    /// first.
    pub fn push(&mut self, source: &[WordId], entry: Entry<'_>) -> Result<()> {
        self.scores.clear();
        self.scores.extend(entry.scores);
        self.scores.extend(self.features.language_models().take(self.models).map(|model| model.alone(entry.target)));
        self.table.push(source, Entry { scores: &self.scores, ..entry })
    }

    pub fn finish(self, source_words: WordList, target_words: WordList, longest_phrase: usize) -> Result<PhraseTable> {
        Ok(PhraseTable { source_words, target_words, phrases: self.table.finish()?, longest_phrase })
    }
}
