//! From counted pairs to scored pairs.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::f32::consts::E;

use super::counts::{Counted, Thinned};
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

/// The records of some whole source phrases.
#[derive(Default)]
struct Chunk {
    records: Rows<u8>,
    /// For each record that is its source's first, the number of that source's stubs.
    stubs: Vec<u32>,
}

impl Counted {
    pub fn is_empty(&self) -> bool {
        self.counts.pairs == 0
    }

    /// Scores the pairs on all threads. `add` gathers some neighbouring pairs into a `T`, and `take` gets those with
    /// their pairs in lexicographic order of their source word ids, a prefix first.
    pub fn score<T: Default + Send>(
        self,
        (lexicon, settings): (&Lexicon, &Settings),
        job: &Job,
        add: impl Fn(&ScoredPair, &mut T) + Sync,
        mut take: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let stage = job.stage("scoring phrases", Some(self.counts.records));
        let scorer = Scorer { lexicon, settings, discounts: Discounts::new(settings.smoothing, &self.counts) };
        let (mut parts, mut chunk) = (VecDeque::from_iter(self.parts.into_iter().map(Thinned::new)), Chunk::default());
        let mut next_chunk = || {
            while let Some(part) = parts.front_mut() {
                let Some((stubs, record)) = part.next()? else {
                    parts.pop_front();
                    continue;
                };
                let Chunk { records, .. } = &chunk;
                let is_full = records.len() >= CHUNK && !records[records.len() - 1].starts_with(split_phrase(record).0);
                let full = is_full.then(|| std::mem::take(&mut chunk));
                chunk.records.push(record.iter().copied());
                chunk.stubs.push(stubs.map_or(0, |(_, count)| count));
                if is_full {
                    return Ok(full);
                }
            }
            Ok(Some(std::mem::take(&mut chunk)).filter(|last| !last.stubs.is_empty()))
        };
        let score = |chunk: Chunk| {
            let mut gathered = T::default();
            scorer.score(&chunk).pairs(settings).for_each(|pair| add(&pair, &mut gathered));
            Ok((gathered, chunk.stubs.len() as u64))
        };
        let chunks = std::iter::from_fn(|| next_chunk().transpose());
        job.in_order(chunks, score, |(gathered, records)| take(gathered).and_then(|()| stage.advance(records)))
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
        if let Some(limit) = limit {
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
    fn score(&self, Chunk { records: chunk, stubs }: &Chunk) -> Scored {
        let (mut scored, mut scratch, mut group) = (Scored::default(), Scratch::default(), Vec::new());
        let mut first = 0;
        while first < chunk.len() {
            let source = split_phrase(&chunk[first]).0;
            group.clear();
            group.extend((first..chunk.len()).map_while(|pair| chunk[pair].strip_prefix(source)).map(Record::new));
            scored.sources.push(take_words(&mut { source }));
            let mass: f64 = group.iter().map(|record| record.mass(self.settings)).sum();
            let totals = (mass + f64::from(stubs[first]), group.len() + stubs[first] as usize);
            first += group.len();
            let (words, start) = (&scored.sources[scored.sources.len() - 1], scored.counts.len());
            let rules = self.settings.rules.as_ref().filter(|_| words.iter().copied().any(is_gap));
            let (words, least) = (words.len(), rules.map_or(1, |rules| rules.count));
            group.retain(|record| record.count >= least && self.is_stored(record, words));
            let limit = self.settings.keep.filter(|&limit| limit < group.len());
            if let Some(limit) = limit {
                // Pairs are kept by their counts first, so rarer ones need no scores.
                let mut masses =
                    Vec::from_iter(group.iter().map(|record| Reverse(record.mass(self.settings).to_bits())));
                let Reverse(least) = *masses.select_nth_unstable(limit.saturating_sub(1)).1;
                group.retain(|record| record.mass(self.settings).to_bits() >= least);
            }
            group.iter().for_each(|record| self.score_pair(record, totals, &mut scratch, &mut scored));
            scored.prune(start, limit);
        }
        scored
    }

    fn is_stored(&self, record: &Record, source_words: usize) -> bool {
        record.count > 1 || self.settings.stores_singleton(source_words, || take_words(&mut { record.target }).count())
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
            let mut counts = [0u64; 8];
            for (count, _, observations) in record.variants(models.len()) {
                model.columns(observations[index]).into_iter().for_each(|column| counts[column] += u64::from(count));
            }
            let total = record.count as f32 + ORIENTATION_PRIOR * (model.width() / 2) as f32;
            values.extend(counts[..model.width()].iter().map(|&count| (count as f32 + ORIENTATION_PRIOR) / total));
        }
        scored.values.push(values.iter().copied());
    }
}
