//! The passage between raw text and a model's tokens.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::detokenize::Source;
use super::spacing::Marked;
use super::token::{Side, Token, words};
use super::tokenizer_model::{Survey, TokenizerModel};
use super::{Corpus, Lines, detokenize, tokenize, verbatim};
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::options::text::TOKENIZED;

const LINES_PER_REPORT: usize = 1 << 10;

/// The source of a translation.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a> {
    pub processor: &'a Processor,
    pub line: &'a str,
    /// Their ranges lie in `line`.
    pub tokens: &'a [Token<'a>],
}

impl Origin<'_> {
    /// Whether the line starts with a small letter where its language has a capital.
    fn starts_small(self) -> bool {
        self.processor.rules.as_ref().is_some_and(|(_, model)| model.capitalises)
            && self.line.chars().find(|c| c.is_alphanumeric()).is_some_and(char::is_lowercase)
    }
}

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
#[derive(Clone, Default, Serialize, Deserialize)]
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
        let mut survey = Survey::default();
        each_line(&mut lines, "learning the text's conventions", &Job::new(options), |line| survey.add(line))?;
        Ok(Self { rules: Some((side, survey.finish(side))) })
    }

    /// Learns from training text, as [`learn`](Self::learn) does, and gives it tokenised: one sentence for each line.
    pub(crate) fn read(mut lines: Lines, side: Side, options: &Options, job: &Job) -> Result<(Self, Corpus)> {
        if options.get(TOKENIZED) {
            return Ok((Self::default(), Self::default().corpus(lines, job)?));
        }
        // The text is kept, because a stream cannot be read twice.
        let (mut survey, mut text) = (Survey::default(), String::new());
        each_line(&mut lines, "reading", job, |line| {
            survey.add(line);
            text.extend([line, "\n"]);
        })?;
        let processor = Self { rules: Some((side, survey.finish(side))) };
        let (stage, mut corpus) = (job.stage("tokenising", Some(lines.number() as u64)), Corpus::default());
        for (number, line) in (1..).zip(text.split_terminator('\n')) {
            processor.push(line, &mut corpus);
            if number % LINES_PER_REPORT == 0 {
                stage.advance(LINES_PER_REPORT as u64)?;
            }
        }
        Ok((processor, corpus))
    }

    /// Tokenises more text: one sentence for each line.
    pub(crate) fn corpus(&self, mut lines: Lines, job: &Job) -> Result<Corpus> {
        let mut corpus = Corpus::default();
        each_line(&mut lines, "reading", job, |line| self.push(line, &mut corpus))?;
        Ok(corpus)
    }

    /// Adds one line to `corpus`.
    pub(crate) fn push(&self, line: &str, corpus: &mut Corpus) {
        match self.rules {
            None => corpus.push(words(line)),
            Some(_) => corpus.push(self.tokenize(line).iter().map(|token| &*token.text)),
        }
    }

    /// Whether this only splits at spaces.
    pub fn is_tokenized(&self) -> bool {
        self.rules.is_none()
    }

    /// The tokens of one line.
    pub fn tokenize<'a>(&self, line: &'a str) -> Vec<Token<'a>> {
        let as_written = |word: &'a str| {
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            Token { text: word.into(), range: start..start + word.len() }
        };
        match &self.rules {
            None => words(line).map(as_written).collect(),
            Some((side, model)) => tokenize::tokenize(line, model, *side, true),
        }
    }

    /// The tokens of text from within a sentence, whose capitals are all its own.
    pub(crate) fn tokenize_phrase<'a>(&self, phrase: &'a str) -> Vec<Token<'a>> {
        match &self.rules {
            None => self.tokenize(phrase),
            Some((side, model)) => tokenize::tokenize(phrase, model, *side, false),
        }
    }

    /// The address or placeholder that `token` is, if any. A character entity is just a way to write a character.
    pub(crate) fn placeholder<'a>(&self, token: &'a str) -> Option<Cow<'a, str>> {
        self.rules.as_ref()?;
        Some(Marked::parse(token).text).filter(|text| verbatim::is_whole(text) && !text.starts_with('&'))
    }

    /// The tokens of one line, with a space between each two.
    pub fn tokenize_to_string(&self, line: &str) -> String {
        self.tokenize(line).iter().map(|token| &*token.text).collect::<Vec<_>>().join(" ")
    }

    /// The raw text of tokens: spaced, recased, and with the language's own quotes and dashes.
    pub fn detokenize<'a>(&self, tokens: impl IntoIterator<Item = &'a str>) -> String {
        self.restore(&tokens.into_iter().map(|token| (token, None)).collect::<Vec<_>>(), None).0
    }

    /// The raw text of a translation, and the bytes of each token in it. A token comes with the source position that
    /// it is a copy of, if any, and is then written as the source has it.
    pub(crate) fn restore(
        &self,
        tokens: &[(&str, Option<usize>)],
        origin: Option<Origin<'_>>,
    ) -> (String, Vec<Range<usize>>) {
        if let Some((_, model)) = &self.rules {
            let source = origin.map(|it| Source { line: it.line, tokens: it.tokens, starts_small: it.starts_small() });
            return detokenize::detokenize(tokens, source, model);
        }
        let mut text = String::new();
        let place = |&(token, _): &(&str, _)| {
            text.extend([if text.is_empty() { "" } else { " " }, token]);
            text.len() - token.len()..text.len()
        };
        let ranges = tokens.iter().map(place).collect();
        (text, ranges)
    }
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
