//! Options of the translation memory, of learning and of confidence.

use super::{Kind, Limit};

rows! {
    /// The least similarity, in percent, at which a remembered pair matches a sentence. At 100 only exact matches
    /// count, and with none every sentence is searched.
    MIN_MATCH: Limit = "min-match", Kind::Limit(1, 100), Some("50"), [Translate];
    /// Work out a confidence for each word and each sentence. Without it, true for documents, JSON and
    /// `min-confidence`.
    CONFIDENCE: bool = "confidence", Kind::Flag, None, [Translate];
    /// Give an empty translation where the confidence is below X, and leave such a segment of a document as it is.
    MIN_CONFIDENCE: f32 = "min-confidence", Kind::Real(0.0, 1.0), None, [Translate];
    /// Keep the training pairs in the model, for exact and close matches. Without it, true unless they would take over
    /// a quarter of `max-size`.
    STORE_CORPUS: bool = "store-corpus", Kind::Flag, None, [Train, Pack];
    /// The most memory that a model's corrections may take. One more is then refused.
    LAYER_SIZE: u64 = "layer-size", Kind::Size(1), Some("512M"), [Learn];
}
