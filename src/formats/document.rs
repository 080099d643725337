//! A document of any format: its segments go out, and their translations come back in.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use super::edits::LineCounter;
use super::segment::{Segment, Segments, Target};
use super::source::Source;
use super::{html, plain, po, recognise, xliff, xml};
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{DOCUMENT_FORMAT, DocumentFormat, LANGUAGES, pair};
use crate::text::Lines;

/// The most bytes in a document, after decompression.
pub(crate) const MAX_DOCUMENT: usize = 128 << 20;
/// The bytes that its format and encoding are judged by.
const SAMPLE: usize = 256 << 10;

/// What a format's writer needs to know.
enum Layout {
    Po(po::Filling),
    Xliff(xliff::Filling),
    Html(html::Page),
    Plain,
}

pub(crate) struct Document {
    name: PathBuf,
    source: Source,
    layout: Layout,
    segments: Vec<Segment>,
}

impl Document {
    /// Messages call it `name`. It reads the options `document-format`, `encoding` and `languages`.
    pub fn read(bytes: &[u8], name: &Path, options: &Options, job: &Job) -> Result<Self> {
        Self::parse(bytes, name, options, job).map_err(|error| error.in_file(name))
    }

    fn parse(bytes: &[u8], name: &Path, options: &Options, job: &Job) -> Result<Self> {
        let too_large = || Error::limit(format!("the document is larger than {} MiB", MAX_DOCUMENT >> 20), "split it");
        if bytes.len() > MAX_DOCUMENT {
            return Err(too_large());
        }
        let whole = Lines::new_with(Cursor::new(bytes.to_vec()), name, options)?.whole(MAX_DOCUMENT)?;
        let whole = whole.ok_or_else(too_large)?;
        let start = String::from_utf8_lossy(&whole.bytes[..whole.bytes.len().min(SAMPLE)]).into_owned();
        let given = options.given(DOCUMENT_FORMAT);
        let format = given.unwrap_or_else(|| recognise::document_format(&start));
        let label = match format {
            DocumentFormat::Po => po::declared_charset(&start),
            DocumentFormat::Xliff => xml::declared_encoding(&start).or(Some("utf-8".into())),
            DocumentFormat::Html => html::declared_charset(&start).or_else(|| xml::declared_encoding(&start)),
            DocumentFormat::Text => None,
        };
        let source = Source::decode(whole, label.as_deref(), name, options, job)?;

        let (languages, mut segments) = (options.given(LANGUAGES), Segments::default());
        let wanted = languages.as_deref().and_then(pair);
        // The target's code is written into the document.
        let is_code = |code: &str| code.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_@.".contains(&byte));
        if let Some([_, code]) = wanted.filter(|codes| !is_code(codes[1])) {
            return Err(Error::invalid(format!("{} is not a language's code", quoted(code)), "give one such as pt-BR"));
        }
        let layout = match format {
            DocumentFormat::Po => Layout::Po(po::Filling::read(&source, wanted, &mut segments)?),
            DocumentFormat::Xliff if xml::root(&source.text).is_some_and(|root| root.1 != "xliff") => {
                return Err(Error::format("the XML's root is not `xliff`", "leave out the option `document-format`"));
            }
            DocumentFormat::Xliff => Layout::Xliff(xliff::Filling::read(&source, wanted, &mut segments)?),
            DocumentFormat::Html => Layout::Html(html::Page::read(&source, wanted, &mut segments)?),
            DocumentFormat::Text => plain::read(&source, &mut segments).map(|()| Layout::Plain)?,
        };
        let doubt = match &layout {
            Layout::Po(filling) if filling.guesses_plurals => Some(
                "its plural forms are not known, so English's are used; give `Plural-Forms` or the option `languages`",
            ),
            Layout::Xliff(filling) if filling.lacks_language => {
                Some("it names no target language, so that is set to `und`; give the option `languages`")
            }
            Layout::Plain if given.is_none() && start.trim_start().starts_with("<?xml") => {
                Some("this XML is neither XLIFF nor HTML, so it is translated as plain text")
            }
            _ => None,
        };
        doubt.into_iter().for_each(|doubt| job.warn(format!("{}: {doubt}", name.display())));
        Ok(Self { name: name.to_owned(), source, layout, segments: segments.0 })
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Gives a function that lays the blame for an error on a segment's line.
    pub fn locator(&self) -> impl FnMut(&Segment, Error) -> Error {
        let mut lines = LineCounter::new(&self.source.text);
        move |segment, error| error.in_file(&self.name).at_line(lines.line(segment.range.start))
    }

    /// The document with a translation, where there is one, for each of its segments.
    pub fn write(&self, targets: &[Option<Target>], job: &Job) -> Result<Vec<u8>> {
        let Self { source, segments, .. } = self;
        // XML and HTML can refer to any character. The others must change their encoding.
        let recoded = matches!(self.layout, Layout::Po(_) | Layout::Plain)
            && targets.iter().flatten().any(|target| !target.text.chars().all(|c| source.can_hold(c)));
        let edits = match &self.layout {
            Layout::Po(filling) => filling.write(source, targets, recoded),
            Layout::Xliff(filling) => filling.write(source, segments, targets)?,
            Layout::Html(page) => page.write(source, segments, targets),
            Layout::Plain => plain::write(segments, targets),
        };
        let text = edits.apply(&source.text, 0..source.text.len());
        if recoded {
            job.warn(format!(
                "{}: its code page cannot hold the translations, so it becomes UTF-8",
                self.name.display()
            ));
            return Ok(text.into_bytes());
        }
        Ok(source.encode(&text))
    }
}
