//! Text that does not fit the memory: spilling, budgets, full disks, resuming, and clusters.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use chiasm::align::{Aligner, ParallelText};
use chiasm::lm::LanguageModel;
use chiasm::table::extract::write_tables;
use chiasm::text::Lines;
use chiasm::train::{Inputs, train};
use chiasm::{Error, ErrorKind, Event, Options};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{self, Folder, assert_mentions, lines, options, sample, stderr, stdout};

/// Every feature, on a text that is too small to get them by default.
const RICH: &str = "target-classes=8 bilingual-order=3 pairwise-order=true singleton-length=2";

/// A folder with a random `source`, its `target` and their `links`. A few words are common and most are rare. Some
/// have no translation, and some neighbours swap.
fn corpus(pairs: usize) -> Folder {
    let (folder, mut random, mut texts) =
        (Folder::new(), Xoshiro256PlusPlus::seed_from_u64(1), [const { String::new() }; 3]);
    for _ in 0..pairs {
        let words =
            Vec::from_iter((0..random.random_range(3..12)).map(|_| random.random_range(0.0..7f32).exp() as u32));
        let mut order = Vec::from_iter((0..words.len()).filter(|&at| at == 0 || words[at] % 7 != 2));
        order.chunks_mut(2).filter(|two| words[two[0]] % 3 == 0).for_each(<[usize]>::reverse);
        let fields = [
            Vec::from_iter(words.iter().map(|word| format!("s{word}"))),
            Vec::from_iter(order.iter().map(|&at| format!("t{}", words[at] + u32::from(random.random_ratio(1, 9))))),
            Vec::from_iter(order.iter().enumerate().map(|(target, source)| format!("{source}-{target}"))),
        ];
        texts.iter_mut().zip(fields).for_each(|(text, fields)| *text += &(fields.join(" ") + "\n"));
    }
    ["source", "target", "links"].iter().zip(texts).for_each(|(name, text)| drop(folder.write(name, text)));
    folder
}

fn trained(folder: &Folder, options: &Options) -> chiasm::Result<Vec<u8>> {
    train(&Inputs::new(folder.path("source"), folder.path("target")), folder.path("model"), options)?;
    Ok(std::fs::read(folder.path("model")).unwrap())
}

/// The budget that a refusal asks for.
fn least(refusal: Error) -> String {
    assert_eq!(refusal.kind(), ErrorKind::Limit, "{refusal}");
    refusal.to_string().split("`memory` to ").nth(1).unwrap().split(' ').next().unwrap().to_owned()
}

/// Has `options` list the stages that start, and cancel at the one that is `fatal`.
fn watch(options: &mut Options, fatal: Option<usize>) -> Arc<Mutex<Vec<String>>> {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let seen = stages.clone();
    options.observe(move |event| {
        let mut seen = seen.lock().unwrap();
        if let Event::Progress { stage, done: 0, .. } = event {
            seen.push(stage.to_owned());
        }
        if fatal.is_some_and(|fatal| seen.len() > fatal) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    stages
}

#[test]
fn too_small_a_budget_is_refused_at_once_and_the_least_gives_the_same_bytes() {
    let folder = corpus(1900);
    let mut tiny = options(&format!("{RICH} memory=1M"));
    let stages = watch(&mut tiny, None);
    let least = least(trained(&folder, &tiny).unwrap_err());
    assert_eq!((stages.lock().unwrap().len(), folder.names().len()), (0, 3));

    let [tight, roomy] = [format!("memory={least} threads=2"), "threads=1".into()]
        .map(|settings| trained(&folder, &options(&format!("{RICH} {settings}"))).unwrap());
    assert!(tight == roomy);
}

#[test]
fn a_run_that_stops_at_any_stage_resumes_to_the_same_bytes() {
    let (folder, mut plain) = (corpus(300), options(&format!("{RICH} threads=1")));
    let all = watch(&mut plain, None);
    let (expected, all) = (trained(&folder, &plain).unwrap(), all.lock().unwrap().clone());
    for fatal in (1..all.len()).step_by(2).chain([all.len() - 1]) {
        let work = Folder::new();
        let mut options = plain.clone();
        options.set("work", work.path("").display()).unwrap();
        watch(&mut options, Some(fatal));
        assert_eq!(trained(&folder, &options).unwrap_err().kind(), ErrorKind::Cancelled);
        let again = watch(&mut options, None);
        assert!(trained(&folder, &options).unwrap() == expected, "{}", all[fatal]);
        // No more is done again than the steps of one stage.
        let again = again.lock().unwrap();
        assert!(again.len() <= all.len() - fatal + 5, "{}: {again:?}", all[fatal]);
    }
}

#[test]
fn leaving_out_singletons_changes_no_other_line_at_any_budget() {
    let folder = corpus(2500);
    let table = |settings: &str| {
        let (output, [source, target, links]) =
            (Folder::new(), ["source", "target", "links"].map(|it| folder.path(it)));
        write_tables(source, target, links, output.path(""), &options(&format!("smoothing=kneser-ney {settings}")))
            .unwrap();
        lines(output.path("phrase-table.gz"))
    };
    let is_stored = |line: &&String| {
        let fields = Vec::from_iter(line.split(" ||| "));
        let [source, target] = [0, 1].map(|side| fields[side].split(' ').count());
        fields[4].split(' ').nth(2) != Some("1") || source == 1 || source.max(target) <= 2
    };
    let whole = table("");
    let expected = Vec::from_iter(whole.iter().filter(is_stored).cloned());
    assert!(3 * expected.len() < whole.len());
    for settings in ["threads=1", "threads=3 memory=1M"] {
        assert!(table(&format!("singleton-length=2 {settings}")) == expected, "{settings}");
    }
}

#[test]
fn a_streamed_arpa_file_has_the_model_that_memory_gives() {
    let folder = corpus(15_000);
    let text = || Lines::open(folder.path("target")).unwrap();
    let entries = |arpa: &[u8]| {
        let fields = str::from_utf8(arpa).unwrap().lines().map(|line| Vec::from_iter(line.split('\t')));
        let numbers = |fields: &[&str]| Vec::from_iter(fields.iter().step_by(2).map(|it| it.parse::<f64>().unwrap()));
        BTreeMap::from_iter(fields.filter(|it| it.len() > 1).map(|it| (it[1].to_owned(), numbers(&it))))
    };
    for model in ["order=4", "order=3 prune=9,9,12", "order=1"] {
        let [mut whole, mut roomy, mut tight] = [const { Vec::new() }; 3];
        LanguageModel::train(text(), &options(model)).unwrap().write_arpa(&mut whole, "whole").unwrap();
        for (arpa, budget) in [(&mut roomy, "threads=1"), (&mut tight, "threads=3 memory=1M")] {
            LanguageModel::train_arpa(text(), arpa, "arpa", &options(&format!("{model} {budget}"))).unwrap();
        }
        assert!(roomy == tight);
        let (ours, theirs) = (entries(&tight), entries(&whole));
        assert!(ours.keys().eq(theirs.keys()) && ours.len() > 500);
        assert!(ours.values().flatten().zip(theirs.values().flatten()).all(|(a, b)| (a - b).abs() < 1e-5));
        let header = |arpa: &[u8]| Vec::from_iter(arpa.split(|&byte| byte == b'\\').nth(2).unwrap().iter().copied());
        assert_eq!(header(&tight), header(&whole));
    }
}

#[test]
fn a_vocabulary_beyond_the_memory_is_refused_with_the_least_that_would_do() {
    let estimate = |memory: &str| {
        let text = String::from_iter((0..20_000).map(|word| format!("w{word}\n")));
        let options = options(&format!("order=2 memory={memory}"));
        LanguageModel::train_arpa(Lines::new(Cursor::new(text), "text").unwrap(), &mut Vec::new(), "arpa", &options)
    };
    estimate(&least(estimate("1M").unwrap_err())).unwrap();
}

#[test]
fn links_are_the_same_at_the_least_budget() {
    let folder = corpus(4000);
    let text = ParallelText::open(&folder.path("source"), Some(&folder.path("target")), &Options::new()).unwrap();
    let links = |budget: &str| {
        let options = options(&format!("tokenized=true {budget}"));
        Aligner::train(&text, &options)?.align_all(&text, &options)
    };
    let least = least(links("memory=1M").unwrap_err());
    assert!(links(&format!("memory={least} threads=3")).unwrap() == links("threads=1").unwrap());
}

#[test]
fn a_table_is_read_in_pieces_that_may_end_within_a_cell() {
    // Nearly every line ends within a quoted cell.
    let row = |number| format!("\"{number}{}\",b{number}\n", format!("\n{}", "a".repeat(999)).repeat(40));
    let rows = String::from_iter((0..900).map(row));
    let read = |text: String| {
        ParallelText::read_both(Lines::new(Cursor::new(text), "big.csv").unwrap(), &options("header=false"))
    };
    let text = read(rows.clone()).unwrap();
    assert_eq!(text.pairs().len(), 900);
    for (number, (source, target)) in text.pairs().enumerate() {
        assert!(source.starts_with(&format!("{number} a")) && source.split(' ').count() == 41);
        assert_eq!((target, text.line(number)), (&*format!("b{number}"), 41 * number + 1));
    }
    assert_mentions(read(rows + "\"open,b\n").unwrap_err(), &["big.csv:36901", "never closed"]);
}

#[cfg(unix)]
#[test]
fn a_full_temporary_disk_is_named_with_the_space_needed() {
    let (folder, temporary) = (corpus(6000), Folder::new());
    let commands = ["train --source source --target target --memory 16M", "lm train --memory 1M"];
    for command in commands {
        // A limit on the size of files stands in for the disk.
        let mut shell = assert_cmd::Command::new("sh");
        shell.current_dir(folder.path("")).args(["-c", "trap '' XFSZ; ulimit -f 400; exec \"$@\" < target", "sh"]);
        shell.arg(env!("CARGO_BIN_EXE_chiasm")).args(command.split(' ')).args(["--output", "model", "--temp-dir"]);
        let messages = stderr(shell.arg(temporary.path("")), 1);
        let last = messages.lines().last().unwrap();
        assert_mentions(
            last,
            &[temporary.path("").to_str().unwrap(), "temporary file", "free some space", "needs about"],
        );
        assert_eq!((folder.names().len(), temporary.names().len()), (3, 0));
    }
}

#[test]
fn a_cluster_gives_the_same_bytes() {
    let folder = Folder::new();
    let mut host = common::host::checked("tests/hosts/cluster.c", &folder);
    let steps = stdout(host.args([sample("train.es"), sample("train.en"), folder.path("shared")]));
    // Links, n-grams and phrases take one, two and three steps.
    assert_eq!(BTreeSet::from_iter(steps.split_whitespace()), BTreeSet::from(["1", "2", "3"]));
    common::sample_model(&folder, "alone", "");
    assert!(std::fs::read(folder.path("shared")).unwrap() == std::fs::read(folder.path("alone")).unwrap());
}
