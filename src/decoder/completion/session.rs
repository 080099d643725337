//! One sentence between keystrokes. What it gives depends only on the typed text; the steps of the last one are kept
//! to save working them out again.

use std::borrow::Cow;

use once_cell::sync::OnceCell;

use super::guide::{Guide, Known, Step, probabilities};
use super::rest::{Rest, rest};
use super::vocabulary::Vocabulary;
use crate::align::Link;
use crate::decoder::engine::{Engine, Workspaces};
use crate::decoder::given::GivenText;
use crate::decoder::{Sentence, Translation};
use crate::features::WordOrigin;
use crate::search::{Search, Spot};
use crate::text::values::bare;
use crate::text::{Side, Token, Unmarked, Word};

/// Text of more words than this, and three for each source word, is no translation of the sentence.
const SPARE_WORDS: usize = 100;

/// A decoder's means of completing.
pub(in crate::decoder) struct Completer {
    /// It searches more widely than the decoder's own.
    pub(super) engine: Engine,
    pub(super) workspaces: Workspaces,
    pub(super) vocabulary: OnceCell<Vocabulary>,
    pub(super) session: Option<Session>,
}

pub(super) struct Session {
    /// The source as it was given, and the version of the memory that it was searched with.
    pub key: (String, u64),
    pub line: Sentence,
    /// The same without its markup.
    pub words: Sentence,
    pub best: Translation,
    pub guide: Guide,
    /// The step before any word, and then one for each.
    pub trail: Vec<Step>,
}

impl Session {
    /// Up to `count` translations that start with `typed`, and differ in what comes next.
    pub fn complete(
        &mut self,
        search: &Search,
        vocabulary: &OnceCell<Vocabulary>,
        typed: &str,
        count: usize,
    ) -> Vec<Translation> {
        // While the translator follows the decoder's own translation, it stays as it is.
        let mut all = Vec::from_iter(self.best.text.starts_with(typed).then(|| self.followed(search, typed)));
        if all.len() < count {
            let typed = self.with_whole_tag(typed);
            let endings = self.endings(vocabulary, &typed);
            let each = if endings.len() == 1 { count } else { 1 };
            for (ending, chance) in endings.into_iter().take(count) {
                all.extend(self.continued(search, &format!("{typed}{ending}"), chance, each));
            }
        }
        let mut seen = hashbrown::HashSet::new();
        all.retain(|it| {
            seen.insert(
                it.text[typed.len()..].split_inclusive(' ').find(|it| *it != " ").unwrap_or("").trim().to_owned(),
            )
        });
        all.truncate(count);
        all
    }

    fn followed(&self, search: &Search, typed: &str) -> Translation {
        let Translation { text, tokens, links, origins, matched, .. } = self.best.clone();
        let origin = |(token, own): (&std::ops::Range<usize>, _)| {
            if token.start < typed.len() { WordOrigin::Given } else { own }
        };
        let origins = tokens.iter().zip(origins).map(origin).collect();
        Translation { matched, ..Translation::unsearched(search, &self.line, (text, tokens), links, origins) }
    }

    /// `typed`, with the rest of the source's tag if it ends inside one.
    fn with_whole_tag<'a>(&self, typed: &'a str) -> Cow<'a, str> {
        let Some(start) = typed.rfind('<').filter(|&at| self.line.markup.is_some() && !typed[at..].contains('>'))
        else {
            return typed.into();
        };
        let tags =
            self.line.text.match_indices('<').filter_map(|(at, _)| self.line.text[at..].split_inclusive('>').next());
        let tags = tags.filter(|tag| tag.ends_with('>') && tag.starts_with(&typed[start..]));
        let mut due = tags.filter(|tag| typed.matches(tag).count() < self.line.text.matches(tag).count());
        due.next().map_or(typed.into(), |tag| [&typed[..start], tag].concat().into())
    }

    /// Makes the trail that of `tokens`, unless they are far too many.
    fn follow(&mut self, tokens: &[Token<'_>]) -> bool {
        let shared = self.trail[1..].iter().zip(tokens).take_while(|(step, token)| step.token == token.text).count();
        if tokens.len() > SPARE_WORDS + 3 * self.words.tokens.len() {
            return false;
        }
        self.trail.truncate(shared + 1);
        tokens[shared..].iter().for_each(|token| self.push(&token.text));
        true
    }

    fn push(&mut self, token: &str) {
        self.trail.push(self.guide.after(&self.trail[self.trail.len() - 1], token));
    }

    /// The ways to finish the word that `typed` ends in, each with its probability, the best first. There is at least
    /// one, which may be empty.
    fn endings(&mut self, vocabulary: &OnceCell<Vocabulary>, typed: &str) -> Vec<(String, f32)> {
        let (model, whole) = (self.line.model.clone(), || vec![(String::new(), 1.0)]);
        if typed.ends_with(char::is_whitespace) {
            return whole();
        }
        let tokens = model.processor(Side::Target).lift(typed).0;
        let Some((last, before)) = tokens.split_last().filter(|(last, _)| last.range.end == typed.len()) else {
            return whole();
        };
        if !self.follow(before) {
            return whole();
        }
        let (start, step) = (bare(&last.text), &self.trail[self.trail.len() - 1]);
        let (folded, letters) = (start.to_lowercase(), start.chars().count());
        let is_capitals = letters > 1 && !typed[last.range.clone()].contains(char::is_lowercase);
        let ending = |word: &str| match String::from_iter(bare(word).chars().skip(letters)) {
            ending if is_capitals && start.contains(char::is_alphabetic) => ending.to_uppercase(),
            ending => ending,
        };
        let guesses = self.guide.guesses(&self.trail, |known| known.is_some_and(|it| it.folded.starts_with(&folded)));
        let mut endings = Vec::from_iter(
            guesses
                .iter()
                .filter_map(|&(word, chance)| Some((ending(&self.guide.words[word? as usize].token), chance))),
        );
        if endings.is_empty() && start.starts_with(char::is_alphabetic) && model.factors().is_none() {
            let vocabulary = vocabulary.get_or_init(|| Vocabulary::new(&model.table().target_words));
            let in_source = self.words.tokens.iter().map(|token| &self.words.text[token.range.clone()]);
            let in_source = in_source.filter(|word| word.to_lowercase().starts_with(&folded)).map(|word| (word, 0.0));
            let known =
                vocabulary.starting_with(&start).chain(vocabulary.starting_with(&folded).filter(|_| folded != start));
            let mut scored =
                probabilities(in_source.chain(known.map(|word| (word, self.guide.fluency(step, word)))).collect());
            scored.truncate(SPARE_WORDS);
            endings.extend(scored.into_iter().map(|(word, chance)| (ending(word), chance)));
        }
        let mut seen = hashbrown::HashSet::new();
        endings.retain(|(ending, _)| seen.insert(ending.clone()));
        if endings.is_empty() { whole() } else { endings }
    }

    /// The translations that go on from the whole words of `typed` with each of the `count` likeliest next words.
    fn continued(&mut self, search: &Search, typed: &str, chance: f32, count: usize) -> Vec<Translation> {
        let model = self.line.model.clone();
        let target = model.processor(Side::Target);
        let (tokens, markup) = target.lift(typed);
        let given = GivenText { span: None, text: typed.to_owned(), tokens: Sentence::owned(tokens), keeps_case: true };
        if !self.follow(&given.tokens) {
            let (ranges, origins) = given.tokens.into_iter().map(|token| (token.range, WordOrigin::Given)).unzip();
            return vec![Translation::unsearched(search, &self.line, (given.text, ranges), Vec::new(), origins)];
        }
        // After a space a word must come, and no mark that clings to the one before.
        let is_spaced = typed.ends_with(char::is_whitespace) && !given.tokens.is_empty();
        let clings = |known: &Known| {
            !known.token.starts_with(char::is_alphanumeric)
                && !target.restore(&["a", &known.token]).0.contains(char::is_whitespace)
        };
        let mut guesses = self.guide.guesses(&self.trail, |known| known.is_some() || !is_spaced);
        guesses.retain(|&(word, _)| word.is_none_or(|word| !is_spaced || !clings(&self.guide.words[word as usize])));
        guesses.truncate(count);
        guesses.extend(guesses.is_empty().then_some((None, 1.0)));
        let continued = |(word, own): (Option<u32>, f32)| {
            self.trail.truncate(given.tokens.len() + 1);
            let next = word.map(|word| {
                let spot = self.guide.spot(&self.trail[given.tokens.len()], word);
                self.push(&self.guide.words[word as usize].token.clone());
                spot.unwrap_or(Spot { word, source: 0, origin: WordOrigin::Model })
            });
            let Rest { mut sources, spots } = rest(&self.guide, &self.trail, next.is_none());
            sources.truncate(given.tokens.len());
            let mut translation =
                self.written(search, &given, &sources, &Vec::from_iter(next.into_iter().chain(spots)));
            if let Some(own) = &self.line.markup {
                let unmarked = Unmarked {
                    text: &translation.text,
                    tokens: &translation.tokens,
                    joins: &[],
                    prefix: markup.as_ref(),
                };
                (translation.text, translation.tokens) =
                    own.restore(&unmarked, &translation.correspondence(&self.line));
            }
            Translation { score: (chance * own).ln().into(), matched: self.best.matched, ..translation }
        };
        guesses.into_iter().map(continued).collect()
    }

    /// The typed words, which go with these `sources`, and then those of `spots`. Raw text has no markup yet.
    fn written(&self, search: &Search, typed: &GivenText, sources: &[Option<usize>], spots: &[Spot]) -> Translation {
        let (model, own) = (&self.line.model, typed.tokens.iter().zip(sources));
        let own = own.map(|(token, &source)| Word { token: &token.text, source, ..Word::default() });
        let more = spots.iter().map(|spot| Word {
            token: &self.guide.words[spot.word as usize].token,
            source: Some(spot.source.into()),
            is_copy: spot.origin == WordOrigin::Copied,
            given: None,
        });
        let mut words = Vec::from_iter(own.chain(more));
        let text = if model.processor(Side::Target).is_tokenized() {
            let (mut text, mut tokens) =
                (typed.text.clone(), Vec::from_iter(typed.tokens.iter().map(|it| it.range.clone())));
            for word in &words[sources.len()..] {
                text.extend((!text.is_empty() && !text.ends_with(|c: char| c.is_ascii_whitespace())).then_some(' '));
                tokens.push(text.len()..text.len() + word.token.len());
                text += word.token;
            }
            (text, tokens)
        } else {
            typed.spell(&mut words, std::iter::empty());
            model
                .processor(Side::Target)
                .render(&words, (model.processor(Side::Source), &self.words.text, &self.words.tokens))
        };
        let links = (0..).zip(&words).filter_map(|(target, word)| Some(Link { source: word.source? as u32, target }));
        let origins = sources.iter().map(|_| WordOrigin::Given).chain(spots.iter().map(|spot| spot.origin));
        Translation::unsearched(search, &self.line, text, links.collect(), origins.collect())
    }
}
