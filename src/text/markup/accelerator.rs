//! The mark on the letter that chooses a menu item: `_File`, `E&xit`, `~Open` or `文件(_F)`.

use std::ops::Range;

use super::super::characters::{is_east_asian, is_extender, is_spaced_letter, is_unspaced};
use super::super::{protected, verbatim};

/// No word is longer, in characters. The bound keeps scanning linear.
pub(super) const LONGEST_WORD: usize = 40;

/// An accelerator of a source line.
#[derive(Clone, Debug)]
pub(super) struct Accelerator {
    /// The bytes of its mark.
    pub mark: Range<usize>,
    pub key: char,
    /// It was on a word's first letter, or on no word.
    pub is_initial: bool,
}

/// The length of the mark that `text` starts with, if any.
fn mark_length(text: &str) -> Option<usize> {
    let mark = ["_", "&amp;", "&", "~"].into_iter().find(|mark| text.starts_with(mark))?;
    let name = verbatim::ascii_span(&text[mark.len()..], |byte| byte.is_ascii_alphanumeric());
    let is_entity = mark.starts_with('&') && text[mark.len() + name..].starts_with(';');
    (!is_entity).then_some(mark.len())
}

fn letters(text: &str) -> &str {
    let letters = text.chars().take(LONGEST_WORD).take_while(|&c| c != '_' && (is_spaced_letter(c) || is_extender(c)));
    &text[..letters.map(char::len_utf8).sum()]
}

/// The accelerator in the word at byte `start` of `line`. The words that the language `knows` tell one from the
/// underscore of `file_name` and the ampersand of `R&D`.
pub(super) fn in_word(line: &str, start: usize, knows: &dyn Fn(&str) -> bool) -> Option<Accelerator> {
    let text = &line[start..];
    let left = letters(text);
    let mark = left.len()..left.len() + mark_length(&text[left.len()..])?;
    let right = letters(&text[mark.end..]);
    // Thai and its neighbours have no spaces, but have a key for each letter.
    if let Some(key) = text[mark.end..].chars().next().filter(|&c| left.is_empty() && c < '\u{3000}' && is_unspaced(c))
    {
        return Some(Accelerator { mark: start..start + mark.end, key, is_initial: true });
    }
    let (key, end) = (right.chars().next()?, mark.end + right.len());
    let is_part_of_more = text[end..].starts_with(['_', '=']) || protected::length(text, "").is_some_and(|it| it > end);
    let word = [left, right].concat();
    // A table of the tokeniser's first version may have the word only with its mark.
    if is_part_of_more || knows(&text[..end]) && !knows(&word) {
        return None;
    }
    let is_underscore = text[mark.clone()] == *"_";
    let is_capitalised = word.starts_with(char::is_uppercase) && !word.chars().skip(1).any(char::is_uppercase);
    let are_two_words = |shortest| [left, right].iter().all(|part| part.chars().count() >= shortest && knows(part));
    let is_accelerator = if left.is_empty() && key.is_numeric() {
        is_underscore
    } else if left.is_empty() {
        !key.is_lowercase() || knows(&word) && text[mark.clone()] != *"~"
    } else if is_capitalised && key.is_alphabetic() {
        knows(&word) || !are_two_words(3)
    } else {
        knows(&word) && !are_two_words(1) && (is_underscore || key.is_lowercase())
    };
    let mark = start + mark.start..start + mark.end;
    is_accelerator.then_some(Accelerator { mark, key, is_initial: left.is_empty() })
}

/// The accelerator in brackets at byte `start` of `line`, and its length.
pub(super) fn in_brackets(line: &str, start: usize) -> Option<(Accelerator, usize)> {
    let inside = line[start..].strip_prefix(' ').unwrap_or(&line[start..]).strip_prefix('(')?;
    let length = mark_length(inside)?;
    let &[key, b')', ..] = &inside.as_bytes()[length..] else { return None };
    let mark = line.len() - inside.len()..line.len() - inside.len() + length;
    let whole = mark.end + 2 - start;
    let is_key = key.is_ascii_uppercase() || key.is_ascii_digit();
    is_key.then_some((Accelerator { mark, key: key.into(), is_initial: true }, whole))
}

impl Accelerator {
    /// As it is written after words that have no letter for it.
    pub fn in_brackets(&self, line: &str) -> String {
        format!("({}{})", &line[self.mark.clone()], self.key.to_uppercase())
    }

    /// Where it goes among `words`, each given with its token: in which token, at which byte, and written how.
    /// The tokens `linked` translate the word that had it.
    pub fn place(&self, line: &str, words: &[(usize, &str)], linked: Range<usize>) -> Option<(usize, usize, String)> {
        let mark = &line[self.mark.clone()];
        let is_key = |c: char| c.to_lowercase().eq(self.key.to_lowercase());
        // Not every keyboard has a key for `Ö`, so that yields to the letter after it.
        let initial = |&(token, word): &(usize, &str)| {
            let plain = word.find(|c: char| c.is_ascii_alphanumeric() || c == '&').filter(|&at| at <= 'Ö'.len_utf8());
            Some((token, plain.or_else(|| word.find(char::is_alphanumeric))?))
        };
        let lettered =
            || words.iter().filter(|(_, word)| word.contains(char::is_alphanumeric) && !protected::is_whole(word));
        let own = || lettered().filter(|(token, _)| linked.contains(token));
        if lettered().next().is_none() || lettered().any(|(_, word)| word.contains(is_east_asian)) {
            let &(token, word) =
                words.iter().rfind(|(_, word)| word.contains(char::is_alphanumeric)).or(words.last())?;
            return Some((token, word.len(), self.in_brackets(line)));
        }
        // The same key is best, since a menu's keys were chosen not to clash.
        let inside = |&(token, word): &(usize, &str)| Some((token, word.find(is_key).filter(|_| !word.contains('&'))?));
        let (token, at) = (own().find(|(_, word)| word.starts_with(is_key)).and_then(initial))
            .or_else(|| own().filter(|_| !self.is_initial).find_map(inside))
            .or_else(|| own().rev().max_by_key(|(_, word)| word.chars().count().min(4)).and_then(initial))
            .or_else(|| lettered().find_map(initial))?;
        Some((token, at, mark.to_owned()))
    }
}
