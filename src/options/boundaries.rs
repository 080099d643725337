//! Options of translation boundaries, and of the BTG chart that they were first made for.

use super::{Kind, Limit};

/// The widest swap on the chart, whose work for each word grows with its square.
pub(crate) const MAX_SWAP_WINDOW: usize = 200;
/// The farthest that a jump over a zone may reach.
pub(crate) const MAX_ZONE_JUMP: usize = 64;

choice! {
    /// How translation boundaries constrain the search.
    Mode { Off = "off", Soft = "soft", Hard = "hard" }
}

choice! {
    /// What a span costs.
    Cost { Count = "count", Probability = "probability" }
}

choice! {
    /// The shape of the boundary classifiers.
    Classifier { Pair = "pair", Single = "single", Network = "network" }
}

rows! {
    /// Whether violating translation boundaries is free, penalised, or forbidden where it can be. Without it, soft for
    /// a sentence that comes with boundaries, and off for others.
    BOUNDARIES: Mode = "boundaries", Mode::KIND, None, [Translate, Train, Tune];
    /// What boundaries charge for a span: its negative log probability where there is one, or one for a violation.
    COST: Cost = "boundary-cost", Cost::KIND, Some("probability"), [Translate, Train, Tune];
    /// Past the distortion limit, a move may jump over a likely zone, and go on to N words from that zone's start.
    ZONE_JUMP: usize = "zone-jump", Kind::Integer(0, MAX_ZONE_JUMP as u64), Some("0"), [Translate, Train, Tune];
    /// One classifier for beginnings and one for ends, a single one with three classes, or a network that judges
    /// whole spans.
    CLASSIFIER: Classifier = "boundary-classifier", Classifier::KIND, Some("pair"), [Train, Boundaries];
    /// The previous labels that a boundary classifier sees.
    MARKOV_ORDER: usize = "boundary-order", Kind::Integer(1, 2), Some("2"), [Train, Boundaries];
    /// The variance of the Gaussian prior on maximum-entropy weights.
    PRIOR: f64 = "prior-variance", Kind::Real(0.001, 1000.0), Some("1"), [Train, Boundaries];
    /// The constituents of a parse that must not be crossed: `all` (Condeducer), `xp+`, or labels joined by commas.
    CONSTITUENTS: String = "constituents", Kind::Text("LABELS"), Some("all"), [Translate, Tune, Boundaries];
    /// In a `btg` system, the most source words in two blocks that swap; none is 200.
    SWAP_WINDOW: Limit = "swap-window", Kind::Limit(1, MAX_SWAP_WINDOW as u64), Some("15"), [Translate, Train, Tune];
    /// In a `btg` system, blocks that hold a comma, a full stop or the like never swap.
    PUNCTUATION_LIMIT: bool = "punctuation-limit", Kind::Flag, Some("false"), [Translate, Train, Tune];
}
