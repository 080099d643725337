//! The placeholders of format strings: printf, strftime, Python, Qt, .NET, ICU, Fluent and the shell.

use super::characters::is_spaced_letter;
use super::verbatim::{self, ascii_span};

/// No placeholder in braces is longer, in bytes. The bound keeps scanning linear.
const LONGEST: usize = 200;
/// What may follow the name in an ICU argument that has no branches.
const ICU_TYPES: [&str; 6] = ["number", "date", "time", "spellout", "ordinal", "duration"];

/// The length of the placeholder that `text` starts with, if any. `before` is the character before it.
pub(super) fn length(text: &str, before: Option<char>) -> Option<usize> {
    match text.bytes().next()? {
        b'%' => {
            let length = conversion(text).max(verbatim::length(text, None))?;
            // As in `50%off`.
            let is_percentage = before.is_some_and(char::is_numeric) && text[length..].starts_with(is_spaced_letter);
            (!is_percentage).then_some(length)
        }
        b'{' => verbatim::length(text, before).or_else(|| spaced_braces(text)),
        b'$' if text[1..].starts_with('(') => {
            let name = ascii_span(&text[2..], |byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte));
            (name > 0 && text[2 + name..].starts_with(')')).then_some(name + 3)
        }
        b'$' => {
            let length = verbatim::length(text, before)?;
            let is_closed = text[length..].strip_prefix('$').is_some_and(|rest| !rest.starts_with(is_spaced_letter));
            Some(length + usize::from(is_closed))
        }
        _ => None,
    }
}

/// A conversion of any letter: `%n`, `%'lld`, `%Y`, `%L1`, `%1!s!`, `%[1]s`, `%<PRIu64>`, `%name%` or `%%`.
fn conversion(text: &str) -> Option<usize> {
    if text.starts_with("%%") {
        return Some(2);
    }
    let mut flags = 1 + ascii_span(&text[1..], |byte| byte.is_ascii_digit() || b"$-+#.*'_^".contains(&byte));
    if let [b'[', b'1'..=b'9', b']', ..] = text.as_bytes()[flags..] {
        flags += "[1]".len();
    }
    let rest = &text[flags..];
    for (open, close) in [("<PRI", '>'), ("!", '!')] {
        if let Some(inside) = rest.strip_prefix(open) {
            let name = ascii_span(inside, |byte| byte.is_ascii_alphanumeric());
            return (name > 0 && inside[name..].starts_with(close)).then_some(flags + open.len() + name + 1);
        }
    }
    let word = ascii_span(rest, |byte| byte.is_ascii_alphanumeric());
    let size = ascii_span(rest, |byte| b"hlzjtqL".contains(&byte));
    // Text may follow the common conversions at once. After any other letter, it is the rest of a name.
    if rest[size..].starts_with(|c| "diuxXfs".contains(c)) && !rest[word..].starts_with("% ") {
        return Some(flags + size + 1);
    }
    let is_closed = word > 2 && rest[word..].strip_prefix('%').is_some_and(|rest| !rest.starts_with(is_spaced_letter));
    rest.starts_with(|c: char| c.is_ascii_alphabetic()).then_some(flags + word + usize::from(is_closed))
}

/// `{ $name }`, `{ NUMBER($n) }`, `{n, number}`, `{0:dd MMM}` or `{% if x %}`.
fn spaced_braces(text: &str) -> Option<usize> {
    let length = text[1..].bytes().take(LONGEST).position(|byte| b"{}\n".contains(&byte))?;
    let inside = text[1..1 + length].trim();
    let name = ascii_span(inside, |byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte));
    let is_format = |format: &str| {
        let format = format.trim_start();
        format.starts_with(|c: char| c == '-' || c.is_ascii_digit())
            || format.split([',', ' ']).next().is_some_and(|kind| ICU_TYPES.contains(&kind))
    };
    let is_placeholder = match inside[name..].trim_start().split_at_checked(1) {
        None => name > 0 && name == inside.len(),
        Some(("$" | "%" | "\"", _)) => name == 0,
        Some(("(" | ":", rest)) => !rest.starts_with(' '),
        Some((",", rest)) => name > 0 && is_format(rest),
        Some(_) => false,
    };
    (is_placeholder && text[1 + length..].starts_with('}')).then_some(length + 2)
}

/// Whether `token` takes the next argument, whichever that is, as `%s` and `{}` do and `%1$s` and `{0}` do not.
pub(super) fn takes_next_argument(token: &str) -> bool {
    let is_unnumbered = |spec: &str| {
        let is_qt = spec[1..].trim_start_matches('L').bytes().all(|byte| byte.is_ascii_digit());
        !is_qt && !spec.contains(['$', '(', '{', '!', '[']) && !spec.ends_with('%')
    };
    let mut rest = token;
    while let Some(at) = rest.find('%') {
        let length = length(&rest[at..], None).unwrap_or(1);
        if is_unnumbered(&rest[at..at + length]) {
            return true;
        }
        rest = &rest[at + length..];
    }
    ["{}", "{:", "{!"].iter().any(|start| token.contains(start))
}
