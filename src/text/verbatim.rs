//! Spans that are one token whatever they contain: addresses, placeholders and tags.
//!
//! These are the rules of the tokeniser's first version, which stored tables depend on. New ones go in `protected`.

use super::characters::{is_space, is_spaced_letter, is_unspaced};

/// No placeholder, tag or mailbox is longer, in bytes. The bound keeps scanning linear.
const LONGEST: usize = 200;

/// The length of the span that `text` starts with, if any. `before` is the character before it.
pub(super) fn length(text: &str, before: Option<char>) -> Option<usize> {
    let after_word = before.is_some_and(is_spaced_letter);
    match text.bytes().next()? {
        b'%' if !before.is_some_and(char::is_numeric) => format_specifier(text),
        b'{' => braces(text),
        b'$' | b'#' if text[1..].starts_with('{') => Some(1 + braces(&text[1..])?),
        b'$' | b'@' | b'#' if !after_word && text[1..].starts_with(char::is_alphabetic) => {
            Some(1 + span(&text[1..], is_spaced_letter)).filter(|&length| length > 1)
        }
        b'<' => tag(text),
        b'&' => entity(text),
        first if first.is_ascii_alphanumeric() => address(text),
        _ => None,
    }
}

/// Whether `token` is one such span.
pub(crate) fn is_whole(token: &str) -> bool {
    length(token, None) == Some(token.len())
}

fn span(text: &str, inside: impl Fn(char) -> bool) -> usize {
    text.find(|c| !inside(c)).unwrap_or(text.len())
}

pub(super) fn ascii_span(text: &str, inside: impl Fn(u8) -> bool) -> usize {
    text.bytes().take(LONGEST).take_while(|&byte| inside(byte)).count()
}

/// `%s`, `%1$d`, `%-5.2f`, `%(name)s`, `%1`, `%{name}` or `%NAME%`.
fn format_specifier(text: &str) -> Option<usize> {
    let mut end = 1;
    let name = ascii_span(&text[1..], |byte| byte.is_ascii_uppercase() || byte == b'_');
    if text[1..].starts_with('{') {
        return Some(1 + braces(&text[1..])?);
    } else if name > 1 && text[1 + name..].starts_with('%') {
        return Some(name + 2);
    } else if text[1..].starts_with('(') {
        end += 1 + ascii_span(&text[2..], |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        end += text[end..].starts_with(')').then_some(1)?;
    }
    end += ascii_span(&text[end..], |byte| byte.is_ascii_digit() || b"$-+#.*".contains(&byte));
    end += ascii_span(&text[end..], |byte| b"hlzjL".contains(&byte));
    if text[end..].starts_with(|c| "diuoxXfFeEgGcsSpr@".contains(c)) {
        return Some(end + 1);
    }
    Some(1 + ascii_span(&text[1..], |byte| byte.is_ascii_digit())).filter(|&length| length > 1)
}

/// `{}`, `{name}`, `{0:.2f}` or `{{ name }}`. Single braces around several words are punctuation.
fn braces(text: &str) -> Option<usize> {
    let depth = ascii_span(text, |byte| byte == b'{');
    let inside = |c: char| c.is_alphanumeric() || c.is_ascii_graphic() && !"{}".contains(c) || c == ' ' && depth > 1;
    let (length, _) = text[depth..].char_indices().take(LONGEST).find(|&(_, c)| !inside(c))?;
    (ascii_span(&text[depth + length..], |byte| byte == b'}') >= depth).then_some(2 * depth + length)
}

/// `<b>`, `</b>`, `<br />` or `<a href="x">`.
fn tag(text: &str) -> Option<usize> {
    let inside = |c: char| c.is_alphanumeric() || c == ' ' || c.is_ascii_graphic() && !"<>".contains(c);
    let (length, last) = text[1..].char_indices().take(LONGEST).find(|&(_, c)| !inside(c))?;
    let body = &text[1..1 + length];
    let named = body.trim_start_matches('/').starts_with(|c: char| c.is_ascii_alphanumeric());
    let prose = body.contains(' ') && !body.contains("=\"") && !body.contains("='") && !body.ends_with('/');
    (last == '>' && named && !prose).then_some(length + 2)
}

/// `&amp;` or `&#39;`.
fn entity(text: &str) -> Option<usize> {
    let name = ascii_span(&text[1..], |byte| byte.is_ascii_alphanumeric() || byte == b'#');
    (name > 1 && text[1 + name..].starts_with(';')).then_some(name + 2)
}

/// A URL or a mail address, without the punctuation of the sentence around it.
fn address(text: &str) -> Option<usize> {
    let head = ascii_span(text, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'+' | b'-'));
    let (name, rest) = text.split_at(head);
    let is_host =
        || name.rsplit_once('.').is_some_and(|(_, top)| top.len() > 1 && top.bytes().all(|b| b.is_ascii_lowercase()));
    if let Some(domain) = rest.strip_prefix('@') {
        let length = ascii_span(domain, |byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-'));
        let domain = domain[..length].trim_end_matches(['.', '-']);
        return (!domain.is_empty()).then_some(head + 1 + domain.len());
    }
    if !(rest.starts_with("://") || name.len() > 4 && name.starts_with("www.") || rest.starts_with('/') && is_host()) {
        return None;
    }
    // A bracket belongs to the URL only if it opened there. Unspaced text may follow at once, but a path may hold it.
    let (mut depth, mut end, mut last) = (0usize, 0, ' ');
    for (index, c) in text.char_indices() {
        let resumes = is_unspaced(c) && last.is_ascii_alphanumeric();
        if is_space(c) || "<>\"".contains(c) || !c.is_ascii() && !c.is_alphanumeric() || resumes {
            break;
        }
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 0 => break,
            ')' | ']' | '}' => depth -= 1,
            _ => {}
        }
        if !".,;:!?'([{".contains(c) {
            end = index + c.len_utf8();
        }
        last = c;
    }
    Some(end)
}
