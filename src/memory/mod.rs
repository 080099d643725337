//! Sentence pairs that a model remembers: those that it was trained on, and the corrections that it has learned since.
//!
//! `stored` packs the first kind into the model's file, and a `layer` holds the second. Neither keeps a table of
//! phrases. For each sentence, `matches` fetches the few pairs that resemble it, and `recall` takes phrases from those.

mod affinity;
mod aligner;
mod example;
mod keys;
mod layer;
mod matches;
mod recall;
mod stored;

pub(crate) use affinity::Lexicon;
pub(crate) use example::{Example, Languages};
pub(crate) use keys::{is_value, keys};
pub(crate) use matches::{Match, Matching, Memory};
pub(crate) use recall::{Recalled, recall};
pub(crate) use stored::{Packer, StoredPairs};
