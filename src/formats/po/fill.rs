//! Filling the untranslated entries of a catalogue, and marking them fuzzy.

use std::ops::Range;

use super::header::{Header, declared_charset};
use super::plural::{ENGLISH, Plurals, rule_of};
use super::syntax::{Entries, Entry, WIDTH, write_field};
use crate::error::{Error, Result};
use crate::formats::directives::{Syntax, any_arguments};
use crate::formats::edits::{Edits, line_at};
use crate::formats::languages::check_wanted;
use crate::formats::segment::{Assessment, Segment, Segments, Target};
use crate::formats::source::Source;
use crate::options::text::encoding_named;

/// How the comment on a confidence starts. It is of the kind that `msgmerge` renews, so it never outlives its source.
const COMMENT: &str = "#. Chiasm: confidence ";

/// An entry that lacks some of its translations.
struct Gap {
    /// What marks it fuzzy, and where, unless it is so already.
    flag: Option<(usize, String)>,
    /// Where the comment on its confidence goes, which may be in place of an earlier one.
    comment: Range<usize>,
    forms: Vec<Form>,
    /// Empty forms that the language does not have.
    surplus: Range<usize>,
    width: usize,
}

struct Form {
    keyword: String,
    /// The empty field. If there is none, this is the empty range after the last one.
    range: Range<usize>,
    segment: usize,
}

pub(in crate::formats) struct Filling {
    gaps: Vec<Gap>,
    /// The header's `msgstr` and its text, if there is one.
    old_header: Option<(Range<usize>, Header)>,
    /// With the language and the plural forms that the translations need.
    header: Header,
    /// Whether English's plural forms stand in, since nobody named a language that we know.
    pub guesses_plurals: bool,
}

impl Filling {
    pub fn read(source: &Source, wanted: Option<[&str; 2]>, segments: &mut Segments) -> Result<Self> {
        let text = &source.text;
        let charset = declared_charset(text).and_then(|label| encoding_named(&label));
        let entries = || Entries::new(text, charset, true);
        let first = entries().find(|entry| entry.as_ref().map_or(true, Entry::is_header)).transpose()?;
        let old_header = first.map(|it| (it.forms[0].range.clone(), Header(it.forms[0].text.clone())));
        let in_header = |error: Error| error.at_line(line_at(text, old_header.as_ref().map_or(0, |it| it.0.start)));
        let mut header = old_header.as_ref().map(|it| it.1.clone()).unwrap_or_default();
        check_wanted([None, header.get("Language")], wanted).map_err(in_header)?;
        if let Some([_, code]) = wanted.filter(|_| header.get("Language").is_none()) {
            header.set("Language", &code.replace('-', "_"));
        }
        let stated = header.get("Plural-Forms").map(str::to_owned);
        let customary = header.get("Language").and_then(rule_of);
        let plurals = Plurals::parse(stated.as_deref().or(customary).unwrap_or(ENGLISH));

        let (mut gaps, mut fills_plurals) = (Vec::new(), false);
        for entry in entries() {
            let entry = entry?;
            let sources = match (&entry.plural, &plurals) {
                _ if entry.id.text.is_empty() => continue,
                (None, _) => vec![entry.id.text.as_str()],
                (Some(plural), Some(plurals)) => sources_of(&entry.id.text, &plural.text, plurals),
                (Some(_), None) => {
                    let cure = format!("write it like `{ENGLISH}`, with a form below nplurals for each number");
                    return Err(in_header(Error::format("`Plural-Forms` is malformed", cure)));
                }
            };
            let gap = Gap::find(&entry, &sources, source, segments)?;
            fills_plurals |= gap.is_some() && entry.plural.is_some();
            gaps.extend(gap);
        }
        let needs_rule = fills_plurals && stated.is_none();
        if needs_rule {
            header.set("Plural-Forms", customary.unwrap_or(ENGLISH));
        }
        Ok(Self { gaps, old_header, header, guesses_plurals: needs_rule && customary.is_none() })
    }

    /// If `recoded`, the file will be written as UTF-8 in place of its code page.
    pub fn write(&self, source: &Source, targets: &[Option<Target>], recoded: bool) -> Edits {
        let (mut edits, line_end) = (Edits::default(), source.line_end);
        let mut texts = Vec::new();
        for gap in &self.gaps {
            // gettext refuses an entry that has only some of its forms.
            let own = gap.forms.iter().map(|form| targets[form.segment].as_ref());
            let Some(own) = own.collect::<Option<Vec<_>>>() else { continue };
            let worst = own.iter().filter_map(|it| it.assessment).min_by(|a, b| a.confidence.total_cmp(&b.confidence));
            edits.replace(
                gap.comment.clone(),
                &worst.map_or(String::new(), |it| comment(it, gap.comment.start, source)),
            );
            let own = Vec::from_iter(own.iter().map(|target| target.text.as_str()));
            gap.flag.iter().for_each(|(at, flag)| edits.insert(*at, flag));
            for (form, text) in gap.forms.iter().zip(&own) {
                let before = if form.range.is_empty() { line_end } else { "" };
                let field = write_field(&form.keyword, text, gap.width, line_end);
                edits.replace(form.range.clone(), &[before, &field].concat());
            }
            edits.replace(gap.surplus.clone(), "");
            texts.extend(own);
        }
        if texts.is_empty() {
            return edits;
        }
        let mut header = self.header.clone();
        let is_needed = !header.0.is_empty() || texts.iter().any(|text| !text.is_ascii());
        if recoded || is_needed && header.charset().is_none() && source.is_unicode() {
            header.set("Content-Type", "text/plain; charset=UTF-8");
        }
        let field = write_field("msgstr", &header.0, usize::MAX, line_end);
        match &self.old_header {
            Some((range, old)) if *old != header => edits.replace(range.clone(), &field),
            None if is_needed => {
                // A flag may be inserted at the very start too, and belongs after the header.
                edits.prepend(&format!("msgid \"\"{line_end}{field}{line_end}{line_end}"));
            }
            _ => {}
        }
        edits
    }
}

/// The text to translate for each form. The singular serves the form for 1, if that leaves no other number unsaid.
fn sources_of<'e>(singular: &'e str, plural: &'e str, plurals: &Plurals) -> Vec<&'e str> {
    let (own, all) = (any_arguments(singular), any_arguments(plural));
    let fits = own == all || own.is_subset(&all) && plurals.is_for_one_number(plurals.one);
    let is_singular = |form| form == plurals.one && (fits && plurals.count() > 1 || plural.is_empty());
    Vec::from_iter((0..plurals.count()).map(|form| if is_singular(form) { singular } else { plural }))
}

impl Gap {
    fn find(entry: &Entry, sources: &[&str], source: &Source, segments: &mut Segments) -> Result<Option<Self>> {
        let end = entry.forms[entry.forms.len() - 1].range.end;
        let mut forms = Vec::new();
        for (index, text) in sources.iter().enumerate() {
            let old = entry.forms.get(index);
            if old.is_none_or(|old| old.text.is_empty()) {
                let mut segment = Segment::plain(entry.id.range.clone(), text);
                segment.syntaxes = entry.flags.iter().filter_map(|flag| Syntax::of_flag(flag)).collect();
                forms.push(Form {
                    keyword: if entry.plural.is_some() { format!("msgstr[{index}]") } else { "msgstr".into() },
                    range: old.map_or(end..end, |old| old.range.clone()),
                    segment: segments.add(segment)?,
                });
            }
        }
        let surplus = match entry.forms.get(sources.len() - 1..) {
            Some([last, others @ ..]) if others.iter().all(|form| form.text.is_empty()) => last.range.end..end,
            _ => end..end,
        };
        let width = if entry.has_flag("no-wrap") { usize::MAX } else { WIDTH };
        Ok((!forms.is_empty()).then(|| Self {
            flag: fuzzy_flag(entry, source),
            comment: comment_place(entry, source),
            forms,
            surplus,
            width,
        }))
    }
}

/// The line that tells a translator how far to trust an entry, for the place `at`.
fn comment(Assessment { confidence, matched }: Assessment, at: usize, source: &Source) -> String {
    let before = if at == 0 || source.text[..at].ends_with(['\n', '\r']) { "" } else { source.line_end };
    let matched = matched.map_or(String::new(), |percent| format!(", match {percent}%"));
    format!("{before}{COMMENT}{confidence:.2}{matched}{}", source.line_end)
}

fn comment_place(entry: &Entry, source: &Source) -> Range<usize> {
    let start = source.text[..entry.notes_place].trim_end_matches([' ', '\t']).len();
    let before = source.text[..start].strip_suffix(source.line_end).unwrap_or_default();
    let last_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    if last_line.starts_with(COMMENT) { before.len() - last_line.len()..start } else { start..start }
}

fn fuzzy_flag(entry: &Entry, source: &Source) -> Option<(usize, String)> {
    let line_end = source.line_end;
    let Some(at) = entry.flags_start else {
        let before = source.text[..entry.flags_place].trim_end_matches([' ', '\t']);
        return Some(match before.is_empty() || before.ends_with(['\n', '\r']) {
            true => (before.len(), format!("#, fuzzy{line_end}")),
            false => (entry.flags_place, format!("{line_end}#, fuzzy{line_end}")),
        });
    };
    let last_line = source.text[at..].split(['\n', '\r']).next().unwrap_or_default();
    (!last_line.contains("fuzzy")).then(|| (at, if last_line.trim().is_empty() { " fuzzy" } else { " fuzzy," }.into()))
}
