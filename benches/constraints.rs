//! Benchmark: ITG, boundaries and patterns in one search.
//!
//! The parts are `standard` and `default` (BLEU and time over those features), `lengths`, `zones` and `tuples`.

mod common;

use common::pair::{Pair, SEEDS, lines, work, write_lines};
use common::{data, medians, wanted};

const STANDARD: &str = "--preset fast --shrink=false --beam 50";
const BOUNDARIES: &str = "--boundaries soft --boundary-classifier network";

fn treebank(pair: &Pair) -> String {
    let name = if pair.language == "zh" { "zh-gsd" } else { "es-ancora" };
    format!("--source-treebank {}", data(&format!("treebanks/{name}.train.conllu.gz")).display())
}

fn words(pair: &Pair, file: &str) -> Vec<String> {
    lines(pair.folder.join(file)).iter().flat_map(|line| line.split_whitespace()).map(String::from).collect()
}

/// The processor time for the test set by each of two models with their flags, in one run.
fn time(pair: &Pair, ways: [&str; 2]) {
    let seconds = |way| {
        pair.cost(&format!("translate --threads 1 {way}"), Some("test.source"), &pair.folder.join("scratch"))
            .cpu_seconds
    };
    let [first, second] = medians([&|| seconds(ways[0]), &|| seconds(ways[1])]);
    println!("{}: {second:.2} s, {:.2} times as long as {}", ways[1], second / first, ways[0]);
}

fn standard(pair: &Pair) {
    let patterns = format!("--pattern-scores {}", treebank(pair));
    pair.compare_seeds(&[
        ("itg", STANDARD),
        ("all", &format!("{STANDARD} {patterns} {BOUNDARIES}")),
        ("patterns", &format!("{STANDARD} {patterns}")),
        ("boundaries", &format!("{STANDARD} {BOUNDARIES}")),
    ]);
    time(pair, ["itg.1.chiasm", "all.1.chiasm"]);
}

fn default(pair: &Pair) {
    pair.compare_seeds(&[
        ("default", ""),
        ("default-all", &format!("--pattern-scores {} {BOUNDARIES}", treebank(pair))),
    ]);
    time(pair, ["default.1.chiasm", "default-all.1.chiasm"]);
}

/// The test set cut into lines of one length: time for each word, and what hard boundaries cost with no limit.
fn lengths(pair: &Pair) {
    pair.system("all.1", &format!("{STANDARD} --pattern-scores {} {BOUNDARIES} --seed {}", treebank(pair), SEEDS[0]));
    let words = words(pair, "test.source");
    let cost = |length: usize, count: usize, flags: &str| {
        write_lines(&pair.folder.join("cut"), words[..count].chunks(length).map(|line| line.join(" ")));
        pair.cost(&format!("translate all.1.chiasm --threads 1 {flags}"), Some("cut"), &pair.folder.join("scratch"))
    };
    for length in [20, 50, 100, 200] {
        let [seconds] = medians([&|| cost(length, 20_000, "").cpu_seconds]);
        println!("{length} words: {:.0} µs a word", seconds * 50.0);
    }
    for (reordering, length) in [("itg", 100), ("itg", 200), ("distortion", 100), ("distortion", 200)] {
        let [soft, hard] = ["soft", "hard"].map(|mode| {
            cost(length, 2000, &format!("--reordering {reordering} --distortion-limit none --boundaries {mode}"))
        });
        println!(
            "{reordering}, no limit, {length} words: hard takes {:.2} times the time of soft, and {:.0} MB against {:.0}",
            hard.cpu_seconds / soft.cpu_seconds,
            hard.peak_megabytes,
            soft.peak_megabytes
        );
    }
}

fn zones(pair: &Pair) {
    let common = format!("{STANDARD} {} --pairwise-order {BOUNDARIES}", pair.eighth());
    pair.compare_seeds(&[
        ("limit-8", &format!("{common} --distortion-limit 8")),
        ("limit-8-zones", &format!("{common} --distortion-limit 8 --zone-jump 32")),
        ("limit-16", &format!("{common} --distortion-limit 16")),
        ("limit-16-zones", &format!("{common} --distortion-limit 16 --zone-jump 32")),
    ]);
}

fn main() {
    let pair = |language| Pair::new(&work("constraints"), language);
    for language in ["es", "zh"] {
        if wanted("standard") {
            standard(&pair(language));
        }
        if wanted("default") {
            default(&pair(language));
        }
    }
    if wanted("lengths") {
        lengths(&pair("zh"));
    }
    if wanted("zones") {
        zones(&pair("ja"));
    }
    if wanted("tuples") {
        let (es, tuple) = (pair("es"), format!("--system tuple {}", treebank(&pair("es"))));
        es.compare_seeds(&[("tuple-monotone", &format!("{tuple} --reordering monotone")), ("tuple", &tuple)]);
    }
}
