//! Back-off for an unknown word: the translations of known words that make it up, or that differ from it in their
//! ending. The two values are the number of parts, and 1 for another ending.
//!
//! Such a translation bears the unknown word's penalty as its copy does, so tuning decides between them.

use std::sync::Arc;

use foldhash::HashMap;

use crate::error::Result;
use crate::features::WordOrigin;
use crate::features::feature::{Definition, EVERY_SEARCH, Examples, FLOOR, Feature, Function, InMoses, parameters};
use crate::features::hooks::{Hooks, Proposal, Proposing, Setup, Values};
use crate::options::search::{UNKNOWN, Unknown};
use crate::options::train::GUESS_UNKNOWN;
use crate::reorder::Span;
use crate::table::Node;
use crate::text::{Corpus, is_unspaced};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "backoff",
    meaning: "guesses at unknown words",
    searches: EVERY_SEARCH,
    load: |stored| Ok(Arc::new(Backoff { endings: stored.parameters()? })),
    learn: Some(learn),
};

const ENDINGS: usize = 40;
/// Longer words are no compounds.
const LONGEST_WORD: usize = 40;
const MOST_PARTS: usize = 4;
/// In a script with spaces, shorter parts and stems match by chance.
const SHORTEST_PART: usize = 4;
const SHORTEST_STEM: usize = 5;
const LONGEST_ENDING: usize = 3;
/// The known forms that are tried, and the translations of each part by the number of parts.
const FORMS: usize = 3;
const TRANSLATIONS: [usize; MOST_PARTS] = [4, 4, 2, 2];

#[derive(Clone)]
struct Backoff {
    endings: Vec<String>,
}

fn learn(examples: &Examples) -> Result<Option<Feature>> {
    let feature = || Feature::new("Guesses0", &DEFINITION, Backoff { endings: endings(&examples.bitext.source) }, 0.0);
    Ok((examples.options.given(GUESS_UNKNOWN) == Some(true)).then(feature))
}

/// The last one to three letters that most of a language's long words have.
fn endings(corpus: &Corpus) -> Vec<String> {
    let mut counts = HashMap::<&str, usize>::default();
    for word in corpus.words.words().filter(|word| word.chars().count() > 5 && word.chars().all(char::is_alphabetic)) {
        word.char_indices().rev().take(3).for_each(|(at, _)| *counts.entry(&word[at..]).or_default() += 1);
    }
    let mut endings = Vec::from_iter(counts);
    endings.sort_unstable_by_key(|&(ending, count)| (std::cmp::Reverse(count), ending));
    endings.into_iter().take(ENDINGS).map(|(ending, _)| ending.to_owned()).collect()
}

impl Function for Backoff {
    fn values(&self) -> usize {
        2
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        if setup.options.get(UNKNOWN) == Unknown::Copy {
            let (backoff, value) = (self.clone(), setup.values.start);
            let penalty = Values::from_iter(hooks.per_unknown.iter().map(|&value| (value, FLOOR)));
            hooks.proposers.push(Box::new(move |sentence| {
                backoff.propose(sentence, value, &penalty);
                Ok(())
            }));
        }
    }

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters(&self.endings)
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::LeftOut("Moses will copy the unknown words that this model guesses at")
    }
}

impl Backoff {
    fn propose(&self, sentence: &mut Proposing<'_>, first_value: usize, penalty: &Values) {
        let known = |word: &str| sentence.table.find([word]);
        for (position, word) in sentence.words.iter().enumerate() {
            // A capital marks a name, which is best copied.
            let is_plain = word.chars().all(|c| c.is_alphabetic() && !c.is_uppercase());
            if !is_plain || word.chars().nth(LONGEST_WORD).is_some() || known(word).is_some() {
                continue;
            }
            let split = parts(word, known).map(|parts| ((first_value, parts.len() as f32), parts));
            let forms = forms(word, &self.endings, known).into_iter().map(|form| ((first_value + 1, 1.0), vec![form]));
            for (value, parts) in split.into_iter().chain(forms) {
                let (span, values) = (Span::new(position, position + 1), [&penalty[..], &[value]].concat());
                let mut proposals = vec![Proposal { span, values, origin: WordOrigin::Guessed, ..Proposal::default() }];
                for &part in &parts {
                    proposals = extended(&proposals, &(sentence.best)(part, TRANSLATIONS[parts.len() - 1]));
                }
                sentence.proposals.extend(proposals);
            }
        }
    }
}

/// Each of `starts` followed by each of `ends`.
fn extended(starts: &[Proposal], ends: &[Proposal]) -> Vec<Proposal> {
    let joined = |start: &Proposal, end: &Proposal| Proposal {
        words: [&start.words[..], &end.words].concat(),
        values: [&start.values[..], &end.values].concat(),
        ..start.clone()
    };
    starts.iter().flat_map(|start| ends.iter().map(move |end| joined(start, end))).collect()
}

/// The fewest known words that make up `word`.
fn parts(word: &str, known: impl Fn(&str) -> Option<Node>) -> Option<Vec<Node>> {
    let cuts = Vec::from_iter(word.char_indices().map(|(at, _)| at).chain([word.len()]));
    let mut best = vec![Some(Vec::new())];
    for end in 1..cuts.len() {
        let with_last_from = |start: usize| {
            let (before, part) = (best[start].as_ref()?, &word[cuts[start]..cuts[end]]);
            let is_long_enough = end - start >= SHORTEST_PART || part.chars().all(is_unspaced);
            Some([&before[..], &[known(part).filter(|_| is_long_enough)?]].concat())
        };
        best.push((0..end).rev().filter_map(with_last_from).min_by_key(Vec::len));
    }
    best.pop()?.filter(|parts| (1..=MOST_PARTS).contains(&parts.len()))
}

/// Known words that share the longest stems with `word`.
fn forms(word: &str, endings: &[String], known: impl Fn(&str) -> Option<Node>) -> Vec<Node> {
    let cuts = word.char_indices().map(|(at, _)| at).chain([word.len()]).skip(SHORTEST_STEM);
    let mut forms = Vec::new();
    for cut in Vec::from_iter(cuts).into_iter().rev().take(LONGEST_ENDING + 1) {
        for ending in [""].into_iter().chain(endings.iter().map(String::as_str)) {
            forms.extend(known(&format!("{}{ending}", &word[..cut])).filter(|form| !forms.contains(form)));
        }
    }
    forms.truncate(FORMS);
    forms
}
