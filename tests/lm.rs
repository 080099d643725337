//! Estimating, reading, writing and querying language models.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::LN_10;
use std::io::Cursor;
use std::ops::ControlFlow;

use chiasm::lm::LanguageModel;
use chiasm::text::Lines;
use chiasm::{ErrorKind, Options};
use proptest::prelude::*;

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, stderr, stdout};

const B: &str = "\\data\\\nngram 1=5\nngram 2=3\n\n\\1-grams:\n-2\t<unk>\t0\n0\t<s>\t-0.5\n-1\t</s>\t0\n-0.6\ta\t-0.25\n\
    -0.7\tb\t-0.125\n\n\\2-grams:\n-0.1\t<s> a\n-0.2\ta b\n-0.3\tb </s>\n\n\\end\\\n";
const QUERIES: &str = "a b\nb a\nz\n\n";
/// Worked out by hand from B.
const SCORES: &str = "-0.600000\n-3.175000\n-3.500000\n-1.500000\n";

/// N-grams with their log10 probabilities and back-offs.
type Table = BTreeMap<Vec<String>, (f64, f64)>;

fn words(text: &str) -> Vec<String> {
    text.split_ascii_whitespace().map(String::from).collect()
}

fn table(arpa: &str) -> Table {
    let entries = arpa.lines().map(|line| line.split('\t').collect::<Vec<_>>()).filter(|fields| fields.len() > 1);
    entries.map(|f| (words(f[1]), (f[0].parse().unwrap(), f.get(2).map_or(0.0, |b| b.parse().unwrap())))).collect()
}

/// Plain back-off arithmetic for the last word of `ngram`.
fn backed_off(table: &Table, ngram: &[String]) -> f64 {
    match table.get(ngram) {
        Some(&(log_prob, _)) => log_prob,
        None => table.get(&ngram[..ngram.len() - 1]).map_or(0.0, |entry| entry.1) + backed_off(table, &ngram[1..]),
    }
}

fn train(text: &str, order: usize, prune: &str) -> LanguageModel {
    let mut options = Options::new();
    options.set("order", order).unwrap().set("prune", prune).unwrap();
    LanguageModel::train(Lines::new(Cursor::new(text.to_owned()), "text").unwrap(), &options).unwrap()
}

fn arpa(model: &LanguageModel) -> String {
    let mut bytes = Vec::new();
    model.write_arpa(&mut bytes, "memory").unwrap();
    String::from_utf8(bytes).unwrap()
}

fn open(arpa: impl AsRef<[u8]>) -> chiasm::Result<LanguageModel> {
    LanguageModel::open(Folder::new().write("lm.arpa", arpa), &Options::new())
}

#[track_caller]
fn assert_distributions_sum_to_one(arpa: &str, order: usize) {
    let table = table(arpa);
    let vocabulary: Vec<_> = table.keys().filter(|ngram| ngram.len() == 1 && ngram[0] != "<s>").collect();
    for context in table.keys().filter(|ngram| ngram.len() < order).chain([&Vec::new()]) {
        let sum: f64 =
            vocabulary.iter().map(|word| 10f64.powf(backed_off(&table, &[&context[..], word].concat()))).sum();
        assert!((sum - 1.0).abs() < 1e-5, "{context:?} sums to {sum}");
    }
}

#[test]
fn the_estimate_is_lmplz_s() {
    let Some(small) = common::data("moses/small") else { return };
    let ours =
        table(&stdout(chiasm().args(["lm", "train", "--order", "3"]).pipe_stdin(small.join("train.en")).unwrap()));
    let theirs = table(&std::fs::read_to_string(small.join("lm.arpa")).unwrap());
    assert!(ours.keys().eq(theirs.keys()));
    let agree = |a: f64, b: f64| (a - b).abs() <= 5e-5 * b.abs();
    for ((ngram, ours), theirs) in ours.iter().zip(theirs.values()) {
        assert!(agree(ours.0, theirs.0) && agree(ours.1, theirs.1), "{ngram:?}: {ours:?}, not {theirs:?}");
    }
}

#[test]
fn scores_are_kenlm_s() {
    let (Some(small), Some(text)) = (common::data("moses/small"), common::data("es-en/test.en")) else { return };
    let ours = stdout(chiasm().args(["lm", "score"]).arg(small.join("lm.arpa")).pipe_stdin(text).unwrap());
    let theirs = common::lines(small.join("lm.arpa.test-scores"));
    assert_eq!(ours.lines().count(), theirs.len());
    for (ours, theirs) in ours.lines().zip(theirs) {
        assert!((ours.parse::<f64>().unwrap() - theirs.parse::<f64>().unwrap()).abs() < 1e-3, "{ours}, not {theirs}");
    }
}

#[test]
fn text_too_small_for_discounts_gets_fixed_ones_and_a_note() {
    for text in ["red fox\nred hen\n", &"a b a b b a\n".repeat(9), "\n"] {
        let run = chiasm().args(["lm", "train", "--order", "3"]).write_stdin(text).assert().success();
        assert_mentions(String::from_utf8_lossy(&run.get_output().stderr), &["fixed discounts"]);
        assert_distributions_sum_to_one(&String::from_utf8_lossy(&run.get_output().stdout), 3);
    }
    // Unigram counts are 1, 1, 1 and 2 for `</s>`, so half of the mass is spread over five words.
    let fox = 0.5 / 5.0 + 0.5 / 5.0;
    let table = table(&arpa(&train("red fox\nred hen\n", 3, "0")));
    assert!((table[&words("fox")].0 - f64::log10(fox)).abs() < 1e-6);
    assert!((table[&words("red fox")].0 - f64::log10(0.5 / 2.0 + 0.5 * fox)).abs() < 1e-6);
}

#[test]
fn any_order_and_pruning_keeps_the_right_ngrams_and_sums_to_one() {
    let word = prop_oneof![3 => 0..3u8, 1 => 3..20u8].prop_map(|word| format!("w{word}"));
    let text = prop::collection::vec(prop::collection::vec(word, 0..24), 1..12);
    let order = prop::sample::select(vec![1, 2, 3, 5, 12, 20]);
    let thresholds = prop::sample::select(vec![[0, 0, 0], [0, 0, 1], [0, 1, 2], [1, 1, 1], [9, 9, 9]]);
    proptest!(common::seeded(60), |(text in text, order in order, thresholds in thresholds)| {
        let mut counts = BTreeMap::new();
        for sentence in &text {
            let sentence = words(&format!("<s> {} </s>", sentence.join(" ")));
            (1..=order).flat_map(|n| sentence.windows(n)).for_each(|ngram| *counts.entry(ngram.to_vec()).or_insert(0) += 1);
        }
        counts.retain(|ngram, count| *count > thresholds[ngram.len().min(3) - 1]);
        let expected: BTreeSet<_> = counts.into_keys().chain(["<unk>", "<s>", "</s>"].map(words)).collect();
        let lines: String = text.iter().map(|sentence| sentence.join(" ") + "\n").collect();
        let model = train(&lines, order, &thresholds.map(|count| count.to_string()).join(","));
        let written = arpa(&model);
        prop_assert!(table(&written).keys().eq(&expected));
        assert_distributions_sum_to_one(&written, order);
        let (read, sentence) = (open(&written).unwrap(), text[0].join(" "));
        prop_assert_eq!(read.counts(), model.counts());
        prop_assert!((read.log10_score(&sentence) - model.log10_score(&sentence)).abs() < 1e-4);
    });
}

#[test]
fn markers_in_text_are_ordinary_words() {
    let plain = train("the A tag\nB the C D\nthe E\n", 3, "0");
    let marked = open(arpa(&train("the <s> tag\n</s> the <unk> \\<s>\nthe <UNK>\n", 3, "0"))).unwrap();
    for (a, b) in [("the A tag", "the <s> tag"), ("B B D", "</s> </s> \\<s>"), ("C z E", "<unk> z <UNK>")] {
        assert!((plain.log10_score(a) - marked.log10_score(b)).abs() < 1e-5, "{b}");
    }
}

#[test]
fn pruned_files_score_by_plain_back_off() {
    const VOCABULARY: [&str; 11] = ["<s>", "</s>", "<unk>", "a", "b", "c", "d", "e", "f", "g", "h"];
    let word = || prop_oneof![3..5usize, 2..11usize].prop_map(|word| VOCABULARY[word].to_owned());
    let values = || (-3.0..0.0, prop_oneof![Just(0.0), -1.0..0.5]);
    // N-grams are drawn one by one, so most lack their context or their suffix.
    let ngram = (any::<bool>(), prop::collection::vec(word(), 1..4), prop::bool::weighted(0.2)).prop_map(
        |(begins, inner, ends)| {
            words(&format!(
                "{} {} {}",
                ["", "<s>"][usize::from(begins)],
                inner.join(" "),
                ["", "</s>"][usize::from(ends)]
            ))
        },
    );
    let files =
        (prop::collection::vec(values(), VOCABULARY.len()), prop::collection::btree_map(ngram, values(), 0..150));
    let sentences = prop::collection::vec(prop::collection::vec(word(), 0..10), 10);
    proptest!(common::seeded(200), |((unigrams, mut table) in files, sentences in sentences)| {
        table.extend(VOCABULARY.map(words).into_iter().zip(unigrams));
        let order = table.keys().map(Vec::len).max().unwrap();
        let (mut header, mut body) = (String::from("\\data\\\n"), String::new());
        for n in 1..=order {
            header += &format!("ngram {n}={}\n", table.keys().filter(|ngram| ngram.len() == n).count());
            body += &format!("\n\\{n}-grams:\n");
            for (ngram, (log_prob, backoff)) in table.iter().rev().filter(|(ngram, _)| ngram.len() == n) {
                body += &format!("{log_prob}\t{}\t{backoff}\n", ngram.join(" "));
            }
        }
        let model = open(header + &body + "\\end\\\n").unwrap();
        prop_assert!(open(arpa(&model)).is_ok());
        for sentence in sentences {
            let all = words(&format!("<s> {} </s>", sentence.join(" ")));
            let expected = |end: usize| backed_off(&table, &all[end.saturating_sub(order)..end]);
            let mut context = model.sentence_start();
            for (end, word) in (2..).zip(&sentence) {
                let score;
                (score, context) = model.score_word(context, word);
                prop_assert!((f64::from(score) / LN_10 - expected(end)).abs() < 1e-4, "{:?}", &all[..end]);
            }
            prop_assert!((f64::from(model.score_end(context)) / LN_10 - expected(all.len())).abs() < 1e-4);
        }
    });
}

#[test]
fn untidy_files_score_as_the_tidy_one() {
    let utf16 = format!("\u{feff}{B}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let untidy = [
        B.to_owned(),
        B.replace('\n', "\r\n"),
        B.replace('\t', " ").replace("\n-", " \n-"),
        B.replace("ngram 1=5", "ngram  1 =     5"),
        B.replace("ngram 2=3", "ngram 2=7"),
        B.replace("\n\n", "\n").replace("<unk>", "<UNK>").replace("0\t<s>", "-99\t<s>"),
        format!("Made by some toolkit\n\n{}", B.trim_end()),
        format!("\u{feff}{B}"),
    ];
    let folder = Folder::new();
    for file in untidy.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(stdout(chiasm().args(["lm", "score"]).arg(folder.write("lm", file)).write_stdin(QUERIES)), SCORES);
    }
}

#[test]
fn a_file_without_unk_gets_a_floor_and_a_warning() {
    let folder = Folder::new();
    let file = folder.write("lm", B.replace("-2\t<unk>\t0\n", "").replace("1=5", "1=4"));
    let run = chiasm().args(["lm", "score"]).arg(file).write_stdin("z\n").assert().success();
    assert_mentions(String::from_utf8_lossy(&run.get_output().stderr), &["warning", "<unk>", "-100"]);
    assert_mentions(String::from_utf8_lossy(&run.get_output().stdout), &["-101.5"]);
}

#[test]
fn malformed_files_name_the_line() {
    let cases = [
        ("-0.2\ta b", "0.2\ta b", ["lm.arpa:14:", "positive"]),
        ("-0.2\ta b", "NaN\ta b", ["lm.arpa:14:", "not a 2-gram"]),
        ("-0.2\ta b", "-0,2\ta b", ["lm.arpa:14:", "not a 2-gram"]),
        ("-0.2\ta b", "-0.2\ta", ["lm.arpa:14:", "not a 2-gram"]),
        ("a\t-0.25", "a\tinf", ["lm.arpa:9:", "not a 1-gram"]),
        ("ngram 2=3", "ngram 2=many", ["lm.arpa:3:", "COUNT"]),
        ("\\2-grams:", "\\3-grams:", ["lm.arpa:12:", "\\2-grams:"]),
        ("\\data\\", "", ["lm.arpa", "\\data\\"]),
    ];
    for (sound, faulty, parts) in cases {
        assert_mentions(open(B.replace(sound, faulty)).err().unwrap(), &parts);
    }
    for length in 0..B.trim_end().len() {
        assert_eq!(open(&B[..length]).err().map(|error| error.kind()), Some(ErrorKind::Format), "{length} bytes");
    }
}

#[test]
fn perplexity_counts_sentence_ends_and_unknown_words() {
    let folder = Folder::new();
    let report = stdout(chiasm().args(["lm", "score", "--perplexity"]).arg(folder.write("lm", B)).write_stdin(QUERIES));
    let values: Vec<f64> = report.lines().map(|line| line.split_once('\t').unwrap().1.parse().unwrap()).collect();
    let expected = [10f64.powf(8.775 / 9.0), 10f64.powf(6.275 / 8.0), 1.0, 9.0, -8.775];
    assert!(values.len() == 5 && values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{report}");
}

#[test]
fn raw_text_is_tokenised_on_request() {
    let run = |flags: &[&str], text: &str| stdout(chiasm().args(["lm", "train"]).args(flags).write_stdin(text));
    assert_eq!(run(&["--tokenized=false"], "A (b).\n"), run(&[], "A ( b ) .\n"));
    assert!(table(&run(&[], "A (b).\n")).contains_key(&words("(b).")));
}

#[test]
fn bad_input_leaves_the_earlier_file() {
    let folder = Folder::new();
    let output = folder.write("lm.arpa", B);
    let fails = |flags: &[&str], text: &[u8], status| {
        stderr(chiasm().args(["lm", "train", "--output"]).arg(&output).args(flags).write_stdin(text), status)
    };
    assert_mentions(fails(&[], b"", 1), &["standard input", "no text"]);
    assert_mentions(fails(&[], b"a\n\xff\n", 1), &["standard input:2", "UTF-8"]);
    assert_mentions(fails(&["--prune", "0,2,1"], b"a\n", 2), &["prune", "never fall"]);
    assert_mentions(fails(&["--order", "0"], b"a\n", 2), &["order"]);
    assert_eq!((folder.names(), std::fs::read_to_string(&output).unwrap()), (vec!["lm.arpa".into()], B.into()));
}

#[test]
fn a_model_beyond_the_memory_is_refused_with_a_cure() {
    // All n-grams differ, and there are 64 for nearly each word.
    let text = String::from_iter((0..300_000).map(|word| format!("{word} ")));
    let options = common::options("order=64 memory=100M");
    let error = LanguageModel::train(Lines::new(Cursor::new(text), "text").unwrap(), &options).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_mentions(error, &["100M", "raise the option `memory`"]);
}

#[test]
fn estimation_can_be_cancelled() {
    let mut options = Options::new();
    options.observe(|_| ControlFlow::Break(()));
    let outcome = LanguageModel::train(Lines::new(QUERIES.as_bytes(), "text").unwrap(), &options);
    assert_eq!(outcome.err().map(|error| error.kind()), Some(ErrorKind::Cancelled));
}

#[test]
fn c_hosts_train_and_score_word_by_word() {
    let folder = Folder::new();
    let (text, file) = (folder.write("text", "the red fox\nthe red hen\na red fox ran\n"), folder.path("lm.arpa"));
    let printed = stdout(common::host::checked("tests/hosts/lm.c", &folder).arg(text).arg(&file));
    let (table, all) = (table(&std::fs::read_to_string(file).unwrap()), words("<s> the red fox </s>"));
    let expected: f64 = (2..=5usize).map(|end| backed_off(&table, &all[end.saturating_sub(3)..end])).sum();
    assert!((printed.trim().parse::<f64>().unwrap() - expected).abs() < 1e-5);
}
