//! Spans that stand for a word and are never translated: placeholders, addresses, options, paths and code.
//!
//! These are the rules of the tokeniser's second version. They take in all that `verbatim` finds for the first.

use super::characters::{is_invisible_break, is_space, is_spaced_letter, is_unspaced, opens, plain};
use super::placeholder;
use super::verbatim::{self, ascii_span};

/// HTML elements that hold code.
const CODE_ELEMENTS: [&str; 7] = ["code", "kbd", "samp", "var", "pre", "script", "style"];
/// No span of code is longer, in bytes. The bound keeps scanning linear.
const LONGEST_CODE: usize = 4096;
/// How far a dash that opens an aside may be from the one that closes it, in characters.
const LONGEST_ASIDE: usize = 200;

/// The length of the span that `text` starts with, if any. `before` is the text before it.
pub(super) fn length(text: &str, before: &str) -> Option<usize> {
    let (first, last) = (text.chars().next()?, before.chars().next_back());
    match first {
        '%' | '{' | '$' => placeholder::length(text, last).map(|length| with_what_clings(text, length)),
        '-' => option(text, before),
        '`' => code_span(text),
        '<' => code_element(text).or_else(|| embedded_code(text)).or_else(|| verbatim::length(text, last)),
        ':' => symbol(text, last),
        '/' | '~' | '.' | '*' | '\\' => rooted_path(text, before),
        '&' | '@' | '#' => verbatim::length(text, last),
        _ if is_spaced_letter(first) => {
            address(text).or_else(|| rooted_path(text, before)).or_else(|| name(text, last))
        }
        _ => None,
    }
}

/// Whether `token` is one such span.
pub(super) fn is_whole(token: &str) -> bool {
    length(token, "") == Some(token.len())
}

/// A placeholder of `length` bytes, with whatever makes one word with it: `%s:%d`, `{dir}/log`, `%s.tmp`.
fn with_what_clings(text: &str, mut length: usize) -> usize {
    loop {
        let rest = &text[length..];
        let joint = usize::from(rest.starts_with([':', '/', '.', '-', '_', '@', '=']));
        let Some(next) = placeholder::length(&rest[joint..], None) else { break };
        length += joint + next;
    }
    let rest = &text[length..];
    let is_variable = text.starts_with('$') || length > 2 && text[..length].ends_with('%');
    if is_variable && rest.starts_with(['/', '\\']) && !starts_with_escape(rest) {
        return length + path_length(rest, rest.starts_with('\\'));
    }
    let tail = if rest.starts_with(['.', '/']) { path_length(rest, false) } else { 0 };
    if has_extension(&text[..length + tail]) { length + tail } else { length }
}

fn starts_with_escape(text: &str) -> bool {
    ["\\n", "\\t", "\\r"].iter().any(|escape| text.starts_with(escape))
}

/// `:name`, as Ruby and Laravel write a placeholder.
fn symbol(text: &str, before: Option<char>) -> Option<usize> {
    let name = ascii_span(&text[1..], |byte| byte.is_ascii_lowercase() || byte == b'_');
    (before.is_none_or(|c| c == ' ') && name > 1 && !text[1 + name..].starts_with(is_spaced_letter)).then_some(1 + name)
}

/// `<%= name %>`.
fn embedded_code(text: &str) -> Option<usize> {
    let code = text.strip_prefix("<%").filter(|code| code.starts_with(['=', '-', ' ']))?;
    Some(memchr::memmem::find(within_reach(code), b"%>")? + "<%%>".len())
}

/// Emphasis may end right after an address.
fn address(text: &str) -> Option<usize> {
    Some(text[..verbatim::length(text, None)?].trim_end_matches(['*', '_', '~']).len())
}

/// Whether a word may start after `before`: only quotes and opening brackets have come since the last space.
fn is_word_start(before: &str) -> bool {
    let leads = |c: &char| opens(*c) || "\"'`*_".contains(plain(*c));
    let last = before.chars().rev().take(4).find(|c| !leads(c) || c.len_utf8() > 2 && opens(*c));
    last.is_none_or(|c| is_space(c) || is_invisible_break(c) || is_unspaced(c) || opens(c) || "=|>".contains(c))
}

/// `-x`, `--long-name`, `--name=VALUE` or `--name[=VALUE]`.
fn option(text: &str, before: &str) -> Option<usize> {
    let dashes = ascii_span(text, |byte| byte == b'-');
    let rest = &text[dashes..];
    if dashes > 2 || !(is_word_start(before) || before.ends_with(['/', ','])) {
        return None;
    } else if let Some(length) = placeholder::length(rest, None) {
        return Some(dashes + length);
    }
    let name = &rest[..ascii_span(rest, |byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))];
    let name = name.trim_end_matches(['-', '_']);
    let after = &rest[name.len()..];
    // A dash also opens a line of dialogue, and in some languages an aside.
    let is_dialogue = before.is_empty() && name.len() > 1 && name.starts_with(char::is_uppercase);
    let is_prose = after.starts_with(is_spaced_letter) && !after.starts_with('_')
        || is_dialogue
        || closes_aside(after, &text[..dashes]);
    (name.starts_with(char::is_alphabetic) && !is_prose).then(|| dashes + name.len() + option_value(after))
}

/// Whether `text` has a word that ends in `dash`, which is one hyphen or two.
fn closes_aside(text: &str, dash: &str) -> bool {
    let places = text.char_indices().take(LONGEST_ASIDE).filter(|&(at, _)| text[at..].starts_with(dash));
    places.map(|(at, _)| (&text[..at], text[at..].trim_start_matches('-'))).any(|(before, after)| {
        let ends_word = before.is_empty() || before.ends_with(char::is_alphanumeric);
        ends_word && after.chars().next().is_none_or(|c| c.is_whitespace() || ".,;:".contains(c))
    })
}

/// The length of the `=VALUE` or `[=VALUE]` that `text` starts with, or 0.
fn option_value(text: &str) -> usize {
    if !text.starts_with('=') && !text.starts_with("[=") {
        return 0;
    }
    if let [b'=', quote @ (b'"' | b'\''), rest @ ..] = text.as_bytes() {
        let length = rest.iter().position(|byte| byte == quote || byte.is_ascii_whitespace() || b"<=".contains(byte));
        return length.filter(|&length| rest[length] == *quote).map_or(0, |length| length + 3);
    }
    let (mut depth, mut end) = (0usize, 0);
    for (index, c) in text.char_indices() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth > 0 => depth -= 1,
            _ if is_spaced_letter(c) || c.is_ascii_graphic() && !")]}<>\"'`\\&".contains(c) => {}
            _ => break,
        }
        if depth == 0 && !".,;:!?*".contains(c) {
            end = index + c.len_utf8();
        }
    }
    end
}

fn within_reach(text: &str) -> &[u8] {
    &text.as_bytes()[..text.len().min(LONGEST_CODE)]
}

/// Code between backticks. In `` `this' `` the backtick is a quote.
fn code_span(text: &str) -> Option<usize> {
    let ticks = ascii_span(text, |byte| byte == b'`');
    let Some(length) = memchr::memmem::find(within_reach(&text[ticks..]), &text.as_bytes()[..ticks]) else {
        // A fence of Markdown, with the name of its language.
        return (ticks > 2).then(|| ticks + ascii_span(&text[ticks..], |byte| byte.is_ascii_alphanumeric()));
    };
    let (code, after) = (&text[ticks..ticks + length], &text[2 * ticks + length..]);
    let is_quote = code.contains('\'') && (code.ends_with(char::is_whitespace) || after.starts_with(is_spaced_letter));
    (!code.trim().is_empty() && !is_quote).then_some(2 * ticks + length)
}

/// An element such as `<code>ls -l</code>`, or one that says `translate="no"`.
pub(super) fn code_element(text: &str) -> Option<usize> {
    let name = &text[1..1 + ascii_span(&text[1..], |byte| byte.is_ascii_alphanumeric())];
    let is_code = CODE_ELEMENTS.iter().any(|code| code.eq_ignore_ascii_case(name));
    let rest = Some(&text[1 + name.len()..]).filter(|it| it.starts_with(|c: char| c == '>' || c.is_whitespace()))?;
    let attributes = &rest[..memchr::memchr2(b'>', b'<', within_reach(rest))?];
    let is_kept = |(_, value): (&str, &str)| value.trim_start_matches(['"', '\'']).starts_with("no");
    (is_code || attributes.split_once(" translate=").is_some_and(is_kept)).then(|| element_length(text, name))?
}

/// The length of the element called `name` that `text` starts with, if its end is within reach.
pub(super) fn element_length(text: &str, name: &str) -> Option<usize> {
    let (reach, end, mut depth) = (within_reach(text), format!("</{name}>"), 0);
    for at in memchr::memchr_iter(b'<', reach) {
        let after_name = reach[at + 1..].strip_prefix(name.as_bytes()).and_then(<[u8]>::first);
        depth += i32::from(after_name.is_some_and(|&byte| byte == b'>' || byte.is_ascii_whitespace()));
        depth -= i32::from(reach[at..].starts_with(end.as_bytes()));
        if depth == 0 {
            return Some(at + end.len()).filter(|_| at > 0);
        }
    }
    None
}

/// The length of the characters of a path that `text` starts with, without the sentence's punctuation.
fn path_length(text: &str, backslashes: bool) -> usize {
    let (mut at, mut end) = (0, 0);
    while let Some(c) = text[at..].chars().next() {
        if let Some(length) = placeholder::length(&text[at..], None) {
            at += length;
        } else if is_spaced_letter(c) || "/.-~+*".contains(c) || backslashes && ":\\".contains(c) {
            at += c.len_utf8();
        } else {
            break;
        }
        if !".-~*_:".contains(c) || text[..at].ends_with("/*") {
            end = at;
        }
    }
    end
}

/// `/usr/bin`, `~/notes`, `../up`, `.profile`, `*.txt`, `C:\Users` or `\\host\share`.
fn rooted_path(text: &str, before: &str) -> Option<usize> {
    let is_windows = matches!(text.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'\\', ..] | [b'\\', b'\\', ..]);
    let root = ["/", "~/", "./", "../", ".", "*."].into_iter().find_map(|root| text.strip_prefix(root));
    let is_named = |rest: &str| rest.starts_with(|c: char| is_spaced_letter(c) && !c.is_numeric() || "%{$".contains(c));
    let is_hidden = |rest: &str| rest.strip_prefix('.').is_some_and(is_named);
    let is_rooted = root.is_some_and(|rest| is_named(rest) || !text.starts_with("..") && is_hidden(rest));
    if !(is_windows || is_rooted) || !is_word_start(before) {
        return None;
    }
    let mut length = path_length(text, is_windows);
    // A folder's name may have a space, as `Program Files` does.
    while let Some(rest) = text[length..].strip_prefix(' ').filter(|_| is_windows && !has_extension(&text[..length])) {
        let more = &rest[..path_length(rest, true)];
        if more.starts_with('\\') || more.contains(':') || !more.contains('\\') {
            break;
        }
        length += 1 + more.len();
    }
    Some(length).filter(|&length| length > 1)
}

fn has_extension(path: &str) -> bool {
    path.rsplit_once('.').is_some_and(|(stem, extension)| {
        // Shorter ones are abbreviations.
        let is_long_enough = stem.len() + extension.len() > 4 || stem.starts_with('%');
        let is_extension = (1..=4).contains(&extension.len())
            && extension.starts_with(|c: char| c.is_ascii_lowercase())
            && extension.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
        is_extension
            && is_long_enough
            && !stem.ends_with('.')
            && stem.contains(|c: char| c.is_ascii_alphabetic() || c == '}')
    })
}

/// A name from a program: `notes.txt`, `src/main.rs`, `LC_ALL`, `open()`, `std::vector`, `node->next` or
/// `src\main`.
fn name(text: &str, before: Option<char>) -> Option<usize> {
    // Each run of a path's characters is read once.
    if !before.is_some_and(|c| is_spaced_letter(c) || "/.-~+*".contains(c)) {
        let path = &text[..path_length(text, false)];
        if let [b'(', b'1'..=b'8', b')', ..] = text.as_bytes()[path.len()..]
            && path.starts_with(|c: char| c.is_ascii_lowercase())
        {
            // A page of the manual.
            return Some(path.len() + "(1)".len());
        } else if has_extension(path) || path.ends_with('/') && path.matches('/').count() > 1 {
            return Some(path.len());
        }
    }
    let word = |text: &str| text.find(|c| !is_spaced_letter(c)).unwrap_or(text.len());
    let mut length = word(text);
    while let Some(rest) = text[length..].strip_prefix("::").filter(|rest| rest.starts_with(char::is_alphabetic)) {
        length += 2 + word(rest);
    }
    // With capitals, `File->Open` is a way through a menu.
    let is_small = |text: &str| text.starts_with(|c: char| c.is_ascii_lowercase());
    while let Some(rest) = text[length..].strip_prefix("->").filter(|rest| is_small(text) && is_small(rest)) {
        length += 2 + word(rest);
    }
    if text[length..].strip_prefix('\\').is_some_and(|it| it.starts_with(char::is_alphabetic))
        && !starts_with_escape(&text[length..])
    {
        return Some(path_length(text, true));
    } else if text[length..].starts_with("()") {
        return Some(length + 2);
    }
    // Underscores at the end close emphasis, unless the name starts with them too.
    let name = if text.starts_with('_') { &text[..length] } else { text[..length].trim_end_matches('_') };
    (name.contains(['_', ':', '>']) && name.contains(char::is_alphabetic)).then_some(name.len())
}
