//! From counted pairs to scored pairs.

use std::cmp::Reverse;
use std::f32::consts::E;

use rayon::prelude::*;

use super::counts::Counted;
use super::records::{pack_link, split_phrase, take_words, unpack_link};
use super::settings::COUNT_THRESHOLDS;
use super::smoothing::Discounts;
use super::{Lexicon, Settings};
use crate::error::Result;
use crate::job::Job;
use crate::store::varint;
use crate::table::is_gap;
use crate::text::{Rows, WordId};

/// The pairs that a thread scores at a time, unless one source phrase has more.
const CHUNK: usize = 2048;
/// What is added to the count of each orientation.
const ORIENTATION_PRIOR: f32 = 0.5;

pub(crate) struct ScoredPair<'a> {
    pub source: &'a [WordId],
    pub target: &'a [WordId],
    /// p(f|e), lex(f|e), p(e|f) and lex(e|f); then each count feature and each of a rule's indicators, as e if it
    /// is on and 1 if not.
    pub scores: &'a [f32],
    /// The probabilities of each orientation model in turn.
    pub orientations: &'a [f32],
    /// The pair's most frequent links, each a source and a target position, sorted by target.
    pub links: &'a [[u8; 2]],
    /// The counts of the target, of the source and of the pair.
    pub counts: [f64; 3],
}

/// Phrase pairs that are counted and ready to be scored.
pub(crate) struct ScoredPairs<'a> {
    job: &'a Job,
    counted: Counted,
    lexicon: &'a Lexicon,
    settings: &'a Settings,
}

impl<'a> ScoredPairs<'a> {
    pub(super) fn new(job: &'a Job, counted: Counted, lexicon: &'a Lexicon, settings: &'a Settings) -> Self {
        Self { job, counted, lexicon, settings }
    }

    pub fn is_empty(&self) -> bool {
        self.counted.counts.pairs == 0
    }

    /// Visits the pairs in lexicographic order of their source word ids, a prefix first.
    pub fn for_each(self, mut visit: impl FnMut(&ScoredPair) -> Result<()>) -> Result<()> {
        let Self { job, counted: Counted { mut records, counts }, lexicon, settings } = self;
        let stage = job.stage("scoring phrases", Some(counts.pairs));
        let scorer = Scorer { lexicon, settings, discounts: Discounts::new(settings.smoothing, &counts) };
        let mut flush = |chunks: &[Rows<u8>]| {
            let scored: Vec<_> = chunks.par_iter().map(|chunk| scorer.score(chunk)).collect();
            scored.iter().flat_map(|chunk| chunk.pairs(settings)).try_for_each(|pair| visit(&pair))?;
            stage.advance(chunks.iter().map(|chunk| chunk.len() as u64).sum())
        };
        let (mut chunks, mut chunk) = (Vec::new(), Rows::<u8>::default());
        while let Some(record) = records.next()? {
            if chunk.len() >= CHUNK && !chunk[chunk.len() - 1].starts_with(split_phrase(record).0) {
                chunks.push(std::mem::take(&mut chunk));
                if chunks.len() == 4 * job.threads() {
                    flush(&std::mem::take(&mut chunks))?;
                }
            }
            chunk.push(record.iter().copied());
        }
        chunks.push(chunk);
        flush(&chunks)
    }
}

/// The pairs of some whole source phrases, field by field.
#[derive(Default)]
struct Scored {
    sources: Rows<WordId>,
    targets: Rows<WordId>,
    /// The scores, and then the orientation probabilities.
    values: Rows<f32>,
    links: Rows<[u8; 2]>,
    counts: Vec<[f64; 3]>,
    /// The source and the pair of each that survives pruning.
    kept: Vec<(usize, usize)>,
}

impl Scored {
    fn pairs(&self, settings: &Settings) -> impl Iterator<Item = ScoredPair<'_>> {
        self.kept.iter().map(|&(source, pair)| {
            let (scores, orientations) = self.values[pair].split_at(settings.scores());
            let (source, target) = (&self.sources[source], &self.targets[pair]);
            ScoredPair { source, target, scores, orientations, links: &self.links[pair], counts: self.counts[pair] }
        })
    }

    /// Keeps the best of the last source's pairs, which start at `first`: by count, and then by their scores.
    fn prune(&mut self, first: usize, limit: Option<usize>) {
        let start = self.kept.len();
        self.kept.extend((first..self.counts.len()).map(|pair| (self.sources.len() - 1, pair)));
        if let Some(limit) = limit.filter(|&limit| limit < self.counts.len() - first) {
            self.kept[start..].sort_by_cached_key(|&(_, pair)| {
                let product: f64 = self.values[pair][..4].iter().copied().map(f64::from).product();
                Reverse((self.counts[pair][2].to_bits(), product.to_bits()))
            });
            self.kept.truncate(start + limit);
        }
    }
}

/// A pair's record, after its source.
struct Record<'a> {
    target: &'a [u8],
    target_count: u32,
    sources: u32,
    count: u32,
    variants: &'a [u8],
}

impl<'a> Record<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        let (target, mut variants) = split_phrase(bytes);
        let [target_count, sources, count] = std::array::from_fn(|_| varint::take(&mut variants));
        Self { target, target_count, sources, count, variants }
    }

    /// Each variant's count, links and observations. Those with the same links are adjacent.
    fn variants(&self, observations: usize) -> impl Iterator<Item = (u32, &'a [u8], &'a [u8])> {
        let mut rest = self.variants;
        std::iter::from_fn(move || {
            let (count, links) = (varint::take(&mut rest), varint::take(&mut rest) as usize);
            (count > 0).then_some((count, rest.split_off(..links)?, rest.split_off(..observations)?))
        })
    }

    /// The pair's count, which is that of its occurrences unless they are fractional.
    fn mass(&self, settings: &Settings) -> f64 {
        if !settings.is_fractional() {
            return self.count.into();
        }
        self.variants(settings.observations()).map(|(count, _, share)| settings.mass(count, share)).sum()
    }
}

struct Scorer<'a> {
    lexicon: &'a Lexicon,
    settings: &'a Settings,
    discounts: Discounts,
}

#[derive(Default)]
struct Scratch<'a> {
    /// Each distinct set of links, after its count.
    alignments: Vec<(f64, &'a [u8])>,
    values: Vec<f32>,
    sums: Vec<(f32, f32)>,
}

fn positions(links: &[u8]) -> impl Iterator<Item = [u8; 2]> {
    links.iter().map(|&link| unpack_link(link)).map(|(target, source)| [source, target])
}

/// The same links, packed and sorted by source.
fn transposed(links: &[u8]) -> Vec<u8> {
    let mut positions: Vec<_> = positions(links).collect();
    positions.sort_unstable();
    positions.into_iter().map(|[source, target]| pack_link(source, target)).collect()
}

impl Scorer<'_> {
    fn score(&self, chunk: &Rows<u8>) -> Scored {
        let (mut scored, mut scratch, mut group) = (Scored::default(), Scratch::default(), Vec::new());
        let mut first = 0;
        while first < chunk.len() {
            let source = split_phrase(&chunk[first]).0;
            group.clear();
            group.extend((first..chunk.len()).map_while(|pair| chunk[pair].strip_prefix(source)).map(Record::new));
            scored.sources.push(take_words(&mut { source }));
            let source_count = group.iter().map(|record| record.mass(self.settings)).sum();
            let (words, start) = (&scored.sources[scored.sources.len() - 1], scored.counts.len());
            let rules = self.settings.rules.as_ref().filter(|_| words.iter().copied().any(is_gap));
            let (words, least) = (words.len(), rules.map_or(1, |rules| rules.count));
            for record in group.iter().filter(|record| record.count >= least && self.is_stored(record, words)) {
                self.score_pair(record, (source_count, group.len()), &mut scratch, &mut scored);
            }
            scored.prune(start, self.settings.keep);
            first += group.len();
        }
        scored
    }

    /// Long pairs that are seen once are most of a table, and seldom match new text. A word keeps all its
    /// translations, so that none becomes unknown.
    fn is_stored(&self, record: &Record, source_words: usize) -> bool {
        let fits = |longest| source_words.max(take_words(&mut { record.target }).count()) <= longest;
        record.count > 1 || source_words == 1 || self.settings.singleton_length.is_none_or(fits)
    }

    /// Adds a translation of the last source in `scored`, which has this count and number of translations.
    fn score_pair<'a>(
        &self,
        record: &Record<'a>,
        (source_count, targets): (f64, usize),
        scratch: &mut Scratch<'a>,
        scored: &mut Scored,
    ) {
        let Scratch { alignments, values, sums } = scratch;
        let models = &self.settings.orientations;
        alignments.clear();
        for (count, links, observations) in record.variants(self.settings.observations()) {
            let count = self.settings.mass(count, observations);
            match alignments.last_mut() {
                Some(last) if last.1 == links => last.0 += count,
                _ => alignments.push((count, links)),
            }
        }
        let (most, links) =
            alignments.iter().copied().max_by_key(|&(count, links)| (count.to_bits(), links)).unwrap_or_default();
        let (mass, total) = (record.mass(self.settings), record.target_count);
        let target_count = if self.settings.is_fractional() { f32::from_bits(total).into() } else { total.into() };
        let pair = scored.counts.len();
        scored.targets.push(take_words(&mut { record.target }));
        scored.links.push(positions(links));
        scored.counts.push([target_count, source_count, mass]);

        let (source, target) = (&scored.sources[scored.sources.len() - 1], &scored.targets[pair]);
        let [mut inverse, direct] = self.lexicon.weights(source, target, &scored.links[pair], sums);
        // Each direction breaks ties from its own side.
        alignments.retain(|&(count, _)| count == most);
        if alignments.len() > 1 {
            let links =
                alignments.iter().map(|&(_, links)| links).max_by_key(|links| transposed(links)).unwrap_or(links);
            inverse = self.lexicon.weights(source, target, &positions(links).collect::<Vec<_>>(), sums)[0];
        }
        let count = self.discounts.apply(record.count, targets, record.sources) * (mass / f64::from(record.count));
        let share = |total: f64| (count / total) as f32;
        let indicator = |is_on| if is_on { E } else { 1.0 };
        values.clear();
        values.extend([share(target_count), inverse, share(source_count), direct]);
        if self.settings.count_features {
            values.extend(COUNT_THRESHOLDS.map(|threshold| indicator(record.count > threshold)));
        }
        if self.settings.rules.as_ref().is_some_and(|rules| rules.indicators) {
            let at_edge = is_gap(source[0]) || is_gap(source[source.len() - 1]);
            values.extend([source.iter().copied().any(is_gap), at_edge].map(indicator));
        }
        for (index, model) in models.iter().enumerate() {
            let mut counts = [0; 8];
            for (count, _, observations) in record.variants(models.len()) {
                model.columns(observations[index]).into_iter().for_each(|column| counts[column] += count);
            }
            let total = record.count as f32 + ORIENTATION_PRIOR * (model.width() / 2) as f32;
            values.extend(counts[..model.width()].iter().map(|&count| (count as f32 + ORIENTATION_PRIOR) / total));
        }
        scored.values.push(values.iter().copied());
    }
}
