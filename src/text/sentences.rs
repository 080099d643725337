//! Where the sentences of a line end.

use super::Token;
use super::characters::{is_sentence_mark, is_unspaced};
use super::spacing::Marked;

/// Whether `token` is a full stop, a question mark or the like, in any script.
pub(super) fn is_stop(token: &str) -> bool {
    !token.is_empty() && token.chars().all(is_sentence_mark)
}

/// The position after each sentence of a raw `line` but the last. A sentence of more than `longest` tokens is cut at
/// semicolons, which are Greek's question marks, and at spaces between unspaced words, which end Thai's sentences.
pub(crate) fn sentence_ends(line: &str, tokens: &[Token<'_>], longest: usize) -> Vec<usize> {
    let (mut ends, mut start, mut stopped) = (Vec::new(), 0, false);
    for (end, pair) in (1..).zip(tokens.windows(2)) {
        let (last, next) = (Marked::parse(&pair[0].text).text, Marked::parse(&pair[1].text).text);
        let is_spaced = pair[0].range.end < pair[1].range.start;
        stopped = is_stop(&last) || stopped && is_closing(line, &pair[0]);
        let is_pause = last == ";" || is_spaced && last.ends_with(is_unspaced) && next.starts_with(is_unspaced);
        if stopped && !is_stop(&next) && !is_closing(line, &pair[1]) || is_pause && end - start > longest {
            ends.push(end);
            (start, stopped) = (end, false);
        }
    }
    ends
}

/// Whether `token` is a bracket or a quote that belongs to the sentence before it.
fn is_closing(line: &str, token: &Token<'_>) -> bool {
    let (before, after) = (&line[..token.range.start], &line[token.range.end..]);
    match &*Marked::parse(&token.text).text {
        "\"" | "'" => match &line[token.range.clone()] {
            "”" | "’" | "»" => !after.starts_with(char::is_alphanumeric) || after.starts_with(is_unspaced),
            _ => !before.ends_with(char::is_whitespace) && !after.starts_with(char::is_alphanumeric),
        },
        text => text.chars().all(|c| ")]」』）》】".contains(c)),
    }
}
