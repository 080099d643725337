//! Words with several factors, as in `house|NN`. To the search such a word is a word like any other.

use serde::{Deserialize, Serialize};

/// What stands for a factor that a word lacks, as in Moses.
const ABSENT: &str = "UNK";

/// The factors, by number, that words have at each stage. It is stored, so it is frozen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Factors {
    pub delimiter: String,
    pub input: Vec<u32>,
    /// Those of the tables' two sides.
    pub source: Vec<u32>,
    pub target: Vec<u32>,
    /// Those that a translation shows.
    pub output: Vec<u32>,
}

impl Factors {
    pub const SECTION: &str = "factors";

    pub fn count(&self, word: &str) -> usize {
        word.split(&self.delimiter).count()
    }

    /// The factors `wanted` of a word that has the factors `own`.
    pub fn pick(&self, word: &str, own: &[u32], wanted: &[u32]) -> String {
        let factor = |wanted| own.iter().zip(word.split(&self.delimiter)).find(|(own, _)| *own == wanted);
        let factors = wanted.iter().map(|wanted| factor(wanted).map(|(_, text)| text).filter(|text| !text.is_empty()));
        Vec::from_iter(factors.map(|factor| factor.unwrap_or(ABSENT))).join(&self.delimiter)
    }
}
