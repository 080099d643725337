//! Moses's XML tags in a line of input: translations of spans, walls and zones.

use std::ops::Range;

use super::Sentence;
use crate::error::{Error, Result, quoted};
use crate::model::Model;
use crate::options::search::Markup;
use crate::text::Side;

const MAX_DEPTH: usize = 100;
const MAX_ELEMENTS: usize = 10_000;

struct Element<'a> {
    name: &'a str,
    attributes: Vec<(&'a str, &'a str)>,
    /// Its contents, in the text without tags.
    bytes: Range<usize>,
}

fn malformed(problem: String) -> Error {
    Error::format(problem, r#"write `<x translation="a b">words</x>`, `<zone>words</zone>` or `<wall/>`"#)
}

/// The line without its tags, and its elements. A bracket that starts no name is text. Tags part words; unless the
/// text is `spaced` into tokens, they leave punctuation where it clings.
fn parse<'a>(mut line: &'a str, [left, right]: [&str; 2], spaced: bool) -> Result<(String, Vec<Element<'a>>)> {
    let (mut text, mut open, mut closed) = (String::new(), Vec::<Element>::new(), Vec::new());
    while let Some((before, rest)) = line.split_once(left) {
        text += before;
        if !rest.strip_prefix('/').unwrap_or(rest).starts_with(char::is_alphabetic) {
            (text, line) = (text + left, rest);
            continue;
        }
        let closing = rest.starts_with('/');
        let (element, rest) = tag(&rest[usize::from(closing)..], right, text.len())?;
        let is_empty = rest.starts_with('/');
        line = rest[usize::from(is_empty)..]
            .strip_prefix(right)
            .ok_or_else(|| malformed(format!("the tag {} does not end in {}", quoted(element.name), quoted(right))))?;
        if closing {
            let opened = open.pop().filter(|opened| opened.name == element.name);
            let opened = opened.ok_or_else(|| malformed(format!("{} closes no open tag", quoted(element.name))))?;
            closed.push(Element { bytes: opened.bytes.start..text.len(), ..opened });
        } else {
            (if is_empty { &mut closed } else { &mut open }).push(element);
        }
        if open.len() > MAX_DEPTH || closed.len() > MAX_ELEMENTS {
            let problem = format!("the line has tags more than {MAX_DEPTH} deep, or more than {MAX_ELEMENTS} of them");
            return Err(Error::limit(problem, "use fewer"));
        }
        if spaced || (text.ends_with(char::is_alphanumeric) && line.starts_with(char::is_alphanumeric)) {
            text.push(' ');
        }
    }
    match open.pop() {
        Some(element) => Err(malformed(format!("the tag {} is never closed", quoted(element.name)))),
        None => Ok((text + line, closed)),
    }
}

/// Reads a tag's name and attributes, and returns what follows them.
fn tag<'a>(text: &'a str, right: &str, at: usize) -> Result<(Element<'a>, &'a str)> {
    let name = |text: &'a str| {
        let ends = |&(at, c): &(usize, char)| c.is_whitespace() || "=/".contains(c) || text[at..].starts_with(right);
        let (name, rest) = text.split_at(text.char_indices().find(ends).map_or(text.len(), |(at, _)| at));
        (name, rest.trim_start())
    };
    let ((own, mut rest), mut attributes) = (name(text), Vec::new());
    while !rest.is_empty() && !rest.starts_with('/') && !rest.starts_with(right) {
        let (key, after) = name(rest);
        let value = after.strip_prefix('=').and_then(|after| after.trim_start().strip_prefix('"')?.split_once('"'));
        let (value, after) =
            value.ok_or_else(|| malformed(format!("{} has no value in double quotes", quoted(key))))?;
        attributes.push((key, value));
        rest = after.trim_start();
    }
    Ok((Element { name: own, attributes, bytes: at..at }, rest))
}

impl Element<'_> {
    fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    /// Its tokens. A `span` counts them inclusively, as Moses does.
    fn span(&self, sentence: &Sentence) -> Result<Range<usize>> {
        let Some(span) = self.attribute("span") else {
            let position = |byte| sentence.tokens.partition_point(|token| token.range.start < byte);
            return Ok(position(self.bytes.start)..position(self.bytes.end));
        };
        let (first, last) = span.split_once(['-', ',']).unwrap_or((span, span));
        let ends = first.trim().parse().ok().zip(last.trim().parse::<u16>().ok());
        ends.map(|(first, last)| first..usize::from(last) + 1).ok_or_else(|| {
            Error::format(format!("{} is no span", quoted(span)), "write the first and last word, as 2-4")
        })
    }

    fn apply(&self, sentence: &mut Sentence, mode: Markup) -> Result<()> {
        let span = self.span(sentence)?;
        match self.name {
            "wall" => return sentence.add_wall(span.start).map(drop),
            "zone" if !span.is_empty() => return sentence.add_zone(span).map(drop),
            _ => {}
        }
        let given = self.attribute("translation").or(self.attribute("english"));
        let Some(translations) = given.filter(|given| mode != Markup::Ignore && !given.is_empty()) else {
            return Ok(());
        };
        let count = translations.split("||").count();
        let probabilities = match self.attribute("prob") {
            None => Some(vec![1.0; count]),
            Some(list) => list.split("||").map(|number| number.trim().parse().ok()).collect(),
        };
        let probabilities = probabilities.filter(|all: &Vec<f32>| all.len() == count).ok_or_else(|| {
            Error::format(format!("`prob` is not {count} numbers"), "give one for each translation, with `||` between")
        })?;
        for (translation, probability) in translations.split("||").zip(probabilities) {
            sentence.propose(span.clone(), translation, probability, mode != Markup::Inclusive)?;
            sentence.input.proposals.last_mut().into_iter().for_each(|it| it.lenient = mode == Markup::Constraint);
        }
        Ok(())
    }
}

impl Sentence {
    /// Reads a line whose tags are between these `brackets`.
    pub(crate) fn from_markup(model: &Model, line: &str, mode: Markup, brackets: [&str; 2]) -> Result<Self> {
        let (text, elements) = parse(line, brackets, model.processor(Side::Source).is_tokenized())?;
        let mut sentence = Self { is_read: true, ..Self::new(model, &text)? };
        elements.iter().try_for_each(|element| element.apply(&mut sentence, mode)).map(|()| sentence)
    }
}
