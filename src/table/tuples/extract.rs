//! A corpus's tuples: the table of those worth keeping, and the text that the tuple n-gram model learns from.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;

use super::segment::{Tuple, segment};
use crate::align::{Alignments, Lexicon, Link};
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::options::patterns::{TUPLE_TRANSLATIONS, UNLINKED, Unlinked};
use crate::options::train::LONGEST_PHRASE;
use crate::text::{Bitext, Corpus, Rows, WordId, commonest};

const PAIRS_PER_REPORT: usize = 1 << 10;

/// IBM 1 in both directions.
pub(crate) struct Lexicons {
    target_given_source: Lexicon,
    source_given_target: Lexicon,
}

impl Lexicons {
    pub fn train(bitext: &Bitext, job: &Job) -> Result<Self> {
        let (source, target) = (&bitext.source, &bitext.target);
        let target_given_source = Lexicon::train(source, target, job)?;
        Ok(Self { target_given_source, source_given_target: Lexicon::train(target, source, job)? })
    }

    /// The log probabilities of the target given the source, and of the reverse.
    pub fn scores(&self, source: &[WordId], target: &[WordId]) -> [f32; 2] {
        [ibm1(&self.target_given_source, source, target), ibm1(&self.source_given_target, target, source)]
    }
}

fn ibm1(lexicon: &Lexicon, given: &[WordId], produced: &[WordId]) -> f32 {
    let choices = || given.iter().copied().map(Some).chain([None]);
    let mean = |&word| choices().map(|given| lexicon.probability(given, word)).sum::<f32>() / (given.len() + 1) as f32;
    produced.iter().map(mean).map(f32::ln).sum()
}

/// One kind of tuple.
pub(crate) struct TupleType<'a> {
    pub source: &'a [WordId],
    pub target: &'a [WordId],
    /// Its word in the text of tuples, unless it only occurs inside larger ones.
    pub token: Option<WordId>,
    /// Each sentence pair that has it, and its first source and target words there.
    places: Vec<[u32; 3]>,
}

impl TupleType<'_> {
    /// The commonest links inside it.
    pub fn links(&self, alignments: &Alignments) -> Vec<Link> {
        let inside = |&[pair, source, target]: &[u32; 3]| {
            let moved = alignments[pair as usize].iter().filter_map(|link| {
                Some(Link { source: link.source.checked_sub(source)?, target: link.target.checked_sub(target)? })
            });
            moved
                .filter(|link| (link.source as usize) < self.source.len() && (link.target as usize) < self.target.len())
                .collect()
        };
        commonest(self.places.iter().map(inside)).unwrap_or_default()
    }

    /// The commonest tags of its target, given those of the whole corpus.
    pub fn target_tags<'t>(&self, tags: &'t Rows<WordId>) -> &'t [WordId] {
        let own = |&[pair, _, target]: &[u32; 3]| &tags[pair as usize][target as usize..][..self.target.len()];
        commonest(self.places.iter().map(own)).unwrap_or_default()
    }
}

/// Types in the order first seen.
#[derive(Default)]
struct Inventory<'a> {
    units: Vec<TupleType<'a>>,
    ids: HashMap<(&'a [WordId], &'a [WordId]), usize>,
}

impl<'a> Inventory<'a> {
    fn count(&mut self, bitext: &'a Bitext, pair: usize, tuple: Tuple) -> &mut TupleType<'a> {
        let source = &bitext.source.sentences[pair][tuple.source.clone()];
        let target = &bitext.target.sentences[pair][tuple.target.clone()];
        let id = *self.ids.entry((source, target)).or_insert_with(|| {
            self.units.push(TupleType { source, target, token: None, places: Vec::new() });
            self.units.len() - 1
        });
        self.units[id].places.push([pair, tuple.source.start, tuple.target.start].map(|number| number as u32));
        &mut self.units[id]
    }
}

/// The commonest units of each source side, sorted by source, and each linked sentence pair as its tuples.
pub(crate) fn extract<'a>(
    bitext: &'a Bitext,
    alignments: &Alignments,
    lexicons: &Lexicons,
    options: &Options,
    job: &Job,
) -> Result<(Vec<TupleType<'a>>, Corpus)> {
    let stage = job.stage("extracting tuples", Some(alignments.len() as u64));
    let (mut inventory, mut text, policy) = (Inventory::default(), Corpus::default(), options.get(UNLINKED));
    for (pair, links) in alignments.iter().enumerate() {
        let (source, target) = (&bitext.source.sentences[pair], &bitext.target.sentences[pair]);
        let joining_first = |first: &Tuple, second: &Tuple, words: Range<usize>| match policy {
            Unlinked::Next => 0,
            Unlinked::Previous => words.len(),
            Unlinked::Likelier => {
                let score =
                    |tuple: &Tuple, words| ibm1(&lexicons.target_given_source, &source[tuple.source.clone()], words);
                let total =
                    |cut: usize| score(first, &target[words.start..cut]) + score(second, &target[cut..words.end]);
                let cuts = (words.start..=words.end).map(|cut| (cut - words.start, total(cut)));
                cuts.min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |best| best.0)
            }
        };
        let tuples = segment(source.len(), target.len(), links, joining_first);
        if !tuples.is_empty() {
            text.sentences.push(tuples.into_iter().map(|tuple| {
                let token = &mut inventory.count(bitext, pair, tuple).token;
                *token.get_or_insert_with(|| text.words.intern(&text.words.len().to_string()))
            }));
        }
        if (pair + 1).is_multiple_of(PAIRS_PER_REPORT) {
            stage.advance(PAIRS_PER_REPORT as u64)?;
        }
    }
    let seen = inventory.units.len();
    add_embedded_words(&mut inventory, bitext, alignments, lexicons);

    let mut units = inventory.units;
    units.retain(|unit| unit.source.len().max(unit.target.len()) <= LONGEST_PHRASE);
    units.sort_by_key(|unit| (unit.source, Reverse(unit.places.len())));
    let limit = options.get(TUPLE_TRANSLATIONS).0.unwrap_or(usize::MAX);
    let (mut source, mut rank) = (&[][..], 0);
    units.retain(|unit| {
        (source, rank) = (unit.source, if unit.source == source { rank + 1 } else { 0 });
        rank < limit
    });
    let embedded = units.iter().filter(|unit| unit.token.is_none()).count();
    job.note(format!("kept {} of {seen} tuples, and added {embedded} for words inside them", units.len() - embedded));
    Ok((units, text))
}

/// Gives each source word that no tuple translates alone the likeliest word that it is linked to, wherever it occurs.
fn add_embedded_words<'a>(
    inventory: &mut Inventory<'a>,
    bitext: &'a Bitext,
    alignments: &Alignments,
    lexicons: &Lexicons,
) {
    let mut translated = vec![false; bitext.source.words.len()];
    for unit in &inventory.units {
        if let ([word], 1..=LONGEST_PHRASE) = (unit.source, unit.target.len()) {
            translated[*word as usize] = true;
        }
    }
    for (pair, links) in alignments.iter().enumerate() {
        let (source, target) = (&bitext.source.sentences[pair], &bitext.target.sentences[pair]);
        for links in links.chunk_by(|a, b| a.source == b.source) {
            let i = links[0].source as usize;
            let score = |&j: &usize| lexicons.scores(&source[i..=i], &target[j..=j]).iter().sum::<f32>();
            if !translated[source[i] as usize]
                && let Some(j) =
                    links.iter().map(|link| link.target as usize).max_by(|a, b| score(a).total_cmp(&score(b)))
            {
                inventory.count(bitext, pair, Tuple { source: i..i + 1, target: j..j + 1 });
            }
        }
    }
}
