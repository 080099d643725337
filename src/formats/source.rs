//! A document's bytes as text, and the way back to bytes of the same encoding.

use std::path::Path;

use encoding_rs::{EUC_KR, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE};

use super::edits::{line_at, line_end};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{ENCODING, encoding_named};
use crate::text::{Whole, guess_encoding};

/// The characters that a file may hold. Browsers read some labels as a larger code page, and we read as they do, but
/// XML parsers and gettext do not, so we write only what the label itself promises.
#[derive(Clone, Copy, PartialEq)]
enum Repertoire {
    Whole,
    /// An ISO or EUC code page, without the bytes 80 to 9F that Windows added.
    Standard,
    Ascii,
}

/// A document's text, with its own line ends.
pub(super) struct Source {
    pub text: String,
    pub line_end: &'static str,
    encoding: &'static Encoding,
    repertoire: Repertoire,
    byte_order_mark: bool,
}

impl Source {
    /// `label` is the encoding that the document names for itself. The option `encoding` overrules it, and text that
    /// is plainly UTF-8 overrules both.
    pub fn decode(whole: Whole, label: Option<&str>, name: &Path, options: &Options, job: &Job) -> Result<Self> {
        let Whole { bytes, unicode, byte_order_mark } = whole;
        let given = options.given(ENCODING);
        let label = given.as_deref().or(label).unwrap_or_default().to_ascii_lowercase();
        let named = encoding_named(&label).filter(|named| named.is_ascii_compatible());
        let encoding = match (unicode, named) {
            (Some(_), _) => UTF_8,
            _ if !bytes.is_ascii() && str::from_utf8(&bytes).is_ok() => UTF_8,
            (None, Some(named)) => named,
            (None, None) => {
                let guess = guess_encoding(&bytes);
                if guess != UTF_8 {
                    let (name, guess) = (name.display(), guess.name());
                    job.warn(format!(
                        "{name}: this is not UTF-8, so it is read as {guess}; if that is wrong, give the option `encoding`"
                    ));
                }
                guess
            }
        };
        let (text, malformed) = encoding.decode_without_bom_handling(&bytes);
        if malformed {
            let at = if encoding == UTF_8 { Some(Encoding::utf8_valid_up_to(&bytes)) } else { text.find('\u{fffd}') };
            let problem = format!("the line is not valid {}", unicode.unwrap_or(encoding).name());
            let cure = "mend the line, or name the file's code page in the option `encoding`";
            return Err(Error::format(problem, cure).at_line(line_at(&text, at.unwrap_or(0))));
        } else if let Some(at) = text.find('\0') {
            let cure = "remove it, or save the file as UTF-8";
            return Err(Error::format("the line has a NUL character", cure).at_line(line_at(&text, at)));
        }
        let is_extended = encoding.name().starts_with("windows") || encoding == GBK || encoding == EUC_KR;
        let repertoire = if encoding == UTF_8 {
            Repertoire::Whole
        } else if label.contains("ascii") || label.starts_with("ansi") {
            Repertoire::Ascii
        } else if is_extended && ["iso", "latin", "euc", "gb2312", "tis"].iter().any(|it| label.starts_with(it)) {
            Repertoire::Standard
        } else {
            Repertoire::Whole
        };
        let (line_end, encoding) = (line_end(&text), unicode.unwrap_or(encoding));
        Ok(Self { text: text.into_owned(), line_end, encoding, repertoire, byte_order_mark })
    }

    pub fn is_unicode(&self) -> bool {
        self.encoding.output_encoding() == UTF_8
    }

    /// Whether the document's encoding has the character `c`.
    pub fn can_hold(&self, c: char) -> bool {
        if c.is_ascii() || self.is_unicode() {
            return true;
        }
        let mut buffer = [0; 4];
        let (bytes, _, lacking) = self.encoding.encode(c.encode_utf8(&mut buffer));
        match self.repertoire {
            Repertoire::Whole => !lacking,
            Repertoire::Standard => !lacking && bytes.iter().all(|&byte| byte >= 0xa0),
            Repertoire::Ascii => false,
        }
    }

    /// `text` in the document's encoding, which must hold it.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = if self.byte_order_mark { &format!("\u{feff}{text}") } else { text };
        match self.encoding {
            encoding if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding => encoding.encode(text).0.into_owned(),
        }
    }

    /// `text` as the contents of an element of XML or HTML.
    pub fn escape(&self, text: &str) -> String {
        let mut escaped = String::with_capacity(text.len());
        for c in text.chars() {
            match c {
                '&' => escaped += "&amp;",
                '<' => escaped += "&lt;",
                '>' => escaped += "&gt;",
                '\n' => escaped += self.line_end,
                _ if c == '\r' || !self.can_hold(c) => escaped += &format!("&#{};", u32::from(c)),
                _ => escaped.push(c),
            }
        }
        escaped
    }
}
