//! HTML's tags and texts, as a browser finds them, each with its bytes.

use std::ops::Range;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, State, Tokenizer};

use super::elements::is_raw;
use crate::error::{Error, Result};
use crate::formats::edits::line_at;

pub(super) struct Attribute {
    pub name: String,
    pub value: String,
    /// Where its name starts.
    start: usize,
}

impl Attribute {
    /// The bytes of its value in `text`, and the quote around them if there is one.
    pub fn place(&self, text: &str) -> Option<(Range<usize>, Option<char>)> {
        let rest = text.get(self.start + self.name.len()..)?.trim_ascii_start().strip_prefix('=')?.trim_ascii_start();
        let quote = rest.chars().next().filter(|c| matches!(c, '"' | '\''));
        let value = &rest[usize::from(quote.is_some())..];
        let length = value.find(|c: char| quote.map_or(c.is_ascii_whitespace() || c == '>', |quote| c == quote))?;
        let start = text.len() - value.len();
        Some((start..start + length, quote))
    }
}

#[derive(Default)]
pub(super) struct Tag {
    pub name: String,
    pub attributes: Vec<Attribute>,
    pub self_closing: bool,
}

impl Tag {
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(|attribute| attribute.value.trim())
    }
}

pub(super) enum Token {
    Start(Tag),
    End(String),
    /// With its character references decoded.
    Text(String),
    /// A comment, a doctype or a processing instruction.
    Other,
    /// The file ends inside this kind of markup.
    Cut(&'static str),
}

/// Gives `visit` each token of `text`. Their ranges follow one another without gaps.
pub(super) fn walk(text: &str, mut visit: impl FnMut(Token, Range<usize>) -> Result<()>) -> Result<()> {
    let owned = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let (mut tag, mut tag_start) = (Tag::default(), 0);
    let emitter = CallbackEmitter::new(move |event: CallbackEvent<'_>, span: Span<usize>| {
        let token = match event {
            CallbackEvent::OpenStartTag { name } => {
                (tag, tag_start) = (Tag { name: owned(name), ..Tag::default() }, span.start);
                return None;
            }
            CallbackEvent::AttributeName { name } => {
                tag.attributes.push(Attribute { name: owned(name), value: String::new(), start: span.start });
                return None;
            }
            CallbackEvent::AttributeValue { value } => {
                tag.attributes.last_mut()?.value = owned(value);
                return None;
            }
            CallbackEvent::CloseStartTag { self_closing } => {
                return Some((Token::Start(Tag { self_closing, ..std::mem::take(&mut tag) }), tag_start..span.end));
            }
            CallbackEvent::EndTag { name } => Token::End(owned(name)),
            CallbackEvent::String { value } => Token::Text(owned(value)),
            CallbackEvent::Error(html5gum::Error::EofInTag) => Token::Cut("a tag"),
            CallbackEvent::Error(html5gum::Error::EofInComment) => Token::Cut("a comment"),
            CallbackEvent::Error(_) => return None,
            _ => Token::Other,
        };
        Some((token, span.start..span.end))
    });
    let mut tokenizer = Tokenizer::new_with_emitter(text, emitter);
    // A text is all that lies between two pieces of markup, so it waits for the second.
    let (mut waiting, mut done) = (String::new(), 0);
    while let Some(Ok((token, range))) = tokenizer.next() {
        match &token {
            Token::Text(more) => {
                waiting += more;
                continue;
            }
            Token::Cut(inside) => {
                let at = done + text[done..].find('<').unwrap_or(0);
                return Err(
                    Error::format(format!("the file ends inside {inside}"), "close it").at_line(line_at(text, at))
                );
            }
            Token::Start(Tag { name, self_closing: false, .. }) => match name.as_str() {
                "script" => tokenizer.set_state(State::ScriptData),
                "title" | "textarea" => tokenizer.set_state(State::RcData),
                name if is_raw(name) => tokenizer.set_state(State::RawText),
                _ => {}
            },
            _ => {}
        }
        // The tokeniser's places for stray markup, such as `<!x>`, may be a little out.
        let start = (done..=range.start.clamp(done, text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(done);
        let end = (range.end.max(start)..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        if start > done {
            visit(Token::Text(std::mem::take(&mut waiting)), done..start)?;
        }
        visit(token, start..end).map_err(|error| error.at_line(line_at(text, start)))?;
        done = end;
    }
    visit(Token::Text(waiting), done..text.len())
}

/// The code page that a `meta` element near the `start` of a page names.
pub(in crate::formats) fn declared_charset(start: &str) -> Option<String> {
    let mut label = None;
    // The start may well end inside a tag.
    let _ = walk(start, |token, _| {
        if let Token::Start(tag) = token
            && tag.name == "meta"
            && label.is_none()
        {
            let content = tag.value("content").filter(|_| tag.value("http-equiv").is_some());
            let in_content = || Some(content?.to_ascii_lowercase().split_once("charset=")?.1.to_owned());
            label = tag.value("charset").map(str::to_owned).or_else(in_content);
        }
        Ok(())
    });
    label
}
