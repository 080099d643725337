//! XML as small trees, one for each unit of a file, that know their bytes. No entity is ever expanded but XML's own.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::edits::{Edits, line_at};
use crate::error::{Error, Result, quoted};

/// The deepest nesting of elements, and the most nodes in one unit.
const MAX_DEPTH: usize = 256;
const MAX_NODES: usize = 1_000_000;

pub(super) enum Node<'a> {
    Element(Element<'a>),
    Text(Cow<'a, str>),
    /// A reference that XML itself does not define, such as `&nbsp;`.
    Entity(&'a str, Range<usize>),
    /// A comment or a processing instruction.
    Comment(Range<usize>),
}

impl<'a> Node<'a> {
    pub fn element(&self) -> Option<&Element<'a>> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }
}

struct Attribute<'a> {
    name: &'a str,
    value: String,
    /// The bytes between its quotes.
    range: Range<usize>,
}

/// Names are matched under any prefix and in any case, since tools are careless with both.
pub(super) struct Element<'a> {
    pub full_name: &'a str,
    attributes: Vec<Attribute<'a>>,
    pub start_tag: Range<usize>,
    /// Empty for `<x/>`.
    pub end_tag: Range<usize>,
    /// Empty outside units.
    pub children: Vec<Node<'a>>,
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

impl<'a> Element<'a> {
    pub fn name(&self) -> &'a str {
        local(self.full_name)
    }

    /// With its colon.
    pub fn prefix(&self) -> &'a str {
        &self.full_name[..self.full_name.len() - self.name().len()]
    }

    pub fn is(&self, name: &str) -> bool {
        self.name().eq_ignore_ascii_case(name)
    }

    /// A `name` with a prefix must match in full.
    fn find(&self, name: &str) -> Option<&Attribute<'a>> {
        let exact = self.attributes.iter().find(|it| it.name == name);
        let is_loose = |it: &&Attribute| local(it.name).eq_ignore_ascii_case(name) && !it.name.starts_with("xmlns:");
        exact.or_else(|| self.attributes.iter().find(is_loose))
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.find(name).map(|found| found.value.as_str())
    }

    /// The value of the first of `names` that it has.
    pub fn first(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| self.attribute(name))
    }

    pub fn has(&self, name: &str, value: &str) -> bool {
        self.attribute(name) == Some(value)
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element<'a>> {
        self.children.iter().filter_map(Node::element)
    }

    pub fn child(&self, name: &str) -> Option<&Element<'a>> {
        self.elements().find(|child| child.is(name))
    }

    /// The outermost elements inside it that pass `test`.
    pub fn descendants(&self, test: &impl Fn(&Element) -> bool) -> Vec<&Element<'a>> {
        self.elements().flat_map(|child| if test(child) { vec![child] } else { child.descendants(test) }).collect()
    }

    /// All the text inside it.
    pub fn text(&self) -> String {
        String::from_iter(self.children.iter().map(|node| match node {
            Node::Element(element) => element.text().into(),
            Node::Text(text) => text.clone(),
            Node::Entity(written, _) => Cow::Borrowed(*written),
            Node::Comment(_) => "".into(),
        }))
    }

    pub fn range(&self) -> Range<usize> {
        self.start_tag.start..self.end_tag.end
    }

    pub fn inside(&self) -> Range<usize> {
        self.start_tag.end..self.end_tag.start
    }

    /// Gives an attribute a `value` that needs no escaping.
    pub fn set(&self, name: &str, value: &str, edits: &mut Edits) {
        match self.attributes.iter().find(|it| it.name == name) {
            Some(old) => edits.replace(old.range.clone(), value),
            None => {
                let name_end = self.start_tag.start + 1 + self.full_name.len();
                let at = self.attributes.last().map_or(name_end, |last| last.range.end + 1);
                edits.insert(at, &format!(" {name}=\"{value}\""));
            }
        }
    }

    /// Gives it new `contents`, which are XML.
    pub fn fill(&self, contents: &str, edits: &mut Edits) {
        if self.end_tag.is_empty() {
            let slash = self.start_tag.end - "/>".len();
            edits.replace(slash..self.start_tag.end, &format!(">{contents}</{}>", self.full_name));
        } else {
            edits.replace(self.inside(), contents);
        }
    }
}

/// How to read a file.
pub(super) struct Walk<'w> {
    /// The names of the elements that are built into trees.
    pub units: &'w [&'w str],
    /// Whether to refuse all that an XML parser would. A corpus is let off where its meaning is clear.
    pub strict: bool,
}

impl Walk<'_> {
    /// Gives `visit` each unit of `text` with its ancestors, outermost first. Its errors get the unit's line.
    pub fn run<'a>(
        &self,
        text: &'a str,
        mut visit: impl FnMut(&[Element<'a>], &Element<'a>) -> Result<()>,
    ) -> Result<()> {
        let malformed =
            |problem: String, at| Error::format(problem, "mend the XML, or export it again").at_line(line_at(text, at));
        if let Some(at) = text.find(is_forbidden).filter(|_| self.strict) {
            return Err(malformed("the line has a control character, which XML forbids".into(), at));
        }
        let mut reader = Reader::from_str(text);
        reader.config_mut().check_comments = self.strict;
        // The reader passes over a byte-order mark without counting it.
        let skipped = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let mut open = Vec::<Element>::new();
        // While inside a unit: its place in `open`.
        let mut unit = None;
        let (mut nodes, mut roots, mut has_doctype) = (0, 0, false);
        loop {
            let start = skipped + reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|cause| malformed(cause.to_string(), start))?;
            let range = start..skipped + reader.buffer_position() as usize;
            let node = match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    let element = self.element(text, tag, range).map_err(|problem| malformed(problem, start))?;
                    roots += usize::from(open.is_empty());
                    if self.strict && roots > 1 {
                        return Err(malformed("the file has a second root element".into(), start));
                    } else if open.len() == MAX_DEPTH {
                        let problem = format!("elements are nested more than {MAX_DEPTH} deep");
                        return Err(Error::limit(problem, "flatten them").at_line(line_at(text, start)));
                    } else if unit.is_none() && self.units.iter().any(|name| element.is(name)) {
                        (unit, nodes) = (Some(open.len()), 0);
                    }
                    if let Event::Start(_) = event {
                        open.push(element);
                        continue;
                    }
                    Node::Element(element)
                }
                Event::End(_) => match open.pop() {
                    Some(element) => Node::Element(Element { end_tag: range, ..element }),
                    None => return Err(malformed("the tag closes no element".into(), start)),
                },
                Event::Text(text) => Node::Text(text.xml10_content()),
                Event::CData(text) => Node::Text(text.xml10_content()),
                Event::GeneralRef(_) => match quick_xml::escape::unescape(&text[range.clone()]) {
                    Ok(meant) if !self.strict || !meant.contains(is_forbidden) => Node::Text(meant),
                    Err(_) if !self.strict || has_doctype => Node::Entity(&text[range.clone()], range),
                    _ => return Err(malformed(format!("XML has no character {}", quoted(&text[range])), start)),
                },
                Event::Comment(_) | Event::PI(_) | Event::Decl(_) => Node::Comment(range),
                Event::DocType(_) => {
                    has_doctype = true;
                    continue;
                }
                Event::Eof => {
                    let Some(last) = open.last() else { return Ok(()) };
                    let problem = format!("the file ends inside the element {}", quoted(last.full_name));
                    return Err(malformed(problem, last.start_tag.start));
                }
            };
            match (node, unit) {
                (Node::Element(element), Some(depth)) if depth == open.len() => {
                    visit(&open, &element).map_err(|error| error.at_line(line_at(text, element.start_tag.start)))?;
                    unit = None;
                }
                (_, Some(_)) if nodes == MAX_NODES => {
                    let problem = format!("the unit has more than {MAX_NODES} parts");
                    return Err(Error::limit(problem, "split it").at_line(line_at(text, start)));
                }
                (node, Some(_)) => {
                    nodes += 1;
                    open.last_mut().into_iter().zip([node]).for_each(|(parent, node)| parent.children.push(node));
                }
                (Node::Text(stray), None) if self.strict && open.is_empty() && !stray.trim().is_empty() => {
                    let at = text.len() - text[start..].trim_start().len();
                    return Err(malformed("there is text outside the root element".into(), at));
                }
                (_, None) => {}
            }
        }
    }

    fn element<'a>(&self, text: &'a str, tag: &BytesStart, range: Range<usize>) -> Result<Element<'a>, String> {
        // The reader lends parts of `text`, but only for as long as `tag` lives.
        let place = |part: &str| {
            let start = part.as_ptr().addr() - text.as_ptr().addr();
            start..start + part.len()
        };
        let full_name = &text[place(tag.name().0)];
        if self.strict && !full_name.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err("a `<` starts no tag".into());
        }
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|cause| cause.to_string())?;
            let name = &text[place(attribute.key.0)];
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let has_reference = || attribute.value.split('&').skip(1).all(|rest| rest.contains(';'));
            if self.strict && (attribute.value.contains('<') || value.is_err() && !has_reference()) {
                return Err(format!("the attribute {} has a bare `<` or `&`", quoted(name)));
            }
            let value = value.map_or_else(|_| attribute.value.to_string(), Cow::into_owned);
            attributes.push(Attribute { name, value, range: place(&attribute.value) });
        }
        Ok(Element { full_name, attributes, end_tag: range.end..range.end, start_tag: range, children: Vec::new() })
    }
}

fn is_forbidden(c: char) -> bool {
    c < ' ' && !matches!(c, '\t' | '\n' | '\r') || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// The place and the name, without its prefix, of the first element of a text that starts with markup.
pub(super) fn root(text: &str) -> Option<(usize, String)> {
    let mut reader = Reader::from_str(text);
    loop {
        let at = reader.buffer_position() as usize;
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some((at, local(tag.name().0).to_ascii_lowercase())),
            Event::Text(text) if text.trim().is_empty() => {}
            Event::Decl(_) | Event::DocType(_) | Event::Comment(_) | Event::PI(_) => {}
            _ => return None,
        }
    }
}

/// The encoding that the declaration at the `start` of a file names.
pub(super) fn declared_encoding(start: &str) -> Option<String> {
    let Ok(Event::Decl(declaration)) = Reader::from_str(start.trim_start()).read_event() else { return None };
    Some(declaration.encoding()?.ok()?.into_owned())
}
