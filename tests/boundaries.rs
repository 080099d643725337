//! Finding translation boundaries: from links, from parses and files, and with classifiers.

use std::ops::Range;
use std::path::PathBuf;

use chiasm::align::Link;
use chiasm::reorder::boundaries::{Boundaries, BoundaryFile, Classifiers};
use chiasm::reorder::zones;
use chiasm::{ErrorKind, Options};
use proptest::prelude::*;

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, stderr, stdout};

fn links(pairs: &[(u32, u32)]) -> Vec<Link> {
    pairs.iter().map(|&(source, target)| Link { source, target }).collect()
}

fn with(name: &str, value: &str) -> Options {
    Options::new().set(name, value).unwrap().clone()
}

fn spans(words: usize) -> impl Iterator<Item = Range<usize>> {
    (0..words).flat_map(move |start| (start + 1..=words).map(move |end| start..end))
}

fn violations(boundaries: &Boundaries) -> Vec<Range<usize>> {
    spans(boundaries.begins().len()).filter(|span| boundaries.violates(span.clone())).collect()
}

#[test]
fn figure_1_of_the_paper() {
    let folder = Folder::new();
    let links = folder.write("links", "0-0 0-1 1-2 2-2 3-3 4-4 5-6 5-7 5-8 6-5\n");
    let sentence = "过去 五 次 飞行 都 因故 失败";
    let labels = stdout(chiasm().args(["boundaries", "predict", "--boundary-file"]).arg(links).write_stdin(sentence));
    let class = |name| -> Vec<_> {
        sentence.split(' ').zip(labels.split_whitespace()).filter(|(_, label)| *label == name).map(|it| it.0).collect()
    };
    assert_eq!(class("B"), ["过去", "五", "因故"]);
    assert_eq!(class("E"), ["次", "飞行", "都", "失败"]);
}

/// Every zone by the definition, less those that another overlaps from the left.
fn tree_by_brute_force(links: &[Link], words: usize) -> Vec<(Range<usize>, Range<usize>)> {
    let zone = |source: Range<usize>| {
        let inside = |link: &Link| source.contains(&(link.source as usize));
        let targets = || links.iter().filter(|link| inside(link)).map(|link| link.target as usize);
        let target = targets().min()?..targets().max()? + 1;
        let is_linked = |word| links.iter().any(|link| link.source as usize == word);
        let is_consistent = links.iter().all(|link| inside(link) == target.contains(&(link.target as usize)));
        (is_consistent && is_linked(source.start) && is_linked(source.end - 1)).then_some((source.clone(), target))
    };
    let all: Vec<_> = spans(words).filter_map(zone).collect();
    let is_overlapped =
        |z: &Range<usize>| all.iter().any(|(y, _)| y.start < z.start && z.start < y.end && y.end < z.end);
    all.iter().filter(|(source, _)| !is_overlapped(source)).cloned().collect()
}

proptest! {
    #![proptest_config(common::seeded(3000))]

    /// A permutation has many zones; dropping and adding links brings in unlinked words and many-to-many links.
    #[test]
    fn the_tree_matches_brute_force(
        order in Just((0..8u32).collect::<Vec<_>>()).prop_shuffle(),
        kept in prop::collection::vec(prop::bool::weighted(0.75), 8),
        extra in prop::collection::vec((0..9u32, 0..9u32), 0..4),
    ) {
        let pairs = (0..).zip(order).zip(kept).filter(|(_, kept)| *kept).map(|(pair, _)| pair);
        let links = links(&pairs.chain(extra).collect::<Vec<_>>());
        let tree = zones(&links);
        let mut found: Vec<_> = tree.iter().map(|zone| (zone.source.clone(), zone.target.clone())).collect();
        found.sort_by_key(|(source, _)| (source.start, source.end));
        let expected = tree_by_brute_force(&links, 9);
        prop_assert_eq!(&found, &expected);

        let holds = |a: &Range<usize>, b: &Range<usize>| a != b && a.start <= b.start && b.end <= a.end;
        for zone in &tree {
            let inside = || expected.iter().map(|(span, _)| span).filter(|span| holds(&zone.source, span));
            let largest: Vec<_> = inside().filter(|span| !inside().any(|other| holds(other, span))).collect();
            prop_assert_eq!(zone.children.iter().map(|&child| &tree[child].source).collect::<Vec<_>>(), largest);
        }
        let boundaries = Boundaries::from_links(9, &links).unwrap();
        let long = || expected.iter().map(|(span, _)| span).filter(|span| span.len() > 1);
        for word in 0..9 {
            prop_assert_eq!(boundaries.begins()[word], word == 0 || long().any(|span| span.start == word));
            prop_assert_eq!(boundaries.ends()[word], word == 8 || long().any(|span| span.end == word + 1));
        }
    }
}

#[test]
fn flags_and_probabilities_give_each_span_its_cost() {
    let flags = Boundaries::from_flags(&[false, true, false, false], &[false, false, true, false]).unwrap();
    assert_eq!(flags.to_string(), "B B E E");
    assert_eq!(violations(&flags), [0..2, 2..4]);
    assert_eq!([0..2, 0..3, 2..3, 2..9].map(|span| flags.cost(span)), [1.0, 0.0, 0.0, 0.0]);

    let soft = Boundaries::from_probabilities(&[0.0, 0.8, 0.1, 0.0], &[0.0, 0.0, 0.5, 0.0]).unwrap();
    assert_eq!(violations(&soft), violations(&flags));
    assert!((soft.cost(1..3) + 0.4f32.ln()).abs() < 1e-6);
    assert!(soft.cost(0..4) == 0.0 && soft.cost(0..2).is_finite());

    assert_mentions(Boundaries::from_flags(&[true], &[]).unwrap_err(), &["1 beginnings", "0 ends"]);
    assert_mentions(Boundaries::from_probabilities(&[f32::NAN], &[0.0]).unwrap_err(), &["NaN", "from 0 to 1"]);
}

#[test]
fn condeducer_and_xp_plus_count_crossed_constituents() {
    let words = ["the", "cat", "seems", "very", "(", "tired"];
    let parse = "( (S (NP-SBJ (DT The) (NN cat))\n  (VP (VBZ seems) (NP (-NONE- *T*))\n  (ADJP very -LRB- tired))))";
    let of = |labels| Boundaries::from_brackets(parse, &words, &with("constituents", labels)).unwrap();
    // The constituents are S 0..6, NP 0..2, VP 2..6 and ADJP 3..6.
    assert_eq!(of("all").to_string(), "B E B B O E");
    assert_eq!(violations(&of("all")), [0..3, 0..4, 0..5, 1..3, 1..4, 1..5, 1..6, 2..4, 2..5]);
    assert_eq!(of("xp+").to_string(), "B E B O O E");
    assert_eq!(violations(&of("xp+")), [0..3, 0..4, 0..5, 1..3, 1..4, 1..5, 1..6]);
    assert_eq!(violations(&of("np, qp")), [1..3, 1..4, 1..5, 1..6]);
}

fn from_file(text: &str, sentences: &[&str], options: &Options) -> chiasm::Result<Vec<Boundaries>> {
    let folder = Folder::new();
    let mut file = BoundaryFile::open(folder.write("given", text), options)?;
    let next = |sentence: &&str| file.next_for(&sentence.split_whitespace().collect::<Vec<_>>());
    let all = sentences.iter().map(next).collect::<Result<_, _>>()?;
    file.finish().map(|()| all)
}

/// CoNLL-U from `id form tag head` rows.
fn conllu(rows: &str) -> String {
    let row = |row: &str| match row.split(' ').collect::<Vec<_>>()[..] {
        [id, form, tag, head] => format!("{id}\t{form}\t_\t{tag}\t_\t_\t{head}\t_\t_\t_\n"),
        _ => "\n".into(),
    };
    rows.split('|').map(row).collect()
}

#[test]
fn a_dependency_subtree_is_a_constituent() {
    let tree = conllu("1 Sale VERB 0|2-3 del _ _|2 de ADP 4|3 el DET 4|4 bar NOUN 1|5 muy ADV 6|6 feliz ADJ 1");
    let of = |sentence, labels| from_file(&tree, &["", sentence], &with("constituents", labels)).unwrap().remove(1);
    // With `del` as one token, the constituents are VP 0..5, NP 1..3 and ADJP 3..5.
    assert_eq!(violations(&of("sale del bar muy feliz", "all")), [0..2, 0..4, 1..4, 2..4, 2..5]);
    assert_eq!(violations(&of("sale del bar muy feliz", "xp+")), [0..2, 2..4, 2..5]);
    assert_eq!(of("sale de el bar muy feliz", "all").to_string(), "B B O E B E");

    let interrupted = conllu("1 a NOUN 2|2 b VERB 0|3 c ADJ 1|4 d ADV 2");
    assert!(violations(&from_file(&interrupted, &["a b c d"], &Options::new()).unwrap()[0]).is_empty());
}

#[test]
fn every_form_of_file_gives_the_same_flags() {
    for text in [
        "\nB B E\nB E\n",
        "\r\nb\tb\te\r\nO O\r\n\r\n",
        "\n1/0 0.7/0.1 0/1\n1/0 0/1",
        "\n0-0 1-2 2-1\n0-0 1-1\n",
        "(S a (NP b c))\n\n(S d\n e)\n",
        "()\n(S a (NP b c))\n(())\n",
        &conllu("1 a X 0|2 b X 3|3 c X 1||1 d X 0|2 e X 1"),
    ] {
        let all = from_file(text, &["", "a b c", "d e"], &Options::new()).unwrap();
        assert_eq!(all.iter().map(Boundaries::to_string).collect::<Vec<_>>(), ["", "B B E", "B E"], "{text:?}");
    }
}

#[test]
fn a_bad_file_is_an_error_that_names_the_line_and_the_cure() {
    for (text, parts) in [
        ("B E\nB E\n", &["given:2:", "2 words", "has 3", "each of the model's tokens"][..]),
        ("B E\nB X E\n", &["given:2:", "`X`", "B, E, BE or O"]),
        ("1/0 0/1\n1/0 2/0 0/1\n", &["given:2:", "from 0 to 1"]),
        ("0-0\n3-0\n", &["given:2:", "`3-0`", "count from 0"]),
        ("(S a b)\n(S c x e)\n", &["given:2:", "word 2", "`x`", "`d`", "own tokens"]),
        ("(S a b)\n(S c d)\n", &["given:2:", "nothing", "`e`"]),
        ("(S a b)\n(S (NP c d e)\n", &["given:2:", "unbalanced", "-LRB-"]),
        ("(S a b)\n(S c d e))\n", &["given:2:", "unbalanced"]),
        (&conllu("1 a X 0|2 b X 1||1 c X 0|2 d X 1|3 x X 1"), &["given:4:", "`x`", "`e`"]),
        ("B E\n", &["ends before sentence 2"]),
        ("B E\nB O E\nB E\n", &["given:3:", "2 sentences"]),
    ] {
        let error = from_file(text, &["a b", "c d e"], &Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Format, "{error}");
        assert_mentions(error, parts);
    }
}

/// A language in which a noun and its adjective swap places, and all else stays in order.
fn toy_corpus(folder: &Folder) -> [PathBuf; 2] {
    let (mut source, mut links) = (String::new(), String::new());
    for sentence in 0..1500 {
        let mut position = 0;
        for part in 0..5 {
            let number = (sentence * 7 + part) % 11;
            let swaps = sentence >> part & 1 == 1;
            source += &if swaps { format!("noun{number} adjective{number} ") } else { format!("word{number} ") };
            let next = position + 1;
            links += &if swaps {
                format!("{position}-{next} {next}-{position} ")
            } else {
                format!("{position}-{position} ")
            };
            position += 1 + usize::from(swaps);
        }
        source.push('\n');
        links.push('\n');
    }
    [folder.write("source", source), folder.write("links", links)]
}

#[test]
fn every_classifier_learns_a_rule_and_survives_a_file() {
    let folder = Folder::new();
    let [source, links] = toy_corpus(&folder);
    let sentence = "word1 noun2 adjective7 word3 unseen noun4 adjective4 word5";
    for options in [with("boundary-order", "1"), with("boundary-order", "2"), with("boundary-classifier", "single")] {
        let classifiers = Classifiers::train(&source, &links, &options).unwrap();
        let predicted = classifiers.predict(sentence.split(' '));
        assert_eq!(predicted.to_string(), "B B E E E B E E");
        assert!(predicted.cost(1..3) < 0.1 && predicted.cost(2..6) > 4.0);
        assert_eq!(["", "a", "a b"].map(|it| classifiers.predict(it.split_whitespace()).to_string()), ["", "O", "B E"]);
        classifiers.save(folder.path("saved")).unwrap();
        assert_eq!(Classifiers::open(folder.path("saved")).unwrap().predict(sentence.split(' ')), predicted);
    }
}

#[test]
fn the_network_learns_which_spans_are_nodes_and_survives_a_file() {
    let folder = Folder::new();
    let [source, links] = toy_corpus(&folder);
    let classifiers = Classifiers::train(&source, &links, &with("boundary-classifier", "network")).unwrap();
    let sentence = "word1 noun2 adjective3 word4 noun5 adjective6 word7";
    let predicted = classifiers.predict(sentence.split(' '));
    assert_eq!(predicted.to_string(), "B B E E B E E");
    // `1..6` begins and ends at boundaries, which is all that the other classifiers can see.
    assert!([1..3, 4..6, 0..4].iter().all(|span| predicted.cost(span.clone()) < 0.7), "{predicted:?}");
    assert!([1..6, 2..4, 0..2].iter().all(|span| predicted.cost(span.clone()) > 1.5), "{predicted:?}");
    assert_eq!(["", "a", "a b"].map(|it| classifiers.predict(it.split_whitespace()).to_string()), ["", "O", "B E"]);
    classifiers.save(folder.path("saved")).unwrap();
    assert_eq!(Classifiers::open(folder.path("saved")).unwrap().predict(sentence.split(' ')), predicted);
}

#[test]
fn training_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::new();
    let [source, links] = toy_corpus(&folder);
    let train = |threads| {
        Classifiers::train(&source, &links, &with("threads", threads)).unwrap().save(folder.path(threads)).unwrap();
        std::fs::read(folder.path(threads)).unwrap()
    };
    assert!(train("1") == train("5"));
}

#[test]
fn bad_training_input_is_named() {
    let folder = Folder::new();
    let source = folder.write("source", "a b\nc d\n");
    for (links, parts) in
        [("0-0\n", ["1 lines", "has 2"]), ("0-0\n2-0\n", ["links:2:", "`2-0`"]), ("\n\n", ["no links", "align"])]
    {
        let mut command = chiasm();
        command.args(["boundaries", "train", "--source"]).arg(&source).arg("--links").arg(folder.write("links", links));
        assert_mentions(stderr(command.arg("--output").arg(folder.path("out")), 1), &parts);
    }
    assert_eq!(folder.names(), ["links", "source"]);
}

#[test]
fn evaluation_gives_shares_accuracy_and_agreement() {
    let folder = Folder::new();
    let mut command = chiasm();
    command.args(["boundaries", "evaluate", "--source"]).arg(folder.write("source", "a b c d e f\n"));
    // The inner words are E E E E by the first reference, and B E E E by the second.
    command.arg("--links").arg(folder.write("first", "0-0 1-1 2-2 3-3 4-4 5-5\n"));
    command.arg("--links").arg(folder.write("second", "0-0 1-2 2-1 3-3 4-4 5-5\n"));
    let report = stdout(command.arg("--boundary-file").arg(folder.write("flags", "B B E O E E\n")));
    let rows = ["inner words\t4", "share\t12.50\t87.50", "majority\t87.50\t87.50", "predicted\t25.00\t50.00"];
    assert_mentions(&report, &rows);
    assert_mentions(&report, &["accuracy\t87.50\t62.50", "agreement\t75.00\t75.00"]);
}

#[test]
fn classifiers_beat_the_majority_class_on_held_out_text() {
    let Some(data) = common::data("") else { return };
    let folder = Folder::new();
    let [source, links] =
        [("source", "es-en/train.es.gz"), ("links", "moses/es-en/train.links.gz")].map(|(name, path)| {
            let lines = common::lines(data.join(path));
            let (test, train) = lines.split_at(3000);
            [folder.write(name, train.join("\n") + "\n"), folder.write(&format!("test.{name}"), test.join("\n") + "\n")]
        });
    let run = |arguments: &[&str], part: usize| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).arg("boundaries").args(arguments);
        stdout(command.arg("--source").arg(&source[part]).arg("--links").arg(&links[part]))
    };
    run(&["train", "--output", "model"], 0);
    let report = run(&["evaluate", "model"], 1);
    let row = |name| -> Vec<f64> {
        let figures = report.lines().find_map(|line| line.strip_prefix(name)).unwrap();
        figures.split_whitespace().map(|figure| figure.parse().unwrap()).collect()
    };
    assert!(row("accuracy").iter().zip(row("majority")).all(|(ours, majority)| *ours > majority), "{report}");
}
