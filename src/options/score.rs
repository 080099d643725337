//! Options of scoring against references.

use super::Kind;

choice! {
    /// A measure of translations against references.
    Metric { Bleu = "bleu", Chrf = "chrf", Ter = "ter", Nist = "nist", Mwer = "mwer", Per = "per" }
}

choice! {
    /// Which of a sentence's references gives BLEU its length.
    ReferenceLength { Closest = "closest", Shortest = "shortest" }
}

choice! {
    /// How a metric splits text into words. The names are sacreBLEU's.
    MetricTokenizer { Mteval = "13a", Chinese = "zh", Characters = "char" }
}

rows! {
    /// The measure of translations against references.
    METRIC: Metric = "metric", Metric::KIND, Some("bleu"), [Score, Tune, Train, Combine];
    /// The reference that BLEU's brevity penalty measures each translation against.
    REFERENCE_LENGTH: ReferenceLength = "reference-length", ReferenceLength::KIND, Some("closest"), [Score, Tune, Train, Combine];
    /// Score without regard to case, as TER always does.
    IGNORE_CASE: bool = "ignore-case", Kind::Flag, Some("false"), [Score, Tune, Train, Combine];
    /// How the metric splits text, as in sacreBLEU: zh parts Chinese characters, and char parts all. Without it, 13a,
    /// but TER and tokenized text are split at spaces.
    METRIC_TOKENIZER: MetricTokenizer = "metric-tokenizer", MetricTokenizer::KIND, None, [Score, Combine];
    /// Bootstrap samples behind a confidence interval or a paired test.
    RESAMPLES: usize = "resamples", Kind::Integer(1, 1_000_000), Some("1000"), [Score];
}
