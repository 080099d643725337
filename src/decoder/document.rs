//! Translating a whole document.

use std::ops::Range;
use std::path::Path;

use hashbrown::HashMap;

use super::{Decoder, Sentence, Translation};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{Assessment, Document, MAX_DOCUMENT, Segment, Target};
use crate::job::Job;
use crate::options::memory::CONFIDENCE;
use crate::options::patterns::{LATTICES, TAGGED};
use crate::options::search::{MARKUP, Markup};
use crate::text::Side;

/// A document with its translations in it.
#[derive(Clone, Debug)]
pub struct TranslatedDocument {
    bytes: Vec<u8>,
    translated: usize,
    withheld: usize,
    failures: Vec<Error>,
}

impl TranslatedDocument {
    /// The file, in the format of the one that was given.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The number of segments that were translated.
    pub fn translated(&self) -> usize {
        self.translated
    }

    /// The number of segments that are left as they were, since their confidence is below the option `min-confidence`.
    pub fn withheld(&self) -> usize {
        self.withheld
    }

    /// One error, with its line, for each segment that could not be translated and is left as it was.
    pub fn failures(&self) -> &[Error] {
        &self.failures
    }
}

impl Decoder {
    /// The most bytes that a document may have.
    pub const MAX_DOCUMENT: usize = MAX_DOCUMENT;

    /// Translates a gettext catalogue, XLIFF, HTML or plain text, and keeps every byte that needs no translating.
    /// Messages call the document `name`; no file is read or written.
    ///
    /// It works on the decoder's threads, reports progress to its observer, and reads its options `document-format`,
    /// `encoding` and `languages`. A malformed document is an error. A segment that cannot be translated is not: see
    /// [`failures`](TranslatedDocument::failures).
    ///
    /// ```no_run
    /// let model = chiasm::Model::open("en-de.chiasm")?;
    /// let mut decoder = chiasm::Decoder::new(&model, &chiasm::Options::new())?;
    /// let page = decoder.translate_document(b"<p>Open the <b>file</b>.</p>", "page")?;
    /// assert!(page.failures().is_empty() && page.bytes().starts_with(b"<p>"));
    /// # Ok::<(), chiasm::Error>(())
    /// ```
    pub fn translate_document(&mut self, bytes: &[u8], name: impl AsRef<Path>) -> Result<TranslatedDocument> {
        let options = &self.options;
        let has_markup = options.given(MARKUP).is_some_and(|mode| mode != Markup::PassThrough);
        let inputs = [(LATTICES.name(), options.get(LATTICES)), (TAGGED.name(), options.get(TAGGED))];
        if let Some((option, _)) = inputs.into_iter().chain([(MARKUP.name(), has_markup)]).find(|input| input.1) {
            return Err(Error::invalid(format!("a document is not read under the option `{option}`"), "leave it out"));
        }
        let job = Job::new(options);
        let document = Document::read(bytes, name.as_ref(), options, &job)?;
        if self.model().processor(Side::Source).is_tokenized() {
            job.warn("the model takes tokenised text, so it knows only words that stand between spaces or tags");
        }
        let outcomes = self.translate_checked(document.segments(), &job)?;
        let (mut locate, mut failures) = (document.locator(), Vec::new());
        let targets =
            Vec::from_iter(document.segments().iter().zip(outcomes).map(|(segment, outcome)| {
                outcome.map_err(|error| failures.push(locate(segment, error))).ok().flatten()
            }));
        let translated = targets.iter().flatten().count();
        let withheld = targets.len() - translated - failures.len();
        Ok(TranslatedDocument { bytes: document.write(&targets, &job)?, translated, withheld, failures })
    }

    /// A remembered translation may lack a tag or a directive that the document needs. Such a segment is searched.
    fn translate_checked(&mut self, segments: &[Segment], job: &Job) -> Result<Vec<Result<Option<Target>>>> {
        let mut outcomes = self.translate_segments(&Vec::from_iter(segments), job)?;
        let is_unfit = |outcome: &Result<_>| outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Format);
        let unfit = Vec::from_iter((0..segments.len()).filter(|&at| is_unfit(&outcomes[at])));
        if !unfit.is_empty() && !self.model().memory().is_empty() {
            let least = self.engine.matching.least.take();
            let again = self.translate_segments(&Vec::from_iter(unfit.iter().map(|&at| &segments[at])), job);
            self.engine.matching.least = least;
            unfit.into_iter().zip(again?).for_each(|(at, outcome)| outcomes[at] = outcome);
        }
        Ok(outcomes)
    }

    /// Each segment's translation, unless it is withheld or fails. A text that comes several times is translated once.
    fn translate_segments(&mut self, segments: &[&Segment], job: &Job) -> Result<Vec<Result<Option<Target>>>> {
        let is_tokenized = self.model().processor(Side::Source).is_tokenized();
        let (mut places, mut texts) = (HashMap::new(), Vec::new());
        for (source, ranges) in segments.iter().filter_map(|segment| sentences(segment, is_tokenized).ok()) {
            for text in ranges.into_iter().map(|range| &source[range]) {
                places.entry(text).or_insert_with(|| {
                    texts.push(text);
                    texts.len() - 1
                });
            }
        }
        let (model, mut best) = (self.model().clone(), Vec::with_capacity(texts.len()));
        let stage = job.stage("translating segments", Some(texts.len() as u64));
        let (assesses, least) = (self.options.given(CONFIDENCE) != Some(false), self.engine.least_confidence);
        let sentence =
            |text: &&str| Sentence::new(&model, text).map(|it| if assesses { it.with_confidence() } else { it });
        self.translate_all(texts.iter().map(sentence), |translations| {
            best.push(translations.map(|all| (all[0].text().to_owned(), assessment(&all[0]))));
            stage.advance(1)
        })?;
        let target = |segment: &&Segment| {
            let (source, ranges) = sentences(segment, is_tokenized)?;
            let (mut translation, mut done, mut worst) = (String::new(), 0, None::<Assessment>);
            for range in ranges {
                let (text, own) = best[places[&source[range.clone()]]].as_ref().map_err(Error::clone)?;
                translation.extend([&source[done..range.start], text]);
                done = range.end;
                worst = worst.into_iter().chain(*own).min_by(|a, b| a.confidence.total_cmp(&b.confidence));
            }
            if worst.is_some_and(|worst| Some(worst.confidence) < least) {
                return Ok(None);
            }
            Ok(Some(segment.accept(&(translation + &source[done..]))?.assessed(worst)))
        };
        Ok(segments.iter().map(target).collect())
    }
}

fn assessment(translation: &Translation) -> Option<Assessment> {
    Some(Assessment { confidence: translation.confidence()?, matched: translation.matched() })
}

/// A segment's source, and the parts of it that the decoder is given. A model of raw text takes it whole, and looks
/// after its tags and white space itself.
fn sentences(segment: &Segment, is_tokenized: bool) -> Result<(&str, Vec<Range<usize>>)> {
    let source = segment.source()?;
    let whole = Some(0..source.len()).filter(|_| source.contains(char::is_alphanumeric));
    Ok((source, if is_tokenized { segment.stretches()? } else { Vec::from_iter(whole) }))
}
