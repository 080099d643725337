//! The finished entries of a catalogue.

use std::path::Path;

use super::header::{Header, declared_charset};
use super::plural::{Plurals, rule_of};
use super::syntax::{Entries, Entry};
use crate::error::{Error, Result, quoted};
use crate::formats::directives::any_arguments;
use crate::formats::edits::LineCounter;
use crate::formats::languages::{fit, normal, primary};
use crate::formats::pairs::Found;
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{LANGUAGES, encoding_named, pair};

pub(in crate::formats) fn read(text: &str, name: &Path, options: &Options, job: &Job) -> Result<Found> {
    let (mut found, mut lines, mut skipped) = (Found::default(), LineCounter::new(text), 0);
    let (mut plurals, mut header_line) = (Plurals::default(), 1);
    for entry in Entries::new(text, declared_charset(text).and_then(|label| encoding_named(&label)), false) {
        let entry = entry?;
        let line = lines.line(entry.id.range.start);
        if entry.is_header() {
            let header = Header(entry.forms[0].text.clone());
            let rule = header.get("Plural-Forms").or_else(|| rule_of(header.get("Language")?));
            plurals = rule.map_or(Some(Plurals::default()), Plurals::parse).unwrap_or_else(|| {
                job.warn(format!("{}:{line}: `Plural-Forms` is malformed, so English's is used", name.display()));
                Plurals::default()
            });
            found.languages = ["X-Source-Language", "Language"].map(|field| header.get(field).map(normal));
            header_line = line;
        } else if entry.has_flag("fuzzy") || entry.id.text.is_empty() || entry.forms.iter().all(|it| it.text.is_empty())
        {
            skipped += 1;
        } else {
            for pair in pairs_of(&entry, &plurals) {
                let [source, target] = pair.map(|text| text.replace(|c: char| c.is_ascii_control() && c != '\n', " "));
                found.push_written(line, [&source, &target], pair);
            }
        }
    }
    if let Some(wanted) = options.given(LANGUAGES).as_deref().and_then(pair) {
        match is_reversed(&found.languages, wanted.map(normal)) {
            Ok(true) => found.sides.reverse(),
            Ok(false) => {}
            Err(error) => return Ok(Found::none(error.at_line(header_line))),
        }
        found.languages = wanted.map(|code| Some(normal(code)));
    }
    if skipped > 0 {
        job.note(format!("{}: skipped {skipped} entries that are fuzzy or untranslated", name.display()));
    }
    Ok(found)
}

/// The singular goes with the form for 1, and the plural with each form for many numbers. A form for zero or for two
/// is no translation of either.
fn pairs_of<'e>(entry: &'e Entry, plurals: &Plurals) -> Vec<[&'e str; 2]> {
    let singular = entry.id.text.as_str();
    let Some(plural) = &entry.plural else { return vec![[singular, &entry.forms[0].text]] };
    let mut pairs = Vec::new();
    for (form, field) in entry.forms.iter().enumerate().take(plurals.count()) {
        // Russian's form for 1 also serves 21, so it has a number where the English may have `One`.
        let is_singular = form == plurals.one
            && (plurals.is_for_one_number(form) || any_arguments(&field.text) == any_arguments(singular));
        let is_plural = !plurals.is_for_one_number(form) && (!is_singular || plurals.count() == 1);
        for (source, _) in [(singular, is_singular), (&plural.text, is_plural)].into_iter().filter(|it| it.1) {
            let pair = [source, field.text.as_str()];
            pairs.extend(Some(pair).filter(|pair| !field.text.is_empty() && !pairs.contains(pair)));
        }
    }
    pairs
}

/// Whether the languages that are `wanted` make the translations the source.
fn is_reversed([source, target]: &[Option<String>; 2], wanted: [String; 2]) -> Result<bool> {
    let fits = |own: &str| wanted.each_ref().map(|code| fit(own, code));
    match (source.as_deref().map(fits), target.as_deref().map(|own| (own, fits(own)))) {
        (_, Some((own, [0, 0]))) => Err(Error::format(
            format!("the translations are in {}", quoted(own)),
            "name that in the option `languages`",
        )),
        (_, Some((_, [first, second]))) => Ok(first > second),
        (Some([first, second]), None) if first != second => Ok(first < second),
        // By gettext's custom, the sources are in English.
        _ if primary(&wanted[0]) == "en" => Ok(false),
        _ => Err(Error::format(
            "the catalogue names no language, so the option `languages` cannot tell its sides apart",
            "add a line such as \"Language: es\\n\" to its header",
        )),
    }
}
