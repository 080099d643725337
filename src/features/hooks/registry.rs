//! Where features leave their hooks for the search.

use std::ops::Range;
use std::sync::Arc;

use super::{
    Charges, NgramHook, OrientationCell, Origin, Pair, Proposing, ScorerHook, SourceContext, SpanHook, TableHook,
    Values,
};
use crate::error::Result;
use crate::options::Options;
use crate::reorder::btg::SwapModel;
use crate::text::Processor;

/// One feature in one decoder.
pub(crate) struct Setup<'a> {
    pub name: &'a str,
    /// Its place among all feature values, and among a table entry's scores.
    pub values: Range<usize>,
    pub columns: Range<usize>,
    /// The number of earlier features of its kind.
    pub rank: usize,
    /// The decoding paths that it is on.
    pub paths: Vec<usize>,
    pub options: &'a Options,
    pub target_text: &'a Arc<Processor>,
}

type PairScorer = dyn Fn(&Pair<'_>, &mut Values) + Send + Sync;
type Proposer = dyn Fn(&mut Proposing<'_>) -> Result<()> + Send + Sync;
type OrderScorer = dyn Fn(&[String]) -> Vec<Charges> + Send + Sync;
type GlueScorer = dyn Fn(usize, &mut Values) + Send + Sync;

/// A bare number is the place of a feature value.
#[derive(Default)]
pub(crate) struct Hooks {
    // A phrase pair. These scores are kept from one sentence to the next.
    pub pairs: Vec<Box<PairScorer>>,
    /// Each loses 1 for a target word. The table limit goes by these too.
    pub per_word: Vec<usize>,
    /// Each gets `FLOOR` for an unknown word.
    pub per_unknown: Vec<usize>,
    /// The tables of each decoding path.
    pub paths: Vec<Vec<TableHook>>,
    /// These values share a caller's log probability.
    pub given: Range<usize>,
    /// The number of columns that the features have in a table entry.
    pub columns: usize,

    // A source span.
    pub proposers: Vec<Box<Proposer>>,
    pub spans: Vec<SpanHook>,
    /// It loses the cost of each phrase and join that violates the sentence's boundaries.
    pub brackets: Option<usize>,

    // A move.
    /// Each loses 1 for a source word that is jumped over.
    pub per_jump: Vec<usize>,
    /// It sums the scores of a lattice's arcs.
    pub per_arc: Option<usize>,
    pub orientations: Vec<OrientationCell>,
    /// Each gives the charges for every word of a sentence.
    pub word_order: Vec<Box<OrderScorer>>,
    /// It and the next two sum the probabilities of the matches that are taken, kept and broken.
    pub matches: Option<usize>,
    pub source_context: Option<SourceContext>,
    /// On the BTG chart, a value sums the model's log probabilities of the joins, and the next loses 1 for each inversion.
    pub joins: Option<(SwapModel, usize)>,

    // A context, and the end of the sentence after it.
    /// Models of words come first.
    pub contexts: Vec<NgramHook>,
    pub scorers: Vec<ScorerHook>,
    /// On a chart of rules, each is told how many pieces were glued into the sentence. It must be linear in that.
    pub glue: Vec<Box<GlueScorer>>,
}

impl Hooks {
    /// Appends the values that the tables give to a pair.
    #[inline]
    pub fn table_values(&self, pair: &Pair<'_>, values: &mut Values) {
        match pair.origin {
            Origin::Table { path } => {
                for table in &self.paths[path as usize] {
                    values.extend(table.values.clone().zip(pair.entry.scores[table.columns.clone()].iter().copied()));
                }
            }
            Origin::Proposal { log_prob, .. } => {
                values.extend(self.given.clone().map(|value| (value, log_prob / self.given.len() as f32)));
            }
            Origin::Unknown => {}
        }
    }
}
