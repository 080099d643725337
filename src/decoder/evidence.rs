//! What a search went by, for explaining it.

use std::borrow::Cow;

use super::{Decoder, Sentence, Translation};
use crate::error::Result;
use crate::reorder::Lattice;
use crate::reorder::boundaries::Boundaries;
use crate::reorder::patterns::Patterns;

pub(crate) struct Evidence {
    pub translations: Vec<Translation>,
    pub is_lattice: bool,
    pub boundaries: Option<Boundaries>,
    pub graph: Option<Lattice>,
    pub patterns: Option<Patterns>,
    pub tags: Vec<String>,
    pub boundary_penalty: Option<f32>,
}

impl Decoder {
    /// The sentence whose tokens this decoder's translations of `sentence` count.
    pub(crate) fn marked_up<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        self.engine.marked_up(sentence)
    }

    /// Translates `sentence`, in `count` ways unless `nbest` asks for several.
    pub(crate) fn evidence(&mut self, sentence: &Sentence, count: usize) -> Result<Evidence> {
        let (nbest, input) = (self.engine.search.nbest, &sentence.input);
        self.engine.search.nbest = if nbest > 1 { nbest } else { count };
        let translations = self.engine.translate_anyhow(&mut Default::default(), &sentence.clone().with_confidence());
        self.engine.search.nbest = nbest;
        let translations = translations?;
        let predicted = || Some(self.model().classifiers()?.predict(input.spelt()));
        Ok(Evidence {
            boundaries: translations[0].violations().and_then(|_| input.boundaries.clone().or_else(predicted)),
            translations,
            is_lattice: input.lattice.is_some(),
            graph: self.graph(sentence)?,
            patterns: self.engine.search.patterns(),
            tags: self.engine.search.tags(input).unwrap_or_default(),
            boundary_penalty: input.boundary_penalty,
        })
    }
}
