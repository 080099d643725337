//! One text of a document on its way to the decoder, and the checks on what comes back.

use std::ops::Range;

use hashbrown::HashMap;

use super::directives::Syntax;
use super::inline::{Code, Piece, Role, paired_tag};
use crate::error::{Error, Result, quoted};

/// The most segments in a document, and inline codes in a segment.
const MAX_SEGMENTS: usize = 1_000_000;
const MAX_CODES: usize = 1000;

/// A text to translate.
pub(crate) struct Segment {
    /// Its bytes in the document.
    pub(super) range: Range<usize>,
    /// With each code spelled in a way that nothing else in it is.
    text: String,
    /// In the source's order. A code's `opener` is a place in this list.
    codes: Vec<(String, Code)>,
    /// The kinds of format string that it is declared to be.
    pub(super) syntaxes: Vec<Syntax>,
}

/// A translation that is fit for its document.
pub(crate) struct Target {
    pub(super) text: String,
    /// Each code's bytes in `text` and its place in the source, in the translation's order.
    codes: Vec<(Range<usize>, usize)>,
    pub(super) assessment: Option<Assessment>,
}

/// How far a translation is to be trusted.
#[derive(Clone, Copy)]
pub(crate) struct Assessment {
    /// From 0 to 1.
    pub confidence: f32,
    /// How close the memory's match is, in percent.
    pub matched: Option<u8>,
}

impl Target {
    pub fn assessed(self, assessment: Option<Assessment>) -> Self {
        Self { assessment, ..self }
    }

    /// Its text without its codes.
    pub(super) fn words(&self) -> String {
        let starts = [0].into_iter().chain(self.codes.iter().map(|(bytes, _)| bytes.end));
        let ends = self.codes.iter().map(|(bytes, _)| bytes.start).chain([self.text.len()]);
        starts.zip(ends).map(|(start, end)| &self.text[start..end]).collect()
    }
}

/// A document's segments, in its own order.
#[derive(Default)]
pub(super) struct Segments(pub Vec<Segment>);

impl Segments {
    /// Adds one, and tells its number.
    pub fn add(&mut self, segment: Segment) -> Result<usize> {
        if self.0.len() == MAX_SEGMENTS {
            return Err(Error::limit(format!("the document has more than {MAX_SEGMENTS} segments"), "split it"));
        }
        self.0.push(segment);
        Ok(self.0.len() - 1)
    }
}

fn unfit(problem: String) -> Error {
    Error::format(problem, "translate this segment by hand")
}

impl Segment {
    pub(super) fn plain(range: Range<usize>, text: &str) -> Self {
        Self { range, text: text.to_owned(), codes: Vec::new(), syntaxes: Vec::new() }
    }

    pub(super) fn new(range: Range<usize>, pieces: &[Piece]) -> Self {
        let native = Self::spelled(range.clone(), pieces, 0, true);
        let is_clear = || native.codes.iter().all(|(spelling, _)| native.text.matches(spelling).count() == 1);
        if native.codes.len() > MAX_CODES || is_clear() {
            return native;
        }
        // The text has something like one of its codes, so they get numbers that it does not have.
        let numbers = native.text.split(|c: char| !c.is_ascii_digit()).filter_map(|it| it.parse::<u16>().ok());
        Self::spelled(range, pieces, numbers.max().map_or(0, usize::from), false)
    }

    /// Numbers the codes from `number` + 1. With `native`, a placeholder is spelled as the model saw it in training.
    fn spelled(range: Range<usize>, pieces: &[Piece], mut number: usize, native: bool) -> Self {
        let (mut segment, mut openers) = (Self::plain(range, ""), HashMap::new());
        for (place, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Text(text) => segment.text += text,
                Piece::Code(code) => {
                    let opener = code.opener.and_then(|opener| openers.get(&opener).copied());
                    number += usize::from(opener.is_none());
                    openers.insert(place, (segment.codes.len(), number));
                    let placeholder = code.native.clone().filter(|it| !it.starts_with('<'));
                    let role = if placeholder.is_some() { Role::Word } else { code.role };
                    let code = Code { role, opener: opener.map(|it| it.0), ..code.clone() };
                    let numbered = || code.spelling(opener.map_or(number, |it| it.1));
                    let spelling = placeholder.filter(|_| native).unwrap_or_else(numbered);
                    segment.text += &spelling;
                    segment.codes.push((spelling, code));
                }
            }
        }
        segment
    }

    /// What the decoder is given: the text without the white space at its edges.
    pub fn source(&self) -> Result<&str> {
        if self.codes.len() > MAX_CODES {
            return Err(Error::limit(format!("the segment has more than {MAX_CODES} inline tags"), "split it"));
        }
        Ok(self.text.trim())
    }

    /// The stretches of [`source`](Self::source) between its codes, line breaks, tabs and wide gaps, for a decoder that
    /// would not keep those.
    pub fn stretches(&self) -> Result<Vec<Range<usize>>> {
        let mut masked = self.source()?.to_owned();
        for (spelling, _) in &self.codes {
            masked = masked.replace(spelling, &"\n".repeat(spelling.len()));
        }
        let stretches = masked.split(['\n', '\r', '\t', '\x0c']).flat_map(|line| line.split("  ")).map(str::trim);
        let start = |stretch: &str| stretch.as_ptr().addr() - masked.as_ptr().addr();
        Ok(stretches.filter(|it| !it.is_empty()).map(|it| start(it)..start(it) + it.len()).collect())
    }

    /// Checks the decoder's translation of [`source`](Self::source), whatever the decoder promises.
    pub fn accept(&self, translation: &str) -> Result<Target> {
        let (source, mut translation) = (self.source()?, translation.trim().to_owned());
        if translation.is_empty() && !source.is_empty() {
            return Err(unfit("the translation is empty".into()));
        }
        let is_special = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let mut specials = Vec::from_iter(translation.chars().filter(|&c| is_special(c)));
        specials.sort_unstable();
        specials.dedup();
        if let Some(c) = specials.into_iter().find(|&c| !source.contains(c)) {
            return Err(unfit(format!("the translation has the character {}", c.escape_default())));
        }
        let tags = written_tags(source);
        if written_tags(&translation) != tags {
            return Err(unfit("the translation's tags differ from its source's".into()));
        }
        // The decoder escapes text that has tags. If those are only our codes, escaping is left to the writer.
        if !self.codes.is_empty() && tags.iter().all(|tag| self.codes.iter().any(|code| code.0 == *tag)) {
            for (entity, character) in [("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")] {
                if !source.contains(entity) {
                    translation = translation.replace(entity, character);
                }
            }
        }
        for syntax in &self.syntaxes {
            // Like gettext, we demand nothing where the source itself is malformed.
            let Some(arguments) = syntax.arguments(source) else { continue };
            translation = syntax.escape(source, &translation);
            if syntax.arguments(&translation) != Some(arguments) {
                return Err(unfit(format!(
                    "the format directives of {} differ from its source's",
                    quoted(&translation)
                )));
            }
        }
        let start = self.text.len() - self.text.trim_start().len();
        let text = [&self.text[..start], &translation, &self.text[start + source.len()..]].concat();
        Ok(Target { codes: self.find_codes(&text)?, text, assessment: None })
    }

    fn find_codes(&self, text: &str) -> Result<Vec<(Range<usize>, usize)>> {
        let mut found = Vec::with_capacity(self.codes.len());
        for (place, (spelling, _)) in self.codes.iter().enumerate() {
            let [(at, _)] = Vec::from_iter(text.match_indices(spelling))[..] else {
                return Err(unfit("the translation loses or repeats an inline tag".into()));
            };
            found.push((at..at + spelling.len(), place));
        }
        let starts = Vec::from_iter(found.iter().map(|code| code.0.start));
        found.sort_by_key(|code| code.0.start);
        if !self.keeps_order(&starts) || found.windows(2).any(|two| two[0].0.end > two[1].0.start) {
            return Err(unfit("the translation has its inline tags in an order that is not allowed".into()));
        }
        Ok(found)
    }

    /// Whether, with its codes at `starts`, each pair opens before it closes, pairs cross only if they do in the source,
    /// and fixed codes are in order.
    fn keeps_order(&self, starts: &[usize]) -> bool {
        let codes = || self.codes.iter().map(|code| &code.1).enumerate();
        let pairs = Vec::from_iter(codes().filter_map(|(place, code)| Some([code.opener?, place])));
        let cross = |[a, b]: [usize; 2], [c, d]: [usize; 2]| (a < c && c < b) != (a < d && d < b);
        let moved = |pair: [usize; 2]| pair.map(|place| starts[place]);
        pairs.iter().all(|&pair| moved(pair).is_sorted())
            && pairs.iter().all(|&one| pairs.iter().all(|&other| cross(one, other) || !cross(moved(one), moved(other))))
            && codes().filter(|(_, code)| code.fixed).map(|(place, _)| starts[place]).is_sorted()
    }

    /// `target` as the document writes it. `original` gives a range of the document, which serves for each code, and
    /// for the whole of a text that came back unchanged.
    pub(super) fn render(
        &self,
        target: &Target,
        escape: impl Fn(&str) -> String,
        original: impl Fn(Range<usize>) -> String,
    ) -> String {
        if target.text == self.text {
            return original(self.range.clone());
        }
        let (mut written, mut done) = (String::new(), 0);
        for (bytes, place) in &target.codes {
            written.extend([escape(&target.text[done..bytes.start]), original(self.codes[*place].1.range.clone())]);
            done = bytes.end;
        }
        written + &escape(&target.text[done..])
    }
}

/// The tags in `text` of the elements that it closes, sorted. One such as `<file>` may be only a word.
fn written_tags(text: &str) -> Vec<&str> {
    let tags = || text.match_indices('<').filter_map(|(at, _)| Some((&text[at..], paired_tag(&text[at..])?)));
    let closed = hashbrown::HashSet::<&str>::from_iter(tags().filter(|tag| tag.1.0 == Role::Close).map(|tag| tag.1.1));
    let written = tags().filter(|tag| closed.contains(tag.1.1)).filter_map(|tag| tag.0.split_inclusive('>').next());
    let mut written = Vec::from_iter(written);
    written.sort_unstable();
    written
}
