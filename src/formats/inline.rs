//! The text of a TMX or XLIFF segment, with placeholders for its inline tags.

use quick_xml::events::BytesStart;

use super::attributes::attribute;
use crate::text::is_verbatim;

/// The tags of one unit, numbered as they first appear, so that a tag has the same placeholder in every language.
#[derive(Default)]
pub(super) struct Numbers(hashbrown::HashMap<String, usize>);

/// What an open inline element gives when it closes.
enum Open {
    /// Its contents are text, followed by this.
    Text(String),
    /// Its contents, from this byte on, are the original document's code, for which this may stand in.
    Code(usize, String),
}

#[derive(Default)]
pub(super) struct Segment {
    pub text: String,
    open: Vec<Open>,
    /// The number of each opening tag, by the name under which its closing tag refers to it.
    opened: hashbrown::HashMap<String, usize>,
    nameless: usize,
}

impl Segment {
    pub fn start(&mut self, element: &BytesStart, numbers: &mut Numbers) {
        let first = |names: &[&str]| names.iter().find_map(|name| attribute(element, name));
        let (name, position) = (element.local_name(), first(&["pos"]));
        let name: &str = name.as_ref();
        let closes = matches!(name, "ept" | "ex" | "ec") || matches!(position.as_deref(), Some("end" | "close"));
        let link = first(&["i", "rid", "startRef", "id"]);
        let mut number = || {
            let key = first(&["x", "id", "i"]).unwrap_or_else(|| {
                self.nameless += 1;
                format!(" {}", self.nameless)
            });
            let next = numbers.0.len() + 1;
            *numbers.0.entry(key).or_insert(next)
        };
        let open = match name {
            "g" | "pc" | "hi" => {
                let number = number();
                self.text += &format!("<g{number}>");
                Open::Text(format!("</g{number}>"))
            }
            _ if closes => {
                let number = link.and_then(|link| self.opened.get(&link).copied()).unwrap_or_else(number);
                Open::Code(self.text.len(), format!("</g{number}>"))
            }
            "bpt" | "bx" | "sc" | "it" => {
                let number = number();
                self.opened.extend(link.map(|link| (link, number)));
                Open::Code(self.text.len(), format!("<g{number}>"))
            }
            "ph" | "x" | "ut" => Open::Code(self.text.len(), format!("<x{}/>", number())),
            "cp" => Open::Text(" ".into()),
            _ => Open::Text(String::new()),
        };
        if let Open::Code(..) = open {
            self.text.extend(first(&["equiv-text", "equiv"]).filter(|code| is_verbatim(code)));
        }
        self.open.push(open);
    }

    /// Closes the innermost inline element, and tells whether there was one.
    pub fn end(&mut self) -> bool {
        match self.open.pop() {
            Some(Open::Text(after)) => self.text += &after,
            // Code that is a placeholder already, such as `<b>` or `%s`, is what the model will be given later.
            // RTF's control words only look like one.
            Some(Open::Code(start, _)) if is_verbatim(&self.text[start..]) && !self.text[start..].contains('\\') => {}
            Some(Open::Code(start, placeholder)) => self.text.replace_range(start.., &placeholder),
            None => return false,
        }
        true
    }
}
