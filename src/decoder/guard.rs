//! Searching again, under walls and zones, where a free search has broken what its sentence must keep.
//!
//! Most translations break nothing, so they are found once, and are the same with markup as without.

use std::borrow::Cow;
use std::ops::Range;

use super::engine::{Engine, Workspaces};
use super::{Sentence, Translation};
use crate::error::{ErrorKind, Result};
use crate::options::search::Unknown;
use crate::reorder::Span;
use crate::text::values::{is_protected, takes_next_argument};
use crate::text::{enclosures, sentence_ends};

impl Engine {
    /// Translates a `sentence` of raw text that has no markup. Tags will go around the translations of `pairs`.
    pub(super) fn translate_guarded(
        &self,
        workspaces: &mut Workspaces,
        sentence: &Sentence,
        pairs: &[Range<usize>],
    ) -> Result<Vec<Translation>> {
        if has_no_words(sentence) && !sentence.input.is_constrained() {
            return self.translate_whole(workspaces, &copied(sentence)?);
        }
        let sentence = &*self.without_drops(sentence)?;
        let mut found = self.translate_whole(workspaces, sentence)?;
        let mut search = |tighter: &Sentence| match self.translate_whole(workspaces, tighter) {
            Err(error) if error.kind() == ErrorKind::Unsatisfiable => Ok(None),
            found => found.map(Some),
        };
        let (mut walled, crossed) = (None, found[0].crossed_ends(sentence));
        if !found[0].keeps_arguments || !crossed.is_empty() {
            let tighter = self.with_walls(sentence, crossed)?;
            if let Some(ordered) = search(&tighter)? {
                (found, walled) = (ordered, Some(tighter));
            }
        }
        let sentence = walled.as_ref().unwrap_or(sentence);
        let scattered = found[0].scattered(sentence, pairs);
        if !scattered.is_empty() {
            let tighter = with_zones(sentence, scattered, &self.forced_spans(sentence)?);
            let gathered = tighter.as_ref().map(search).transpose()?.flatten();
            found = gathered.filter(|gathered| gathered[0].keeps_arguments).unwrap_or(found);
        }
        if found[0].keeps_arguments {
            found.retain(|translation| translation.keeps_arguments);
        }
        Ok(found)
    }

    /// `sentence`, in which no protected token can be dropped as an unknown word.
    fn without_drops<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        let mut kept = Cow::Borrowed(sentence);
        if self.search.unknown() == Unknown::Drop {
            let (forced, table) = (self.forced_spans(sentence)?, sentence.model.table());
            for (position, word) in sentence.input.words.iter().enumerate().filter(|(_, word)| is_protected(word)) {
                if table.find([&**word]).is_none() && !forced.iter().any(|span| span.range().contains(&position)) {
                    kept.to_mut().force_copy(position);
                }
            }
        }
        Ok(kept)
    }

    /// `sentence`, with a wall at each of `ends`, and between each two placeholders that take their arguments in order.
    pub(super) fn with_walls(&self, sentence: &Sentence, ends: Vec<usize>) -> Result<Sentence> {
        with_walls(sentence, ends, &self.forced_spans(sentence)?)
    }

    /// The spans that the caller or the glossary translates, which no wall or zone of ours may cut.
    fn forced_spans(&self, sentence: &Sentence) -> Result<Vec<Span>> {
        let sentence = self.with_terms(sentence)?;
        Ok(sentence.input.proposals.iter().filter(|proposal| proposal.forced).map(|proposal| proposal.span).collect())
    }
}

impl Translation {
    /// The ends of the sentences in `sentence` that a phrase has moved across.
    fn crossed_ends(&self, sentence: &Sentence) -> Vec<usize> {
        // Before a small letter, a full stop is more likely an abbreviation's.
        let is_sure = |end: usize| !sentence.text[sentence.tokens[end].range.start..].starts_with(char::is_lowercase);
        let is_crossed = |end: usize| {
            let mut sources = self.phrases.iter().map(|phrase| &phrase.source).filter(|it| !it.is_empty());
            sources.any(|source| source.start >= end) && sources.any(|source| source.start < end)
        };
        let ends = sentence_ends(&sentence.text, &sentence.tokens, usize::MAX).into_iter();
        ends.filter(|&end| is_crossed(end) && is_sure(end)).collect()
    }

    /// The spans that belong together, and among whose translations a word from outside has come: the words of
    /// `pairs`, and what quotes and brackets enclose, with those and without.
    fn scattered(&self, sentence: &Sentence, pairs: &[Range<usize>]) -> Vec<Range<usize>> {
        let enclosures = enclosures(&sentence.tokens);
        if pairs.is_empty() && enclosures.is_empty() {
            return Vec::new();
        }
        let correspondence = self.correspondence(sentence);
        // Punctuation that a pair takes in at its edge is not worth another order of words.
        let is_word = |&at: &usize| sentence.input.words[at].contains(char::is_alphanumeric);
        let words = pairs.iter().filter_map(|pair| Some(pair.clone().find(is_word)?..pair.clone().rfind(is_word)? + 1));
        let mut scattered = Vec::from_iter(words.filter(|words| correspondence.is_scattered(words, |_| true)));
        for whole in enclosures.into_iter().filter(|whole| whole.len() > 2) {
            // English takes a comma into its quotes.
            let counts = |at: usize| is_word(&at) || whole.contains(&at);
            let spans = [whole.start + 1..whole.end - 1, whole.clone()];
            if spans.iter().any(|span| correspondence.is_scattered(span, counts)) {
                scattered.extend(spans);
            }
        }
        scattered
    }
}

/// Whether `sentence` has protected tokens and only punctuation besides, as `-h, --help` does.
fn has_no_words(sentence: &Sentence) -> bool {
    let words = &sentence.input.words;
    words.iter().all(|word| !word.contains(char::is_alphanumeric) || is_protected(word))
        && words.iter().any(|word| is_protected(word))
}

/// `sentence`, with each token forced to be itself, in its place.
fn copied(sentence: &Sentence) -> Result<Sentence> {
    let mut copied = sentence.clone();
    for position in 0..sentence.tokens.len() {
        copied.force_copy(position).add_wall(position)?;
    }
    Ok(copied)
}

/// No wall cuts a span that is `forced`.
fn with_walls(sentence: &Sentence, ends: Vec<usize>, forced: &[Span]) -> Result<Sentence> {
    let (words, mut walled) = (&sentence.input.words, sentence.clone());
    let arguments =
        Vec::from_iter((0..words.len()).filter(|&position| takes_next_argument(&sentence.tokens[position].text)));
    let is_free = |&wall: &usize| !forced.iter().any(|span| span.range().start < wall && wall < span.range().end);
    ends.into_iter().filter(is_free).try_for_each(|end| walled.add_wall(end).map(drop))?;
    for pair in arguments.windows(2) {
        // Best at the end of a clause, and else at a space as late as can be.
        let fitness = |&wall: &usize| {
            let is_spaced = sentence.tokens[wall - 1].range.end < sentence.tokens[wall].range.start;
            (matches!(&*words[wall - 1], "," | ":" | ";" | "."), is_spaced)
        };
        if let Some(wall) = (pair[0] + 1..=pair[1]).filter(is_free).max_by_key(fitness) {
            walled.add_wall(wall)?;
        }
    }
    Ok(walled)
}

/// `sentence`, with a zone for each of `spans` that leaves its other constraints as they are, if there is any.
fn with_zones(sentence: &Sentence, spans: Vec<Range<usize>>, forced: &[Span]) -> Option<Sentence> {
    let (mut zoned, mut is_tighter) = (sentence.clone(), false);
    for span in spans {
        let zone = Span::new(span.start, span.end);
        let has_wall = sentence.input.walls.positions.iter().any(|&wall| zone.start < wall && wall < zone.end);
        let cuts_forced = forced.iter().any(|&forced| forced.overlaps(zone) && !zone.contains(forced));
        is_tighter |= !has_wall && !cuts_forced && zoned.add_zone(span).is_ok();
    }
    is_tighter.then_some(zoned)
}
