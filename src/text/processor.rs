//! The passage between raw text and a model's tokens.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::casing::is_capitals;
use super::characters::is_digit;
use super::conventions::Conventions;
use super::detokenize::{Draft, detokenize};
use super::markup::{Lifted, Markup};
use super::numbers::Separators;
use super::render::render;
use super::scan::{SEGMENTER, Version};
use super::source_line::{Source, Word};
use super::spacing::Marked;
use super::stored::Stored;
use super::token::{Side, Token, words};
use super::tokenize::tokenize;
use super::tokenizer_model::{Survey, TokenizerModel};
use super::{Corpus, Lines, RawText, Sample, Vocabulary};
use crate::error::Result;
use crate::job::{Job, Progress};
use crate::options::Options;
use crate::options::text::TOKENIZED;

const LINES_PER_REPORT: usize = 1 << 10;
/// A language's conventions are learnt from this much of a training text.
const SURVEYED_BYTES: usize = 64 << 20;

/// Tokenises and truecases one language's text, and undoes both. The default is for text that is tokenised already:
/// it splits at spaces and changes nothing.
///
/// ```
/// let processor = chiasm::text::Processor::generic();
/// let tokens = processor.tokenize("Hello, {name} (again)!");
/// let tokens: Vec<&str> = tokens.iter().map(|token| &*token.text).collect();
/// assert_eq!(tokens, ["Hello", ",", "{name}", "(", "again", ")", "!"]);
/// assert_eq!(processor.detokenize(tokens), "Hello, {name} (again)!");
/// ```
#[derive(Clone, Default)]
pub struct Processor {
    rules: Option<(Side, TokenizerModel)>,
}

impl Processor {
    /// A processor for raw text of any language. It has learnt nothing, so it leaves case alone.
    pub fn generic() -> Self {
        Self { rules: Some((Side::Target, TokenizerModel::default())) }
    }

    /// Learns a language's case, abbreviations, clitics and typography from raw text. Under the option `tokenized`,
    /// this is the default processor.
    pub fn learn(mut lines: Lines, side: Side, options: &Options) -> Result<Self> {
        if options.get(TOKENIZED) {
            return Ok(Self::default());
        }
        let mut survey = Survey::new(Version::First);
        each_line(&mut lines, "learning the text's conventions", &Job::new(options), |line| survey.add(line))?;
        Ok(Self { rules: Some((side, survey.finish(side))) })
    }

    /// Learns from training text, as [`learn`](Self::learn) does, and gives it tokenised: one sentence for each line.
    pub(crate) fn read(mut lines: Lines, side: Side, options: &Options, job: &Job) -> Result<(Self, Corpus)> {
        if options.get(TOKENIZED) {
            return Ok((Self::default(), Self::default().corpus(lines, job)?));
        }
        let text = RawText::read(&mut lines)?;
        let processor = Self::surveyed(&text, side, options, job)?;
        processor.numbered(&text, job).map(|corpus| (processor, corpus))
    }

    /// The processor of a model that is trained on `text`.
    pub(crate) fn surveyed(text: &RawText, side: Side, options: &Options, job: &Job) -> Result<Self> {
        if options.get(TOKENIZED) {
            return Ok(Self::default());
        }
        let (mut survey, sample) = (Survey::new(Version::Second), Sample::new(SURVEYED_BYTES, text.size()));
        let mut progress = Progress::new(job.stage("reading the text's conventions", Some(text.len() as u64)));
        for (index, line) in text.lines().enumerate() {
            if sample.has(index) {
                survey.add(Lifted::new(line, &|_| false).text());
            }
            progress.step()?;
        }
        Ok(Self { rules: Some((side, survey.finish(side))) })
    }

    /// The same for a source and its translation at once. Call it under `Job::run`.
    pub(crate) fn of_both([source, target]: [&RawText; 2], options: &Options, job: &Job) -> Result<[Self; 2]> {
        let (source, target) = rayon::join(
            || Self::surveyed(source, Side::Source, options, job),
            || Self::surveyed(target, Side::Target, options, &job.aside()),
        );
        Ok([source?, target?])
    }

    /// `text` tokenised. Call it under `Job::run`.
    pub(crate) fn numbered(&self, text: &RawText, job: &Job) -> Result<Corpus> {
        text.numbered(job, |index, corpus| self.push(text.line(index), corpus))
    }

    /// Learns its numbers' separators anew, from how its `words` differ from the `others` that they translate.
    pub(crate) fn learn_separators(&mut self, words: &Vocabulary, others: &Vocabulary) {
        let Some((_, model)) = &mut self.rules else { return };
        let [words, others] = [words, others].map(|all| {
            Vec::from_iter(all.words().filter(|word| word.starts_with(is_digit)).map(|word| Marked::parse(word).text))
        });
        model.conventions.separators =
            Separators::learn_beside(&words, &others).unwrap_or(model.conventions.separators);
    }

    /// Tokenises more text: one sentence for each line. Call it under `Job::run`.
    pub(crate) fn corpus(&self, lines: Lines, job: &Job) -> Result<Corpus> {
        Corpus::read(lines, job, |line, corpus| self.push(line, corpus))
    }

    /// Adds one line to `corpus`. Its tokens are those of [`tokenize`](Self::tokenize), but are never copied.
    pub(crate) fn push(&self, line: &str, corpus: &mut Corpus) {
        let mut push = |tokens: Vec<Token>| corpus.push(tokens.iter().map(|token| &*token.text));
        match &self.rules {
            None => corpus.push(words(line)),
            Some((_, model)) if model.version == Version::First => push(self.tokenize(line)),
            Some((side, model)) => {
                push(tokenize(Lifted::new(line, &|word| model.knows(word)).text(), model, *side, model.version, true));
            }
        }
    }

    /// Whether this only splits at spaces.
    pub fn is_tokenized(&self) -> bool {
        self.rules.is_none()
    }

    /// The tokens of one line. The processors of a model or an aligner leave out its markup, unless they are of format 1.
    pub fn tokenize<'a>(&self, line: &'a str) -> Vec<Token<'a>> {
        let as_written = |word: &'a str| {
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            Token { text: word.into(), range: start..start + word.len() }
        };
        match &self.rules {
            None => words(line).map(as_written).collect(),
            Some((side, model)) if model.version == Version::First => tokenize(line, model, *side, model.version, true),
            Some((side, model)) => {
                let (lifted, mut tokens) = lift(line, *side, model);
                tokens.iter_mut().for_each(|token| token.range = lifted.in_line(&token.range));
                tokens
            }
        }
    }

    /// The tokens of a line that is to be translated, and its markup unless it is tokenised. Every version gets the
    /// latest protections here; they change no token of ordinary words.
    pub(crate) fn lift<'a>(&self, line: &'a str) -> (Vec<Token<'a>>, Option<Markup>) {
        let Some((side, model)) = &self.rules else { return (self.tokenize(line), None) };
        let (lifted, mut tokens) = lift(line, *side, model);
        let markup = Markup::new(line, &lifted, &mut tokens);
        (tokens, Some(markup))
    }

    /// The tokens of text from within a sentence, whose capitals and markup are all its own.
    pub(crate) fn tokenize_phrase<'a>(&self, phrase: &'a str) -> Vec<Token<'a>> {
        match &self.rules {
            None => self.tokenize(phrase),
            Some((side, model)) => tokenize(phrase, model, *side, model.version, false),
        }
    }

    /// A token as a line has it, with any entities of raw text read.
    pub(crate) fn read_token<'a>(&self, written: &'a str) -> Cow<'a, str> {
        if self.is_tokenized() { written.into() } else { html_escape::decode_html_entities(written) }
    }

    /// Whether `line` has a word in capitals that are not its own.
    pub(crate) fn has_emphasis(&self, line: &str) -> bool {
        let is_emphatic =
            |token: &Token<'_>| is_capitals(&line[token.range.clone()]) && token.text.contains(char::is_lowercase);
        line.split(|c: char| !c.is_alphabetic()).any(is_capitals) && self.tokenize(line).iter().any(is_emphatic)
    }

    /// `token` in its commonest spelling, if it is in capitals.
    pub(crate) fn without_emphasis<'a>(&'a self, token: &'a str) -> Cow<'a, str> {
        let known = self.rules.as_ref().filter(|_| is_capitals(token)).and_then(|(_, model)| model.spellings(token));
        known.map_or(token.into(), |(lower, mut spellings)| spellings.next().map_or(lower, Cow::Borrowed))
    }

    /// Whether the text that it learnt from had `word`, in any case.
    pub(crate) fn knows(&self, word: &str) -> bool {
        self.rules.as_ref().is_some_and(|(_, model)| model.knows(word))
    }

    /// `word` in small letters, by the language's rules.
    pub(crate) fn lowercase(&self, word: &str) -> String {
        self.rules
            .as_ref()
            .map_or_else(|| word.to_lowercase(), |(_, model)| model.conventions.casing.lower(word).into())
    }

    /// Whether a table of these tokens was made with no care for numbers, options, paths and code.
    pub(crate) fn has_unguarded_tables(&self) -> bool {
        self.rules.as_ref().is_some_and(|(_, model)| model.version == Version::First)
    }

    /// The segmenter that it learnt with and the one of this build, if they differ.
    pub(crate) fn other_segmenter(&self) -> Option<(&str, &str)> {
        let own = self.rules.as_ref()?.1.segmenter.as_deref()?;
        (own != SEGMENTER).then_some((own, SEGMENTER))
    }

    /// The tokens of one line, with a space between each two.
    pub fn tokenize_to_string(&self, line: &str) -> String {
        self.tokenize(line).iter().map(|token| &*token.text).collect::<Vec<_>>().join(" ")
    }

    /// The raw text of tokens: spaced, recased, and with the language's own quotes and dashes.
    pub fn detokenize<'a>(&self, tokens: impl IntoIterator<Item = &'a str>) -> String {
        self.restore(&Vec::from_iter(tokens)).0
    }

    /// The same with the bytes of each token.
    pub(crate) fn restore(&self, tokens: &[&str]) -> (String, Vec<Range<usize>>) {
        if let Some((_, model)) = &self.rules {
            let drafts = tokens.iter().enumerate().map(|(index, token)| Draft::new(index, Marked::parse(token)));
            return detokenize(&Vec::from_iter(drafts), tokens.len(), false, model);
        }
        let mut text = String::new();
        let place = |&token: &&str| {
            text.extend([if text.is_empty() { "" } else { " " }, token]);
            text.len() - token.len()..text.len()
        };
        let ranges = tokens.iter().map(place).collect();
        (text, ranges)
    }

    /// The raw text of a translation of `line`, whose `tokens` are those of `source`, and the bytes of each word in it.
    pub(crate) fn render(
        &self,
        words: &[Word<'_>],
        (source, line, tokens): (&Self, &str, &[Token<'_>]),
    ) -> (String, Vec<Range<usize>>) {
        match self.rules.as_ref().zip(source.rules.as_ref()) {
            Some(((_, target), (_, source))) => render(words, &Source::new(line, tokens, source), target),
            None => self.restore(&Vec::from_iter(words.iter().map(|word| word.token))),
        }
    }

    pub(crate) fn to_stored(&self) -> Stored {
        Stored::new(self.rules.as_ref())
    }

    /// Nothing if it is from a later Chiasm. What format 1 has not recorded is guessed from the model's `vocabulary`.
    pub(crate) fn from_stored<'a>(stored: Stored, vocabulary: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let (is_format_1, mut rules) = (stored.is_format_1(), stored.into_rules()?);
        if let Some((_, model)) = rules.as_mut().filter(|_| is_format_1) {
            model.conventions = Conventions::guess(vocabulary);
            if !model.conventions.spaces.is_empty() {
                model.typography.mend_spaced_quotes();
            }
        }
        Some(Self { rules })
    }
}

/// `line` without its markup, and the tokens of that.
fn lift(line: &str, side: Side, model: &TokenizerModel) -> (Lifted, Vec<Token<'static>>) {
    let lifted = Lifted::new(line, &|word| model.knows(word));
    let tokens = tokenize(lifted.text(), model, side, Version::Second, true);
    let owned = |token: Token<'_>| Token { text: token.text.into_owned().into(), range: token.range };
    let tokens = tokens.into_iter().map(owned).collect();
    (lifted, tokens)
}

impl Serialize for Processor {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        Serialised { rules: self.to_stored() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Processor {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let processor = Self::from_stored(Serialised::deserialize(deserializer)?.rules, std::iter::empty());
        processor.ok_or_else(|| serde::de::Error::custom("the tokeniser is from a newer Chiasm"))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Processor")]
struct Serialised {
    rules: Stored,
}

impl std::fmt::Debug for Processor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Processor").field("side", &self.rules.as_ref().map(|(side, _)| side)).finish_non_exhaustive()
    }
}

fn each_line(lines: &mut Lines, stage: &str, job: &Job, mut visit: impl FnMut(&str)) -> Result<()> {
    let stage = job.stage(stage, None);
    while lines.advance()? {
        visit(lines.line());
        if lines.number().is_multiple_of(LINES_PER_REPORT) {
            stage.advance(LINES_PER_REPORT as u64)?;
        }
    }
    Ok(())
}
