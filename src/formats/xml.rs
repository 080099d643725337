//! TMX, and XLIFF 1 and 2.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::attributes::attribute;
use super::inline::{Numbers, Segment};
use super::languages;
use super::pairs::Found;
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{LANGUAGES, pair};
use crate::text::Lines;

/// The deepest nesting of elements.
const MAX_DEPTH: usize = 256;
/// Stand-ins for the codes that an XLIFF file may leave out.
const UNNAMED: [&str; 2] = ["(source)", "(target)"];

/// Whether XML that begins with `start` is meant as such, and is not the first sentence of a table.
pub(super) fn is_memory(start: &str) -> bool {
    start.trim_start().starts_with("<?xml") || start.contains("<tmx") || start.contains("<xliff")
}

pub(super) fn read(lines: &mut Lines, start: &str, options: &Options, job: &Job) -> Result<Found> {
    if let Ok(Event::Decl(declaration)) = Reader::from_str(start.trim_start()).read_event()
        && let Some(Ok(label)) = declaration.encoding()
    {
        lines.declare(&label);
    }
    let memory = Memory::parse(&lines.rest()?)?;
    let wanted = memory.choose(options)?;
    let mut found = Found::default();
    for (line, variants) in &memory.units {
        let [source, target] = [0, 1].map(|side| {
            let fit = |at: usize| match &*memory.codes[variants[at].0] {
                code if code == UNNAMED[side] => 1,
                code if code == wanted[1 - side] => 0,
                code => languages::fit(code, &wanted[side]),
            };
            (0..variants.len()).rev().filter(|&at| fit(at) > 0).max_by_key(|&at| fit(at))
        });
        if let Some((source, target)) = source.zip(target).filter(|_| source != target) {
            found.push(*line, [&variants[source].1, &variants[target].1]);
        }
    }
    let (units, pairs, [source, target]) = (memory.units.len(), found.lines.len(), wanted.map(|code| quoted(&code)));
    if pairs == 0 {
        return Err(memory.unclear(format!("none of the {units} units has both {source} and {target}")));
    }
    job.note(format!(
        "{}: {pairs} of {units} units have the source {source} and the target {target}",
        lines.name().display()
    ));
    Ok(found)
}

#[derive(Default)]
struct Memory {
    /// The languages of the texts, in the order met.
    codes: Vec<String>,
    source: Option<String>,
    /// Each unit's line, and its texts, each with its place in `codes`.
    units: Vec<(usize, Vec<(usize, String)>)>,
}

/// Where the reading stands.
#[derive(Default)]
struct Place {
    path: Vec<String>,
    /// The languages of an XLIFF file, or in TMX, first, that of the variant.
    codes: [String; 2],
    numbers: Numbers,
    /// Whether the unit's target is only a copy of its source that waits to be translated.
    untranslated: bool,
    segment: Option<(String, Segment)>,
}

impl Memory {
    fn parse(text: &str) -> Result<Self> {
        let (mut memory, mut place, mut reader) = (Self::default(), Place::default(), Reader::from_str(text));
        reader.config_mut().expand_empty_elements = true;
        let (mut line, mut counted) = (1, 0);
        loop {
            let position = (reader.buffer_position() as usize).min(text.len());
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count();
            counted = position;
            let malformed = |problem: String| Error::format(problem, "mend the XML, or export it again").at_line(line);
            let event = reader.read_event().map_err(|cause| malformed(cause.to_string()))?;
            match (event, &mut place.segment) {
                (Event::Start(element), _) => {
                    element
                        .attributes()
                        .try_for_each(|one| one.map(drop))
                        .map_err(|cause| malformed(cause.to_string()))?;
                    memory.start(&element, line, &mut place).map_err(|error| error.at_line(line))?;
                }
                (Event::End(_), _) => memory.end(&mut place),
                (Event::Text(text), Some((_, segment))) => segment.text += &text,
                (Event::CData(text), Some((_, segment))) => segment.text += &text,
                (Event::GeneralRef(name), Some((_, segment))) => {
                    let reference = format!("&{};", &*name);
                    // One that XML lacks, such as `&nbsp;`, stays as it is written.
                    segment.text += &quick_xml::escape::unescape(&reference).unwrap_or(reference.as_str().into());
                }
                (Event::Eof, _) => {
                    return match place.path.last() {
                        Some(open) => Err(malformed(format!("the file ends inside the element {}", quoted(open)))),
                        None => Ok(memory),
                    };
                }
                _ => {}
            }
        }
    }

    fn start(&mut self, element: &BytesStart, line: usize, place: &mut Place) -> Result<()> {
        let name = AsRef::<str>::as_ref(&element.local_name()).to_ascii_lowercase();
        let code = |name| attribute(element, name).map(|code| languages::normal(&code)).filter(|code| !code.is_empty());
        let waits = || matches!(attribute(element, "state").as_deref(), Some("new" | "needs-translation"));
        if place.path.len() >= MAX_DEPTH {
            return Err(Error::limit(format!("elements are nested more than {MAX_DEPTH} deep"), "flatten them"));
        }
        match (place.path.last().map(String::as_str), name.as_str(), &mut place.segment) {
            (_, _, Some((_, segment))) => segment.start(element, &mut place.numbers),
            (None, "tmx", _) => {}
            (None, "xliff", _) | (Some("xliff"), "file", _) => {
                for (side, names) in
                    [["source-language", "srcLang"], ["target-language", "trgLang"]].into_iter().enumerate()
                {
                    let inherited = if name == "file" { place.codes[side].clone() } else { UNNAMED[side].into() };
                    place.codes[side] = names.into_iter().find_map(code).unwrap_or(inherited);
                }
            }
            (None, ..) => {
                let problem = format!("the XML's root is {}, so it is neither TMX nor XLIFF", quoted(&name));
                return Err(Error::unsupported(problem, "export it as one of those"));
            }
            (Some("tmx"), "header", _) => self.source = code("srclang").filter(|code| code != "*all*"),
            (_, "tu" | "trans-unit", _) | (Some("unit"), "segment", _) => {
                self.units.push((line, Vec::new()));
                (place.numbers, place.untranslated) =
                    (Numbers::default(), attribute(element, "translate").as_deref() == Some("no"));
            }
            (Some("tu"), "tuv", _) => {
                let missing = || Error::format("the variant has no language", "give it an `xml:lang` attribute");
                place.codes[0] = code("lang").ok_or_else(missing)?;
            }
            (Some("tuv"), "seg", _) => place.segment = Some((place.codes[0].clone(), Segment::default())),
            (Some("trans-unit" | "segment"), "source" | "target", _) => {
                let side = usize::from(name == "target");
                let code = code("lang").unwrap_or_else(|| place.codes[side].clone());
                // Some tools give both sides one code.
                let same = side == 1 && code == place.codes[0];
                let code = if same { UNNAMED[1].to_owned() } else { code };
                self.source.get_or_insert_with(|| code.clone());
                place.untranslated |= side == 1 && waits();
                place.segment = Some((code, Segment::default()));
            }
            _ => {}
        }
        place.path.push(name);
        Ok(())
    }

    fn end(&mut self, place: &mut Place) {
        place.path.pop();
        let Some((code, segment)) = place.segment.take_if(|(_, segment)| !segment.end()) else { return };
        if let Some((_, variants)) =
            self.units.last_mut().filter(|_| !place.untranslated && !segment.text.trim().is_empty())
        {
            let known = self.codes.iter().position(|known| *known == code);
            variants.push((known.unwrap_or(self.codes.len()), segment.text.replace('\0', " ")));
            self.codes.extend(known.is_none().then_some(code));
        }
    }

    /// The codes of the source and the target.
    fn choose(&self, options: &Options) -> Result<[String; 2]> {
        if let Some(given) = options.given(LANGUAGES).as_deref().and_then(pair) {
            return Ok(given.map(languages::normal));
        }
        let mut distinct = Vec::from_iter(self.codes.iter().map(String::as_str));
        if distinct.len() > 2 {
            let mut seen = hashbrown::HashSet::new();
            distinct = distinct.into_iter().map(languages::primary).filter(|code| seen.insert(*code)).collect();
        }
        let [first, second] = distinct[..] else {
            return Err(self.unclear(format!("the file has text in {} languages, not two", distinct.len())));
        };
        let fit = |code| self.source.as_ref().map_or(0, |source| languages::fit(code, source));
        Ok(if fit(second) > fit(first) { [second, first] } else { [first, second] }.map(str::to_owned))
    }

    fn unclear(&self, problem: String) -> Error {
        let codes = Vec::from_iter(self.codes.iter().take(40).map(|code| quoted(code))).join(", ");
        match self.codes.len() {
            0 | 1 => Error::format(problem, "give a file that has translations"),
            _ => Error::format(problem, format!("give the option `languages` two of {codes}")),
        }
    }
}
