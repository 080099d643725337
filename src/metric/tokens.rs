//! The tokens that published scores are counted on. They are not a model's tokens: figures compare only if every
//! program splits alike.

use crate::text::is_unspaced;

/// The words between white space as sacreBLEU sees it: Unicode's, and the ASCII separator controls.
pub(super) fn split(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || ('\x1c'..='\x1f').contains(&c)
}

/// `text` with spaces around its punctuation, by the rules of NIST's mteval-v13a.
pub(super) fn spaced(text: &str) -> String {
    let mut text = text.to_owned();
    for (written, meant) in [("<skipped>", ""), ("&quot;", "\""), ("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">")] {
        if text.contains(written) {
            text = text.replace(written, meant);
        }
    }
    with_punctuation_apart(&format!(" {text} "))
}

/// `text` with spaces around its Chinese characters and its punctuation, as sacreBLEU's `zh` has it.
pub(super) fn spaced_chinese(text: &str) -> String {
    let mut spaced = String::new();
    for c in text.trim_matches(is_space).chars() {
        if is_chinese(c) { spaced.extend([' ', c, ' ']) } else { spaced.push(c) }
    }
    with_punctuation_apart(&spaced)
}

/// The characters that sacreBLEU parts. They include most symbols, and no character beyond U+FFFF.
fn is_chinese(c: char) -> bool {
    matches!(u32::from(c),
        0x2001..=0x2a6d | 0x2e80..=0x2fdf | 0x2ff0..=0x303f | 0x3100..=0x312f | 0x31a0..=0x31ef | 0x3200..=0x4db5
        | 0x4e00..=0x9fbb | 0xf900..=0xfa2d | 0xfa30..=0xfa6a | 0xfa70..=0xfad9 | 0xfe10..=0xfe1f | 0xfe30..=0xfe4f
        | 0xff00..=0xffef)
}

/// Whether `texts` are mostly in a script without spaces, and have not been split into words.
pub(super) fn are_unsegmented<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    // A word has about 2 characters in Chinese and Japanese, and about 5 in Thai and its neighbours.
    let share_of_a_word = |c: char| if c >= '\u{3000}' { 0.5 } else { 0.2 };
    let (mut words, mut hidden_words) = (0.0, 0.0);
    for word in texts.flat_map(split) {
        words += 1.0;
        hidden_words += word.chars().filter(|&c| is_unspaced(c)).map(share_of_a_word).sum::<f64>();
    }
    hidden_words > 1.5 * words
}

fn with_punctuation_apart(text: &str) -> String {
    let mut spaced = String::new();
    for c in text.chars() {
        if c.is_ascii_punctuation() && !"',-.".contains(c) { spaced.extend([' ', c, ' ']) } else { spaced.push(c) }
    }
    let (digit, stop) = (|c: char| c.is_ascii_digit(), |c: char| c == '.' || c == ',');
    let spaced = rewrite_pairs(&spaced, |a, b| (!digit(a) && stop(b)).then_some([a, ' ', b, ' ']));
    let spaced = rewrite_pairs(&spaced, |a, b| (stop(a) && !digit(b)).then_some([' ', a, ' ', b]));
    rewrite_pairs(&spaced, |a, b| (digit(a) && b == '-').then_some([a, ' ', b, ' ']))
}

/// Rewrites pairs of characters from the left, without overlap.
fn rewrite_pairs(text: &str, rule: impl Fn(char, char) -> Option<[char; 4]>) -> String {
    let mut rewritten = String::with_capacity(text.len() + text.len() / 4);
    let mut characters = text.chars().peekable();
    while let Some(first) = characters.next() {
        match characters.peek().and_then(|&second| rule(first, second)) {
            Some(replacement) => {
                rewritten.extend(replacement);
                characters.next();
            }
            None => rewritten.push(first),
        }
    }
    rewritten
}
