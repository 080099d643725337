//! Words in capitals that are not their own, as in `read FILE`.
//!
//! A source word loses such capitals, and its translation gets them back. The training text's translations lose them
//! here, or the table would learn that `file` may be `DATEI`.

use crate::text::{Corpus, Processor};

/// `target` with its words in their own case, in each sentence whose one of `source_lines` has such a word.
pub(super) fn fold<'a>(
    target: &Corpus,
    source_lines: impl Iterator<Item = &'a str>,
    processors: [&Processor; 2],
) -> Corpus {
    let mut folded = Corpus::default();
    for (sentence, line) in target.sentences.iter().zip(source_lines) {
        let (words, is_emphatic) =
            (sentence.iter().map(|&word| target.words.word(word)), processors[0].has_emphasis(line));
        let own = Vec::from_iter(
            words.map(|word| if is_emphatic { processors[1].without_emphasis(word) } else { word.into() }),
        );
        folded.push(own.iter().map(|word| &**word));
    }
    folded
}
