//! The syntax around the branches of an ICU, Java or Fluent message. Only the branches are text.

use super::super::verbatim::ascii_span;

/// No selector of a Fluent message is longer, in bytes. The bound keeps scanning linear.
const LONGEST_SELECTOR: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    /// In a branch of ICU's `plural` or `selectordinal`, where `#` is the number.
    Plural,
    Select,
    /// In Java's `choice`.
    Choice,
    Fluent,
    /// Between braces that are text.
    Braces,
}

/// Follows the messages of one line, from left to right.
#[derive(Default)]
pub(super) struct Messages {
    open: Vec<Level>,
}

impl Messages {
    /// The length of the syntax that `text` starts with, if any.
    pub fn syntax(&mut self, text: &str) -> Option<usize> {
        let rest = match (text.as_bytes().first()?, self.open.last()) {
            (b'{', _) => {
                let (level, rest) = icu_start(&text[1..]).or_else(|| fluent_start(&text[1..]))?;
                self.open.push(level);
                rest
            }
            (b'}', Some(Level::Plural | Level::Select)) => branch_start(&text[1..]).unwrap_or_else(|| {
                self.open.pop();
                text[1..].trim_start().strip_prefix('}').unwrap_or(&text[1..])
            }),
            (b'}', Some(_)) => self.open.pop().filter(|&level| level != Level::Braces).map(|_| &text[1..])?,
            (b'|', Some(Level::Choice)) => after_limit(&text[1..])?,
            (b'*' | b'[', Some(Level::Fluent)) => {
                after_name(text.strip_prefix('*').unwrap_or(text).strip_prefix('[')?)?.1.strip_prefix(']')?
            }
            _ => return None,
        };
        Some(text.len() - rest.len())
    }

    /// Notes an opening brace that is neither syntax nor a placeholder.
    pub fn open_braces(&mut self) {
        if !self.open.is_empty() {
            self.open.push(Level::Braces);
        }
    }

    /// Whether `#` stands for a number here.
    pub fn has_number(&self) -> bool {
        self.open.iter().rev().take(8).any(|&level| level == Level::Plural)
    }
}

/// The name at the start of `text`, and what follows it, both without white space.
fn after_name(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && !"_-.".contains(c))?);
    (!name.is_empty()).then_some((name, rest.trim_start()))
}

/// What follows `n, plural, offset:1 one {`.
fn icu_start(text: &str) -> Option<(Level, &str)> {
    let (kind, rest) = after_name(after_name(text)?.1.strip_prefix(',')?)?;
    let level = match kind {
        "plural" | "selectordinal" => Level::Plural,
        "select" => Level::Select,
        "choice" => return Some((Level::Choice, after_limit(rest.strip_prefix(',')?)?)),
        _ => return None,
    };
    let rest = rest.strip_prefix(',')?.trim_start();
    let offset = rest.strip_prefix("offset:").map(str::trim_start);
    let rest = offset.map_or(rest, |number| &number[ascii_span(number, |byte| byte.is_ascii_digit())..]);
    Some((level, branch_start(rest)?))
}

/// What follows `1#` or `1<`.
fn after_limit(text: &str) -> Option<&str> {
    text[ascii_span(text, |byte| byte.is_ascii_digit() || b" -.".contains(&byte))..].strip_prefix(['#', '<', '≤'])
}

/// What follows `other {` or `=0 {`.
fn branch_start(text: &str) -> Option<&str> {
    let text = text.trim_start();
    after_name(text.strip_prefix('=').unwrap_or(text))?.1.strip_prefix('{')
}

/// What follows `$n ->`.
fn fluent_start(text: &str) -> Option<(Level, &str)> {
    let end = text.bytes().take(LONGEST_SELECTOR).position(|byte| b"{}>".contains(&byte))?;
    let rest = text[end..].strip_prefix('>').filter(|_| text[..end].ends_with('-'))?;
    rest.trim_start().starts_with(['[', '*']).then_some((Level::Fluent, rest))
}
