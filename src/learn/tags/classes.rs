//! Word classes by the exchange algorithm: words move, one at a time, to the class that most raises the likelihood
//! of a class bigram model.

use std::cmp::Reverse;

use foldhash::HashMap;
use rayon::prelude::*;

use super::features::normalise;
use super::scheme::TagId;
use crate::error::Result;
use crate::job::Job;
use crate::store::{Array, Container, WordList, Writer};
use crate::text::{Corpus, Rows, Sample, Vocabulary, WordId};

/// Rarer words are pooled by their ending, and the pools also give unknown words a class.
const MIN_COUNT: u64 = 3;
const ENDING: usize = 3;
/// More text than this hardly changes the classes.
const MOST_WORDS: usize = 12_000_000;
const MAX_PASSES: usize = 20;
/// The most words that choose their classes at once.
const MAX_BATCH: usize = 1024;

/// The class of each frequent word and of each pool.
#[derive(Clone)]
pub(super) struct Classes {
    keys: WordList,
    classes: Array<TagId>,
}

/// The pools that a normalised word may belong to, from the longest ending to none. The space sets them apart from
/// words.
fn pools(plain: &str) -> impl Iterator<Item = String> {
    let starts = plain.char_indices().map(|(start, _)| start).skip(plain.chars().count().saturating_sub(ENDING));
    starts.chain([plain.len()]).map(|start| format!(" {}", &plain[start..]))
}

fn plain(word: &str) -> String {
    let mut plain = String::new();
    normalise(word, &mut plain);
    plain
}

impl Classes {
    /// At most `count` classes. The result is the same on any number of threads.
    pub fn induce(corpus: &Corpus, count: usize, job: &Job) -> Result<Self> {
        let corpus = &corpus.sampled(Sample::new(MOST_WORDS, corpus.size()), job)?;
        let (keys, key_of_word) = keys(corpus);
        let mut exchange = Exchange::new(corpus, &key_of_word, keys.len(), count);
        let stage = job.stage("inducing word classes", None);
        for _ in 0..MAX_PASSES {
            let (mut start, mut moved) = (0, 0);
            while start < keys.len() {
                // A batch chooses against the same counts. Frequent words change them most, so theirs are small.
                let batch = start..keys.len().min(start + (1 + start / 32).min(MAX_BATCH));
                let choices: Vec<_> = batch.clone().into_par_iter().map(|key| exchange.choose(key)).collect();
                moved += batch.clone().zip(choices).filter(|&(key, class)| exchange.assign(key, class)).count();
                stage.advance(batch.len() as u64)?;
                start = batch.end;
            }
            if moved <= keys.len() / 500 {
                break;
            }
        }
        let classes: Vec<_> = exchange.classes[..keys.len()].iter().map(|&class| class as TagId).collect();
        Ok(Self { keys: WordList::new(keys.iter().map(String::as_str))?, classes: classes.into() })
    }

    pub fn count(&self) -> usize {
        self.classes.iter().max().map_or(1, |&last| usize::from(last) + 1)
    }

    pub fn of(&self, word: &str) -> TagId {
        let plain = plain(word);
        let key = self.keys.id(&plain).or_else(|| pools(&plain).find_map(|pool| self.keys.id(&pool)));
        key.and_then(|key| self.classes.get(key as usize).copied()).unwrap_or(0)
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.keys.save(writer, &format!("{name}.keys"))?;
        writer.array(&format!("{name}.classes"), &self.classes)
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let keys = WordList::load(container, &format!("{name}.keys"))?;
        Ok(Self { keys, classes: container.array(&format!("{name}.classes"))? })
    }
}

/// The frequent words and the pools, commonest first, and the one that stands for each word of `corpus`.
fn keys(corpus: &Corpus) -> (Vec<String>, Vec<WordId>) {
    let of_words = corpus.counts();
    let totals = |ids: &[WordId], size: usize| {
        let mut counts = vec![0; size];
        ids.iter().zip(&of_words).for_each(|(&id, &count)| counts[id as usize] += count as u64);
        counts
    };
    let mut forms = Vocabulary::default();
    let form_of_word: Vec<_> = corpus.words.words().map(|word| forms.intern(&plain(word))).collect();
    let form_counts: Vec<u64> = totals(&form_of_word, forms.len());
    let mut pool_counts = HashMap::<String, u64>::default();
    for (form, &count) in forms.words().zip(&form_counts).filter(|(_, count)| **count < MIN_COUNT) {
        pools(form).for_each(|pool| *pool_counts.entry(pool).or_default() += count);
    }
    let mut keys = Vocabulary::default();
    let key = |&form: &WordId| {
        let (word, rare) = (forms.word(form), form_counts[form as usize] < MIN_COUNT);
        let pool = rare.then(|| pools(word).find(|pool| pool.len() == 1 || pool_counts[pool] >= MIN_COUNT)).flatten();
        keys.intern(pool.as_deref().unwrap_or(word))
    };
    let key_of_word: Vec<_> = form_of_word.iter().map(key).collect();
    let counts = totals(&key_of_word, keys.len());
    let mut order: Vec<_> = (0..keys.len() as WordId).collect();
    order.sort_by_key(|&key| Reverse(counts[key as usize]));
    let mut ranks = vec![0; order.len()];
    (0..).zip(&order).for_each(|(rank, &key)| ranks[key as usize] = rank);
    let ranked = key_of_word.iter().map(|&key| ranks[key as usize]).collect();
    (order.iter().map(|&key| keys.word(key).to_owned()).collect(), ranked)
}

/// The counts behind the likelihood. The sentence boundary is one more key, alone in one more class.
struct Exchange {
    /// Each key's neighbours other than itself, with their counts.
    before: Rows<(WordId, i64)>,
    after: Rows<(WordId, i64)>,
    /// How often each key follows itself.
    repeats: Vec<i64>,
    classes: Vec<usize>,
    /// The count of each pair of classes with its `n ln n`, by the first class and by the second.
    pairs: [Vec<Vec<(i64, f64)>>; 2],
    /// The count of each class.
    sizes: Vec<i64>,
    /// `n ln n` for the counts that nearly all pairs have, since logarithms would take most of the time.
    entropies: Vec<f64>,
}

/// One key's counts, with its neighbours summed by class.
struct Neighbours {
    before: Vec<i64>,
    after: Vec<i64>,
    repeats: i64,
    total: i64,
}

fn entropy(n: i64) -> f64 {
    if n > 1 { n as f64 * (n as f64).ln() } else { 0.0 }
}

impl Exchange {
    fn new(corpus: &Corpus, key_of_word: &[WordId], keys: usize, classes: usize) -> Self {
        let boundary = keys as WordId;
        let mut bigrams = HashMap::<(WordId, WordId), i64>::default();
        for sentence in corpus.sentences.iter() {
            let mut previous = boundary;
            for key in sentence.iter().map(|&word| key_of_word[word as usize]).chain([boundary]) {
                *bigrams.entry((previous, key)).or_default() += 1;
                previous = key;
            }
        }
        // The commonest keys start in classes of their own, and all the others share the last.
        let assigned: Vec<_> = (0..keys).map(|key| key.min(classes - 1)).chain([classes]).collect();
        let (mut before, mut after) = (vec![Vec::new(); keys + 1], vec![Vec::new(); keys + 1]);
        let (mut repeats, mut pairs) = (vec![0; keys + 1], vec![vec![0; classes + 1]; classes + 1]);
        for ((first, second), count) in bigrams {
            pairs[assigned[first as usize]][assigned[second as usize]] += count;
            if first == second {
                repeats[first as usize] = count;
            } else {
                after[first as usize].push((second, count));
                before[second as usize].push((first, count));
            }
        }
        let sizes = pairs.iter().map(|row| row.iter().sum()).collect();
        let row = |count: &dyn Fn(usize) -> i64| (0..=classes).map(count).map(|it| (it, entropy(it))).collect();
        let pairs = [
            (0..=classes).map(|first| row(&|second| pairs[first][second])).collect(),
            (0..=classes).map(|second| row(&|first| pairs[first][second])).collect(),
        ];
        let (before, after) = (before.into_iter().collect(), after.into_iter().collect());
        Self { before, after, repeats, classes: assigned, pairs, sizes, entropies: (0..1 << 16).map(entropy).collect() }
    }

    #[inline(always)]
    fn entropy(&self, count: i64) -> f64 {
        self.entropies.get(count as usize).copied().unwrap_or_else(|| entropy(count))
    }

    /// The growth of `n ln n` when `count` rises by `more`.
    #[inline(always)]
    fn growth(&self, count: i64, more: i64) -> f64 {
        self.entropy(count + more) - self.entropy(count)
    }

    fn neighbours(&self, key: usize) -> Neighbours {
        let by_class = |neighbours: &[(WordId, i64)]| {
            let mut counts = vec![0; self.sizes.len()];
            neighbours.iter().for_each(|&(other, count)| counts[self.classes[other as usize]] += count);
            counts
        };
        let (before, after, repeats) = (by_class(&self.before[key]), by_class(&self.after[key]), self.repeats[key]);
        Neighbours { total: after.iter().sum::<i64>() + repeats, before, after, repeats }
    }

    /// The class that gains most by taking `key`, once it has left its own.
    fn choose(&self, key: usize) -> usize {
        let (own, Neighbours { before, after, repeats, total }) = (self.classes[key], self.neighbours(key));
        let if_own = |class: usize, count: i64| if class == own { count } else { 0 };
        let pair = |first: usize, second: usize| {
            self.pairs[0][first][second].0
                - if_own(first, after[second] + if_own(second, repeats))
                - if_own(second, before[first])
        };
        // What each class gains from the key's neighbours in other classes. Only the counts of its own class differ
        // from the table's, so the rest goes row by row.
        let mut gains = vec![0.0; self.sizes.len()];
        for (side, counts) in [&before, &after].into_iter().enumerate() {
            for (other, &more) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let exact = |class| self.growth(if side == 0 { pair(other, class) } else { pair(class, other) }, more);
                let (of_own, of_other) = (gains[own] + exact(own), gains[other]);
                if other == own {
                    gains.iter_mut().enumerate().for_each(|(class, gain)| *gain += exact(class));
                } else {
                    let cells = gains.iter_mut().zip(&self.pairs[side][other]);
                    cells.for_each(|(gain, &(count, entropy))| *gain += self.entropy(count + more) - entropy);
                }
                gains[own] = of_own;
                gains[other] = of_other;
            }
        }
        let gain = |class: usize| {
            gains[class] + self.growth(pair(class, class), before[class] + after[class] + repeats)
                - 2.0 * self.growth(self.sizes[class] - if_own(class, total), total)
        };
        let rivals = (0..self.sizes.len() - 1).map(|class| (class, gain(class)));
        rivals.fold((own, gain(own) + 1e-6), |best, rival| if rival.1 > best.1 { rival } else { best }).0
    }

    /// Puts `key` in `class`, and tells whether that moved it.
    fn assign(&mut self, key: usize, class: usize) -> bool {
        let own = std::mem::replace(&mut self.classes[key], class);
        if own == class {
            return false;
        }
        let neighbours = self.neighbours(key);
        for (class, sign) in [(own, -1), (class, 1)] {
            for other in 0..self.sizes.len() {
                self.add([other, class], sign * neighbours.before[other]);
                self.add([class, other], sign * neighbours.after[other]);
            }
            self.add([class, class], sign * neighbours.repeats);
            self.sizes[class] += sign * neighbours.total;
        }
        true
    }

    fn add(&mut self, [first, second]: [usize; 2], more: i64) {
        if more != 0 {
            let count = self.pairs[0][first][second].0 + more;
            let cell = (count, self.entropy(count));
            (self.pairs[0][first][second], self.pairs[1][second][first]) = (cell, cell);
        }
    }
}
