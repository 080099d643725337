//! Lines, tokens, casing and vocabularies.

mod casing;
mod characters;
mod charset;
pub(crate) mod conllu;
mod corpus;
mod detokenize;
mod lexicon;
mod lines;
mod processor;
mod scan;
mod spacing;
pub(crate) mod span;
mod stream;
mod token;
mod tokenize;
mod tokenizer_model;
mod typography;
mod verbatim;
mod vocabulary;

pub(crate) use characters::is_unspaced;
pub(crate) use corpus::{Bitext, Corpus, Rows, check_line_counts, commonest};
pub use lines::Lines;
pub(crate) use processor::Origin;
pub use processor::Processor;
pub(crate) use token::words;
pub use token::{Side, Token};
pub(crate) use verbatim::is_whole as is_verbatim;
pub(crate) use vocabulary::{Vocabulary, WordId};
