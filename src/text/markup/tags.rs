//! The syntax of HTML and XML tags, and what HTML's names mean for a sentence.

use super::super::protected;

/// No tag is longer, in bytes, and no comment. The bounds keep scanning linear.
const LONGEST_TAG: usize = 1 << 16;
const LONGEST_COMMENT: usize = 4096;

const BLOCKS: &str = "article aside blockquote body caption dd details div dl dt fieldset figcaption figure footer \
    h1 h2 h3 h4 h5 h6 head hr html legend li main nav ol p section summary table tbody td tfoot th thead tr ul";
/// Of those whose names are also words, such as `<title>` or `<option>`, only the pairs are tags.
const PAIRED_BLOCKS: &str = "address header option title";
const VOID: &str = "br img wbr";
const INLINE: &str = "a abbr b bdi bdo big cite del em font i ins mark q s small span strong sub sup tt u";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|own| own.eq_ignore_ascii_case(name))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Opening,
    Closing,
    /// `<x/>`, `<br>` or a comment.
    Empty,
}

pub(super) struct Tag<'a> {
    pub length: usize,
    pub name: &'a str,
    pub form: Form,
    /// Whether it is a tag even with no partner. Otherwise it may be text, as in `cp <file>` or `a <b and c> d`.
    pub is_certain: bool,
}

impl<'a> Tag<'a> {
    /// The tag that `text` starts with, if any.
    pub fn parse(text: &'a str) -> Option<Self> {
        for (open, close) in [("<!--", "-->"), ("<?", "?>"), ("<!DOCTYPE", ">")] {
            if let Some(rest) = text.strip_prefix(open) {
                let length =
                    memchr::memmem::find(&rest.as_bytes()[..rest.len().min(LONGEST_COMMENT)], close.as_bytes());
                let length = open.len() + length? + close.len();
                return Some(Self { length, name: "", form: Form::Empty, is_certain: true });
            }
        }
        let inside = text.strip_prefix('<')?;
        let is_closing = inside.starts_with('/');
        let (name, mut rest) = split_name(&inside[usize::from(is_closing)..])?;
        let (mut values, mut bare_attributes) = (0, 0);
        while let Some((_, after)) = split_name(rest.trim_start()).filter(|_| rest.starts_with(char::is_whitespace)) {
            (rest, values, bare_attributes) = match after.trim_start().strip_prefix('=') {
                Some(value) => (after_value(value.trim_start())?, values + 1, bare_attributes),
                None => (after, values, bare_attributes + 1),
            };
            if text.len() - rest.len() > LONGEST_TAG {
                return None;
            }
        }
        let rest = rest.trim_start();
        let is_empty = rest.starts_with('/');
        let length = text.len() - rest[usize::from(is_empty)..].strip_prefix('>')?.len();
        // The corpus readers number their tags: `<g1>`.
        let is_numbered = name.strip_prefix('g').is_some_and(|number| number.parse::<u32>().is_ok());
        let is_known = is_numbered || [BLOCKS, VOID, INLINE].iter().any(|names| is_among(names, name));
        let is_certain = is_closing || is_empty || values > 0 || is_known && bare_attributes == 0;
        let form = match is_closing {
            true => Form::Closing,
            false if is_empty || is_certain && (is_among(VOID, name) || name == "input") => Form::Empty,
            false => Form::Opening,
        };
        Some(Self { length, name, form, is_certain })
    }

    /// XLIFF and TMX keep another format's tags inside these elements, so each is one tag. `text` starts with it.
    pub fn with_native_code(self, text: &str) -> Self {
        let (name, form) = match self.name {
            "bpt" => ("bpt", Form::Opening),
            "ept" => ("bpt", Form::Closing),
            "ph" | "it" => (self.name, Form::Empty),
            _ => return self,
        };
        let length = (self.form == Form::Opening).then(|| protected::element_length(text, self.name)).flatten();
        length.map_or(self, |length| Self { length, name, form, is_certain: true })
    }

    /// Whether no sentence goes on past it.
    pub fn is_block(&self) -> bool {
        self.is_certain && is_among(BLOCKS, self.name)
    }

    /// The same for a tag that has found its partner.
    pub fn is_block_in_a_pair(&self) -> bool {
        is_among(PAIRED_BLOCKS, self.name)
    }

    pub fn is_line_break(&self) -> bool {
        self.name.eq_ignore_ascii_case("br")
    }
}

fn split_name(text: &str) -> Option<(&str, &str)> {
    let length = text.find(|c: char| !c.is_alphanumeric() && !":_.-".contains(c)).unwrap_or(text.len());
    text.starts_with(char::is_alphanumeric).then(|| text.split_at(length))
}

/// What follows the attribute's value that `text` starts with.
fn after_value(text: &str) -> Option<&str> {
    let reach = &text.as_bytes()[..text.len().min(LONGEST_TAG)];
    match *reach.first()? {
        quote @ (b'"' | b'\'') => Some(&text[2 + memchr::memchr(quote, &reach[1..])?..]),
        _ => Some(&text[reach.iter().position(|byte| byte.is_ascii_whitespace() || b"<>".contains(byte))?..]),
    }
}
