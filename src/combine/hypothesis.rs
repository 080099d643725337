//! One system's output for one sentence, as words that can be put together again in another order.

use std::ops::Range;

use crate::error::Result;
use crate::lm::MARKERS;
use crate::reorder::check_length;
use crate::text::{Processor, Vocabulary, WordId};

/// One of a system's translations of a sentence.
#[derive(Clone, Default)]
pub(crate) struct Entrant {
    pub system: usize,
    /// Its place in that system's list, from 0.
    pub rank: usize,
    pub text: String,
    /// Bytes of the text, each with a source word that they translate, where that is known.
    pub sources: Vec<(Range<usize>, u32)>,
}

impl Entrant {
    /// The only translation of each system.
    pub fn each<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<Self> {
        texts.enumerate().map(|(system, text)| Self { system, text: text.to_owned(), ..Self::default() }).collect()
    }
}

pub(super) struct Hypothesis {
    pub system: usize,
    pub rank: usize,
    /// Its part of its system's one vote, which falls with its rank (Rosti et al. 2007).
    share: f32,
    /// Words, each with a source word that it translates.
    pub sources: Vec<(usize, u32)>,
    line: String,
    /// Numbered within the sentence, after the language models' markers.
    pub words: Vec<WordId>,
    ranges: Vec<Range<usize>>,
}

/// All the outputs for one sentence, system by system. An empty one abstains, and is not among them.
pub(super) struct Hypotheses {
    pub all: Vec<Hypothesis>,
    words: Vocabulary,
}

const FIRST_WORD: WordId = MARKERS.len() as WordId;

impl Hypotheses {
    pub fn new(entrants: &[Entrant], processor: &Processor) -> Result<Self> {
        let (mut all, mut words) = (Vec::new(), Vocabulary::default());
        let weight = |entrant: &Entrant| 1.0 / (1 + entrant.rank) as f32;
        for entrant @ &Entrant { system, rank, text: ref line, .. } in entrants {
            let mut ranges = Vec::from_iter(processor.tokenize(line).into_iter().map(|token| token.range));
            ranges.retain(|range| !line[range.clone()].trim().is_empty());
            check_length(ranges.len())?;
            if !ranges.is_empty() {
                let words = ranges.iter().map(|range| FIRST_WORD + words.intern(&line[range.clone()])).collect();
                let share = weight(entrant) / entrants.iter().filter(|it| it.system == system).map(weight).sum::<f32>();
                let word_at = |bytes: &Range<usize>| ranges.iter().position(|range| range.contains(&bytes.start));
                let sources =
                    entrant.sources.iter().filter_map(|(bytes, source)| Some((word_at(bytes)?, *source))).collect();
                all.push(Hypothesis { system, rank, share, sources, line: line.clone(), words, ranges });
            }
        }
        Ok(Self { all, words })
    }

    /// The systems of the hypotheses that have a bit among `votes`, each with the sum of their shares.
    pub fn shares(&self, votes: u64) -> Vec<(usize, f32)> {
        let mut shares = Vec::<(usize, f32)>::new();
        for (_, voter) in self.all.iter().enumerate().filter(|(index, _)| votes >> index & 1 == 1) {
            match shares.last_mut().filter(|last| last.0 == voter.system) {
                Some(last) => last.1 += voter.share,
                None => shares.push((voter.system, voter.share)),
            }
        }
        shares
    }

    /// A word as it was written.
    pub fn word(&self, word: WordId) -> &str {
        self.words.word(word - FIRST_WORD)
    }

    /// The text of `words`, spaced as the systems space them.
    pub fn text(&self, words: &[WordId]) -> String {
        if let Some(same) = self.all.iter().find(|hypothesis| hypothesis.words == words) {
            return same.line.clone();
        }
        let mut text = String::from_iter(words.first().map(|&word| self.word(word)));
        for pair in words.windows(2) {
            text.extend([self.gap(pair[0], pair[1]), self.word(pair[1])]);
        }
        text
    }

    /// What some system puts between two words. Between new neighbours, punctuation clings as it does elsewhere.
    fn gap(&self, before: WordId, after: WordId) -> &str {
        let mut gaps = self.all.iter().flat_map(|own| {
            let between = |at: usize| own.line.get(own.ranges[at - 1].end..own.ranges[at].start).unwrap_or(" ");
            (1..own.words.len()).map(move |at| (own.words[at - 1], own.words[at], between(at)))
        });
        if let Some((.., gap)) = gaps.clone().find(|&(a, b, _)| (a, b) == (before, after)) {
            return gap;
        }
        let may_cling =
            |letter: Option<char>| letter.is_some_and(|c| !(c.is_numeric() || c.is_lowercase() || c.is_uppercase()));
        let (opens, closes) = (may_cling(self.word(before).chars().last()), may_cling(self.word(after).chars().next()));
        let clings = gaps.any(|(a, b, gap)| {
            gap.is_empty() && ((opens && a == before && !is_stop(self.word(a))) || (closes && b == after))
        });
        if clings { "" } else { " " }
    }
}

/// Such a mark clings to a closing quote after it, but never to a word.
fn is_stop(word: &str) -> bool {
    word.ends_with(['.', ',', ';', ':', '!', '?', ')'])
}
