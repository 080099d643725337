//! The fields of a catalogue's header.

use super::syntax::Entries;

/// The header's text: lines of `Name: value`.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Header(pub String);

fn value_of<'a>(line: &'a str, name: &str) -> Option<&'a str> {
    line.split_once(':').filter(|field| field.0.trim().eq_ignore_ascii_case(name)).map(|field| field.1.trim())
}

impl Header {
    /// A field's value, unless it is missing, empty, or still a template's.
    pub fn get(&self, name: &str) -> Option<&str> {
        let value = self.0.lines().find_map(|line| value_of(line, name))?;
        let is_template = value == "LANGUAGE" || value.contains("=INTEGER") || value.contains("=CHARSET");
        (!value.is_empty() && !is_template).then_some(value)
    }

    pub fn set(&mut self, name: &str, value: &str) {
        let mut lines = Vec::from_iter(self.0.lines().map(str::to_owned));
        match lines.iter_mut().find(|line| value_of(line, name).is_some()) {
            Some(line) => *line = format!("{name}: {value}"),
            None => lines.push(format!("{name}: {value}")),
        }
        self.0 = lines.join("\n") + "\n";
    }

    pub fn charset(&self) -> Option<&str> {
        self.get("Content-Type")?.split_once("charset=")?.1.split([';', ' ']).next()
    }
}

/// The code page that the header at the `start` of a catalogue names.
pub(in crate::formats) fn declared_charset(start: &str) -> Option<String> {
    let header = Entries::new(start, None, false).map_while(Result::ok).find(|entry| entry.is_header())?;
    Header(header.forms[0].text.clone()).charset().map(str::to_owned)
}
