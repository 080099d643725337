//! Words in capitals that are not their own, as in `read FILE`.
//!
//! A source word loses such capitals, and its translation gets them back. The training text's translations lose them
//! here, or the table would learn that `file` may be `DATEI`.

use crate::error::Result;
use crate::job::Job;
use crate::text::{Corpus, Processor, RawText};

/// The target's tokens, with its words in their own case in each sentence whose source has such a word.
pub(super) fn folded([source, target]: [&RawText; 2], processors: [&Processor; 2], job: &Job) -> Result<Corpus> {
    target.numbered(job, |pair, corpus| {
        if !processors[0].has_emphasis(source.line(pair)) {
            return processors[1].push(target.line(pair), corpus);
        }
        let tokens = processors[1].tokenize(target.line(pair));
        let own = Vec::from_iter(tokens.iter().map(|token| processors[1].without_emphasis(&token.text)));
        corpus.push(own.iter().map(|word| &**word));
    })
}
