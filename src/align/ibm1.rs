//! IBM model 1, trained in one direction by plain EM.
//!
//! The counts are gathered one given word at a time and pruned at once, so the table of all words that ever meet in
//! a sentence pair never exists.

use rayon::prelude::*;

use super::limits::{tick, trainable};
use super::pairs::{Groups, Key, Pairs, Tally, hashed};
use crate::error::Result;
use crate::job::{Job, Stage};
use crate::text::{Corpus, Rows, WordId};

/// The probability of a pair that was pruned or never seen.
const FLOOR: f32 = 1e-7;

/// The probability of a word of one language, given a word of the other.
pub(crate) struct Lexicon {
    counts: Pairs,
    null: WordId,
}

impl Lexicon {
    /// Learns p(word of `produced` | word of `given`). Call it under `Job::run`, once for each direction.
    pub fn train(given: &Corpus, produced: &Corpus, job: &Job) -> Result<Self> {
        const ITERATIONS: usize = 5;
        const SMALLEST: f32 = 1e-4;
        let stage = job.stage("learning the IBM 1 lexicon", Some((ITERATIONS * given.sentences.len()) as u64));
        let sizes = [given.words.len(), produced.words.len()];
        let counts = expected_counts([&given.sentences, &produced.sentences], sizes, ITERATIONS, SMALLEST, &stage)?;
        Ok(Self { counts, null: sizes[0] as WordId })
    }

    /// Never zero. `None` is the empty word.
    pub fn probability(&self, given: Option<WordId>, produced: WordId) -> f32 {
        let given = given.unwrap_or(self.null);
        (self.counts.row(given).get(Key::new(produced)) / self.counts.total(0, given)).max(FLOOR)
    }
}

/// The expected counts after `iterations`, less those below `smallest` of their row. The empty word has a row after
/// the last word's. `stage` advances by one for each sentence and iteration.
pub(super) fn expected_counts(
    [given, produced]: [&Rows<WordId>; 2],
    sizes: [usize; 2],
    iterations: usize,
    smallest: f32,
    stage: &Stage,
) -> Result<Pairs> {
    let null = sizes[0] as WordId;
    let with_null = |pair: usize| given[pair].iter().copied().chain([null]);
    let usable = |&pair: &usize| trainable(&given[pair], &produced[pair]);
    let occurrences = Groups::new(sizes[0] + 1, || {
        (0..given.len()).filter(usable).flat_map(|pair| with_null(pair).map(move |word| (word, pair as u32)))
    });
    // For each produced token, one over the sum of its probabilities given each word of its pair.
    let shares = |counts: Option<&Pairs>, pair: usize| -> Vec<(WordId, f32)> {
        let mut sums: Vec<_> = produced[pair].iter().map(|&word| (word, 0.0)).collect();
        match counts.filter(|_| usable(&pair)) {
            None => sums.iter_mut().for_each(|(_, sum)| *sum = (given[pair].len() + 1) as f32),
            Some(counts) => {
                for word in with_null(pair) {
                    let (row, scale) = (counts.row(word), 1.0 / counts.total(0, word).max(FLOOR));
                    sums.iter_mut().for_each(|(word, sum)| *sum += row.get(Key::new(*word)) * scale + FLOOR);
                }
            }
        }
        sums.iter_mut().for_each(|(_, sum)| *sum = sum.recip());
        sums
    };
    let iterate = |last: Option<&Pairs>| -> Result<Pairs> {
        let pairs = (0..given.len()).into_par_iter();
        let shares = pairs.map(|pair| tick(stage, pair, given.len()).map(|()| shares(last, pair)));
        let shares = shares.collect::<Result<Vec<_>>>()?;
        let rows = Tally::each(0..sizes[0] + 1, sizes[1], |word, tally| {
            for &pair in occurrences.get(word) {
                shares[pair as usize].iter().for_each(|&(word, share)| tally.add(word, share));
            }
            let mut entries = tally.take();
            if let Some(last) = last {
                let (row, scale) = (last.row(word as WordId), 1.0 / last.total(0, word as WordId).max(FLOOR));
                entries.iter_mut().for_each(|entry| entry.count *= row.get(Key::new(entry.column)) * scale + FLOOR);
            }
            let least = smallest * entries.iter().map(|entry| entry.count).sum::<f32>();
            entries.retain(|entry| entry.count >= least);
            hashed(&entries)
        });
        Ok(Pairs::new(rows, sizes[1]))
    };
    (1..iterations).try_fold(iterate(None)?, |last, _| iterate(Some(&last)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    #[test]
    fn the_lexicon_equals_textbook_em() {
        let (mut given, mut produced) = (Corpus::default(), Corpus::default());
        for (a, b) in [("das haus", "the house"), ("das buch das", "the book"), ("ein buch", "a a book")] {
            given.push(a.split(' '));
            produced.push(b.split(' '));
        }
        const NULL: usize = 4;
        let mut table = [[1.0f32; 4]; 5];
        for _ in 0..5 {
            let mut counts = [[0.0; 4]; 5];
            for (given, produced) in given.sentences.iter().zip(produced.sentences.iter()) {
                let given = given.iter().map(|&word| word as usize).chain([NULL]);
                for word in produced.iter().map(|&word| word as usize) {
                    let total: f32 = given.clone().map(|given| table[given][word]).sum();
                    given.clone().for_each(|given| counts[given][word] += table[given][word] / total);
                }
            }
            table = counts.map(|row| row.map(|count| count / row.iter().sum::<f32>()));
        }
        let lexicon = Job::run(&Options::new(), |job| Lexicon::train(&given, &produced, job)).unwrap();
        for (given, row) in (0..4).map(Some).chain([None]).zip(table) {
            assert!((0..).zip(row).all(|(word, p)| (lexicon.probability(given, word) - p).abs() < 2e-4), "{row:?}");
        }
    }
}
