//! The entries of a catalogue. As in gettext's own parser, line breaks mean nothing but the end of a comment.

use std::ops::Range;

use encoding_rs::Encoding;

use crate::error::{Error, Result, quoted};
use crate::formats::edits::{line_at, line_break};

/// A keyword and its strings.
pub(super) struct Field {
    pub range: Range<usize>,
    pub text: String,
}

pub(super) struct Entry<'a> {
    /// Where a line of flags belongs: before the previous source's comments, or else the first keyword.
    pub flags_place: usize,
    /// Where its comments for translators end: before its references and flags, or else at `flags_place`.
    pub notes_place: usize,
    /// The end of the `#,` of its last line of flags, which is the only one that gettext is sure to heed.
    pub flags_start: Option<usize>,
    pub flags: Vec<&'a str>,
    pub has_context: bool,
    pub id: Field,
    pub plural: Option<Field>,
    /// `msgstr`, or each `msgstr[n]`. There is at least one.
    pub forms: Vec<Field>,
}

impl Entry<'_> {
    pub fn is_header(&self) -> bool {
        self.id.text.is_empty() && !self.has_context
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.flags.contains(&flag)
    }
}

/// The entries of a text, but for obsolete ones. They end at the first error.
pub(super) struct Entries<'a> {
    text: &'a str,
    at: usize,
    line_break: char,
    /// The code page of bytes that are written as escapes, if they are not UTF-8.
    charset: Option<&'static Encoding>,
    /// Whether to refuse an unknown escape, as gettext does.
    strict: bool,
}

impl<'a> Entries<'a> {
    pub fn new(text: &'a str, charset: Option<&'static Encoding>, strict: bool) -> Self {
        Self { text, at: 0, line_break: line_break(text), charset, strict }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn error(&self, at: usize, problem: impl Into<String>, cure: &str) -> Error {
        Error::format(problem, cure).at_line(line_at(self.text, at))
    }

    fn skip_space(&mut self) {
        loop {
            let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.at = self.text.len() - rest.len();
            if !self.skip_continuation() {
                return;
            }
        }
    }

    /// A backslash before a line's end joins it to the next.
    fn skip_continuation(&mut self) -> bool {
        let joint = ["\\\n", "\\\r\n", "\\\r"].into_iter().find(|joint| self.rest().starts_with(joint));
        self.at += joint.map_or(0, str::len);
        joint.is_some()
    }

    fn comment(&mut self) -> Option<(usize, &'a str)> {
        self.skip_space();
        let (start, line) = (self.at, self.rest().strip_prefix('#')?.split(self.line_break).next()?);
        self.at += 1 + line.len();
        Some((start, line))
    }

    /// Takes `mark` if it comes next.
    fn take(&mut self, mark: &str) -> bool {
        self.skip_space();
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let rest = self.rest().strip_prefix(mark);
        let found = rest.is_some_and(|rest| !(mark.ends_with(is_word) && rest.starts_with(is_word)));
        self.at += if found { mark.len() } else { 0 };
        found
    }

    /// The field that comes next, if it starts with `marks`.
    fn field(&mut self, marks: &[&str]) -> Result<Option<Field>> {
        let before = self.at;
        self.skip_space();
        let start = self.at;
        if !marks.iter().all(|mark| self.take(mark)) {
            self.at = before;
            return Ok(None);
        }
        let (mut bytes, mut end) = (Vec::new(), None);
        while self.take("\"") {
            self.string(&mut bytes)?;
            end = Some(self.at);
        }
        let cure = "write its text after it, in double quotes";
        self.at = end.ok_or_else(|| self.error(start, format!("`{}` has no string", marks.concat()), cure))?;
        let text = String::from_utf8(bytes).or_else(|failure| {
            let decode =
                |it: &'static Encoding| it.decode_without_bom_handling_and_without_replacement(failure.as_bytes());
            let invalid =
                || self.error(start, "the string's escapes are not valid text", "write the characters themselves");
            self.charset.and_then(decode).map(String::from).ok_or_else(invalid)
        })?;
        Ok(Some(Field { range: start..self.at, text }))
    }

    /// Adds to `bytes` the string that starts here, after its opening quote.
    fn string(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        let first = bytes.len();
        loop {
            let plain = self.rest().find(['"', '\\', self.line_break]).unwrap_or(self.rest().len());
            bytes.extend(&self.rest().as_bytes()[..plain]);
            self.at += plain;
            if self.skip_continuation() {
                continue;
            } else if self.rest().starts_with('"') {
                self.at += 1;
                // For gettext, as for C, a NUL ends the string.
                bytes.truncate(memchr::memchr(0, &bytes[first..]).map_or(bytes.len(), |at| first + at));
                return Ok(());
            } else if !self.rest().starts_with('\\') {
                return Err(self.error(self.at, "the string is not closed on its line", "end it with a double quote"));
            }
            self.at += 1;
            bytes.extend(self.escape()?);
        }
    }

    /// The byte of the escape that starts here, after its backslash.
    fn escape(&mut self) -> Result<Option<u8>> {
        let rest = self.rest();
        let (digits, radix, most) = rest.strip_prefix('x').map_or((rest, 8, 3), |digits| (digits, 16, usize::MAX));
        let values = digits.chars().take(most).map_while(|digit| digit.to_digit(radix));
        let (count, byte) = values.fold((0, 0), |(count, byte), value| (count + 1, (byte * radix + value) % 256));
        if count > 0 {
            self.at += rest.len() - digits.len() + count;
            return Ok(Some(byte as u8));
        } else if let Some((_, meant)) = ESCAPES.iter().find(|escape| rest.starts_with(escape.0)) {
            self.at += 1;
            return Ok(Some(*meant as u8));
        } else if self.strict {
            let escape = quoted(&String::from_iter(rest.chars().take(1)));
            return Err(self.error(self.at, format!("a backslash before {escape} is no escape"), "write it twice"));
        }
        Ok(None)
    }

    fn entry(&mut self) -> Result<Option<Entry<'a>>> {
        let (mut flags, mut flags_start, mut previous, mut notes_end) = (Vec::new(), None, None, None);
        loop {
            while let Some((start, comment)) = self.comment() {
                notes_end = notes_end.or(comment.starts_with([':', ',', '!', '|']).then_some(start));
                match comment.chars().next() {
                    // The comments before an obsolete entry are its own.
                    Some('~') => (flags, flags_start, previous, notes_end) = (Vec::new(), None, None, None),
                    Some(',' | '!') => {
                        flags.extend(comment[1..].split([',', ' ', '\t', '\r']).filter(|flag| !flag.is_empty()));
                        flags_start = Some(start + "#,".len());
                    }
                    Some('|') => previous = previous.or(Some(start)),
                    _ => {}
                }
            }
            if self.field(&["domain"])?.is_none() {
                break;
            }
        }
        let start = self.at;
        if self.rest().is_empty() {
            return Ok(None);
        }
        let has_context = self.field(&["msgctxt"])?.is_some();
        let id = self.field(&["msgid"])?.ok_or_else(|| self.unexpected(start, "msgid"))?;
        let (plural, mut forms) = (self.field(&["msgid_plural"])?, Vec::new());
        if plural.is_some() {
            while let Some(form) = self.field(&["msgstr", "[", &forms.len().to_string(), "]"])? {
                forms.push(form);
            }
        } else {
            forms.extend(self.field(&["msgstr"])?);
        }
        if forms.is_empty() {
            return Err(self.unexpected(start, if plural.is_some() { "msgstr[0]" } else { "msgstr" }));
        }
        let flags_place = previous.unwrap_or(start);
        Ok(Some(Entry {
            flags_place,
            notes_place: notes_end.unwrap_or(flags_place),
            flags_start,
            flags,
            has_context,
            id,
            plural,
            forms,
        }))
    }

    /// The entry at `start` goes on with something other than `keyword`.
    fn unexpected(&mut self, start: usize, keyword: &str) -> Error {
        self.skip_space();
        let line = self.rest().split(self.line_break).next().unwrap_or_default().trim_end();
        if self.at > start && (line.is_empty() || ["#", "msgid ", "msgctxt "].iter().any(|it| line.starts_with(it))) {
            return self.error(start, format!("the entry lacks `{keyword}`"), "add it after the entry's last string");
        }
        let cure = format!("write `{keyword}` and then its text in double quotes");
        self.error(self.at, format!("{} is out of place", quoted(line)), &cure)
    }
}

impl<'a> Iterator for Entries<'a> {
    type Item = Result<Entry<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.entry().inspect_err(|_| self.at = self.text.len()).transpose()
    }
}

/// The letter after a backslash, and the character that it stands for.
const ESCAPES: [(char, char); 9] = [
    ('n', '\n'),
    ('t', '\t'),
    ('r', '\r'),
    ('"', '"'),
    ('\\', '\\'),
    ('a', '\x07'),
    ('b', '\x08'),
    ('f', '\x0c'),
    ('v', '\x0b'),
];

/// gettext's own width for a line.
pub(super) const WIDTH: usize = 79;

/// A field as gettext lays it out: a string for each line of `text`, wrapped at spaces to `width`.
pub(super) fn write_field(keyword: &str, text: &str, width: usize, line_end: &str) -> String {
    let mut strings = Vec::<String>::new();
    for line in text.split_inclusive('\n') {
        let mut columns = None;
        for word in line.split_inclusive(' ').map(escaped) {
            let length = word.chars().count();
            match (&mut columns, strings.last_mut()) {
                (Some(used), Some(last)) if *used + length <= width => {
                    *used += length;
                    *last += &word;
                }
                _ => {
                    columns = Some("\"\"".len() + length);
                    strings.push(word);
                }
            }
        }
    }
    match &strings[..] {
        [only] if keyword.len() + " \"\"".len() + only.chars().count() <= width => format!("{keyword} \"{only}\""),
        _ => strings.iter().fold(format!("{keyword} \"\""), |field, string| field + line_end + "\"" + string + "\""),
    }
}

fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match ESCAPES.iter().find(|escape| escape.1 == c) {
            Some((letter, _)) => escaped.extend(['\\', *letter]),
            None if c.is_ascii_control() => escaped += &format!("\\{:03o}", u32::from(c)),
            None => escaped.push(c),
        }
    }
    escaped
}
