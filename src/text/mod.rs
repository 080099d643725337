//! Lines, tokens, casing and vocabularies.

mod casing;
mod characters;
mod charset;
pub(crate) mod conllu;
mod corpus;
mod detokenize;
mod habits;
mod lexicon;
mod lines;
mod processor;
mod scan;
mod spacing;
mod stream;
mod tokenize;
mod typography;
mod verbatim;
mod vocabulary;

pub(crate) use characters::is_unspaced;
pub(crate) use corpus::{Bitext, Corpus, Rows, check_line_counts, commonest};
pub use lines::Lines;
pub(crate) use processor::Origin;
pub use processor::{Processor, Side, Token};
pub(crate) use verbatim::is_whole as is_verbatim;
pub(crate) use vocabulary::{Vocabulary, WordId};

/// The words of tokenised text. Only ASCII white space separates them, as in Moses's files.
pub(crate) fn words(line: &str) -> std::str::SplitAsciiWhitespace<'_> {
    line.split_ascii_whitespace()
}
