//! Text with inline codes, as XLIFF, TMX and HTML have it, and the one way in which the model sees those codes:
//! `<g1>` and `</g1>` for a pair, and `<x2/>` for one that stands alone.

use std::ops::Range;

use hashbrown::HashMap;

use super::xml::{Element, Node};
use crate::text::is_verbatim;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Open,
    Close,
    Alone,
    /// It stands for a word that must not be translated.
    Word,
}

/// A part of a segment that is not text.
#[derive(Clone)]
pub(super) struct Code {
    pub role: Role,
    /// Its bytes in the document.
    pub range: Range<usize>,
    /// Of a closing code, the opening one's place among the pieces.
    pub opener: Option<usize>,
    /// What the same code is called in the other languages.
    pub id: Option<String>,
    /// What it is in the original file, if that is a tag or a placeholder, such as `<b>` or `%s`.
    pub native: Option<String>,
    /// Whether it may not change places with another such code.
    pub fixed: bool,
}

impl Code {
    pub fn new(role: Role, range: Range<usize>) -> Self {
        Self { role, range, opener: None, id: None, native: None, fixed: false }
    }

    pub fn spelling(&self, number: usize) -> String {
        match self.role {
            Role::Open => format!("<g{number}>"),
            Role::Close => format!("</g{number}>"),
            Role::Alone => format!("<x{number}/>"),
            Role::Word => format!("{{{number}}}"),
        }
    }
}

#[derive(Clone)]
pub(super) enum Piece {
    Text(String),
    Code(Code),
}

/// A corpus needs only the words. A document must give back its comments, annotations and protected spans too.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Corpus,
    Document,
}

/// The contents of an element of TMX or XLIFF.
pub(super) fn pieces(element: &Element, purpose: Purpose) -> Vec<Piece> {
    let mut reader = Reader { purpose, pieces: Vec::new(), opened: HashMap::new() };
    reader.contents(element);
    reader.pieces
}

struct Reader {
    purpose: Purpose,
    pieces: Vec<Piece>,
    /// The places of the codes that are still open, by the name under which a closing code refers to them.
    opened: HashMap<String, Vec<usize>>,
}

impl Reader {
    fn contents(&mut self, parent: &Element) {
        let mut nodes = parent.children.iter();
        while let Some(node) = nodes.next() {
            match (node, self.purpose) {
                (Node::Text(text), _) => self.pieces.push(Piece::Text(text.to_string())),
                (Node::Entity(written, _), Purpose::Corpus) => self.pieces.push(Piece::Text((*written).into())),
                (Node::Entity(_, range), Purpose::Document) => self.push(Code::new(Role::Word, range.clone())),
                (Node::Comment(_), Purpose::Corpus) => {}
                (Node::Comment(range), Purpose::Document) => self.push(Code::new(Role::Alone, range.clone())),
                (Node::Element(start), Purpose::Document) if start.is("sm") && start.has("translate", "no") => {
                    let closes = |it: &Element| it.is("em") && it.attribute("startRef") == start.attribute("id");
                    let end = nodes.find_map(|node| node.element().filter(|it| closes(it)));
                    let end = end.map_or(parent.inside().end, |end| end.range().end);
                    self.push(Code::new(Role::Word, start.range().start..end));
                }
                (Node::Element(element), _) => self.element(element),
            }
        }
    }

    fn element(&mut self, element: &Element) {
        let name = element.name();
        // Changes that Trados and memoQ have tracked are taken as accepted.
        let is_deleted = matches!(element.attribute("mtype"), Some("x-sdl-deleted" | "x-sdl-feedback-deleted"));
        if is_deleted || element.has("tctype", "del") {
            return;
        }
        let is_added = element.has("mtype", "x-sdl-added") || element.has("tctype", "ins");
        let position = element.attribute("pos");
        match (name, self.purpose) {
            ("g" | "pc" | "hi", _) => self.pair(element),
            ("ept" | "ex" | "ec", _) | ("em", Purpose::Document) => self.code(element, Role::Close),
            ("it", _) if matches!(position, Some("end" | "close")) => self.code(element, Role::Close),
            ("bpt" | "bx" | "sc" | "it", _) | ("sm", Purpose::Document) => self.code(element, Role::Open),
            ("ph" | "x" | "ut", _) => self.code(element, Role::Alone),
            ("cp", Purpose::Corpus) => self.pieces.push(Piece::Text(" ".into())),
            (_, Purpose::Corpus) => self.contents(element),
            _ if is_added => self.contents(element),
            _ if element.has("translate", "no") || element.has("mtype", "protected") => {
                self.push(Code::new(Role::Word, element.range()));
            }
            _ => self.pair(element),
        }
    }

    /// An element whose contents are text.
    fn pair(&mut self, element: &Element) {
        if element.end_tag.is_empty() && self.purpose == Purpose::Document {
            return self.push(described(element, Role::Alone, element.range()));
        }
        let opener = Some(self.pieces.len());
        self.push(described(element, Role::Open, element.start_tag.clone()));
        self.contents(element);
        self.push(Code { opener, fixed: false, ..described(element, Role::Close, element.end_tag.clone()) });
    }

    /// An element whose contents, if any, are the original file's code.
    fn code(&mut self, element: &Element, role: Role) {
        let mut code = described(element, role, element.range());
        let shown = element.first(&["equiv-text", "equiv"]).filter(|it| is_verbatim(it));
        let native = shown.map_or_else(|| element.text(), str::to_owned);
        let mut link = element.first(&["i", "rid", "startRef", "id"]).map(str::to_owned);
        // Angular and others export each tag of a pair as a code that stands alone.
        if let (Role::Alone, Purpose::Document, Some((role, name))) = (role, self.purpose, paired_tag(&native)) {
            (code.role, link) = (role, Some(format!("<{name}")));
        }
        // A code with a text of its own that is no markup, such as `{{ user | title }}`, is a variable.
        let display = element.first(&["equiv-text", "equiv", "disp"]).unwrap_or(&native);
        let is_variable = display.contains(char::is_alphanumeric) && !display.contains(['<', '\\']);
        if code.role == Role::Alone && self.purpose == Purpose::Document && is_variable {
            code.role = Role::Word;
        }
        // RTF's control words only look like placeholders, and `{}` is how memoQ writes any formatting.
        let fits = native.starts_with('<') || role == Role::Alone && native != "{}";
        code.native = Some(native).filter(|it| fits && is_verbatim(it) && !it.contains('\\'));
        match (code.role, link) {
            (Role::Open, Some(link)) => self.opened.entry(link).or_default().push(self.pieces.len()),
            (Role::Close, Some(link)) => code.opener = self.opened.get_mut(&link).and_then(Vec::pop),
            _ => {}
        }
        self.push(code);
    }

    fn push(&mut self, code: Code) {
        self.pieces.push(Piece::Code(code));
    }
}

fn described(element: &Element, role: Role, range: Range<usize>) -> Code {
    let id = element.first(&["x", "id", "i"]).map(str::to_owned);
    Code { id, fixed: matches!(element.attribute("canReorder"), Some("no" | "firstNo")), ..Code::new(role, range) }
}

/// The role and the name of a tag such as `<b>` or `</b>`, which `text` starts with.
pub(super) fn paired_tag(text: &str) -> Option<(Role, &str)> {
    let inside = text.strip_prefix('<')?;
    let (inside, role) = inside.strip_prefix('/').map_or((inside, Role::Open), |inside| (inside, Role::Close));
    let end = inside.find(['<', '>']).filter(|&end| inside[end..].starts_with('>'))?;
    let name = inside[..end].split(char::is_whitespace).next()?;
    let is_void = inside[..end].ends_with('/') || matches!(name, "br" | "hr" | "img");
    (name.starts_with(char::is_alphabetic) && !is_void).then_some((role, name))
}

/// Spells the texts of one unit of a corpus, so that a code is the same in every language.
#[derive(Default)]
pub(super) struct Spelling {
    numbers: HashMap<String, usize>,
    /// The native form of each code where it first appeared.
    natives: HashMap<(usize, Role), Option<String>>,
}

impl Spelling {
    pub fn spell(&mut self, element: &Element) -> String {
        let (mut text, mut numbers, mut nameless) = (String::new(), HashMap::new(), 0);
        for (place, piece) in pieces(element, Purpose::Corpus).into_iter().enumerate() {
            let code = match piece {
                Piece::Text(more) => {
                    text += &more;
                    continue;
                }
                Piece::Code(code) => code,
            };
            let number = code.opener.and_then(|opener| numbers.get(&opener).copied()).unwrap_or_else(|| {
                nameless += usize::from(code.id.is_none());
                let next = self.numbers.len() + 1;
                *self.numbers.entry(code.id.clone().unwrap_or_else(|| format!(" {nameless}"))).or_insert(next)
            });
            numbers.insert(place, number);
            // Some tools number each side's codes by their order, so a code's own form outranks the first one's.
            match self.natives.entry((number, code.role)).or_insert_with(|| code.native.clone()) {
                Some(first) => text += code.native.as_ref().unwrap_or(first),
                None => text += &code.spelling(number),
            }
        }
        text.replace('\0', " ")
    }
}
