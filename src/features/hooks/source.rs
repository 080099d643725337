//! The hooks of a source span: further translations for it, and scores that depend on its place in the sentence.

use std::ops::Range;

use super::Values;
use crate::error::Result;
use crate::features::WordOrigin;
use crate::job::Watch;
use crate::memory::Recalled;
use crate::options::host::SourcePhrase;
use crate::reorder::Span;
use crate::table::{Node, PhraseTable};

/// A translation of a span that does not come from the table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Proposal {
    pub span: Span,
    pub words: Vec<String>,
    pub log_prob: f32,
    /// Whether the span may be translated only by its forced proposals.
    pub forced: bool,
    /// Whether, though it is forced, a phrase of the table may cover the span if it has these words.
    pub lenient: bool,
    pub values: Values,
    pub origin: WordOrigin,
    /// If it is from the memory.
    pub recalled: Option<Recalled>,
}

/// One sentence, while features propose translations for it.
pub(crate) struct Proposing<'a> {
    pub words: &'a [String],
    pub is_lattice: bool,
    pub table: &'a PhraseTable,
    /// Gives a source phrase's translations, best first and at most so many, with their tables' values.
    pub best: &'a mut dyn FnMut(Node, usize) -> Vec<Proposal>,
    pub watch: &'a Watch,
    pub proposals: Vec<Proposal>,
}

/// It gets the source phrase and the target's words, and fills in its values, which start at 0.
type SpanScorer = dyn Fn(&SourcePhrase<'_>, &[&str], &mut [f32]) -> Result<()> + Send + Sync;

pub(crate) struct SpanHook {
    pub values: Range<usize>,
    pub score: Box<SpanScorer>,
}
