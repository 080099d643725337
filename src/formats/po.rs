//! gettext catalogues.

use super::languages;
use super::pairs::Found;
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{LANGUAGES, pair};
use crate::text::Lines;

pub(super) fn is_catalogue(start: &str) -> bool {
    let first = start.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let parts = first.and_then(|line| line.split_once('"'));
    parts.is_some_and(|(keyword, _)| matches!(keyword.trim_end_matches(' '), "msgid" | "msgctxt"))
}

#[derive(Default)]
struct Entry {
    line: usize,
    fuzzy: bool,
    /// Each keyword and its text.
    fields: Vec<(String, String)>,
}

impl Entry {
    fn field(&self, keyword: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.0 == keyword).map(|field| field.1.as_str())
    }

    fn is_complete(&self) -> bool {
        self.fields.last().is_some_and(|field| field.0.starts_with("msgstr"))
    }
}

pub(super) fn read(lines: &mut Lines, start: &str, options: &Options, job: &Job) -> Result<Found> {
    if let Some((_, rest)) = start.split_once("charset=") {
        lines.declare(rest.split(['\\', '"']).next().unwrap_or(rest));
    }
    let (mut found, mut skipped, mut reversed) = (Found::default(), 0, false);
    entries(lines, |entry| {
        let (Some(id), true) = (entry.field("msgid"), entry.is_complete()) else {
            return Err(Error::format("the entry lacks `msgid` or `msgstr`", "give it both").at_line(entry.line));
        };
        let text = entry.field("msgstr").or(entry.field("msgstr[0]")).unwrap_or_default();
        if id.is_empty() {
            reversed = is_reversed(text, options).map_err(|error| error.at_line(entry.line))?;
        } else if entry.fuzzy || text.is_empty() {
            skipped += 1;
        } else {
            found.push(entry.line, [id, text]);
            if let Some(plural) =
                entry.field("msgid_plural").zip(entry.field("msgstr[1]")).filter(|pair| !pair.1.is_empty())
            {
                found.push(entry.line, plural.into());
            }
        }
        Ok(())
    })?;
    if reversed {
        found.sides.reverse();
    }
    if skipped > 0 {
        job.note(format!("{}: skipped {skipped} entries that are fuzzy or untranslated", lines.name().display()));
    }
    Ok(found)
}

/// Whether the option `languages` makes the translations the source, by the language that `header` gives them.
fn is_reversed(header: &str, options: &Options) -> Result<bool> {
    let own = header.lines().find_map(|line| line.strip_prefix("Language:")).map(languages::normal);
    let wanted = options.given(LANGUAGES);
    let Some((own, wanted)) = own.filter(|own| !own.is_empty()).zip(wanted.as_deref().and_then(pair)) else {
        return Ok(false);
    };
    match wanted.map(|code| languages::fit(&own, &languages::normal(code))) {
        [0, 0] => Err(Error::format(
            format!("the translations are in {}", quoted(&own)),
            "name that in the option `languages`",
        )),
        [source, target] => Ok(source > target),
    }
}

fn entries(lines: &mut Lines, mut take: impl FnMut(Entry) -> Result<()>) -> Result<()> {
    let mut entry = Entry::default();
    while lines.advance()? {
        let line = lines.line().trim();
        let (keyword, literal) = line.split_at(line.find('"').unwrap_or(line.len()));
        let keyword = keyword.trim_end();
        if entry.is_complete() && (line.starts_with('#') || matches!(keyword, "msgid" | "msgctxt")) {
            take(std::mem::take(&mut entry))?;
        }
        if let Some(comment) = line.strip_prefix('#') {
            // The flags before an obsolete entry are its own.
            entry.fuzzy =
                !comment.starts_with('~') && (entry.fuzzy || comment.starts_with(',') && comment.contains("fuzzy"));
            continue;
        } else if line.is_empty() {
            continue;
        }
        let known =
            matches!(keyword, "msgctxt" | "msgid" | "msgid_plural" | "msgstr") || keyword.starts_with("msgstr[");
        let cure = "write a keyword such as `msgid` once, and then its text in double quotes";
        let text = unescape(literal).ok_or_else(|| lines.error("the line has no well-formed string", cure))?;
        if known && entry.field(keyword).is_none() {
            entry.line = if entry.fields.is_empty() { lines.number() } else { entry.line };
            entry.fields.push((keyword.to_owned(), text));
        } else if let Some(field) = entry.fields.last_mut().filter(|_| keyword.is_empty()) {
            field.1 += &text;
        } else {
            return Err(lines.error(format!("{} is out of place", quoted(line)), cure));
        }
    }
    if entry.fields.is_empty() { Ok(()) } else { take(entry) }
}

/// The text of a C string literal.
fn unescape(literal: &str) -> Option<String> {
    let mut rest = literal.strip_prefix('"')?.strip_suffix('"')?.as_bytes();
    let mut bytes = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        bytes.push(match byte {
            b'"' => return None,
            b'\\' => match *rest.first()? {
                escape @ (b'0'..=b'7' | b'x') => {
                    let (radix, digits, most) = if escape == b'x' { (16, &rest[1..], 2) } else { (8, rest, 3) };
                    let count =
                        digits.iter().take(most).take_while(|&&digit| char::from(digit).is_digit(radix)).count();
                    rest = &digits[count..];
                    u8::from_str_radix(str::from_utf8(&digits[..count]).ok()?, radix).ok().filter(|&byte| byte != 0)?
                }
                _ => match *rest.split_off_first()? {
                    b'n' => b'\n',
                    b't' | b'r' | b'a' | b'b' | b'f' | b'v' => b' ',
                    other => other,
                },
            },
            other => other,
        });
    }
    String::from_utf8(bytes).ok()
}
