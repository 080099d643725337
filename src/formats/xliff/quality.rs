//! A translation's confidence in XLIFF's own terms: the quality of a match, which stands beside the target.

use super::slots::{Holder, words};
use crate::formats::edits::Edits;
use crate::formats::segment::Target;
use crate::formats::source::Source;
use crate::formats::xml::Element;

const ORIGIN: &str = "Chiasm";
const MATCHES: &str = "urn:oasis:names:tc:xliff:matches:2.0";

/// The notes of one unit.
#[derive(Default)]
pub(super) struct Qualities {
    /// XLIFF 2's `mtc:match` elements, which go into the unit together.
    matches: String,
    /// The last number that was tried for a segment's id.
    number: usize,
}

impl Qualities {
    /// Notes the confidence of `target`, which the slot `slot` of `holder` has got as `text`.
    pub fn add(
        &mut self,
        (unit, holder, slot): (&Element, &Holder, usize),
        (target, text): (&Target, &str),
        source: &Source,
        edits: &mut Edits,
    ) {
        let Some(assessment) = target.assessment else { return };
        let (quality, own, prefix) =
            ((100.0 * assessment.confidence).round(), holder.slots[slot].source, holder.source.prefix());
        let escaped = |text: &str| source.escape(text).replace('"', "&quot;");
        if !holder.element.is("segment") {
            let mid = own.attribute("mid").map_or(String::new(), |mid| format!(" mid=\"{}\"", escaped(mid)));
            let last = holder.element.elements().last().unwrap_or(holder.source).range();
            let indent = &source.text[source.text[..last.start].trim_ascii_end().len()..last.start];
            let attributes = format!("{mid} match-quality=\"{quality}%\" origin=\"{ORIGIN}\"");
            let inside = format!("<{prefix}target>{text}</{prefix}target>");
            return edits
                .insert(last.end, &format!("{indent}<{prefix}alt-trans{attributes}>{inside}</{prefix}alt-trans>"));
        }
        let id = holder.element.attribute("id").map(escaped).unwrap_or_else(|| {
            let id = self.unused_id(unit);
            holder.element.set("id", &id, edits);
            id
        });
        let (kind, similarity) = match assessment.matched {
            Some(100) => ("tm", " similarity=\"100\""),
            _ => ("mt", ""),
        };
        let attributes =
            format!("ref=\"#{id}\" type=\"{kind}\" origin=\"{ORIGIN}\" matchQuality=\"{quality}\"{similarity}");
        // Codes would need data and ids of their own here, so the match has only the words.
        let [own, other] = [words(own), target.words()].map(|words| source.escape(&words));
        let inside = format!("<{prefix}source>{own}</{prefix}source><{prefix}target>{other}</{prefix}target>");
        self.matches += &format!("<mtc:match xmlns:mtc=\"{MATCHES}\" {attributes}>{inside}</mtc:match>");
    }

    fn unused_id(&mut self, unit: &Element) -> String {
        loop {
            self.number += 1;
            let id = format!("s{}", self.number);
            if unit.descendants(&|element| element.has("id", &id)).is_empty() {
                return id;
            }
        }
    }

    /// A module's elements come first in a unit, and each at most once.
    pub fn finish(self, unit: &Element, source: &Source, edits: &mut Edits) {
        let Some(first) = unit.elements().next().filter(|_| !self.matches.is_empty()) else { return };
        match unit.child("matches").filter(|matches| !matches.end_tag.is_empty()) {
            Some(matches) => edits.insert(matches.end_tag.start, &self.matches),
            None => {
                let (at, declaration) = (first.start_tag.start, format!(" xmlns:mtc=\"{MATCHES}\""));
                let (indent, inside) = (
                    &source.text[source.text[..at].trim_ascii_end().len()..at],
                    self.matches.replace(&declaration, ""),
                );
                edits.insert(at, &format!("<mtc:matches{declaration}>{inside}</mtc:matches>{indent}"));
            }
        }
    }
}
