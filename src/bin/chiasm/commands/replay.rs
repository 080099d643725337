//! `chiasm translate --learn-from`.

use std::path::Path;

use chiasm::text::Lines;
use chiasm::{Decoder, Error, ErrorKind, Options, Result, Sentence};

use super::results::Results;
use crate::console;

/// Translates each of `sentences`, and then learns its line of the file `references`.
pub fn translate(
    decoder: &mut Decoder,
    sentences: impl Iterator<Item = Result<Sentence>>,
    references: &Path,
    options: &Options,
    results: &mut Results,
) -> Result<()> {
    let mut lines = Lines::open_with(references, options)?;
    let mismatch = |problem: String| {
        Error::new(ErrorKind::Format, problem, "give one translation of each line").in_file(references)
    };
    for (number, sentence) in (1..).zip(sentences) {
        results
            .write(sentence.as_ref().map_err(Error::clone).and_then(|sentence| decoder.translate_sentence(sentence)))?;
        // It is read only now, so that a translator on a pipe can answer the translation.
        let reference = lines.next().ok_or_else(|| mismatch(format!("the references end before line {number}")))?;
        let Ok(sentence) = sentence else { continue };
        let is_blank = |reference: &str| reference.trim().is_empty() && sentence.text().trim().is_empty();
        if let Err(error) =
            reference.and_then(|it| if is_blank(&it) { Ok(()) } else { decoder.model().learn(sentence.text(), &it) })
        {
            console::say(format_args!("warning: not learned: {}", error.in_file(references).at_line(number)));
        }
    }
    match lines.any(|line| line.is_ok_and(|line| !line.trim().is_empty())) {
        true => Err(mismatch("there are more references than lines to translate".into())),
        false => Ok(()),
    }
}
