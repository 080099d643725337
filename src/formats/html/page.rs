//! Finding the text of a page that is meant for its readers, and putting translations in its place.

use std::ops::Range;

use super::elements::{implied_end, is_code, is_inline, is_raw, is_void};
use super::runs::{Run, collapsed};
use super::tokens::{Tag, Token, walk};
use crate::error::{Error, Result};
use crate::formats::edits::{Edits, line_at};
use crate::formats::inline::Role;
use crate::formats::segment::{Segment, Segments, Target};
use crate::formats::source::Source;

/// The deepest nesting of elements, which is the browsers' own, and the most tags and texts in one paragraph.
const MAX_DEPTH: usize = 512;
const MAX_RUN: usize = 100_000;
/// The attributes that readers see.
const ATTRIBUTES: [&str; 3] = ["title", "alt", "placeholder"];

/// Where a segment stands.
#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Text,
    /// In an attribute, with this quote around it.
    Attribute(Option<char>),
}

pub(in crate::formats) struct Page {
    /// One for each segment.
    settings: Vec<Setting>,
    /// The values of the root's `lang` attributes, and the code that the caller gave for the target language.
    languages: Vec<Range<usize>>,
    target_language: Option<String>,
}

struct Open {
    name: String,
    start: usize,
    /// Whether its text is translated.
    translate: bool,
}

struct Reader<'r> {
    text: &'r str,
    open: Vec<Open>,
    run: Run,
    segments: &'r mut Segments,
    page: Page,
}

impl Page {
    pub fn read(source: &Source, wanted: Option<[&str; 2]>, segments: &mut Segments) -> Result<Self> {
        let target_language = wanted.map(|codes| codes[1].replace('_', "-"));
        let page = Self { settings: Vec::new(), languages: Vec::new(), target_language };
        let mut reader = Reader { text: &source.text, open: Vec::new(), run: Run::default(), segments, page };
        walk(&source.text, |token, range| reader.token(token, range))?;
        // Browsers close any other element at the end, but these would have swallowed the page.
        if let Some(open) =
            reader.open.last().filter(|it| is_raw(&it.name) || matches!(&*it.name, "title" | "textarea"))
        {
            let problem = format!("the file ends inside the element `{}`", open.name);
            return Err(Error::format(problem, "close it").at_line(line_at(&source.text, open.start)));
        }
        reader.end_run()?;
        Ok(reader.page)
    }

    pub fn write(&self, source: &Source, segments: &[Segment], targets: &[Option<Target>]) -> Edits {
        let mut edits = Edits::default();
        if let Some(code) = &self.target_language {
            self.languages.iter().for_each(|range| edits.replace(range.clone(), code));
        }
        // A text comes after the attributes of its inline tags, so it takes their translations with it.
        for ((segment, target), setting) in segments.iter().zip(targets).zip(&self.settings) {
            let Some(target) = target else { continue };
            let written = &source.text[segment.range.clone()];
            let escape = |text: &str| {
                let escaped = source.escape(text);
                let escaped = if written.contains('\u{a0}') { escaped } else { escaped.replace('\u{a0}', "&#160;") };
                let escaped = if written.contains("&nbsp;") { escaped.replace("&#160;", "&nbsp;") } else { escaped };
                match setting {
                    Setting::Text => escaped,
                    Setting::Attribute(Some('\'')) => escaped.replace('\'', "&#39;"),
                    Setting::Attribute(_) => escaped.replace('"', "&quot;"),
                }
            };
            let text = segment.render(target, escape, |range| edits.apply(&source.text, range));
            let quote = if *setting == Setting::Attribute(None) && text != written { "\"" } else { "" };
            edits.replace(segment.range.clone(), &[quote, &text, quote].concat());
        }
        edits
    }
}

/// What a tag says about translating its element, if anything.
fn stated(tag: &Tag) -> Option<bool> {
    let has_class = || tag.value("class").is_some_and(|it| it.split_ascii_whitespace().any(|it| it == "notranslate"));
    match tag.value("translate").map(str::to_ascii_lowercase).as_deref() {
        Some("no") => Some(false),
        Some("yes" | "") => Some(true),
        _ => has_class().then_some(false),
    }
}

impl Reader<'_> {
    fn translates(&self) -> bool {
        self.open.last().is_none_or(|open| open.translate)
    }

    fn token(&mut self, token: Token, range: Range<usize>) -> Result<()> {
        if self.run.len() > MAX_RUN {
            return Err(Error::limit(format!("a paragraph has more than {MAX_RUN} tags and texts"), "split it"));
        }
        match token {
            Token::Start(tag) => self.start(&tag, range)?,
            Token::End(name) => self.end(&name, range)?,
            _ if !self.translates() => self.run.protect(range),
            Token::Text(text) => self.run.text(&text, range),
            _ => self.run.tag(Role::Alone, "", range),
        }
        Ok(())
    }

    fn start(&mut self, tag: &Tag, range: Range<usize>) -> Result<()> {
        let name = tag.name.as_str();
        if let Some(place) = implied_end(name, self.open.iter().map(|open| open.name.as_str()).enumerate().rev()) {
            self.open.truncate(place);
        }
        let outside = self.translates();
        let own = stated(tag).unwrap_or(outside);
        let inside = own && !is_raw(name) && (!is_code(name) || stated(tag).is_some());
        let is_empty = is_void(name) || tag.self_closing;
        match (outside, inside) {
            _ if !is_inline(name) => self.end_run()?,
            (false, true) => self.end_run()?,
            (true, _) if is_empty => self.run.tag(Role::Alone, name, range.clone()),
            (true, true) => self.run.tag(Role::Open, name, range.clone()),
            (_, false) => self.run.protect(range.clone()),
        }
        if own {
            self.attributes(tag)?;
        }
        if !is_empty {
            if self.open.len() == MAX_DEPTH {
                return Err(Error::limit(format!("elements are nested more than {MAX_DEPTH} deep"), "close them"));
            }
            self.open.push(Open { name: name.to_owned(), start: range.start, translate: inside });
        }
        Ok(())
    }

    fn end(&mut self, name: &str, range: Range<usize>) -> Result<()> {
        let inside = self.translates();
        match self.open.iter().rposition(|open| open.name == name) {
            // In `<b><code></b></code>` and `<b><p></b></p>`, the inner element goes on.
            Some(place) if is_inline(name) => drop(self.open.remove(place)),
            Some(place) => self.open.truncate(place),
            None => {}
        }
        match (inside, self.translates()) {
            _ if !is_inline(name) => self.end_run()?,
            (true, false) => self.end_run()?,
            (true, true) => self.run.tag(Role::Close, name, range),
            (false, _) => self.run.protect(range),
        }
        Ok(())
    }

    fn attributes(&mut self, tag: &Tag) -> Result<()> {
        if tag.name == "html" {
            let places = ["lang", "xml:lang"].into_iter().filter_map(|name| tag.attribute(name)?.place(self.text));
            self.page.languages.extend(places.map(|place| place.0));
        }
        // On these, a title names a style sheet.
        let names = ATTRIBUTES.into_iter().filter(|_| !matches!(tag.name.as_str(), "link" | "style"));
        for attribute in names.filter_map(|name| tag.attribute(name)) {
            if let Some((range, quote)) = attribute.place(self.text)
                && attribute.value.contains(char::is_alphabetic)
            {
                // A line break shows in a title, but not in an image's description.
                let text = if attribute.name == "alt" { &collapsed(&attribute.value) } else { &attribute.value };
                self.segments.add(Segment::plain(range, text))?;
                self.page.settings.push(Setting::Attribute(quote));
            }
        }
        Ok(())
    }

    fn end_run(&mut self) -> Result<()> {
        for segment in std::mem::take(&mut self.run).segments(self.text) {
            self.segments.add(segment)?;
            self.page.settings.push(Setting::Text);
        }
        Ok(())
    }
}
