//! Counting a corpus's n-grams, one order at a time.
//!
//! The places of the text are kept sorted by the n-gram that starts at each. An n-gram one word longer is a pair of
//! neighbouring ones, so each order only refines the last one's groups, at the same cost whatever the order.

use super::state::{BEGIN, END, MARKERS};
use crate::error::Result;
use crate::job::Job;
use crate::text::{Corpus, WordId};

/// The bytes that a counter takes for each word and sentence boundary.
pub(super) const BYTES_PER_PLACE: usize = 12;
const PLACES_PER_CHECK: usize = 1 << 20;

/// An n-gram. Those of one order are sorted by context, and unigram `i` is word `i`.
#[derive(Clone, Copy, Default)]
pub(super) struct Gram {
    /// The n-gram without its last word, as an index in the order below.
    pub context: u32,
    /// The same without its first word.
    pub suffix: u32,
    pub word: WordId,
    pub count: u32,
}

pub(super) struct Counter {
    /// The n-gram that starts at each place, wherever one does.
    grams: Vec<u32>,
    /// Those places, sorted by their n-gram. A place is the low half of its number, under a key to sort by.
    places: Vec<u64>,
}

/// The number of words and sentence boundaries.
pub(super) fn places(corpus: &Corpus) -> usize {
    corpus.sentences.items().len() + 2 * corpus.sentences.len()
}

fn keyed(key: u32, place: u64) -> u64 {
    u64::from(key) << 32 | u64::from(place as u32)
}

fn key(place: u64) -> u32 {
    (place >> 32) as u32
}

impl Counter {
    /// A counter, and the unigrams: the markers, then the corpus's words. [`places`] must be below `u32::MAX`.
    pub fn new(corpus: &Corpus) -> (Self, Vec<Gram>) {
        let mut grams = Vec::with_capacity(places(corpus) + 1);
        for sentence in corpus.sentences.iter() {
            grams.push(BEGIN);
            grams.extend(sentence.iter().map(|word| word + MARKERS.len() as WordId));
            grams.push(END);
        }
        let words = 0..(MARKERS.len() + corpus.words.len()) as WordId;
        let mut unigrams: Vec<_> = words.map(|word| Gram { word, ..Gram::default() }).collect();
        grams.iter().for_each(|&word| unigrams[word as usize].count += 1);
        let mut next: Vec<_> =
            unigrams.iter().scan(0, |end, gram| Some(std::mem::replace(end, *end + gram.count))).collect();
        let mut places = vec![0; grams.len()];
        for (place, &word) in grams.iter().enumerate() {
            places[next[word as usize] as usize] = place as u64;
            next[word as usize] += 1;
        }
        // The last place has a neighbour too.
        grams.push(END);
        (Self { grams, places }, unigrams)
    }

    /// Sorts the places by the n-grams one word longer than `shorter`, which were the last ones counted, and tells
    /// how many there are.
    pub fn refine(&mut self, shorter: &[Gram], job: &Job) -> Result<usize> {
        // Scattered reads and writes have loops of their own, in which their cache misses overlap.
        self.places.iter_mut().for_each(|place| *place = keyed(self.grams[*place as u32 as usize + 1], *place));
        let (mut start, mut kept, mut distinct) = (0, 0, 0);
        for gram in shorter {
            let group = start..start + gram.count as usize;
            start = group.end;
            if group.start / PLACES_PER_CHECK != group.end / PLACES_PER_CHECK {
                job.check()?;
            }
            if gram.word == END {
                continue;
            }
            if gram.count == 1 {
                self.places[kept] = self.places[group.start];
                distinct += 1;
            } else {
                self.places[group.clone()].sort_unstable();
                distinct += self.places[group.clone()].chunk_by(|&a, &b| key(a) == key(b)).count();
                self.places.copy_within(group, kept);
            }
            kept += gram.count as usize;
        }
        self.places.truncate(kept);
        Ok(distinct)
    }

    /// The `distinct` n-grams that [`refine`](Self::refine) found.
    pub fn collect(&mut self, shorter: &[Gram], distinct: usize) -> Vec<Gram> {
        let mut longer = Vec::with_capacity(distinct);
        let mut rest = &mut self.places[..];
        for (context, gram) in (0..).zip(shorter).filter(|(_, gram)| gram.word != END) {
            let group;
            (group, rest) = rest.split_at_mut(gram.count as usize);
            for run in group.chunk_by_mut(|&a, &b| key(a) == key(b)) {
                let index = longer.len() as u32;
                longer.push(Gram { context, suffix: key(run[0]), word: 0, count: run.len() as u32 });
                run.iter_mut().for_each(|place| *place = keyed(index, *place));
            }
        }
        longer.iter_mut().for_each(|gram| gram.word = shorter[gram.suffix as usize].word);
        self.places.iter().for_each(|&place| self.grams[place as u32 as usize] = key(place));
        longer
    }
}
