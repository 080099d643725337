//! Options of tags, patterns and tuples.

use super::{Kind, Limit};

/// The most words that one pattern may span.
pub(crate) const MAX_PATTERN: usize = 16;

choice! {
    /// A treebank's column of tags.
    Tagset { Upos = "upos", Xpos = "xpos" }
}

choice! {
    /// The order of the source words when tuples are extracted.
    Tuples { Regular = "regular", Unfolded = "unfolded" }
}

choice! {
    /// The tuple that a target word without links joins.
    Unlinked { Next = "next", Previous = "previous", Likelier = "likelier" }
}

rows! {
    /// The source is tokenised, and each token carries its tag, as `word|TAG`.
    TAGGED: bool = "tagged", Kind::Flag, Some("false"), [Translate, Train, Tune, Patterns];
    /// Each source line is a lattice of the model's tokens, in PLF.
    LATTICES: bool = "lattices", Kind::Flag, Some("false"), [Translate, Tune];
    /// The weight of a lattice's log probabilities. Tuning on lattices sets it.
    LATTICE_WEIGHT: f32 = "lattice-weight", Kind::Real(-1e6, 1e6), Some("1"), [Translate, Tune];
    /// Reorder the phrases of a lattice's path as `reordering` allows, with jumps counted in nodes.
    LATTICE_REORDERING: bool = "lattice-reordering", Kind::Flag, Some("false"), [Translate, Tune];
    /// Under `patterns`, add a match's path even where one translation unit covers its words.
    COVERED_PATHS: bool = "covered-paths", Kind::Flag, Some("false"), [Translate, Train, Tune];
    /// Under `patterns`, add only the paths whose order ITG allows too.
    ITG_PATHS: bool = "itg-paths", Kind::Flag, Some("false"), [Translate, Train, Tune];
    /// Score any order by the patterns that it takes, keeps or breaks up, and by the model of reordered tags. A match
    /// may then make its own jumps past the distortion limit.
    PATTERN_SCORES: bool = "pattern-scores", Kind::Flag, Some("false"), [Translate, Train, Tune];
    /// The source treebank's tags: universal, or the language's own.
    SOURCE_TAGSET: Tagset = "source-tagset", Tagset::KIND, Some("upos"), [Translate, Train, Tune, Patterns];
    /// Cut source tags to their first N characters.
    SOURCE_TAG_LENGTH: Limit = "source-tag-length", Kind::Limit(1, 100), Some("none"), [Translate, Train, Tune, Patterns];
    /// The target treebank's tags: universal, or the language's own.
    TARGET_TAGSET: Tagset = "target-tagset", Tagset::KIND, Some("upos"), [Train];
    /// Cut target tags to their first N characters.
    TARGET_TAG_LENGTH: Limit = "target-tag-length", Kind::Limit(1, 100), Some("none"), [Train];
    /// Word classes to induce for a language that has neither a treebank nor tags.
    CLASSES: usize = "classes", Kind::Integer(2, 1000), Some("24"), [Train, Patterns];
    /// The most source words in a learned pattern.
    PATTERN_LENGTH: usize = "pattern-length", Kind::Integer(2, MAX_PATTERN as u64), Some("7"), [Train, Patterns];
    /// The most words by which the two sides of a pattern's instance may differ.
    PATTERN_DIFFERENCE: Limit = "pattern-difference", Kind::Limit(0, 10_000), Some("3"), [Train, Patterns];
    /// Keep patterns seen more than N times. Without it, 1,000 for each 1.28 million sentence pairs, and at least 2.
    PATTERN_COUNT: u64 = "pattern-count", Kind::Integer(0, u32::MAX as u64), None, [Train, Patterns];
    /// Keep patterns that reorder more than this share of the places where their tags occur. Under
    /// `pattern-scores`, the default is 0.05.
    PATTERN_PROBABILITY: f64 = "pattern-probability", Kind::Real(0.0, 1.0), Some("0.2"), [Train, Patterns];
    /// Extract tuples from the source as it is, or after unfolding it into the target's order. Without it, unfolded
    /// unless `reordering` is `monotone`.
    TUPLES: Tuples = "tuples", Tuples::KIND, None, [Train];
    /// A target word without links joins the next tuple, the previous one, or the likelier by IBM 1.
    UNLINKED: Unlinked = "unlinked", Unlinked::KIND, Some("next"), [Train];
    /// Tuples kept for each source side, the commonest first.
    TUPLE_TRANSLATIONS: Limit = "tuple-translations", Kind::Limit(1, 1_000_000), Some("20"), [Train];
    /// The order of the tuple n-gram model.
    TUPLE_ORDER: usize = "tuple-order", Kind::Integer(1, 20), Some("4"), [Train];
    /// The order of the n-gram model of reordered source tags, or none. For `pattern-scores` without a graph, the
    /// default is 3.
    SOURCE_TAG_ORDER: Limit = "source-tag-order", Kind::Limit(1, 20), Some("5"), [Train];
    /// The order of the tuple system's n-gram model of target tags, or none.
    TARGET_TAG_ORDER: Limit = "target-tag-order", Kind::Limit(1, 20), Some("5"), [Train];
}
