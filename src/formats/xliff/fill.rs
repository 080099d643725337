//! Filling the targets of an XLIFF file, and marking them as machine translation.
//!
//! The file is walked twice, to find the segments and then to write their translations, so no tree is kept between.

use super::quality::Qualities;
use super::slots::{Holder, MACHINE_SUBSTATE, Progress, Slot, UNITS, holders, languages, words};
use crate::error::{Error, Result, quoted};
use crate::formats::edits::Edits;
use crate::formats::inline::{Purpose, pieces};
use crate::formats::languages::check_wanted;
use crate::formats::segment::{Segment, Segments, Target};
use crate::formats::source::Source;
use crate::formats::xml::{Element, Walk};

const WALK: Walk = Walk { units: &UNITS, strict: true };
/// The state of a target in XLIFF 1.
const MACHINE_STATE: [(&str, &str); 2] = [("state", "needs-review-translation"), ("state-qualifier", "mt-suggestion")];

pub(in crate::formats) struct Filling {
    /// The code that the caller gave for the target language.
    language: Option<String>,
    /// Whether the file must name its target language once it has targets, and nobody knows it.
    pub lacks_language: bool,
}

fn is_open(slot: &Slot) -> bool {
    let has_source = !slot.source.text().trim().is_empty() || slot.source.elements().next().is_some();
    slot.progress == Progress::Untranslated && !slot.locked && has_source
}

impl Filling {
    pub fn read(source: &Source, wanted: Option<[&str; 2]>, segments: &mut Segments) -> Result<Self> {
        let mut lacks_language = false;
        WALK.run(&source.text, |ancestors, unit| {
            let named = languages(ancestors);
            check_wanted(named, wanted)?;
            if unit.is("trans-unit") && unit.child("source").is_none() {
                let problem = format!("the unit {} has no source", quoted(unit.attribute("id").unwrap_or_default()));
                return Err(Error::format(problem, "give it a `source` element"));
            }
            for slot in holders(ancestors, unit).iter().flat_map(|holder| &holder.slots).filter(|slot| is_open(slot)) {
                segments.add(Segment::new(slot.source.inside(), &pieces(slot.source, Purpose::Document)))?;
                lacks_language |= unit.is("unit") && named[1].is_none() && wanted.is_none();
            }
            Ok(())
        })?;
        Ok(Self { language: wanted.map(|codes| codes[1].replace('_', "-")), lacks_language })
    }

    pub fn write(&self, source: &Source, segments: &[Segment], targets: &[Option<Target>]) -> Result<Edits> {
        let (mut edits, mut translations) = (Edits::default(), segments.iter().zip(targets));
        let mut last_named = None;
        WALK.run(&source.text, |ancestors, unit| {
            let mut qualities = Qualities::default();
            for holder in holders(ancestors, unit) {
                let own = Vec::from_iter(holder.slots.iter().map(|slot| {
                    let (segment, target) = if is_open(slot) { translations.next()? } else { return None };
                    Some((segment, target.as_ref()?))
                }));
                let render = |(segment, target): (&Segment, &Target)| {
                    segment.render(target, |text| source.escape(text), |it| source.text[it].into())
                };
                let texts = Vec::from_iter(own.iter().map(|own| own.map(render)));
                if texts.iter().all(Option::is_none) {
                    continue;
                }
                write_target(&holder, &texts, source, &mut edits);
                mark(&holder, &texts, &mut edits);
                for (slot, (own, text)) in own.iter().zip(&texts).enumerate() {
                    if let Some(((_, target), text)) = own.zip(text.as_deref()) {
                        qualities.add((unit, &holder, slot), (target, text), source, &mut edits);
                    }
                }
                let (owner, name, code) = match unit.is("unit") {
                    true => (ancestors.first(), "trgLang", Some(self.language.as_deref().unwrap_or("und"))),
                    false => (ancestors.iter().find(|it| it.is("file")), "target-language", self.language.as_deref()),
                };
                if let Some((owner, code)) = owner.zip(code).filter(|_| languages(ancestors)[1].is_none())
                    && last_named.replace(owner.start_tag.start) != Some(owner.start_tag.start)
                {
                    owner.set(name, code, &mut edits);
                }
            }
            qualities.finish(unit, source, &mut edits);
            Ok(())
        })?;
        Ok(edits)
    }
}

/// `texts` has the translation, if there is a new one, of each of the holder's slots.
fn write_target(holder: &Holder, texts: &[Option<String>], source: &Source, edits: &mut Edits) {
    let slots = || holder.slots.iter().zip(texts);
    if slots().all(|(slot, text)| text.is_none() || slot.target.is_some()) {
        let filled = slots().filter_map(|(slot, text)| slot.target.zip(text.as_ref()));
        return filled.for_each(|(target, text)| target.fill(text, edits));
    }
    // A segmented target repeats all that stands around and between the source's segments.
    let contents = holder.segmented.map_or_else(
        || texts.iter().flatten().cloned().collect(),
        |segmented| {
            let mut copy = Edits::default();
            for (slot, text) in slots() {
                let old = slot.target.map_or("", |target| &source.text[target.inside()]);
                slot.source.fill(text.as_deref().unwrap_or(old), &mut copy);
            }
            copy.apply(&source.text, segmented.inside())
        },
    );
    if let Some(target) = holder.target {
        return target.fill(&contents, edits);
    }
    let name = format!("{}target", holder.source.prefix());
    let space = holder.source.attribute("xml:space").filter(|it| matches!(*it, "preserve" | "default"));
    let state = MACHINE_STATE.into_iter().filter(|_| !holder.element.is("segment"));
    let attributes = space.map(|space| ("xml:space", space)).into_iter().chain(state);
    let attributes = String::from_iter(attributes.map(|(name, value)| format!(" {name}=\"{value}\"")));
    let last = holder.element.child("seg-source").unwrap_or(holder.source).range();
    let indent = &source.text[source.text[..last.start].trim_ascii_end().len()..last.start];
    edits.insert(last.end, &format!("{indent}<{name}{attributes}>{contents}</{name}>"));
}

/// Says that the new translations are a machine's, in XLIFF's own terms and in the dialect's.
fn mark(holder: &Holder, texts: &[Option<String>], edits: &mut Edits) {
    let mut set = |element: &Element, attributes: &[(&str, &str)]| {
        attributes.iter().for_each(|(name, value)| element.set(name, value, edits));
    };
    let slots = || holder.slots.iter().zip(texts);
    if holder.element.is("segment") {
        set(holder.element, &[("state", "translated"), ("subState", MACHINE_SUBSTATE)]);
    } else if let Some(target) = holder.target {
        // The qualifier speaks for the whole target, so it is left off if a person wrote a part.
        let is_mixed =
            slots().any(|(slot, text)| text.is_none() && slot.target.is_some_and(|it| !words(it).is_empty()));
        set(target, &MACHINE_STATE[..if is_mixed { 1 } else { 2 }]);
    }
    if holder.element.attribute("mq:status").is_some() {
        set(holder.element, &[("mq:status", "MachineTranslated")]);
    }
    for definition in slots().filter_map(|(slot, text)| text.as_ref().and(slot.definition)) {
        set(definition, &[("conf", "Draft"), ("origin", "mt"), ("origin-system", "Chiasm")]);
    }
}
