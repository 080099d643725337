//! Options of training.

use std::path::PathBuf;

use super::{Kind, Limit};

/// The most words on one side of a phrase pair.
pub(crate) const LONGEST_PHRASE: usize = 16;
/// The most words in a training sentence.
pub(crate) const LONGEST_SENTENCE: usize = 1000;

choice! {
    /// How a phrase pair's count is discounted before it becomes a probability.
    Smoothing { None = "none", GoodTuring = "good-turing", KneserNey = "kneser-ney" }
}

choice! {
    /// The kind of translation model, and so of search.
    System { Phrase = "phrase", Btg = "btg", Tuple = "tuple", Hierarchical = "hierarchical" }
}

choice! {
    /// A point between speed and quality.
    Preset { Fast = "fast", Balanced = "balanced", Best = "best" }
}

rows! {
    /// Defaults for the other options: the standard features and a narrow beam, richer features, or an ensemble.
    PRESET: Preset = "preset", Preset::KIND, Some("balanced"), [Train];
    /// The kind of system: phrases from left to right, phrases on a chart of straight and inverted joins, an
    /// n-gram model of tuples, or hierarchical rules with gaps. Several values train an ensemble.
    SYSTEM: System = "system", System::KIND.several(), Some("phrase"), [Train, Tables];
    /// Pairs with a side of more words than this are dropped.
    MAX_LENGTH: usize = "max-length", Kind::Integer(1, LONGEST_SENTENCE as u64), Some("100"), [Train];
    /// Pairs with one side more than this many times as long as the other are dropped.
    MAX_RATIO: f64 = "max-ratio", Kind::Real(1.0, 1000.0), Some("9"), [Train];
    /// The most words on each side of a phrase pair.
    PHRASE_LENGTH: usize = "phrase-length", Kind::Integer(1, LONGEST_PHRASE as u64), Some("7"), [Train, Tables];
    /// The discount on the counts of phrase pairs. Without it, kneser-ney in a model and none in text tables.
    SMOOTHING: Smoothing = "smoothing", Smoothing::KIND, None, [Train, Tables];
    /// Give each phrase pair four more scores, which say whether it was seen more than 1, 2, 3 and 5 times; and a
    /// rule two more, for having a gap and for having one at an edge. Without it, true in a model and false in text tables.
    COUNT_FEATURES: bool = "count-features", Kind::Flag, None, [Train, Tables];
    /// Orientation models, with commas between, or none. Each is wbe, phrase or hier, and then -msd or -mslr. Without
    /// it, wbe-msd,hier-mslr in a model and wbe-msd in text tables.
    ORIENTATIONS: String = "orientations", Kind::Text("MODELS"), None, [Train, Tables];
    /// Translations stored for each source phrase, the most frequent first. Without it, 100 in a model (20 beyond
    /// 15 million words) and all in text tables.
    KEEP_TRANSLATIONS: Limit = "keep-translations", Kind::Limit(1, 1_000_000), None, [Train, Tables];
    /// A phrase pair that is seen once is stored only if each side has at most this many words, or its source has one.
    /// Without it, 4 in a model of over 10,000 sentence pairs (2 beyond 30 million words), and otherwise none.
    SINGLETON_LENGTH: Limit = "singleton-length", Kind::Limit(1, LONGEST_PHRASE as u64), None, [Train, Tables];
    /// The classes of a second language model, over classes of target words; or none. Without it, by the preset.
    TARGET_CLASSES: Limit = "target-classes", Kind::Limit(2, 1000), None, [Train];
    /// The order of an n-gram model of target words joined to their source words; or none. Without
    /// it, by the preset.
    BILINGUAL_ORDER: Limit = "bilingual-order", Kind::Limit(1, 20), None, [Train];
    /// Learn from the links which pairs of source words change places. Without it, by the preset.
    PAIRWISE_ORDER: bool = "pairwise-order", Kind::Flag, None, [Train];
    /// Let an unknown word be translated as known words that make it up, or as one with another ending. Without it,
    /// by the preset.
    GUESS_UNKNOWN: bool = "guess-unknown", Kind::Flag, None, [Train];
    /// The most that the model's file may take. What is worth least is left out until it fits.
    MAX_SIZE: u64 = "max-size", Kind::Size(1), None, [Train, Pack];
    /// Leave out the phrase pairs and n-grams that do next to nothing for a translation, and round the scores.
    SHRINK: bool = "shrink", Kind::Flag, Some("true"), [Train];
    /// A folder that keeps finished stages, so that another run can start from them.
    WORK: PathBuf = "work", Kind::Text("DIR"), None, [Train];
}
