//! Translating on the BTG chart, and with boundaries in both searches.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::LazyLock;

use chiasm::align::Link;
use chiasm::reorder::boundaries::Boundaries;
use chiasm::reorder::zones;
use chiasm::train::{Inputs, Role, train};
use chiasm::{Decoder, ErrorKind, Model, Options, Sentence, Translation};
use proptest::prelude::*;

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, stderr, stdout};

pub const LETTERS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

fn options(pairs: &[(&str, &str)]) -> Options {
    let mut options = Options::new();
    pairs.iter().for_each(|(name, value)| _ = options.set(name, value).unwrap());
    options
}

/// Source, target and links of a language whose words translate as their capitals. An `a` swaps with the word after
/// it. If it is `ambiguous`, `b` and `c` have a second translation, and some words bring another with them.
fn corpus(folder: &Folder, ambiguous: bool) -> [PathBuf; 3] {
    let mut texts = [const { String::new() }; 3];
    let mut seed = 1u32;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 16) as usize % below
    };
    for _ in 0..90 {
        let words: Vec<_> = (0..3 + random(6)).map(|_| LETTERS[random(8)]).collect();
        let mut order: Vec<_> = (0..words.len()).collect();
        (0..words.len() - 1).for_each(|at| {
            if words[at] == "a" && order[at] == at {
                order.swap(at, at + 1)
            }
        });
        let mut written = 0;
        for word in order {
            let target = match (words[word], ambiguous && random(2) == 0) {
                ("b", true) => "X".into(),
                ("c", true) => "X Y".into(),
                (word, _) => word.to_uppercase(),
            };
            for token in target.split(' ') {
                texts[1] += &format!("{token} ");
                texts[2] += &format!("{word}-{written} ");
                written += 1;
            }
        }
        texts[0] += &words.join(" ");
        texts.iter_mut().for_each(|text| text.push('\n'));
    }
    std::array::from_fn(|part| folder.write(["source", "target", "links"][part], &texts[part]))
}

pub fn trained(ambiguous: bool, settings: &[(&str, &str)]) -> Model {
    trained_in(&Folder::new(), ambiguous, settings)
}

/// The same in the file `model`.
pub fn trained_in(folder: &Folder, ambiguous: bool, settings: &[(&str, &str)]) -> Model {
    let [source, target, links] = corpus(folder, ambiguous);
    let mut inputs = Inputs::new(source, target);
    inputs.add(Role::Links, links);
    let common =
        [("tokenized", "true"), ("phrase-length", if ambiguous { "3" } else { "1" }), ("orientations", "none")];
    let searched = [("store-corpus", "false")];
    train(&inputs, folder.path("model"), &options(&[&common[..], &searched[..], settings].concat())).unwrap()
}

/// The chart's model and the beam's, with one translation for each word, so that a text is an order.
static PLAIN: LazyLock<[Model; 2]> = LazyLock::new(|| ["btg", "phrase"].map(|it| trained(false, &[("system", it)])));
static AMBIGUOUS: LazyLock<[Model; 2]> = LazyLock::new(|| {
    ["btg", "phrase"].map(|it| trained(true, &[("system", it), ("pairwise-order", "true"), ("bilingual-order", "3")]))
});

fn unpruned(model: &Model, settings: &[(&str, &str)]) -> Decoder {
    let all = [("beam", "100000"), ("nbest", "100000"), ("distortion-limit", "none"), ("table-limit", "none")];
    Decoder::new(model, &options(&[&all, settings].concat())).unwrap()
}

fn letters(model: &Model, words: usize) -> Sentence {
    Sentence::new(model, &LETTERS[..words].join(" ")).unwrap()
}

fn texts(translations: &[Translation]) -> BTreeSet<String> {
    translations.iter().map(|translation| translation.text().to_owned()).collect()
}

/// The source position of each word of a plain translation, in target order.
fn order(translation: &Translation) -> Vec<usize> {
    translation.phrases().iter().map(|phrase| phrase.source.start).collect()
}

fn links(order: &[usize]) -> Vec<Link> {
    (0..).zip(order).map(|(target, &source)| Link { source: source as u32, target }).collect()
}

fn value(translation: &Translation, name: &str) -> f32 {
    translation.features().find(|(feature, _)| *feature == name).unwrap().1[0]
}

/// The spans of the joins of every binary tree over `words`.
fn trees(words: Range<usize>) -> Vec<Vec<Range<usize>>> {
    let mut all = Vec::from_iter((words.len() == 1).then(Vec::new));
    for middle in words.start + 1..words.end {
        for left in trees(words.start..middle) {
            all.extend(
                trees(middle..words.end)
                    .into_iter()
                    .map(|right| [&left[..], &right, std::slice::from_ref(&words)].concat()),
            );
        }
    }
    all
}

/// The violations of an order on the chart, which takes its best tree, and in the beam, which takes its tree of zones.
fn violations(order: &[usize], boundaries: &Boundaries) -> [Option<usize>; 2] {
    let count = |spans: Vec<Range<usize>>| spans.into_iter().filter(|span| boundaries.violates(span.clone())).count();
    let stays_whole = |span: &Range<usize>| order.windows(span.len()).any(|run| run.iter().all(|it| span.contains(it)));
    let best = trees(0..order.len()).into_iter().filter(|tree| tree.iter().all(stays_whole)).map(count).min();
    [best, Some(count(zones(&links(order)).into_iter().map(|zone| zone.source).collect()))]
}

#[test]
fn the_chart_and_the_shift_reduce_search_reach_the_same_orders() {
    for (words, orders) in (1..).zip([1, 2, 6, 22, 90, 394, 1806]) {
        let [chart, beam] = PLAIN
            .each_ref()
            .map(|model| texts(&unpruned(model, &[]).translate_sentence(&letters(model, words)).unwrap()));
        assert_eq!(chart.len(), orders);
        assert_eq!(chart, beam);
    }
}

#[test]
fn an_orders_own_boundaries_cost_it_nothing_in_both_searches() {
    for (model, mode) in PLAIN.iter().flat_map(|model| [(model, "soft"), (model, "hard")]) {
        let mut decoder = unpruned(model, &[("boundaries", mode), ("nbest", "1")]);
        for free in unpruned(model, &[]).translate_sentence(&letters(model, 7)).unwrap() {
            let mut sentence = letters(model, 7);
            sentence.set_boundaries(Boundaries::from_links(7, &links(&order(&free))).unwrap()).unwrap();
            sentence.require_target(free.text()).unwrap().set_boundary_penalty(100.0).unwrap();
            let bound = decoder.translate_sentence(&sentence).unwrap().remove(0);
            assert_eq!((bound.violations(), bound.boundaries_relaxed()), (Some(0), false), "{mode} {bound:?}");
            assert_eq!(value(&bound, "Boundaries0"), 0.0);
        }
    }
}

pub fn flags(words: usize) -> impl Strategy<Value = Boundaries> {
    let flags = || prop::collection::vec(prop::bool::weighted(0.6), words);
    (flags(), flags()).prop_map(|(begins, ends)| Boundaries::from_flags(&begins, &ends).unwrap())
}

fn sentences(longest: usize) -> impl Strategy<Value = String> {
    let word = prop::sample::select(&["a", "b", "c", "d", "e", "unseen"][..]);
    prop::collection::vec(word, 1..=longest).prop_map(|words| words.join(" "))
}

/// Checks that a list has the best of the `expected` scores, and each with its own text.
#[track_caller]
pub fn assert_best(found: &[Translation], expected: &BTreeMap<String, f64>, count: usize) {
    let mut scores: Vec<_> = expected.values().copied().collect();
    scores.sort_by(|a, b| b.total_cmp(a));
    assert_eq!(found.len(), count.min(scores.len()));
    for (translation, score) in found.iter().zip(scores) {
        assert!((translation.score() - score).abs() < 2e-3, "{translation:?} against {score}");
        assert!((translation.score() - expected[translation.text()]).abs() < 2e-3, "{translation:?}");
    }
}

fn scores(translations: Vec<Translation>) -> BTreeMap<String, f64> {
    translations.into_iter().map(|translation| (translation.text().to_owned(), translation.score())).collect()
}

/// A decoder of either system to which the order of words matters only through the language model.
fn indifferent(model: &Model, settings: &[(&str, &str)]) -> Decoder {
    let mut decoder = unpruned(model, settings);
    decoder.set_weights("Swaps0", &[0.0; 2]).or_else(|_| decoder.set_weights("Distortion0", &[0.0])).unwrap();
    decoder
}

proptest! {
    #![proptest_config(common::seeded(30))]

    /// A zone on every join, with a required target, leaves one tree, whose score is recomputed from the model.
    #[test]
    fn the_unpruned_chart_finds_what_trying_every_tree_does(text in sentences(4), boundaries in flags(4)) {
        let [chart, beam] = &*AMBIGUOUS;
        let mut sentence = Sentence::new(chart, &text).unwrap();
        let words = sentence.tokens().len();
        let boundaries = Boundaries::from_flags(&boundaries.begins()[..words], &boundaries.ends()[..words]).unwrap();
        sentence.set_boundaries(boundaries).unwrap();
        let (mut forcer, mut expected) = (unpruned(chart, &[("nbest", "1")]), BTreeMap::new());
        for target in texts(&unpruned(beam, &[]).translate(&text).unwrap()) {
            let score = |tree: Vec<Range<usize>>| {
                let mut sentence = sentence.clone();
                tree.into_iter().for_each(|span| _ = sentence.add_zone(span).unwrap());
                Some(forcer.translate_sentence(sentence.require_target(&target).unwrap()).ok()?[0].score())
            };
            let best = trees(0..words).into_iter().filter_map(score).reduce(f64::max).unwrap();
            expected.insert(target, best);
        }
        for count in [1, 7, 100_000] {
            let found = unpruned(chart, &[("nbest", &count.to_string())]).translate_sentence(&sentence).unwrap();
            assert_best(&found, &expected, count);
        }
    }

    /// The beam scores the language model from left to right, and applies walls and zones move by move.
    #[test]
    fn the_chart_agrees_with_the_beam_under_every_constraint(
        text in sentences(6),
        (wall, zone, forced) in (0..9usize, (0..6usize, 2..5usize), 0..12usize),
        prefix in prop::sample::select(&["", "", "", "B", "X", "D A"][..]),
        unknown in prop::sample::select(&["copy", "drop"][..]),
    ) {
        let translate = |model, count: usize| {
            let mut sentence = Sentence::new(model, &text).unwrap();
            // Those that lie outside the sentence are refused, which varies the mixture.
            _ = sentence.add_wall(wall);
            _ = sentence.add_zone(zone.0..zone.0 + zone.1);
            _ = sentence.force(forced..forced + 1, "Y new", 1.0);
            if !prefix.is_empty() {
                sentence.require_prefix(prefix).unwrap();
            }
            indifferent(model, &[("nbest", &count.to_string()), ("unknown", unknown)]).translate_sentence(&sentence)
        };
        let [chart, beam] = &*AMBIGUOUS;
        match translate(beam, 100_000).map(scores) {
            Ok(all) => [1, 10, 100_000].map(|count| assert_best(&translate(chart, count).unwrap(), &all, count))[0],
            Err(error) => assert_eq!(translate(chart, 1).unwrap_err().kind(), error.kind()),
        }
    }

    #[test]
    fn soft_boundaries_charge_each_order_for_its_tree(boundaries in flags(6)) {
        for (search, reordering) in [(0, "itg"), (1, "itg"), (1, "distortion")] {
            let (model, reordering) = (&PLAIN[search], ("reordering", reordering));
            let mut sentence = letters(model, 6);
            let charged = |free: Translation| {
                let count = violations(&order(&free), &boundaries)[search].unwrap();
                (free.text().to_owned(), free.score() - 0.75 * count as f64)
            };
            let free = indifferent(model, &[reordering]).translate_sentence(&sentence).unwrap();
            let expected = free.into_iter().map(charged).collect();
            sentence.set_boundaries(boundaries.clone()).unwrap().set_boundary_penalty(0.75).unwrap();
            for count in [1, 20] {
                let mut decoder = indifferent(model, &[reordering, ("nbest", &count.to_string())]);
                assert_best(&decoder.translate_sentence(&sentence).unwrap(), &expected, count);
            }
        }
    }

    #[test]
    fn hard_boundaries_leave_the_orders_without_violations_or_else_say_so(boundaries in flags(6)) {
        for (search, model) in PLAIN.iter().enumerate() {
            let mut sentence = letters(model, 6);
            let mut allowed = unpruned(model, &[]).translate_sentence(&sentence).unwrap();
            allowed.retain(|free| violations(&order(free), &boundaries)[search] == Some(0));
            sentence.set_boundaries(boundaries.clone()).unwrap();
            let translate = |settings: &[_]| unpruned(model, settings).translate_sentence(&sentence).unwrap();
            let (hard, narrow) = (translate(&[("boundaries", "hard")]), translate(&[("boundaries", "hard"), ("beam", "1")]));
            prop_assert_eq!([&hard[0], &narrow[0]].map(Translation::boundaries_relaxed), [allowed.is_empty(); 2]);
            prop_assert_eq!(texts(&hard), texts(&if allowed.is_empty() { translate(&[]) } else { allowed }));
        }
    }
}

#[test]
fn the_reordering_model_learns_which_words_swap() {
    let mut decoder = Decoder::new(&PLAIN[0], &Options::new()).unwrap();
    decoder.set_weights("LM0", &[0.0]).unwrap();
    decoder.set_weights("Swaps0", &[1.0, 0.0]).unwrap();
    for (text, expected) in [("a c", "C A"), ("c a", "C A"), ("d c", "D C"), ("b d a c", "B D C A")] {
        assert_eq!(decoder.translate(text).unwrap()[0].text(), expected);
    }
}

#[test]
fn the_window_and_punctuation_limit_swaps() {
    let orders = |text, settings: &[_]| texts(&unpruned(&PLAIN[0], settings).translate(text).unwrap());
    let all = |texts: &[&str]| BTreeSet::from_iter(texts.iter().map(|&text| text.to_owned()));
    assert_eq!(orders("a b c", &[("swap-window", "2")]), all(&["A B C", "A C B", "B A C"]));
    assert_eq!(orders("a b c", &[("reordering", "monotone")]), all(&["A B C"]));
    assert_eq!(orders("a b , c", &[("punctuation-limit", "true")]), all(&["A B , C", "B A , C"]));
    let refusal = Decoder::new(&PLAIN[0], &options(&[("reordering", "ibm")])).err().unwrap();
    assert_mentions(refusal, &["btg", "`ibm`", "itg"]);
}

#[test]
fn a_long_sentence_keeps_a_zone_and_a_forced_span_wider_than_the_window() {
    let mut sentence = Sentence::new(&PLAIN[0], &["b c d e"; 300].join(" ")).unwrap();
    sentence.add_zone(5..400).unwrap().force(10..60, "forced", 1.0).unwrap();
    let best =
        Decoder::new(&PLAIN[0], &options(&[("beam", "8")])).unwrap().translate_sentence(&sentence).unwrap().remove(0);
    assert_eq!(best.text().split(' ').filter(|&word| word != "forced").count(), 1150);
    let inside: Vec<_> = order(&best).into_iter().map(|start| (5..400).contains(&start)).collect();
    assert_eq!(inside.chunk_by(|a, b| a == b).count(), 3);
}

#[test]
fn probabilities_may_stand_in_for_the_count() {
    for model in &*PLAIN {
        let mut sentence = letters(model, 3);
        sentence.set_boundaries(Boundaries::from_probabilities(&[1.0, 0.25, 0.0], &[0.0, 0.0, 1.0]).unwrap()).unwrap();
        let mut decoder = unpruned(model, &[("boundaries", "soft"), ("boundary-cost", "probability")]);
        let best = decoder.translate_sentence(sentence.require_target("A C B").unwrap()).unwrap().remove(0);
        assert!((value(&best, "Boundaries0") - 0.25f32.ln()).abs() < 1e-5, "{best:?}");
    }
}

#[test]
fn boundaries_need_classifiers_or_a_caller_and_the_right_length() {
    let model = &PLAIN[1];
    let error = unpruned(model, &[("boundaries", "soft")]).translate("a b").unwrap_err();
    assert_mentions(error, &["no classifiers", "chiasm boundaries train", "--boundary-file"]);
    let error = letters(model, 3).set_boundaries(Boundaries::from_flags(&[true; 2], &[true; 2]).unwrap()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    assert_mentions(error, &["2 words", "has 3"]);

    let mut sentence = letters(model, 3);
    sentence.set_boundaries(Boundaries::from_flags(&[false; 3], &[false; 3]).unwrap()).unwrap();
    let count = |settings: &[_]| unpruned(model, settings).translate_sentence(&sentence).unwrap()[0].violations();
    assert_eq!([count(&[]), count(&[("boundaries", "off")])], [Some(1), None]);
}

#[test]
fn the_command_line_trains_adds_classifiers_tunes_and_reads_boundary_files() {
    let folder = Folder::new();
    corpus(&folder, true);
    let run = |arguments: &str| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).args(arguments.split(' '));
        command
    };
    let data = "--source source --target target --links links --tokenized --store-corpus=false";
    stdout(&mut run(&format!("train {data} --system btg --boundaries soft --output chart")));
    stdout(&mut run(&format!("train {data} --output plain")));
    let refusal = stderr(run("translate plain --boundaries soft").write_stdin("b c\n"), 1);
    assert_mentions(refusal, &["standard input:1:", "no classifiers"]);

    // A second set of classifiers replaces the first.
    stdout(&mut run(
        "boundaries train --model plain --source source --links links --boundary-classifier single --output beam",
    ));
    stdout(&mut run("boundaries train --model beam --source source --links links --output beam"));
    let predict = |model| stdout(run(&format!("boundaries predict {model} --probabilities")).write_stdin("b a d e\n"));
    assert_eq!(predict("beam"), predict("chart"));
    stdout(&mut run(
        "tune beam --source source --reference target --boundaries soft --boundary-file links --output beam",
    ));

    folder.write("parses", "(S (NP d a) e)\n(S d e)\n(S d f)\n");
    folder.write("flags", "B O O E\n");
    for model in ["chart", "beam"] {
        let first = |arguments: &str, text: &str| {
            let json = stdout(run(&format!("translate {model} --json {arguments}")).write_stdin(text));
            serde_json::from_str::<serde_json::Value>(json.lines().next().unwrap()).unwrap()["translations"][0].clone()
        };
        let predicted = first("--nbest 5 --mbr --boundary-cost count", "d a e\n");
        assert_eq!(predicted["text"], "D E A");
        assert_eq!(predicted["features"]["Boundaries0"][0], 0.0);
        assert!(first("--nbest 1", "d a e\n")["features"]["Boundaries0"][0].as_f64().unwrap() < 0.0);
        let parsed = first("--boundaries hard --boundary-file parses", "d a e\nd e\nd f\n");
        assert_eq!((&parsed["violations"], &parsed["relaxed"]), (&0.into(), &false.into()));
        assert!(!parsed["phrases"].to_string().contains("\"source\":[1,3]"), "{parsed}");
        assert_eq!(first("--boundaries hard --boundary-file flags", "p q r s\n")["relaxed"], true);
        let mismatch =
            stderr(run(&format!("translate {model} --boundary-file parses")).write_stdin("d a e\nd e\nd e\n"), 1);
        assert_mentions(mismatch, &["parses:3:", "`f`", "`e`"]);
    }
}

#[test]
fn c_hosts_get_boundaries_and_give_their_own() {
    let folder = Folder::new();
    let [source, target, links] = corpus(&folder, false);
    let mut inputs = Inputs::new(source, target);
    inputs.add(Role::Links, links);
    train(&inputs, folder.path("model"), &options(&[("tokenized", "true"), ("boundaries", "soft")])).unwrap();
    train(&inputs, folder.path("plain"), &options(&[("tokenized", "true")])).unwrap();
    stdout(common::host::checked("tests/hosts/boundaries.c", &folder).current_dir(folder.path("")));
    let shown =
        stdout(common::host::checked("examples/c/boundaries.c", &folder).arg(folder.path("model")).arg("d a e f"));
    assert_mentions(
        shown,
        &["a\tbegins\n", "e\tends\n", "[0, 2)", "predicted: D E A F", "own: D A E F (0 violations)"],
    );
}
