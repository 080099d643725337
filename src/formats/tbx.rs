//! TBX term bases, in the 2008 edition (`martif`) and the 2019 one (`tbx`).

use super::edits::LineCounter;
use super::memory::Multilingual;
use super::xml::{Element, Walk};
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Preferred,
    Admitted,
    Deprecated,
}

pub(super) fn read(text: &str) -> Result<Multilingual> {
    let (mut terms, mut lines) = (Multilingual::default(), LineCounter::new(text));
    terms.synonyms = true;
    Walk { units: &["termEntry", "conceptEntry"], strict: false }.run(text, |ancestors, entry| {
        terms.source = ancestors.first().and_then(|root| root.attribute("lang")).map(str::to_owned);
        terms.start_unit(lines.line(entry.start_tag.start));
        for language in entry.elements().filter(|child| child.is("langSet") || child.is("langSec")) {
            let missing = || Error::format("the entry has terms of no language", "give them an `xml:lang` attribute");
            let code = language.attribute("lang").ok_or_else(missing)?;
            let mut groups = language.descendants(&|group| group.child("term").is_some());
            groups.sort_by_cached_key(|group| status(group));
            for group in groups {
                let term = group.child("term").map(Element::text).unwrap_or_default();
                terms.add(code, term, status(group) == Status::Deprecated)?;
            }
        }
        Ok(())
    })?;
    Ok(terms)
}

/// Dialects spell a status as `deprecatedTerm-admn-sts`, `deprecatedTerm` or `deprecated`, under several names.
fn status(group: &Element) -> Status {
    let is_status = |note: &Element| {
        let name = note.attribute("type").unwrap_or(note.name()).to_ascii_lowercase();
        name.ends_with("status") || name == "normativeauthorization"
    };
    let notes = String::from_iter(group.descendants(&is_status).into_iter().map(Element::text)).to_ascii_lowercase();
    let refusals = ["deprecated", "superseded", "notrecommended", "not recommended", "obsolete", "forbidden"];
    if refusals.iter().any(|word| notes.contains(word)) {
        Status::Deprecated
    } else if notes.contains("preferred") {
        Status::Preferred
    } else {
        Status::Admitted
    }
}
