//! A greedy, left-to-right averaged perceptron, trained with a margin.

use foldhash::HashMap;
use rand::Rng;
use rand::seq::SliceRandom;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::features::{FEATURES, Word, describe, features};
use super::scheme::TagId;
use crate::error::Result;
use crate::job::Job;
use crate::store::{Array, Container, Writer};

/// Training reads about this many words, in so many passes.
const WORDS_READ: usize = 1_000_000;
const EPOCHS: (usize, usize) = (4, 10);
/// The right tag must win by this much, where one update moves it by `FEATURES`.
const MARGIN: i32 = 2 * FEATURES as i32;
/// A word seen `n` times is hidden `HIDING / (HIDING + n)` of the time, which teaches the model unknown words.
const HIDING: f64 = 0.5;
/// Stored weights are averages, times this.
const SCALE: f64 = 64.0;

/// A tagged sentence.
pub(super) struct Example {
    words: Vec<Word>,
    tags: Vec<TagId>,
}

impl Example {
    pub fn new<'a>(tagged: impl Iterator<Item = (&'a str, TagId)>) -> Self {
        let (words, tags): (Vec<_>, _) = tagged.unzip();
        Self { words: describe(words.into_iter()), tags }
    }
}

#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Weight {
    /// The low bits of the feature's hash; the high bits chose the bucket.
    check: u32,
    tag: TagId,
    value: i16,
}

/// The weights that are not zero, in buckets by feature.
#[derive(Clone)]
pub(super) struct Perceptron {
    /// Bucket `i` is `weights[starts[i]..starts[i + 1]]`.
    starts: Array<u32>,
    weights: Array<Weight>,
}

fn bucket(feature: u64, buckets: usize) -> usize {
    ((u128::from(feature) * buckets as u128) >> 64) as usize
}

/// The first tag of the highest score.
fn best(scores: &[i32]) -> TagId {
    let highest = scores.iter().max();
    scores.iter().position(|score| Some(score) == highest).unwrap_or(0) as TagId
}

impl Perceptron {
    /// Learns from sentences, each given in one or more tokenisations. Each visit takes one of them, in its own case
    /// or in lower case, so that one model serves every kind of text.
    pub fn train(sentences: &[Vec<Example>], tags: usize, job: &Job) -> Result<Self> {
        let mut counts = HashMap::<u64, u32>::default();
        for word in sentences.iter().flat_map(|forms| &forms[0].words) {
            *counts.entry(word.form).or_default() += 1;
        }
        let epochs = (WORDS_READ / counts.values().sum::<u32>().max(1) as usize).clamp(EPOCHS.0, EPOCHS.1);
        let stage = job.stage("learning the tagger", Some((epochs * sentences.len()) as u64));
        let mut learner = Learner { rows: HashMap::default(), scores: vec![0; tags], steps: 0 };
        let (mut random, mut order) = (job.random(0), sentences.iter().collect::<Vec<_>>());
        for _ in 0..epochs {
            order.shuffle(&mut random);
            for batch in order.chunks(256) {
                for forms in batch {
                    let example = &forms[random.random_range(0..forms.len() as u32) as usize];
                    let caseless = random.random_bool(0.5);
                    let show = |&word: &Word| {
                        let count = counts.get(&word.form).map_or(1.0, |&count| f64::from(count));
                        let word = if random.random_bool(HIDING / (HIDING + count)) { word.unseen() } else { word };
                        if caseless { word.caseless() } else { word }
                    };
                    learner.learn(&example.words.iter().map(show).collect::<Vec<_>>(), &example.tags);
                }
                stage.advance(batch.len() as u64)?;
            }
        }
        Ok(learner.average())
    }

    pub fn tag(&self, words: &[Word], tag_count: usize) -> Vec<TagId> {
        let (starts, weights) = (&self.starts[..], &self.weights[..]);
        let (mut tags, mut scores) = (Vec::with_capacity(words.len()), vec![0i32; tag_count]);
        while tags.len() < words.len() {
            scores.fill(0);
            let features = features(words, &tags);
            // All the buckets are found first, so that their cache misses overlap.
            let buckets = features.map(|feature| match starts.get(bucket(feature, starts.len().saturating_sub(1))..) {
                Some(&[start, end, ..]) => weights.get(start as usize..end as usize).unwrap_or_default(),
                _ => &[],
            });
            for (feature, bucket) in features.into_iter().zip(buckets) {
                for weight in bucket.iter().filter(|weight| weight.check == feature as u32) {
                    if let Some(score) = scores.get_mut(usize::from(weight.tag)) {
                        *score = score.wrapping_add(weight.value.into());
                    }
                }
            }
            tags.push(best(&scores));
        }
        tags
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(&format!("{name}.starts"), &self.starts)?;
        writer.array(&format!("{name}.weights"), &self.weights)
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let starts = container.array(&format!("{name}.starts"))?;
        Ok(Self { starts, weights: container.array(&format!("{name}.weights"))? })
    }
}

struct Learner {
    rows: HashMap<u64, Vec<Running>>,
    scores: Vec<i32>,
    steps: i64,
}

/// A weight during training. Its average over `steps` is `value - lag / steps`.
struct Running {
    tag: TagId,
    value: i32,
    lag: i64,
}

impl Learner {
    fn learn(&mut self, words: &[Word], truth: &[TagId]) {
        // The context is the model's own guesses, as it will be in use.
        let mut guesses = Vec::with_capacity(words.len());
        for &right in truth {
            let features = features(words, &guesses);
            self.scores.fill(0);
            for weight in features.iter().filter_map(|feature| self.rows.get(feature)).flatten() {
                self.scores[usize::from(weight.tag)] += weight.value;
            }
            guesses.push(best(&self.scores));
            self.scores[usize::from(right)] -= MARGIN;
            let rival = best(&self.scores);
            if rival != right {
                for feature in features {
                    self.update(feature, right, 1);
                    self.update(feature, rival, -1);
                }
            }
            self.steps += 1;
        }
    }

    fn update(&mut self, feature: u64, tag: TagId, change: i32) {
        let row = self.rows.entry(feature).or_default();
        let place = row.iter().position(|weight| weight.tag == tag).unwrap_or_else(|| {
            row.push(Running { tag, value: 0, lag: 0 });
            row.len() - 1
        });
        row[place].value += change;
        row[place].lag += i64::from(change) * self.steps;
    }

    fn average(self) -> Perceptron {
        let mut rows: Vec<_> = self.rows.into_iter().collect();
        rows.sort_unstable_by_key(|row| row.0);
        let buckets = 2 * rows.len() + 1;
        let (mut starts, mut weights) = (Vec::new(), Vec::new());
        for (feature, row) in rows {
            starts.resize(bucket(feature, buckets) + 1, weights.len() as u32);
            let averaged = row.iter().map(|weight| {
                let average = f64::from(weight.value) - weight.lag as f64 / self.steps as f64;
                Weight { check: feature as u32, tag: weight.tag, value: (average * SCALE).round() as i16 }
            });
            weights.extend(averaged.filter(|weight| weight.value != 0));
        }
        starts.resize(buckets + 1, weights.len() as u32);
        Perceptron { starts: starts.into(), weights: weights.into() }
    }
}
