//! Scoring a model's translations of the development set.

use std::ops::Range;

use crate::decoder::Translation;
use crate::error::Result;
use crate::metric::Scorer;
use crate::model::Model;
use crate::options::Options;
use crate::options::text::TOKENIZED;
use crate::text::Side;

pub(super) struct Judge {
    pub scorer: Scorer,
    /// Whether texts get spaces between the model's tokens. Those that are written without need them, or a metric would
    /// take whole clauses for words.
    segments: bool,
}

impl Judge {
    pub fn new(model: &Model, references: &[Vec<String>], options: &Options) -> Result<Self> {
        let target = model.processor(Side::Target);
        let segment = |text: &String| spaced(text, target.tokenize(text).into_iter().map(|token| token.range));
        let segmented = Vec::from_iter(references.iter().map(|texts| texts.iter().map(segment).collect()));
        let words = |all: &[Vec<String>]| all.iter().flatten().flat_map(|text| text.split_whitespace()).count();
        let (segments, mut options) = (words(&segmented) > 2 * words(references), options.clone());
        options.set(TOKENIZED.name(), target.is_tokenized())?;
        Ok(Self { scorer: Scorer::new(if segments { &segmented } else { references }, &options)?, segments })
    }

    /// What the scorer is to be given of `translation`.
    pub fn text(&self, translation: &Translation) -> String {
        let text = translation.text();
        if self.segments { spaced(text, translation.tokens().iter().cloned()) } else { text.to_owned() }
    }
}

fn spaced(text: &str, tokens: impl Iterator<Item = Range<usize>>) -> String {
    Vec::from_iter(tokens.map(|token| &text[token])).join(" ")
}
