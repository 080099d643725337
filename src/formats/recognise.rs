//! Telling a file's format from its first bytes.

use super::bars::BARS;
use super::{html, xml};
use crate::options::text::{DocumentFormat, Format};

/// The first lines that are not blank.
fn lines(start: &str) -> impl Iterator<Item = &str> + Clone {
    start.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).take(1000)
}

fn is_catalogue(start: &str) -> bool {
    let opens = |line: &str, keyword: &str| {
        let rest = line.strip_prefix(keyword).map(|rest| rest.trim_start_matches([' ', '\t']));
        // A tab and a quoted cell follow the heading `msgid` in a table too.
        rest.is_some_and(|rest| rest.starts_with('"') && !rest.starts_with("\"msgstr\"") || rest.is_empty())
    };
    let statements = || lines(start).filter(|line| !line.starts_with('#'));
    match statements().next() {
        None => lines(start).any(|line| line.starts_with("#~ msgid")),
        Some(first) if opens(first, "msgid") || opens(first, "msgctxt") => true,
        // It may start with a `domain`, or with a fault that its reader will name.
        Some(_) => {
            let is_own = |line: &&str| line.starts_with('"') || line.starts_with("msg") || line.starts_with("domain");
            statements().any(|line| opens(line, "msgstr"))
                && 2 * statements().filter(is_own).count() > statements().count()
        }
    }
}

/// Whether the first `<` opens one of `names`, though the XML may be too damaged to have a root.
fn has_root(start: &str, names: &[&str]) -> bool {
    let is_tag = |name: &&str| [' ', '>', '\n', '\r', '\t'].iter().any(|end| start.contains(&format!("<{name}{end}")));
    match xml::root(start) {
        Some((_, root)) => names.contains(&root.as_str()),
        None => start.trim_start().starts_with('<') && names.iter().any(is_tag),
    }
}

/// The format of a corpus, unless it is a table. Other XML counts as TMX, whose reader says what is wrong.
pub(super) fn corpus_format(start: &str) -> Option<Format> {
    let rows = || lines(start).take(100);
    if has_root(start, &["xliff"]) {
        Some(Format::Xliff)
    } else if has_root(start, &["martif", "tbx"]) {
        Some(Format::Tbx)
    } else if has_root(start, &["tmx"]) || start.trim_start().starts_with("<?xml") {
        Some(Format::Tmx)
    } else if is_catalogue(start) {
        Some(Format::Po)
    } else {
        (2 * rows().filter(|line| line.contains(BARS)).count() >= rows().count()).then_some(Format::Bars)
    }
}

pub(super) fn document_format(start: &str) -> DocumentFormat {
    if has_root(start, &["xliff"]) {
        DocumentFormat::Xliff
    } else if is_catalogue(start) {
        DocumentFormat::Po
    } else if is_html(&start.trim().to_ascii_lowercase()) {
        DocumentFormat::Html
    } else {
        DocumentFormat::Text
    }
}

/// A page says what it is. A fragment starts with a tag of HTML, and plain text with a few inline tags is not one.
fn is_html(start: &str) -> bool {
    let names = || {
        let tags = start.split('<').skip(1).map(|tag| tag.trim_start_matches('/'));
        tags.filter_map(|tag| Some(tag.split_once(|c: char| c.is_ascii_whitespace() || "/>".contains(c))?.0))
    };
    let is_structure = |name: &str| {
        let others = "html head body title meta link script style br tr td input button label select textarea";
        html::is_block(name) || others.split(' ').any(|other| other == name)
    };
    if start.starts_with("<!doctype html") || has_root(start, &["html"]) {
        true
    } else if start.starts_with("<?xml") {
        false
    } else if start.starts_with('<') {
        let first = names().find(|name| name.starts_with(char::is_alphabetic));
        names().any(is_structure) || first.is_some_and(html::is_inline) && start.ends_with('>')
    } else {
        // Markdown may hold some HTML too, but has blank lines between its paragraphs.
        let is_closed = |name: &str| is_structure(name) && start.contains(&format!("</{name}>"));
        names().any(|name| name == "html") && start.ends_with("</html>")
            || names().take(100).any(is_closed) && !start.replace('\r', "").contains("\n\n")
    }
}
