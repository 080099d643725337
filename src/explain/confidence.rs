//! A translation with its doubtful words shaded.

use super::markup::{Text, put};
use crate::decoder::Translation;

/// A word of this confidence or more has no shade.
const SURE: f32 = 0.8;

/// Writes the heading and the note under it. Each word's title has its confidence and its origin.
pub(super) fn write(page: &mut String, translation: &Translation) {
    let (text, mut done) = (translation.text(), 0);
    put!(page, "<h2 dir=\"auto\" aria-label=\"{}\">", Text(text));
    let words = translation.tokens().iter().zip(translation.word_confidences().unwrap_or_default());
    for ((bytes, confidence), origin) in words.zip(translation.origins()) {
        let Some(before) = text.get(done..bytes.start) else { continue };
        let (doubt, percent) = ((1.0 - confidence / SURE).max(0.0), 100.0 * confidence);
        put!(page, "{}<span class=\"doubt\" style=\"--doubt:{doubt:.2}\" ", Text(before));
        put!(page, "title=\"{percent:.0}%, {origin}\">{}</span>", Text(&text[bytes.clone()]));
        done = bytes.end;
    }
    put!(page, "{}</h2><p class=\"note\">", Text(&text[done..]));
    translation
        .confidence()
        .into_iter()
        .for_each(|it| put!(page, "Confidence {:.0}%; darker words are more doubtful. ", 100.0 * it));
    translation.matched().into_iter().for_each(|it| put!(page, "The memory has a match of {it}%."));
    put!(page, "</p>");
}
