//! Packing and pruning, which the public API reaches only through whole translation models.

use std::collections::BTreeMap;
use std::path::Path;

use rand::{Rng, SeedableRng};

use super::builder::Builder;
use super::estimate::estimate;
use super::model::LanguageModel;
use super::packed::Precision;
use super::scoring::Perplexity;
use super::state::{BEGIN, MARKERS, State, UNKNOWN};
use crate::job::{Job, Random};
use crate::options::Options;
use crate::store::{Container, WordList, Writer};
use crate::text::{Corpus, WordId};

const ORDERS: [usize; 7] = [1, 2, 3, 4, 7, 12, 64];

type Table = BTreeMap<Vec<WordId>, (f32, f32)>;

/// Sentences in which low numbers are common, and a word often follows from the last two.
fn sentences(random: &mut Random, count: usize, words: u32) -> Vec<String> {
    let sentence = |_| {
        let mut last = [0, 0];
        let length = random.random_range(0..if count < 50 { 80 } else { 20 });
        let next = |_| {
            let (free, bound) = (random.random_bool(0.5), random.random_range(1..=words));
            last =
                [last[1], if free { random.random_range(0..bound) } else { (last[0] % 2 + 3 * last[1] + 1) % words }];
            format!("w{} ", last[1])
        };
        (0..length).map(next).collect()
    };
    (0..count).map(sentence).collect()
}

fn estimated(sentences: &[String], order: usize, prune: &str) -> LanguageModel {
    let mut corpus = Corpus::default();
    sentences.iter().for_each(|sentence| corpus.push(sentence.split_whitespace()));
    Job::run(&Options::of([("threads", "1")]), |job| estimate(&corpus, order, &Options::of([("prune", prune)]), job))
        .unwrap()
}

/// N-grams drawn one by one, so that most lack their suffix, and many have a back-off and nothing after them.
fn untidy(random: &mut Random, order: usize, least_log_prob: f32) -> LanguageModel {
    let (words, mut builder) =
        (MARKERS.into_iter().chain(["a", "b", "c", "d"]).collect::<Vec<_>>(), Builder::new(order));
    let mut ngrams = Vec::from_iter((0..words.len() as WordId).map(|word| vec![word]));
    for _ in 0..random.random_range(0..100) {
        let length = random.random_range(1..=order.min(6));
        ngrams.push((0..length).map(|_| random.random_range(2..words.len() as WordId)).collect());
    }
    for ngram in ngrams {
        let backoff = if random.random() { 0.0 } else { random.random_range(-2.0..0.5) };
        builder.add(&ngram, random.random_range(least_log_prob..-3.0), backoff);
    }
    builder.finish(WordList::new(words.into_iter()).unwrap()).unwrap()
}

fn table(model: &LanguageModel) -> Table {
    let mut table = Table::new();
    for order in 1..=model.order() {
        let mut add = |ngram: &[WordId], log_prob, backoff| {
            assert!(table.insert(ngram.to_vec(), (log_prob, backoff)).is_none());
            Ok(())
        };
        model.each_ngram(order, &mut add).unwrap();
    }
    assert_eq!(table.len() as u64, model.counts().iter().sum());
    table
}

fn stored(model: &LanguageModel) -> Container {
    let mut writer = Writer::in_memory(Path::new("memory")).unwrap();
    model.save(&mut writer, "lm").unwrap();
    writer.finish().unwrap()
}

fn bytes(model: &LanguageModel) -> usize {
    // The container's own bytes would outweigh a small model's.
    stored(model).sections().map(|(_, range)| range.len()).sum()
}

fn reloaded(model: &LanguageModel) -> LanguageModel {
    LanguageModel::load(&stored(model), "lm").unwrap()
}

fn perplexity(model: &LanguageModel, sentences: &[String]) -> f64 {
    let mut perplexity = Perplexity::default();
    sentences.iter().for_each(|sentence| perplexity.add(model, sentence));
    perplexity.of_known()
}

/// Asks both models for every word in every state, which must pair off one to one.
fn assert_answer_alike(trie: &LanguageModel, packed: &LanguageModel, tolerance: f32) {
    let (mut pairs, mut waiting) = (BTreeMap::from([(0, 0)]), vec![(State::EMPTY, State::EMPTY)]);
    while let Some((ours, theirs)) = waiting.pop() {
        for words in 0..=trie.order() {
            assert_eq!(trie.remembers_at_most(ours, words), packed.remembers_at_most(theirs, words));
        }
        for word in 0..trie.vocabulary_size() as WordId {
            let ((expected, ours_next), (found, theirs_next)) = (trie.step(ours, word), packed.step(theirs, word));
            assert!((expected - found).abs() <= tolerance, "{found}, not {expected}");
            assert_eq!(trie.continues(ours, word), packed.continues(theirs, word));
            match pairs.insert(ours_next.0, theirs_next.0) {
                Some(known) => assert_eq!(known, theirs_next.0),
                None => waiting.push((ours_next, theirs_next)),
            }
        }
    }
    assert_eq!(std::collections::BTreeSet::from_iter(pairs.values()).len(), pairs.len());
}

/// The largest difference between two tables' values, whose n-grams must be the same.
fn largest_error(expected: &Table, found: &Table) -> f32 {
    assert!(expected.keys().eq(found.keys()));
    expected.values().zip(found.values()).map(|(a, b)| (a.0 - b.0).abs().max((a.1 - b.1).abs())).fold(0.0, f32::max)
}

fn assert_sums_to_one(model: &LanguageModel) {
    for context in table(model).into_keys().chain([Vec::new()]) {
        let state = model.walk(State::EMPTY, context.iter().copied()).1;
        let words = (0..model.vocabulary_size() as WordId).filter(|&word| word != BEGIN);
        let sum: f64 = words.map(|word| f64::from(model.step(state, word).0).exp()).sum();
        assert!((sum - 1.0).abs() < 1e-4, "{context:?} sums to {sum}");
    }
}

#[test]
fn a_packed_model_answers_as_its_trie() {
    let mut random = Random::seed_from_u64(1);
    for (order, cutoffs) in ORDERS.into_iter().flat_map(|order| [(order, [0, 0, 0]), (order, [0, 0, 1])]) {
        let (count, words) = if order > 7 { (3, 10) } else { (80, 40) };
        let trie = estimated(
            &sentences(&mut random, count, words),
            order,
            &cutoffs.map(|count: u32| count.to_string()).join(","),
        );
        let expected = table(&trie);
        for (precision, allowed) in [(Precision::Exact, 1e-5), (Precision::Bits(8), 0.1), (Precision::Bits(4), 1.5)] {
            let packed = reloaded(&trie.packed(precision).unwrap());
            let error = largest_error(&expected, &table(&packed));
            assert!(error <= allowed, "order {order}, {precision:?}: {error}");
            assert_answer_alike(&trie, &packed, order as f32 * (error + 1e-6));
        }
    }
}

#[test]
fn missing_suffixes_change_no_score() {
    let mut random = Random::seed_from_u64(2);
    for order in ORDERS.repeat(20) {
        let trie = untidy(&mut random, order, -50.0);
        let packed = trie.packed(Precision::Exact).unwrap();
        let (mut ours, mut theirs) = (State::EMPTY, State::EMPTY);
        for _ in 0..500 {
            let (word, expected, found);
            word = random.random_range(2..trie.vocabulary_size() as WordId);
            ((expected, ours), (found, theirs)) = (trie.step(ours, word), packed.step(theirs, word));
            assert!((expected - found).abs() < 1e-4, "{found}, not {expected}");
            // An added n-gram may make a state remember more, but never less.
            assert!(
                (0..order).all(|words| trie.remembers_at_most(ours, words) || !packed.remembers_at_most(theirs, words))
            );
        }
        let listed = table(&packed);
        assert!(table(&trie).into_iter().all(|(ngram, values)| listed[&ngram] == values));
    }
}

#[test]
fn many_words_after_one_keep_exact_values_and_outliers() {
    const WORDS: WordId = 70_000;
    let (mut random, mut builder) = (Random::seed_from_u64(3), Builder::new(2));
    for word in 0..WORDS {
        builder.add(&[word], if word == BEGIN { -228.0 } else { random.random_range(-20.0..0.0) }, 0.0);
    }
    for (context, step) in [(3, 1), (4, 7), (5, 70), (6, 2000)] {
        for word in (0..WORDS).step_by(step) {
            builder.add(&[context, word], random.random_range(-33.0..0.0), 0.0);
        }
    }
    let trie = builder.finish(WordList::new(MARKERS.into_iter()).unwrap()).unwrap();
    let packed = reloaded(&trie.packed(Precision::Exact).unwrap());
    assert!(largest_error(&table(&trie), &table(&packed)) < 1e-5);
    assert_answer_alike(&trie, &packed, 1e-5);
}

#[test]
fn a_packed_model_can_be_packed_pruned_and_written_again() {
    let text = sentences(&mut Random::seed_from_u64(4), 300, 50);
    let trie = estimated(&text, 4, "0");
    let exact = trie.packed(Precision::Exact).unwrap();
    assert_eq!(table(&exact.packed(Precision::Exact).unwrap()), table(&exact));
    let coarse = exact.packed(Precision::Bits(8)).unwrap();
    assert!(largest_error(&table(&trie), &table(&coarse)) < 0.1);
    assert!(bytes(&coarse) < bytes(&exact) && 4 * bytes(&coarse) < bytes(&trie));
    assert_sums_to_one(&coarse.pruned(&coarse.losses(&Job::new(&Options::new())).unwrap(), 1e-4).unwrap());

    let bare = reloaded(&coarse.nameless().unwrap());
    assert_eq!((bare.id("w1"), bare.vocabulary_size()), (UNKNOWN, trie.words().len()));
    assert!(bytes(&bare) < bytes(&coarse));
    let file = tempfile::NamedTempFile::new().unwrap();
    bare.with_words(trie.words().clone()).save_arpa(file.path()).unwrap();
    let read = LanguageModel::open(file.path(), &Options::new()).unwrap();
    assert!((perplexity(&read, &text) - perplexity(&coarse, &text)).abs() < 1e-3);
}

#[test]
fn pruned_models_sum_to_one_and_keep_contexts_and_suffixes() {
    let mut random = Random::seed_from_u64(5);
    for order in ORDERS {
        let whole = estimated(&sentences(&mut random, if order > 7 { 2 } else { 60 }, 16), order, "0");
        let losses = whole.losses(&Job::new(&Options::new())).unwrap();
        // At the highest orders probabilities round to 1, and no longer tell their contexts' back-offs.
        let change = largest_error(&table(&whole), &table(&whole.pruned(&losses, 0.0).unwrap()));
        assert!(change < 1e-2 || order > 12, "order {order}: {change}");
        for threshold in [1e-5, 1e-4, 1e-3, f64::INFINITY] {
            let pruned = whole.pruned(&losses, threshold).unwrap();
            let table = table(&pruned);
            assert_eq!(table.len(), losses.kept(threshold));
            assert!(table.keys().all(|ngram| ngram.len() == 1 || table.contains_key(&ngram[1..])));
            assert_sums_to_one(&pruned);
        }
        assert_eq!(losses.kept(f64::INFINITY), whole.vocabulary_size());
        let untidy = untidy(&mut random, order, -6.0);
        assert_sums_to_one(&untidy.pruned(&untidy.losses(&Job::new(&Options::new())).unwrap(), 1e-4).unwrap());
    }
}

#[test]
fn entropy_keeps_better_ngrams_than_counts_and_foretells_their_bytes() {
    let text = sentences(&mut Random::seed_from_u64(6), 3000, 200);
    let (held_out, text) = text.split_at(500);
    let (whole, by_counts) = (estimated(text, 4, "0"), estimated(text, 4, "0,2"));
    let (losses, room) =
        (whole.losses(&Job::new(&Options::new())).unwrap(), by_counts.counts().iter().sum::<u64>() as usize);
    let mut thresholds = std::iter::successors(Some(1e-7), |threshold| Some(threshold * 1.1));
    let threshold = thresholds.find(|&threshold| losses.kept(threshold) <= room).unwrap();
    let pruned = whole.pruned(&losses, threshold).unwrap();
    assert!(perplexity(&pruned, held_out) < perplexity(&by_counts, held_out));
    let bytes = bytes(&pruned.packed(Precision::Bits(6)).unwrap().nameless().unwrap());
    let ratio = losses.estimated_bytes(threshold, Precision::Bits(6)) as f64 / bytes as f64;
    assert!((0.85..1.15).contains(&ratio), "{ratio}");
}

#[test]
fn damage_gives_an_error_or_a_score() {
    let mut random = Random::seed_from_u64(7);
    let trie = estimated(&sentences(&mut random, 8, 10), 5, "0");
    let (mut refused, mut answered) = (0, 0);
    for model in [trie.packed(Precision::Bits(5)).unwrap(), trie.packed(Precision::Exact).unwrap(), trie] {
        let sound = stored(&model.nameless().unwrap());
        for _ in 0..200 {
            // Writing the sections anew gives them sound checksums, so that the small ones are reached too.
            let mut writer = Writer::in_memory(Path::new("memory")).unwrap();
            for (name, range) in sound.sections() {
                let mut bytes = sound.bytes()[range].to_vec();
                if !bytes.is_empty() && random.random_bool(0.3) {
                    let (start, length) = (random.random_range(0..bytes.len()), 1 << random.random_range(0..8));
                    let byte = random.random();
                    bytes[start..].iter_mut().take(length).for_each(|place| *place = byte);
                }
                writer.array(name, &bytes).unwrap();
            }
            let Ok(damaged) = LanguageModel::load(&writer.finish().unwrap(), "lm") else {
                refused += 1;
                continue;
            };
            let mut state = State::EMPTY;
            for _ in 0..100 {
                let word = if random.random_bool(0.9) { random.random_range(0..13) } else { random.random() };
                state = if random.random_bool(0.9) { damaged.step(state, word).1 } else { State(random.random()) };
                std::hint::black_box((damaged.continues(state, word), damaged.remembers_at_most(state, 3)));
            }
            // Whatever passes the checks is a sound model again.
            if let Ok(losses) = damaged.losses(&Job::new(&Options::new())) {
                assert_eq!(table(&damaged.pruned(&losses, 1e-3).unwrap()).len(), losses.kept(1e-3));
                table(&damaged.packed(Precision::Bits(4)).unwrap());
            }
            answered += 1;
        }
    }
    assert!(refused > 50 && answered > 200, "{refused} refused, {answered} answered");
}
