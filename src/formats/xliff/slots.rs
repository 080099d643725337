//! The segments of an XLIFF unit: where each one's source and target are, and how far its translation has come.

use hashbrown::HashMap;

use crate::formats::inline::{Piece, Purpose, pieces};
use crate::formats::xml::Element;

/// The elements that hold segments, in XLIFF 1 and 2.
pub(super) const UNITS: [&str; 2] = ["trans-unit", "unit"];
/// The `subState` that we give a segment of XLIFF 2, which has no state of its own for machine translation.
pub(super) const MACHINE_SUBSTATE: &str = "chiasm:mt";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// The target is missing, empty, or a copy of the source that waits to be translated.
    Untranslated,
    /// There is a text, but the file says that it is not to be trusted yet.
    Doubtful,
    Translated,
}

/// A source, and the place for its translation.
pub(super) struct Slot<'u, 'a> {
    pub source: &'u Element<'a>,
    pub target: Option<&'u Element<'a>>,
    /// Trados's `sdl:seg`.
    pub definition: Option<&'u Element<'a>>,
    pub progress: Progress,
    pub locked: bool,
}

/// A `trans-unit` of XLIFF 1, or a `segment` of XLIFF 2. It has one slot, or one for each `mrk` of its `seg-source`.
pub(super) struct Holder<'u, 'a> {
    pub element: &'u Element<'a>,
    pub source: &'u Element<'a>,
    pub target: Option<&'u Element<'a>>,
    /// The `seg-source`, if the slots are its marks.
    pub segmented: Option<&'u Element<'a>>,
    pub slots: Vec<Slot<'u, 'a>>,
}

/// The holders in `unit`. There are none if it is not to be translated.
pub(super) fn holders<'u, 'a>(ancestors: &[Element], unit: &'u Element<'a>) -> Vec<Holder<'u, 'a>> {
    let inherited = || ancestors.iter().rev().find_map(|ancestor| ancestor.attribute("translate"));
    if unit.attribute("translate").or_else(inherited) == Some("no") && !is_locked(unit) {
        return Vec::new();
    }
    let segments = unit.elements().filter(|it| it.is("segment") && !it.has("translate", "no"));
    let elements = if unit.is("unit") { segments.collect() } else { vec![unit] };
    elements.into_iter().filter_map(|element| Holder::new(element, is_locked(unit))).collect()
}

/// The source and target languages that the root or a `file` names.
pub(super) fn languages<'e>(ancestors: &'e [Element]) -> [Option<&'e str>; 2] {
    [["source-language", "srcLang"], ["target-language", "trgLang"]]
        .map(|names| ancestors.iter().rev().find_map(|it| it.first(&names)).filter(|code| !code.trim().is_empty()))
}

fn is_locked(element: &Element) -> bool {
    matches!(element.attribute("locked"), Some("true" | "locked" | "yes" | "1"))
}

fn marks<'u, 'a>(element: &'u Element<'a>) -> Vec<&'u Element<'a>> {
    element.descendants(&|it| it.is("mrk") && it.has("mtype", "seg"))
}

/// The text of an element, without its codes.
pub(super) fn words(element: &Element) -> String {
    let text = pieces(element, Purpose::Corpus).into_iter().filter_map(|piece| match piece {
        Piece::Text(text) => Some(text),
        Piece::Code(_) => None,
    });
    Vec::from_iter(String::from_iter(text).split_whitespace()).join(" ")
}

impl<'u, 'a> Holder<'u, 'a> {
    fn new(element: &'u Element<'a>, locked: bool) -> Option<Self> {
        let (source, target) = (element.child("source")?, element.child("target"));
        let by_id = |all: Vec<&'u Element<'a>>, name| {
            // Trados escapes the space in the id of a segment that was split.
            let id = |it: &Element| it.attribute(name).unwrap_or_default().replace("_x0020_", " ");
            Vec::from_iter(all.into_iter().map(|it| (id(it), it)))
        };
        let targets = HashMap::<_, _>::from_iter(by_id(target.map(marks).unwrap_or_default(), "mid"));
        let definitions = by_id(element.child("seg-defs").into_iter().flat_map(Element::elements).collect(), "id");
        // A tool that ignores segments writes one target for the whole source.
        let is_whole = targets.is_empty() && target.is_some_and(|target| !words(target).is_empty());
        let segmented = element.child("seg-source").filter(|it| !is_whole && !marks(it).is_empty());
        let mut holder = Self { element, source, target, segmented, slots: Vec::new() };
        holder.slots = match segmented {
            None => vec![holder.slot(source, target, definitions.first().map(|it| it.1), locked)],
            Some(segmented) => {
                let definitions = HashMap::<_, _>::from_iter(definitions);
                let slot =
                    |(id, mark)| holder.slot(mark, targets.get(&id).copied(), definitions.get(&id).copied(), locked);
                by_id(marks(segmented), "mid").into_iter().map(slot).collect()
            }
        };
        Some(holder)
    }

    fn slot(
        &self,
        source: &'u Element<'a>,
        target: Option<&'u Element<'a>>,
        definition: Option<&'u Element<'a>>,
        locked: bool,
    ) -> Slot<'u, 'a> {
        let (source_words, target_words) = (words(source), target.map(words).unwrap_or_default());
        let has_only_codes = source_words.is_empty() && target.is_some_and(|it| it.elements().next().is_some());
        let progress = match self.stated(definition) {
            _ if target_words.is_empty() && !has_only_codes => Progress::Untranslated,
            Some(Progress::Untranslated) if target_words == source_words => Progress::Untranslated,
            // XLIFF 2's default state is `initial`, but many tools never set another.
            None if target_words == source_words && self.element.is("segment") => Progress::Untranslated,
            Some(Progress::Untranslated | Progress::Doubtful) => Progress::Doubtful,
            Some(Progress::Translated) | None => Progress::Translated,
        };
        let is_final = |it: &Element| matches!(it.attribute("state"), Some("final" | "signed-off"));
        let is_approved =
            self.element.has("approved", "yes") || is_final(self.element) || self.target.is_some_and(is_final);
        let locked = locked || is_approved || is_locked(self.element) || definition.is_some_and(is_locked);
        Slot { source, target, definition, progress, locked }
    }

    /// What the file says of a slot. A dialect's own word counts first, since its tool leaves `state` as it finds it.
    fn stated(&self, definition: Option<&Element>) -> Option<Progress> {
        use Progress::{Doubtful, Translated, Untranslated};
        if let Some(definition) = definition {
            return Some(match (definition.attribute("conf"), definition.attribute("origin")) {
                (None | Some("Unspecified"), _) | (Some("Draft"), Some("source")) => Untranslated,
                (Some("Draft"), Some("mt" | "nmt")) | (Some("RejectedTranslation" | "RejectedSignOff"), _) => Doubtful,
                _ => Translated,
            });
        } else if let Some(status) = self.element.attribute("mq:status") {
            return Some(match status {
                "NotStarted" => Untranslated,
                "MachineTranslated" | "Rejected" => Doubtful,
                _ => Translated,
            });
        }
        let marked = if self.element.is("segment") { self.element } else { self.target? };
        let is_machine = matches!(marked.attribute("state-qualifier"), Some("mt-suggestion" | "leveraged-mt"));
        Some(match marked.attribute("state")? {
            "new" | "needs-translation" | "initial" => Untranslated,
            "translated" if marked.has("subState", MACHINE_SUBSTATE) => Doubtful,
            state if state.starts_with("needs-") && is_machine => Doubtful,
            _ => Translated,
        })
    }
}
