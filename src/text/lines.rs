//! The one reader of text input.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use super::charset::Charset;
use super::compression::decompressed;
use super::stream::Stream;
use crate::error::{Error, Result};
use crate::job::{Job, temp_dir};
use crate::options::text::{ENCODING, MAX_LINE, encoding_named};
use crate::options::{Event, Options};

/// The bytes that an encoding is judged by.
const SAMPLE: usize = 256 << 10;
/// The end of an overlong line is sought for this many times the limit. Past that, the input is not lines at all.
const SKIPPED_LIMITS: usize = 16;

/// Files that are taken for text by mistake: how they start, what they are, and the cure.
const NOT_TEXT: [(&[u8], &str, &str); 11] = [
    (b"PK\x03\x04", "a zip archive, such as an .xlsx or .docx file", "unpack it, or save it as CSV or plain text"),
    (b"\xd0\xcf\x11\xe0", "an .xls or .doc file", "save it as CSV or plain text"),
    (b"\xde\x12\x04\x95", "a compiled gettext catalogue", "give its .po file, which `msgunfmt` can restore"),
    (b"\x95\x04\x12\xde", "a compiled gettext catalogue", "give its .po file, which `msgunfmt` can restore"),
    (b"\x1f\x9d", "compressed by `compress`", "unpack it with `gzip -d`"),
    (b"\x04\x22\x4d\x18", "compressed by lz4", "unpack it with `lz4 -d`"),
    (b"LZIP\x01", "compressed by lzip", "unpack it with `lzip -d`"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (b"%PDF-1.", "a PDF file", "save its text as plain text or HTML"),
    (b"\xff\xfe\0\0", "UTF-32", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32", "save it as UTF-8"),
];

/// How a model's file starts.
const MODEL_MARK: &[u8] = b"\x89CHIASM";
/// Where a tar archive has its mark, and the mark.
const TAR_MARK: (usize, &[u8]) = (257, b"ustar");

/// An input without its compression and its byte-order mark.
pub(crate) struct Whole {
    pub bytes: Vec<u8>,
    /// The form of Unicode that it was found to be in. `bytes` are then UTF-8.
    pub unicode: Option<&'static Encoding>,
    pub byte_order_mark: bool,
}

/// A decompressor may know better than the system what is wrong.
fn failure(name: &Path, cause: &io::Error) -> Error {
    let own = cause.get_ref().and_then(|inner| inner.downcast_ref::<Error>());
    own.map_or_else(|| Error::io("read", name, cause), |own| own.clone().in_file(name))
}

/// Numbered lines of text, without their byte-order mark and line ends.
///
/// The text may be UTF-8, UTF-16 or in a legacy code page, and compressed by gzip, zstd, xz or bzip2. A line that is
/// not valid text, or is too long, is an error after which reading may go on with the next line.
pub struct Lines {
    stream: Stream,
    name: PathBuf,
    line: String,
    number: usize,
    charset: Charset,
    /// The encoding that `stream` was turned into UTF-8 from.
    original: &'static Encoding,
    byte_order_mark: bool,
    /// Without them nobody could be warned, so no encoding is guessed.
    options: Option<Options>,
    limit: usize,
    line_end: u8,
    /// Whether it may wait for later lines. A co-process would wait for our answer in turn.
    patient: bool,
    /// Whether the rest of an overlong line comes next.
    overrun: bool,
}

impl Lines {
    /// Reads the file at `path`, which is UTF-8 or UTF-16.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file(path.as_ref(), None)
    }

    /// The same under the options `encoding` and `max-line`. A code page that is not named is guessed, with a warning.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::from_file(path.as_ref(), Some(options))
    }

    /// Reads a stream of UTF-8 or UTF-16, which errors call `name`. This waits for the stream's first byte.
    pub fn new(stream: impl Read + Send + 'static, name: impl AsRef<Path>) -> Result<Self> {
        Self::plain(stream, name.as_ref(), None).unwrapped()
    }

    /// The same under options, as for [`open_with`](Self::open_with). It never waits for a line after the current one.
    pub fn new_with(stream: impl Read + Send + 'static, name: impl AsRef<Path>, options: &Options) -> Result<Self> {
        Self::plain(stream, name.as_ref(), Some(options)).unwrapped()
    }

    fn from_file(path: &Path, options: Option<&Options>) -> Result<Self> {
        let file = File::open(path).map_err(|cause| Error::io("read", path, &cause))?;
        Self { patient: true, ..Self::plain(file, path, options) }.unwrapped()
    }

    fn plain(stream: impl Read + Send + 'static, name: &Path, options: Option<&Options>) -> Self {
        let named = options.and_then(|options| encoding_named(&options.given(ENCODING)?));
        Self {
            stream: Stream::new(stream),
            name: name.to_owned(),
            line: String::new(),
            number: 0,
            charset: if options.is_none() || named == Some(UTF_8) {
                Charset::Known(UTF_8)
            } else {
                Charset::Open(named)
            },
            original: UTF_8,
            byte_order_mark: false,
            options: options.cloned(),
            limit: usize::try_from(options.unwrap_or(&Options::new()).get(MAX_LINE)).unwrap_or(usize::MAX),
            line_end: b'\n',
            patient: false,
            overrun: false,
        }
    }

    /// Takes off compression, and any encoding in which a line end is not one byte.
    fn unwrapped(mut self) -> Result<Self> {
        let fail = |cause: io::Error| failure(&self.name, &cause);
        let compression;
        (self.stream, compression) = decompressed(self.stream).map_err(fail)?;
        if self.stream.starts_with(MODEL_MARK).map_err(fail)? {
            let refusal = match compression {
                Some(name) => Error::unsupported(
                    format!("this is a Chiasm model compressed by {name}"),
                    "unpack it, since a model is used in place",
                ),
                None => Error::unsupported("this is a Chiasm model, not text", "give a model as a regular file"),
            };
            return Err(refusal.in_file(&self.name));
        }
        for (mark, what, cure) in NOT_TEXT {
            if self.stream.starts_with(mark).map_err(fail)? {
                return Err(Error::unsupported(format!("this is {what}"), cure).in_file(&self.name));
            }
        }
        if self.stream.arrived().get(TAR_MARK.0..).is_some_and(|rest| rest.starts_with(TAR_MARK.1))
            && self.stream.arrived()[..TAR_MARK.0].contains(&0)
        {
            return Err(Error::unsupported("this is a tar archive", "unpack it").in_file(&self.name));
        }
        let named = match self.charset {
            Charset::Open(named) => named.filter(|named| !named.is_ascii_compatible()),
            _ => None,
        };
        if self.stream.starts_with("\u{feff}".as_bytes()).map_err(fail)? {
            self.charset = Charset::Known(UTF_8);
        } else if let Some(encoding) = self.stream.utf16().map_err(fail)?.or(named) {
            self.stream = self.stream.transcoded(encoding);
            (self.charset, self.original) = (Charset::Known(UTF_8), encoding);
        }
        if self.stream.starts_with("\u{feff}".as_bytes()).map_err(fail)? {
            self.stream.consume('\u{feff}'.len_utf8());
            self.byte_order_mark = true;
        }
        Ok(self)
    }

    /// Moves to the next line, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        if std::mem::take(&mut self.overrun) {
            self.skip_rest()?;
        }
        self.line.clear();
        self.number += 1;
        let (length, ended) = self.find_end().map_err(|cause| self.abandon(&cause))?;
        if length == 0 && !ended {
            self.number -= 1;
            return Ok(false);
        } else if length > self.limit {
            self.overrun = true;
            let cure = "put each sentence on a line of its own, or raise the option `max-line`";
            return Err(self.locate(Error::limit(format!("the line is longer than {} bytes", self.limit), cure)));
        }
        if let Charset::Open(named) = self.charset
            && !self.stream.arrived()[..length].is_ascii()
        {
            self.settle(named, length).map_err(|cause| self.abandon(&cause))?;
        }
        let decoded = self.decode(length);
        self.stream.consume(length + usize::from(ended));
        decoded.map(|()| true)
    }

    /// The bytes in the next line, and whether a line end follows them. It stops looking past the limit.
    fn find_end(&mut self) -> io::Result<(usize, bool)> {
        let mut searched = 0;
        loop {
            if let Some(at) = memchr::memchr(self.line_end, &self.stream.arrived()[searched..]) {
                return Ok((searched + at, true));
            }
            searched = self.stream.arrived().len();
            if searched <= self.limit && self.stream.fetch()? {
                continue;
            }
            // Carriage returns end lines only in a file with no line feed. Elsewhere a stray one would shift every
            // later line against its translation.
            if self.number > 1 || self.line_end == b'\r' || !self.stream.arrived().contains(&b'\r') {
                return Ok((searched, false));
            }
            (self.line_end, searched) = (b'\r', 0);
        }
    }

    fn skip_rest(&mut self) -> Result<()> {
        let mut skipped = 0;
        while skipped <= self.limit.saturating_mul(SKIPPED_LIMITS) {
            let (length, ended) = self.find_end().map_err(|cause| self.abandon(&cause))?;
            self.stream.consume(length + usize::from(ended));
            if ended || length == 0 {
                return Ok(());
            }
            skipped += length;
        }
        self.stream = Stream::new(io::empty());
        Err(self.locate(Error::limit("the line has no end in sight, so the rest is not read", "give lines of text")))
    }

    fn settle(&mut self, named: Option<&'static Encoding>, length: usize) -> io::Result<()> {
        if named.is_none() && str::from_utf8(&self.stream.arrived()[..length]).is_ok() {
            self.charset = Charset::Known(UTF_8);
            return Ok(());
        } else if self.patient {
            self.stream.peek(SAMPLE)?;
        }
        let arrived = self.stream.arrived();
        let sample = &arrived[..arrived.len().min(SAMPLE).max(length)];
        let whole_lines = memchr::memrchr(self.line_end, sample).unwrap_or(length);
        self.charset = Charset::settle(named, &sample[..whole_lines]);
        if let Charset::Guessed(encoding) = self.charset {
            self.report(Event::Warning(&format!(
                "{}:{}: this is not UTF-8, so the text is read as {}; if that is wrong, give the option `encoding`",
                self.name.display(),
                self.number,
                encoding.name()
            )));
        }
        Ok(())
    }

    fn decode(&mut self, length: usize) -> Result<()> {
        let bytes = &self.stream.arrived()[..length];
        let encoding = self.charset.of(bytes);
        let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
            let problem = match if encoding == UTF_8 { self.original } else { encoding } {
                other if other != UTF_8 => format!("the line is not valid {}", other.name()),
                _ => format!("byte {} of the line is not UTF-8", Encoding::utf8_valid_up_to(bytes) + 1),
            };
            return Err(self.error(problem, "mend the line, or save the whole file as UTF-8"));
        };
        if memchr::memchr(0, bytes).is_some() {
            return Err(self.error("the line has a NUL character", "remove it, or save the file as UTF-8"));
        }
        // Files that were joined have a byte-order mark where each began.
        self.line.push_str(text.trim_start_matches('\u{feff}').trim_end_matches('\r'));
        if self.line_end == b'\r' {
            self.line = self.line.replace('\n', " ");
        }
        Ok(())
    }

    /// All the lines that are left, with a line feed after each.
    pub(crate) fn rest(&mut self) -> Result<String> {
        let mut text = String::new();
        self.read_more(&mut text, usize::MAX).map(|_| text)
    }

    /// The same for lines of about so many `bytes`, which are added to `text`. It tells whether more may follow.
    pub(crate) fn read_more(&mut self, text: &mut String, bytes: usize) -> Result<bool> {
        let start = text.len();
        while text.len() - start < bytes && self.advance()? {
            text.extend([self.line(), "\n"]);
        }
        Ok(text.len() - start >= bytes)
    }

    /// The whole input with its own line ends, unless it has more than `limit` bytes.
    pub(crate) fn whole(mut self, limit: usize) -> Result<Option<Whole>> {
        let bytes = self.stream.peek(limit + 1).map_err(|cause| failure(&self.name, &cause))?;
        let unicode = Some(self.original).filter(|&original| original != UTF_8 || self.byte_order_mark);
        Ok((bytes.len() <= limit).then(|| Whole {
            bytes: bytes.to_vec(),
            unicode,
            byte_order_mark: self.byte_order_mark,
        }))
    }

    /// The first bytes that are yet to be read, for telling a file's format.
    pub(crate) fn peek(&mut self) -> Result<&[u8]> {
        self.patient = true;
        self.stream.peek(SAMPLE).map_err(|cause| failure(&self.name, &cause))
    }

    /// Takes the code page that the file names for itself, unless the caller has named one.
    pub(crate) fn declare(&mut self, label: &str) {
        if self.charset == Charset::Open(None) {
            self.charset =
                Charset::Open(encoding_named(label).filter(|&one| one != UTF_8 && one.is_ascii_compatible()));
        }
    }

    pub(super) fn report(&self, event: Event<'_>) {
        if let Some(observer) = self.options.as_ref().and_then(Options::observer) {
            // A wish to cancel is heard at the work's next report.
            let _ = observer(event);
        }
    }

    /// Where a copy of the text may be kept.
    pub(crate) fn temp_dir(&self) -> PathBuf {
        self.options.as_ref().map_or_else(std::env::temp_dir, temp_dir)
    }

    /// For a reader of a whole text to call at each line. It reports on a long one, and fails if that is cancelled.
    pub(crate) fn check_now_and_then(&self) -> Result<()> {
        const LINES: usize = 1 << 16;
        let Some(options) = self.options.as_ref().filter(|_| self.number.is_multiple_of(LINES)) else { return Ok(()) };
        Job::new(options).stage_at("reading", (self.number - LINES) as u64).advance(LINES as u64)
    }

    /// The current line.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// The current line's number, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// The name that errors give.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Lays the blame for `error` on the current line.
    pub fn locate(&self, error: Error) -> Error {
        error.in_file(&self.name).at_line(self.number.max(1))
    }

    /// The current line is malformed.
    pub(crate) fn error(&self, problem: impl Into<String>, cure: impl Into<String>) -> Error {
        self.locate(Error::format(problem, cure))
    }

    /// Ends the input at an error that leaves no next line to go on with.
    fn abandon(&mut self, cause: &io::Error) -> Error {
        self.stream = Stream::new(io::empty());
        self.locate(failure(&self.name, cause))
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().map(|more| more.then(|| self.line.clone())).transpose()
    }
}
