//! Word translation probabilities, from the counts of links.

use std::num::NonZeroU32;
use std::ops::Range;

use hashbrown::HashMap;

use crate::align::Alignments;
use crate::error::Result;
use crate::job::Job;
use crate::text::{Bitext, WordId};

/// Arrays of two are by side, the source first: p(source | target) comes before p(target | source).
pub(crate) struct Lexicon {
    linked: HashMap<[WordId; 2], [f32; 2]>,
    /// For each word, the probability of it given NULL and of NULL given it; zeros if it is always linked.
    unlinked: [Vec<[f32; 2]>; 2],
}

/// Rounds to the seven decimals that Moses's lexical tables have and its phrase scores use, but never to 0.
fn probability(count: u32, total: u64) -> f32 {
    if count == 0 { 0.0 } else { ((f64::from(count) / total as f64 * 1e7).round().max(1.0) / 1e7) as f32 }
}

/// How often each pair of words is linked. `None` is NULL, for a word that has no link.
type Tally = HashMap<[Option<NonZeroU32>; 2], u32>;

/// The counts of some `pairs` of sentences. Ids are one higher there.
fn tally(bitext: &Bitext, alignments: &Alignments, pairs: Range<usize>) -> Tally {
    let (mut tally, mut is_linked) = (Tally::new(), [Vec::new(), Vec::new()]);
    for pair in pairs {
        let sentences = bitext.sentences().map(|side| &side[pair]);
        let word = |side: usize, at: usize| NonZeroU32::new(sentences[side][at] + 1);
        for (is_linked, sentence) in is_linked.iter_mut().zip(sentences) {
            is_linked.clear();
            is_linked.resize(sentence.len(), false);
        }
        for [i, j] in alignments[pair].iter().map(|link| [link.source as usize, link.target as usize]) {
            *tally.entry([word(0, i), word(1, j)]).or_default() += 1;
            (is_linked[0][i], is_linked[1][j]) = (true, true);
        }
        for (side, is_linked) in is_linked.iter().enumerate() {
            for at in (0..is_linked.len()).filter(|&at| !is_linked[at]) {
                let mut words = [None; 2];
                words[side] = word(side, at);
                *tally.entry(words).or_default() += 1;
            }
        }
    }
    tally
}

impl Lexicon {
    /// Call it under `Job::run`.
    pub fn estimate(job: &Job, bitext: &Bitext, alignments: &Alignments) -> Result<Self> {
        const CHUNK: usize = 4096;
        let stage = job.stage("counting links", Some(alignments.len() as u64));
        let sides = [&bitext.source, &bitext.target];
        // Until all are counted, the first probability holds the bits of the count.
        let mut linked = HashMap::<[WordId; 2], [f32; 2]>::new();
        let mut totals = sides.map(|side| vec![0u64; side.words.len()]);
        let mut nulls = sides.map(|side| vec![0u32; side.words.len()]);
        let count = |pairs: Range<usize>| Ok((pairs.len() as u64, tally(bitext, alignments, pairs)));
        job.in_ranges(alignments.len(), CHUNK, count, |(pairs, tally)| {
            for (words, count) in tally {
                let words = words.map(|word| word.map(|word| word.get() - 1));
                for (side, word) in (0..2).filter_map(|side| Some((side, words[side]? as usize))) {
                    totals[side][word] += u64::from(count);
                    nulls[side][word] =
                        nulls[side][word].saturating_add(if words[1 - side].is_none() { count } else { 0 });
                }
                if let [Some(source), Some(target)] = words {
                    let [sum, _] = linked.entry([source, target]).or_default();
                    *sum = f32::from_bits(sum.to_bits().saturating_add(count));
                }
            }
            stage.advance(pairs)
        })?;
        let given = |count, side: usize, word: WordId| probability(count, totals[side][word as usize]);
        for (&[f, e], probabilities) in &mut linked {
            let count = probabilities[0].to_bits();
            *probabilities = [given(count, 1, e), given(count, 0, f)];
        }
        let unlinked = [0, 1].map(|side| {
            let all = nulls[side].iter().copied().map(u64::from).sum();
            (0..).zip(&nulls[side]).map(|(word, &count)| [probability(count, all), given(count, side, word)]).collect()
        });
        Ok(Self { linked, unlinked })
    }

    /// Both lexical weights of a pair of phrases with `links` between them, each a source and a target position.
    pub fn weights(
        &self,
        source: &[WordId],
        target: &[WordId],
        links: &[[u8; 2]],
        sums: &mut Vec<(f32, f32)>,
    ) -> [f32; 2] {
        sums.clear();
        sums.resize(source.len() + target.len(), (0.0, 0.0));
        for link in links {
            let [i, j] = link.map(usize::from);
            let probabilities = self.linked.get(&[source[i], target[j]]).unwrap_or(&[1.0; 2]);
            for (word, probability) in [i, source.len() + j].into_iter().zip(probabilities) {
                sums[word] = (sums[word].0 + probability, sums[word].1 + 1.0);
            }
        }
        let (of_source, of_target) = sums.split_at(source.len());
        [(0, source, of_source), (1, target, of_target)].map(|(side, words, sums)| {
            let mean = |(&word, &(sum, links)): (&WordId, &(f32, f32))| {
                f64::from(if links > 0.0 { sum / links } else { self.unlinked[side][word as usize][0] })
            };
            (words.iter().zip(sums).map(mean).product::<f64>() as f32).max(f32::MIN_POSITIVE)
        })
    }

    /// Every pair of words that was counted, with its two probabilities, in no order. `None` is NULL.
    pub(super) fn entries(&self) -> impl Iterator<Item = ([Option<WordId>; 2], [f32; 2])> {
        let unlinked =
            |side: usize| (0..).zip(&self.unlinked[side]).filter(|(_, probabilities)| probabilities[0] > 0.0);
        (self.linked.iter().map(|(words, &probabilities)| (words.map(Some), probabilities)))
            .chain(unlinked(0).map(|(word, &probabilities)| ([Some(word), None], probabilities)))
            .chain(unlinked(1).map(|(word, &[of_word, of_null])| ([None, Some(word)], [of_null, of_word])))
    }
}
