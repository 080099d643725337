//! One input with its own constraints.

use std::ops::Range;
use std::sync::Arc;

use super::given::GivenText;
use crate::error::{Error, Result, quoted};
use crate::features::hooks::Proposal;
use crate::features::{WordOrigin, floored_log};
use crate::model::Model;
use crate::reorder::{MAX_WORDS, Span, check_length};
use crate::search::{Detail, Input, Required};
use crate::text::{Markup, Side, Token};

/// A sentence split into a model's tokens, with constraints on its translation. Positions count those tokens.
/// The constraints hold under every kind of reordering.
#[derive(Clone, Debug)]
pub struct Sentence {
    pub(super) model: Model,
    pub(super) text: String,
    pub(super) tokens: Vec<Token<'static>>,
    pub(crate) input: Input,
    /// Whether any of Moses's tags in its line have been read.
    pub(super) is_read: bool,
    /// Of raw text.
    pub(super) markup: Option<Arc<Markup>>,
    /// The callers' spellings of the proposals and the required words, if the target is raw text.
    pub(super) given: Vec<GivenText>,
    /// The required words as raw text, with their own markup.
    pub(super) prefix: Option<Arc<Markup>>,
}

impl Sentence {
    /// Splits `text` as `model` does. Raw text may have tags and line breaks, which are no tokens. A decoder under the
    /// option `markup` reads Moses's tags in it, unless it is given constraints; the translation's positions then
    /// count the tokens between those tags.
    pub fn new(model: &Model, text: &str) -> Result<Self> {
        let (tokens, markup) = model.processor(Side::Source).lift(text);
        if markup.is_none() {
            check_length(tokens.len())?;
        }
        let input = Input { words: Self::table_words(model, &tokens)?, ..Input::default() };
        let sentence = Self::of(model, text, Self::owned(tokens), input);
        let sentence = Self { markup: markup.map(Arc::new), is_read: false, ..sentence };
        if let Some(markup) = sentence.markup.as_ref().filter(|_| sentence.tokens.len() > MAX_WORDS) {
            let parts = sentence.without_markup(markup).parts(markup.breaks(), Some(MAX_WORDS / 2));
            parts.iter().try_for_each(|part| check_length(part.len()))?;
        }
        Ok(sentence)
    }

    /// A sentence with no markup, and no text of a caller's.
    pub(super) fn of(model: &Model, text: &str, tokens: Vec<Token<'static>>, input: Input) -> Self {
        Self {
            model: model.clone(),
            text: text.to_owned(),
            tokens,
            input,
            is_read: true,
            markup: None,
            given: Vec::new(),
            prefix: None,
        }
    }

    /// The tokens with the factors that the model's tables have.
    pub(super) fn table_words(model: &Model, tokens: &[Token<'_>]) -> Result<Vec<String>> {
        let word = |Token { text, .. }: &Token<'_>| match model.factors() {
            None => Ok(text.to_string()),
            Some(factors) if factors.count(text) < factors.input.len() => {
                let problem = format!("{} has fewer than {} factors", quoted(text), factors.input.len());
                Err(Error::format(problem, format!("join each word's factors with {}", quoted(&factors.delimiter))))
            }
            Some(factors) => Ok(factors.pick(text, &factors.input, &factors.source)),
        };
        tokens.iter().map(word).collect()
    }

    pub(super) fn owned(tokens: Vec<Token<'_>>) -> Vec<Token<'static>> {
        tokens.into_iter().map(|token| Token { text: token.text.into_owned().into(), range: token.range }).collect()
    }

    /// The same for a member of its ensemble, which has the same tokens.
    pub(crate) fn for_member(&self, member: &Model) -> Self {
        Self { model: member.clone(), ..self.clone() }
    }

    /// The same, whose translations get confidences whatever a decoder's options are.
    pub(crate) fn with_confidence(mut self) -> Self {
        self.input.detail = Detail::Signs;
        self
    }

    pub(super) fn wants_confidence(&self) -> bool {
        self.input.detail == Detail::Signs
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The tokens, each with its bytes in the text.
    pub fn tokens(&self) -> &[Token<'static>] {
        &self.tokens
    }

    /// Makes `translation` the only translation of the tokens `span`, or one of several if it is called again for
    /// the same span. `probability` stands in for the table's scores; 1 is neutral.
    pub fn force(&mut self, span: Range<usize>, translation: &str, probability: f32) -> Result<&mut Self> {
        self.propose(span, translation, probability, true)
    }

    /// Lets `translation` compete with the model's own translations of the tokens `span`.
    pub fn suggest(&mut self, span: Range<usize>, translation: &str, probability: f32) -> Result<&mut Self> {
        self.propose(span, translation, probability, false)
    }

    /// Translates every token before `position` before any token after it. Inside a zone, a wall orders only that
    /// zone.
    pub fn add_wall(&mut self, position: usize) -> Result<&mut Self> {
        let words = self.tokens.len();
        check_length(words)?;
        if position > words {
            let problem = format!("position {position} is past the sentence's {words} tokens");
            return Err(Error::invalid(problem, "count the model's tokens from 0"));
        }
        let walls = &mut self.input.walls.positions;
        if !walls.contains(&(position as u16)) {
            walls.push(position as u16);
        }
        Ok(self)
    }

    pub(crate) fn let_phrases_straddle_walls(&mut self) {
        self.input.walls.straddling = true;
    }

    /// Keeps the translation of the tokens `span` in one piece. Zones may nest, but not cross.
    pub fn add_zone(&mut self, span: Range<usize>) -> Result<&mut Self> {
        let zone = self.span(span)?;
        let zones = &mut self.input.walls.zones;
        if let Some(old) = zones.iter().find(|old| old.overlaps(zone) && !old.contains(zone) && !zone.contains(**old)) {
            let problem = format!("zone {:?} crosses zone {:?}", zone.range(), old.range());
            return Err(Error::invalid(problem, "put one inside the other, or keep them apart"));
        }
        if !zones.contains(&zone) {
            zones.push(zone);
        }
        Ok(self)
    }

    /// Makes the translation start with the words of `prefix`, and raw text with its very bytes. This replaces any
    /// earlier prefix or target.
    pub fn require_prefix(&mut self, prefix: &str) -> Result<&mut Self> {
        self.require(prefix, false)
    }

    /// Makes the translation exactly the words of `target`. This replaces any earlier prefix or target.
    pub fn require_target(&mut self, target: &str) -> Result<&mut Self> {
        self.require(target, true)
    }

    fn require(&mut self, text: &str, whole: bool) -> Result<&mut Self> {
        let (tokens, markup) = self.model.processor(Side::Target).lift(text);
        self.input.required = Some(Required { words: words(tokens.clone())?, whole });
        self.given.retain(|given| given.span.is_some());
        if markup.is_some() {
            self.given.push(GivenText {
                span: None,
                text: text.to_owned(),
                tokens: Self::owned(tokens),
                keeps_case: true,
            });
        }
        self.prefix = markup.filter(|_| !text.is_empty()).map(Arc::new);
        Ok(self)
    }

    pub(super) fn propose(
        &mut self,
        span: Range<usize>,
        translation: &str,
        probability: f32,
        forced: bool,
    ) -> Result<&mut Self> {
        if !(probability >= 0.0 && probability.is_finite()) {
            return Err(Error::invalid(format!("the probability is {probability}"), "give 1, or a number from 0 to 1"));
        }
        let proposal = Proposal { log_prob: floored_log(probability), forced, ..self.proposal(span, translation)? };
        self.add_proposal(proposal, translation, true);
        Ok(self)
    }

    /// Adds a `proposal`, whose words are the tokens of `text` and come back as that has them.
    pub(super) fn add_proposal(&mut self, proposal: Proposal, text: &str, keeps_case: bool) {
        let target = self.model.processor(Side::Target);
        if !target.is_tokenized() {
            let (span, tokens) = (Some(proposal.span.range()), Self::owned(target.tokenize_phrase(text)));
            self.given.push(GivenText { span, text: text.to_owned(), tokens, keeps_case });
        }
        self.input.proposals.push(proposal);
    }

    /// Makes the token at `position` its own translation.
    pub(super) fn force_copy(&mut self, position: usize) -> &mut Self {
        let (span, words) = (Span::new(position, position + 1), vec![self.tokens[position].text.to_string()]);
        self.input.proposals.push(Proposal {
            span,
            words,
            forced: true,
            origin: WordOrigin::Copied,
            ..Proposal::default()
        });
        self
    }

    pub(super) fn proposal(&self, span: Range<usize>, translation: &str) -> Result<Proposal> {
        let (span, words) = (self.span(span)?, words(self.model.processor(Side::Target).tokenize_phrase(translation))?);
        Ok(Proposal { span, words, ..Proposal::default() })
    }

    fn span(&self, span: Range<usize>) -> Result<Span> {
        check_length(self.tokens.len())?;
        if span.is_empty() || span.end > self.tokens.len() {
            let problem = format!("span {span:?} is empty or outside the sentence's {} tokens", self.tokens.len());
            return Err(Error::invalid(problem, "count the model's tokens from 0, and give the end one past the last"));
        }
        Ok(Span::new(span.start, span.end))
    }
}

fn words(tokens: Vec<Token<'_>>) -> Result<Vec<String>> {
    check_length(tokens.len())?;
    Ok(tokens.into_iter().map(|token| token.text.into_owned()).collect())
}
