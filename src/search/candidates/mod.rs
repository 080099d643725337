//! A sentence's source phrases and their translation options, with all scored that does not depend on neighbours.

mod cache;
mod collector;
mod in_place;
mod phrases;
mod prefix;
mod recalled;
mod scorers;
mod scores;
mod sieve;
mod table_limit;
mod target_words;
mod walks;

pub(super) use cache::Candidates;
pub(super) use collector::Collector;
pub(super) use in_place::score_in_place;
pub(super) use phrases::{EndingPart, Phrase, PhraseId, Phrases};
pub(super) use prefix::Prefix;
pub(super) use scorers::Scorers;
pub(super) use scores::{Alone, ByOrientation, List, OptionId, Scores};
pub(crate) use sieve::Mesh;
