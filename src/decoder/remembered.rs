//! The translations of exact matches, which need no search.

use std::ops::Range;

use super::confidence::Confidence;
use super::translation::keeps_arguments;
use super::{Sentence, Translation};
use crate::align::Link;
use crate::features::WordOrigin;
use crate::features::memory::{NAME, Value};
use crate::memory::{Example, Match, is_value};
use crate::search::Search;
use crate::text::values::{Difference, is_same_token};
use crate::text::{Given, Processor, Side, Token, Word};

/// The confidence of a stored translation that no other contradicts; and what is left of any once it is adapted.
const STORED: f32 = 0.95;
const ADAPTED: f32 = 0.95;

/// A text without its markup, and its tokens in that.
fn words_of(text: &str, processor: &Processor) -> (String, Vec<Token<'static>>) {
    let (tokens, markup) = processor.lift(text);
    let mut tokens = Sentence::owned(tokens);
    let Some(markup) = markup else { return (text.to_owned(), tokens) };
    tokens.iter_mut().zip(markup.words().1).for_each(|(token, range)| token.range = range.clone());
    (markup.words().0.to_owned(), tokens)
}

impl Translation {
    /// The target of a pair whose source is the very text of `line`. It has this `share` of that source's translations.
    pub(super) fn verbatim(search: &Search, line: &Sentence, found: &Match, share: f32) -> Option<Self> {
        let processor = line.model.processor(Side::Target);
        // A line break that the source lacks would put a caller's lines out of step.
        let is_break = |c: char| c.is_control() && c.is_whitespace() && !line.text.contains(c);
        let parts =
            found.example.texts[1].split(is_break).map(|part| part.trim_matches(' ')).filter(|part| !part.is_empty());
        let target = Vec::from_iter(parts).join(" ");
        let text = match line.text.split_once(line.text.trim()).filter(|_| !processor.is_tokenized()) {
            Some((before, after)) => [before, &target, after].concat(),
            None => target,
        };
        let tokens = processor.lift(&text).0.into_iter().map(|token| token.range).collect();
        Self::of_match(search, line, (text, tokens), found, share)
    }

    /// The target of a pair whose source has the tokens of `sentence`, but perhaps other values, case or markup.
    pub(super) fn adapted(search: &Search, sentence: &Sentence, found: &Match) -> Option<Self> {
        let (example, [source, target]) =
            (&*found.example, [Side::Source, Side::Target].map(|it| sentence.model.processor(it)));
        let ((source_text, sources), (target_text, targets)) =
            (words_of(&example.texts[0], source), words_of(&example.texts[1], target));
        let plain = || (0..sources.len()).filter(|&at| !is_value(example.keys[at]));
        let is_alike = sources.len() == sentence.tokens.len()
            && sources.len() == example.keys.len()
            && plain().all(|at| is_same_token(&sources[at].text, &sentence.tokens[at].text));
        let is_written_alike = || {
            plain().all(|at| source_text[sources[at].range.clone()] == sentence.text[sentence.tokens[at].range.clone()])
        };
        // The target's capitals are its source's, which rendering can add but not take away.
        let keeps_spelling = is_alike && is_written_alike();
        // Only a search carries such a space over.
        let has_own_space = sentence.text.contains(['\u{a0}', '\u{202f}'])
            != source_text.contains(['\u{a0}', '\u{202f}'])
            || sentence.text.contains("&nbsp;") != source_text.contains("&nbsp;");
        if !is_alike || has_own_space || !keeps_spelling && source.has_emphasis(&source_text) {
            return None;
        }
        let word = |at: usize| {
            let gap = at.checked_sub(1).map(|before| &target_text[targets[before].range.end..targets[at].range.start]);
            let given = Given { text: &target_text[targets[at].range.clone()], gap, keeps_case: true };
            let source = example.bonds.iter().find(|bond| usize::from(bond.target) == at).map(|it| it.source.into());
            Word { token: &targets[at].text, source, is_copy: false, given: keeps_spelling.then_some(given) }
        };
        let mut words = Vec::from_iter((0..targets.len()).map(word));
        replace_values(&mut words, example, &sources, sentence)?;
        let text = target.render(&words, (source, &sentence.text, &sentence.tokens));
        Self::of_match(search, sentence, text, found, ADAPTED).filter(|_| keeps_arguments(&words, sentence))
    }

    /// `text` is the target of `found`, with its tokens. Nothing if that is a training pair with a slip in a value.
    fn of_match(
        search: &Search,
        sentence: &Sentence,
        text: (String, Vec<Range<usize>>),
        found: &Match,
        trust: f32,
    ) -> Option<Self> {
        let (is_stored, words) = (found.count.is_some(), text.1.len());
        if is_stored && !sentence.model.processor(Side::Source).is_tokenized() && found.example.changes_a_value() {
            return None;
        }
        let links = found.example.bonds.iter().map(|it| Link { source: it.source.into(), target: it.target.into() });
        let links = links.filter(|it| (it.source as usize) < sentence.tokens.len() && (it.target as usize) < words);
        let mut translation =
            Self::unsearched(search, sentence, text, links.collect(), vec![WordOrigin::Memory; words]);
        translation.matched = Some(100.0);
        translation.confidence =
            sentence.wants_confidence().then(|| Confidence::even(trust * if is_stored { STORED } else { 1.0 }, words));
        if let Some(feature) = search.features.named(NAME) {
            let value = feature.values.start + Value::Exact as usize;
            translation.unused.retain(|value| !feature.values.contains(value));
            (translation.values[value], translation.score) = (1.0, search.weights()[value].into());
        }
        #[cfg(test)]
        {
            translation.search_score = translation.score;
        }
        // No search's score or expected BLEU comes near.
        translation.merit = 1e6;
        Some(translation)
    }
}

/// Makes copies of the values of `sentence` where `words` have those of the `sources` of their `example`. Fails if one
/// that has changed is not there exactly as often as in the source.
fn replace_values<'a>(
    words: &mut [Word<'a>],
    example: &Example,
    sources: &[Token<'_>],
    sentence: &'a Sentence,
) -> Option<()> {
    let (mut free, mut changed) = (Vec::from_iter(words.iter().map(|word| word.token).enumerate()), Vec::new());
    let has_value = |token: &str, at: usize| Difference::between([&[&sources[at].text], &[token]]).is_empty();
    for at in (0..sources.len()).filter(|&at| is_value(example.keys[at])) {
        let same = (0..free.len()).filter(|&index| has_value(free[index].1, at));
        let place = same.min_by_key(|&index| words[free[index].0].source != Some(at)).map(|index| free.remove(index).0);
        if !is_same_token(&sources[at].text, &sentence.tokens[at].text) {
            // A number that was rewritten, as before a word of scale, says nothing of how another is.
            let place = place.filter(|&place| is_same_token(words[place].token, &sources[at].text))?;
            words[place] = Word { token: &sentence.input.words[at], source: Some(at), is_copy: true, given: None };
            changed.push(at);
        }
    }
    changed.iter().all(|&at| free.iter().all(|(_, token)| !has_value(token, at))).then_some(())
}
