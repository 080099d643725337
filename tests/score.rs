//! Scoring translations against references.

use std::path::{Path, PathBuf};

use chiasm::Options;
use chiasm::metric::{Score, Scorer};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use serde_json::Value;

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, stderr, stdout};

fn score(settings: &[(&str, &str)], translations: &[&str], references: &[&[&str]]) -> Score {
    let mut options = Options::new();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    Scorer::new(references, &options).unwrap().score(translations).unwrap()
}

fn value(metric: &str, translations: &[&str], references: &[&[&str]]) -> f64 {
    score(&[("metric", metric)], translations, references).value()
}

#[track_caller]
fn assert_close(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-6, "{got} is not {wanted}");
}

#[test]
fn nothing_in_common_scores_zero() {
    for metric in ["bleu", "chrf", "nist"] {
        assert_eq!(value(metric, &["cat"], &[&["dog"]]), 0.0);
        assert_eq!(value(metric, &[""], &[&["the dog is here"]]), 0.0);
        assert_eq!(value(metric, &[""], &[&[""]]), 0.0);
    }
    for metric in ["ter", "mwer", "per"] {
        assert_eq!(value(metric, &["cat"], &[&["dog"]]), 100.0);
        assert_eq!(value(metric, &[""], &[&["the dog is here"]]), 100.0);
        assert_eq!(value(metric, &[""], &[&[""]]), 0.0);
    }
}

#[test]
fn bleu_clips_matches_and_takes_the_closest_or_shortest_length() {
    let (translation, references): (_, &[&[&str]]) = (["a b c d a a"], &[&["a b c d a x y"], &["a b c"]]);
    let precision = 100.0 * (5.0 / 6.0 * 4.0 / 5.0 * 3.0 / 4.0 * 2.0 / 3.0f64).powf(0.25);
    assert_close(value("bleu", &translation, references), precision * (1.0 - 7.0 / 6.0f64).exp());
    assert_close(score(&[("reference-length", "shortest")], &translation, references).value(), precision);
}

#[test]
fn punctuation_and_case_count_as_asked() {
    let (translation, references): (_, &[&[&str]]) =
        (["It costs 3.50, (they say)."], &[&["it costs 3.50 , ( they say ) ."]]);
    assert_close(value("mwer", &translation, references), 100.0 / 9.0);
    assert_close(score(&[("metric", "mwer"), ("ignore-case", "true")], &translation, references).value(), 0.0);
    assert_close(score(&[("metric", "mwer"), ("tokenized", "true")], &translation, references).value(), 800.0 / 9.0);
}

#[test]
fn a_shift_is_one_edit_for_ter_two_for_mwer_and_none_for_per() {
    let (translation, references): (_, &[&[&str]]) = (["b c d a x"], &[&["a b c d e"], &["p q r"]]);
    assert_close(value("ter", &translation, references), 100.0 * 2.0 / 4.0);
    assert_close(value("mwer", &translation, references), 100.0 * 3.0 / 4.0);
    assert_close(value("per", &translation, references), 100.0 * 1.0 / 4.0);
}

#[test]
fn nist_weighs_ngrams_by_information() {
    // Of six words, `a` is half and `b` a third; `b` follows `a` twice in three; `a b` is followed by `a` once in two.
    let (unigrams, bigrams, trigrams) = (1.0 + 3f64.log2() + 1.0, 1.5f64.log2() + 0.0, 0.0);
    let information = unigrams / 4.0 + bigrams / 3.0 + trigrams / 2.0;
    // The translation has two thirds of the length.
    assert_close(value("nist", &["a b a z"], &[&["a b a b a c"]]), information / 2.0);
}

#[test]
fn the_interval_is_the_binomial_one() {
    let translations = Vec::from_iter((0..400).map(|i| if i % 2 == 0 { "a" } else { "b" }));
    let (low, high) = score(&[("metric", "mwer"), ("resamples", "4000")], &translations, &[&["a"; 400]]).interval();
    let margin = 100.0 * 1.96 * (0.25f64 / 400.0).sqrt();
    assert!((low - (50.0 - margin)).abs() < 0.5 && (high - (50.0 + margin)).abs() < 0.5, "{low} to {high}");
}

#[test]
fn paired_tests_give_the_textbook_p_values() {
    let system = |wrong: std::ops::Range<usize>| {
        let translations = Vec::from_iter((0..400).map(|i| if wrong.contains(&i) { "b" } else { "a" }));
        score(&[("metric", "mwer"), ("resamples", "4000")], &translations, &[&["a"; 400]])
    };
    let (baseline, better) = (system(0..160), system(60..200));
    let comparison = better.compare(&baseline).unwrap();
    assert_eq!((comparison.wins, comparison.losses), (60, 40));
    assert_close(comparison.difference, -5.0);
    // 60 heads in 100 tosses; and a difference of two standard errors.
    assert_close(comparison.sign_p, 0.056_887_9);
    assert!((comparison.bootstrap_p - 0.046).abs() < 0.015, "{comparison:?}");
    let same = baseline.compare(&baseline).unwrap();
    assert_eq!((same.bootstrap_p, same.sign_p, same.wins, same.losses), (1.0, 1.0, 0, 0));
}

#[test]
fn the_command_scores_files_and_standard_input() {
    let folder = Folder::new();
    let reference = folder.write("reference", "the green house is old\nwe like it very much\n");
    let poor = folder.write("poor", "the house green is old\nwe like it\n");
    let command = || {
        let mut command = chiasm();
        command.args(["score", "--metric", "ter", "--reference"]).arg(&reference);
        command
    };
    let piped = stdout(command().pipe_stdin(&poor).unwrap());
    assert_eq!(piped, "TER 30.00\t95% interval 20.00 to 40.00\tstandard input\n");
    let both = stdout(command().args([&poor, &reference]));
    assert_mentions(both.lines().nth(1).unwrap(), &["TER 0.00", "-30.00", "sign test p 0.5000 (2 better, 0 worse)"]);
}

#[test]
fn unequal_files_give_both_counts() {
    let folder = Folder::new();
    let (one, three) = (folder.write("one", "a\n"), folder.write("three", "a\nb\nc\n"));
    let message = stderr(chiasm().args(["score", "--reference"]).args([&one, &three]), 1);
    assert_mentions(message, &["three: ", "3 translations", "references for 1"]);
    let message = stderr(chiasm().args(["score", "--reference"]).arg(&one).arg("--reference").args([&three, &one]), 1);
    assert_mentions(message, &["three: ", "has 1 lines", "has 3"]);
}

#[test]
fn blank_lines_after_the_end_are_ignored() {
    let score = |translations: &[&str], references: &[&str]| value("mwer", translations, &[references]);
    assert_close(score(&["a b"], &["a c", "", " "]), 50.0);
    assert_close(score(&["a b", ""], &["a c"]), 50.0);
}

#[test]
fn c_hosts_can_score() {
    common::host::checked("tests/hosts/score.c", &Folder::new()).assert().success();
}

fn assert_equals_sacrebleu(
    sacrebleu: &Path,
    translations: &Path,
    references: &[PathBuf],
    tokenizer: &str,
    metrics: &[&str],
) {
    let mut peer = assert_cmd::Command::new(sacrebleu);
    peer.args(references).arg("-i").arg(translations).args(["-b", "-w", "8", "-f", "text", "-m"]).args(metrics);
    let theirs = stdout(peer.args(["--tokenize", tokenizer]));
    assert_eq!(theirs.lines().count(), metrics.len());
    for (metric, theirs) in metrics.iter().zip(theirs.lines()) {
        let mut command = chiasm();
        command.args(["score", "--json", "--metric", metric]).arg(translations);
        match tokenizer {
            "13a" => {}
            "none" => _ = command.arg("--tokenized"),
            _ => _ = command.args(["--metric-tokenizer", tokenizer]),
        }
        references.iter().for_each(|reference| _ = command.arg("--reference").arg(reference));
        let ours: Value = serde_json::from_str(&stdout(&mut command)).unwrap();
        assert_close(ours["score"].as_f64().unwrap(), theirs.parse().unwrap());
    }
}

#[test]
fn awkward_text_scores_as_in_sacrebleu() {
    let Some(sacrebleu) = common::peer("CHIASM_SACREBLEU") else { return };
    let folder = Folder::new();
    let mut runner = proptest::test_runner::TestRunner::new(common::seeded(1));
    // Punctuation in every context; then few words in long lines, which reach the limits of TER's search.
    let shapes = [("(a|B|İ|Σ|1|[-.,'(/ \u{a0}\u{1c}]| |&amp;|&quot;|lt;|<skipped>){0,30}", 200), ("([a-f] ){1,70}", 6)];
    for (shape, count) in shapes {
        let mut file = |name| {
            let lines = prop::collection::vec(shape, count).new_tree(&mut runner).unwrap().current();
            folder.write(name, lines.join("\n") + "\n")
        };
        let (translations, references) = (file("translations"), [file("first"), file("second")]);
        assert_equals_sacrebleu(&sacrebleu, &translations, &references, "13a", &["bleu", "chrf", "ter"]);
        assert_equals_sacrebleu(&sacrebleu, &translations, &references, "none", &["bleu"]);
    }
}

#[test]
fn unspaced_text_gets_a_warning_or_is_split_as_asked() {
    let (translation, references) = (["他昨天买了三本书。"], [["他今天买了三本书。"]]);
    let scored = |settings| {
        let (options, messages) = common::observed(settings);
        (Scorer::new(&references, &options).unwrap().score(&translation).unwrap().value(), messages())
    };
    assert_mentions(scored("").1, &["no spaces", "`metric-tokenizer`", "zh"]);
    for settings in ["metric-tokenizer=zh", "metric-tokenizer=char"] {
        assert_close(scored(settings).0, 100.0 * (8.0 / 9.0 * 6.0 / 8.0 * 5.0 / 7.0 * 4.0 / 6.0f64).powf(0.25));
        assert_eq!(scored(settings).1, "");
    }
    assert_eq!(scored("metric=chrf").1, "");
    let (options, messages) = common::observed("");
    Scorer::new(&[["他 今天 买 了 三 本 书 。", "Kyoto is written 京都市 in Japanese."]], &options).unwrap();
    assert_eq!(messages(), "");
    assert!(Scorer::new(&references, &common::options("metric=chrf metric-tokenizer=zh")).is_err());
}

#[test]
fn chinese_scores_as_in_sacrebleu() {
    let Some(sacrebleu) = common::peer("CHIASM_SACREBLEU") else { return };
    let (folder, mut runner) = (Folder::new(), proptest::test_runner::TestRunner::new(common::seeded(1)));
    let shape = "(我|书|。|，|“|あ|𠀀|€|한|a|1|[-.,( \u{3000}]|&amp;|[\u{1f00}-\u{3500}]|[\u{f8f0}-\u{fffd}]){0,30}";
    let [translations, references] = ["translations", "references"].map(|name| {
        let lines = prop::collection::vec(shape, 300).new_tree(&mut runner).unwrap().current();
        folder.write(name, format!("a\n{}\n", lines.join("\n").replace('\u{feff}', "")))
    });
    for tokenizer in ["zh", "char"] {
        assert_equals_sacrebleu(&sacrebleu, &translations, std::slice::from_ref(&references), tokenizer, &["bleu"]);
    }
}

#[test]
fn real_systems_score_as_in_sacrebleu() {
    let (Some(data), Some(sacrebleu)) = (common::data(""), common::peer("CHIASM_SACREBLEU")) else { return };
    let (moses, reference) = (data.join("moses/es-en/test.output"), data.join("es-en/test.en"));
    assert_equals_sacrebleu(&sacrebleu, &moses, &[reference], "none", &["bleu", "chrf", "ter"]);
    let raw = data.join("systems/de-en/test");
    let references = [raw.join("reference.en"), raw.join("reference.en2")];
    assert_equals_sacrebleu(&sacrebleu, &raw.join("PROMT.txt"), &references, "13a", &["bleu", "chrf", "ter"]);
}
