//! ITG, boundaries and patterns together, against their definitions.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;
use std::sync::LazyLock;

use chiasm::align::Link;
use chiasm::reorder::boundaries::Boundaries;
use chiasm::reorder::patterns::Patterns;
use chiasm::reorder::{Cursor, zones};
use chiasm::{Decoder, ErrorKind, Explanation, Model, Sentence, Translation};
use proptest::prelude::*;

use crate::btg::{LETTERS, assert_best, flags, trained, trained_in};
use crate::common::graphs::{Rule, any_rule, any_tags, paths};
use crate::common::orders::{Constraint, Order, all_orders};
use crate::common::toy::{Toy, sample_ini};
use crate::common::{Folder, assert_mentions, chiasm, host, options, sample, seeded, stderr, stdout};
use crate::reordering::orders;

/// The `n`-th rule has a probability of its own.
fn probability(n: usize) -> f32 {
    0.25 + 0.125 * n as f32
}

fn patterns(rules: &[Rule]) -> Patterns {
    let line = |(n, (tags, order)): (usize, &Rule)| {
        let order = Vec::from_iter(order.iter().map(u32::to_string)).join(" ");
        format!("{} -> {order} | 9 | {}\n", tags.join(" "), probability(n))
    };
    rules.iter().enumerate().map(line).collect::<String>().parse().unwrap()
}

/// The words of each match in the pattern's order, less those that stay put at its ends, with its probability.
fn matches(rules: &[Rule], tags: &[&str]) -> Vec<(Vec<usize>, f32)> {
    let mut all = Vec::new();
    for (n, rule) in rules.iter().enumerate().filter(|&(n, rule)| !rules[..n].contains(rule)) {
        let moved = Vec::from_iter((0..rule.1.len()).filter(|&at| rule.1[at] as usize != at));
        let Some((&first, &last)) = moved.first().zip(moved.last()) else { continue };
        for start in (0..tags.len()).filter(|&start| tags[start..].starts_with(&rule.0)) {
            all.push((rule.1[first..=last].iter().map(|&word| start + word as usize).collect(), probability(n)));
        }
    }
    all
}

/// The sums of the probabilities of the matches that `order` takes, keeps and breaks.
fn outcomes(matches: &[(Vec<usize>, f32)], order: &Order) -> [f32; 3] {
    let mut sums = [0.0; 3];
    for (words, probability) in matches {
        let phrases = Vec::from_iter(words.iter().map(|word| order.iter().position(|it| it.contains(word)).unwrap()));
        let distinct = BTreeSet::from_iter(&phrases);
        let is_whole = *distinct.last().unwrap() - *distinct.first().unwrap() + 1 == distinct.len();
        let in_source_order = BTreeMap::from_iter(words.iter().zip(&phrases)).into_values().is_sorted();
        match (is_whole && phrases.is_sorted(), is_whole && in_source_order) {
            (true, true) => {}
            (true, false) => sums[0] += probability,
            (false, true) => sums[1] += probability,
            (false, false) => sums[2] += probability,
        }
    }
    sums
}

/// The phrases of `order` that violate `boundaries`, and the nodes of their tree of zones that do.
fn violations(order: &Order, boundaries: &Boundaries) -> usize {
    let mut sorted = order.clone();
    sorted.sort_by_key(|span| span.start);
    let link =
        |(source, span): (u32, _)| Link { source, target: order.iter().position(|it| it == span).unwrap() as u32 };
    let nodes = zones(&Vec::from_iter((0..).zip(&sorted).map(link)));
    nodes.iter().filter(|it| boundaries.violates(sorted[it.source.start].start..sorted[it.source.end - 1].end)).count()
}

fn cursor(constraint: &Constraint, zone_jump: usize, rules: &[Rule], tags: &[&str], boundaries: &Boundaries) -> Cursor {
    let mut cursor = Cursor::new(tags.len(), constraint.options().set("zone-jump", zone_jump).unwrap()).unwrap();
    cursor.set_patterns(&patterns(rules), tags).unwrap();
    cursor.set_boundaries(boundaries).unwrap();
    cursor
}

fn any_rules() -> impl Strategy<Value = Vec<Rule>> {
    prop::collection::vec(any_rule(), 1..7)
}

fn words(positions: impl IntoIterator<Item = usize>) -> Order {
    positions.into_iter().map(|word| word..word + 1).collect()
}

fn values<'a>(translation: &'a Translation, name: &str) -> &'a [f32] {
    translation.features().find(|(feature, _)| *feature == name).unwrap().1
}

fn are_near(a: &[f32], b: &[f32]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-3)
}

/// One translation for each word, so that a text is an order, and every feature of word order.
const ORDERED: [(&str, &str); 4] =
    [("pairwise-order", "true"), ("pattern-scores", "true"), ("classes", "3"), ("pattern-probability", "0")];
static MODEL: LazyLock<Model> = LazyLock::new(|| trained(false, &ORDERED));

/// Every translation of six letters, by its order.
fn every_order(
    settings: &str,
    rules: &[Rule],
    tags: &[&str],
    boundaries: &Boundaries,
) -> BTreeMap<Vec<usize>, Translation> {
    let spelt = |tags: &[&'static str]| Vec::from_iter(tags.iter().map(|&tag| if tag == "A" { "C0" } else { "C1" }));
    let rules = Vec::from_iter(rules.iter().map(|(tags, order)| (spelt(tags), order.clone())));
    let tags = Vec::from_iter(tags.iter().map(|&tag| if tag == "A" { "C0" } else { "C1" }));
    let mut sentence = Sentence::new(&MODEL, &LETTERS[..6].join(" ")).unwrap();
    sentence.set_tags(&tags).unwrap().set_boundaries(boundaries.clone()).unwrap();
    let [best, all] = [1, 1000].map(|nbest| {
        let mut options = options(&format!("beam=100000 covered-paths=true nbest={nbest} {settings}"));
        Decoder::new(&MODEL, options.set_patterns(patterns(&rules))).unwrap().translate_sentence(&sentence).unwrap()
    });
    assert!((best[0].score() - all[0].score()).abs() < 1e-3, "{settings}");
    all.into_iter().map(|it| (it.phrases().iter().map(|pair| pair.source.start).collect(), it)).collect()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_search_finds_what_trying_every_order_does(
        (seed, constraint, zone_jump) in (any::<u64>(), Constraint::any(), 0..6usize),
        (rules, tags, boundaries) in (any_rules(), any_tags(5..6), flags(5)),
        (weights, is_hard) in (prop::array::uniform3(-2.0..2f32), any::<bool>()),
    ) {
        let mut toy = Toy::new(seed);
        let text = toy.source(5..6);
        let source = Vec::from_iter(text.split(' '));
        let choices = |span: &Range<usize>| toy.choices(&source[span.clone()].join(" "));
        let mut allowed = orders(&cursor(&constraint, zone_jump, &rules, &tags, &boundaries), 3);
        allowed.retain(|order| order.iter().all(|span| !choices(span).is_empty()));
        let is_relaxed = is_hard && allowed.iter().all(|order| violations(order, &boundaries) > 0);
        allowed.retain(|order| !is_hard || is_relaxed || violations(order, &boundaries) == 0);
        let (matches, mut expected) = (matches(&rules, &tags), BTreeMap::new());
        for order in allowed {
            let of_matches: f32 = outcomes(&matches, &order).iter().zip(weights).map(|(sum, weight)| sum * weight).sum();
            let charge = f64::from(of_matches) - 0.75 * violations(&order, &boundaries) as f64;
            for (text, score) in toy.exhaustive(&source, &[order], choices) {
                let best = expected.entry(text).or_insert(f64::MIN);
                *best = (score + charge).max(*best);
            }
        }

        let mut sentence = Sentence::new(&toy.model, &text).unwrap();
        sentence.set_tags(&tags).unwrap().set_boundaries(boundaries).unwrap().set_boundary_penalty(0.75).unwrap();
        for count in [1, 10] {
            let mut options = constraint.options();
            options.set("beam", 100_000).unwrap().set("nbest", count).unwrap().set("zone-jump", zone_jump).unwrap();
            options.set("pattern-scores", true).unwrap().set("boundaries", if is_hard { "hard" } else { "soft" }).unwrap();
            let mut decoder = Decoder::new(&toy.model, options.set_patterns(patterns(&rules))).unwrap();
            decoder.set_weights("Patterns0", &weights).unwrap();
            let found = decoder.translate_sentence(&sentence).unwrap();
            prop_assert_eq!(found[0].boundaries_relaxed(), is_relaxed);
            assert_best(&found, &expected, count);
        }
    }

    #[test]
    fn licences_add_the_jumps_of_matches_and_zones_and_no_dead_end(
        (constraint, zone_jump) in (Constraint::any(), 0..7usize),
        (rules, tags, boundaries) in (any_rules(), any_tags(6..7), flags(6)),
    ) {
        let start = cursor(&constraint, zone_jump, &rules, &tags, &boundaries);
        let (found, matches) = (HashSet::<Order>::from_iter(orders(&start, 1)), matches(&rules, &tags));
        let unlimited = Constraint { limit: None, ..constraint.clone() };
        let limit = constraint.limit.filter(|&limit| limit > 0 && constraint.kind != "monotone").unwrap_or(6);
        // A licensed order has the source's own around it.
        let mut licensed = Vec::from_iter(matches.iter().map(|(own, _)| own.clone()).filter(|own| own.len() > limit));
        for (start, end) in (0..6).flat_map(|start| (start + limit.max(2)..6).map(move |end| (start, end))) {
            if end - start < zone_jump && !boundaries.violates(start..end) {
                licensed.push([end].into_iter().chain(start..end).collect());
            }
        }
        for own in &licensed {
            let first = *own.iter().min().unwrap();
            let order = words((0..first).chain(own.iter().copied()).chain(first + own.len()..6));
            prop_assert_eq!(found.contains(&order), unlimited.allows(&order), "{:?}", order);
        }
        for order in all_orders(6, 1) {
            let begins_as = |own: &Vec<usize>| {
                let first = *own.iter().min().unwrap();
                order[..first].iter().all(|span| span.start < first) && order[first].start == own[0]
            };
            let is_possible = constraint.allows(&order) || unlimited.allows(&order) && licensed.iter().any(begins_as);
            prop_assert!(if found.contains(&order) { is_possible } else { !constraint.allows(&order) }, "{order:?}");
        }
        let (mut open, mut seen) = (vec![start], HashSet::new());
        while let Some(cursor) = open.pop() {
            prop_assert_eq!(cursor.spans().is_empty(), cursor.is_finished());
            for span in cursor.spans() {
                let mut next = cursor.clone();
                next.advance(span).unwrap();
                open.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    /// The search over spans scores each order by other means.
    #[test]
    fn a_graph_scores_its_paths_as_any_search_does((rules, tags, boundaries) in (any_rules(), any_tags(6..7), flags(6))) {
        let translate = |settings: &str| every_order(settings, &rules, &tags, &boundaries);
        let (all, matches) = (translate("reordering=distortion distortion-limit=none"), matches(&rules, &tags));
        let of_graph = |patterns: &Patterns| BTreeSet::from_iter(paths(&patterns.graph(&LETTERS[..6], &tags).unwrap()));
        let (graph, mut within_itg) = (of_graph(&patterns(&rules)), patterns(&rules));
        within_itg.keep_itg();
        let only = |is_kept: &dyn Fn(&Order) -> bool| BTreeSet::from_iter(graph.iter().filter(|it| is_kept(&words(it.to_vec()))).cloned());
        let (itg, unviolated) = (only(&|it| Constraint::new("itg", None).allows(it)), only(&|it| violations(it, &boundaries) == 0));
        prop_assert_eq!(&of_graph(&within_itg), &itg);
        let hard = if unviolated.is_empty() { &graph } else { &unviolated };
        for (settings, expected) in [("", &graph), ("itg-paths=true", &itg), ("boundaries=hard", hard)] {
            let found = translate(&format!("reordering=patterns {settings}"));
            prop_assert!(found.keys().eq(expected), "{settings}");
            for (order, translation) in found {
                prop_assert!((translation.score() - all[&order].score()).abs() < 1e-3, "{translation:?}");
                prop_assert!(are_near(values(&translation, "Patterns0"), &outcomes(&matches, &words(order))));
            }
        }
    }

    #[test]
    fn a_cursor_charges_what_the_decoder_does((rules, tags, boundaries) in (any_rules(), any_tags(6..7), flags(6))) {
        let all = every_order("reordering=itg distortion-limit=2 zone-jump=4", &rules, &tags, &boundaries);
        let mut start = cursor(&Constraint::new("itg", Some(2)), 4, &rules, &tags, &boundaries);
        start.set_pairwise_order(&Sentence::new(&MODEL, &LETTERS[..6].join(" ")).unwrap()).unwrap();
        prop_assert_eq!(orders(&start, 1).len(), all.len());
        for (order, translation) in all {
            let (mut cursor, mut of_matches, mut of_pairs, mut count) = (start.clone(), [0.0; 3], 0.0, 0);
            for span in words(order) {
                of_matches.iter_mut().zip(cursor.pattern_scores(span.clone())).for_each(|(sum, score)| *sum += score);
                (of_pairs, count) = (of_pairs + cursor.pairwise_cost(span.clone()), count + cursor.violations(span.clone()));
                cursor.advance(span).unwrap();
            }
            prop_assert!(are_near(values(&translation, "Patterns0"), &of_matches));
            prop_assert!(are_near(&[values(&translation, "PairwiseOrder0").iter().sum()], &[-of_pairs]));
            prop_assert_eq!((translation.violations(), cursor.has_violated()), (Some(count as usize), count > 0));
        }
    }
}

#[test]
fn a_graph_and_itg_leave_out_what_either_does() {
    let (rules, free) = ([(vec!["A"; 4], vec![1, 3, 0, 2])], Boundaries::from_flags(&[true; 6], &[true; 6]).unwrap());
    let count = |settings: &str| every_order(settings, &rules, &["A"; 6], &free).len();
    assert_eq!([count("reordering=patterns"), count("reordering=patterns itg-paths=true")], [4, 1]);
}

#[test]
fn the_tag_model_prefers_the_orders_of_the_links() {
    let mut decoder = Decoder::new(&MODEL, &options("nbest=2")).unwrap();
    let mut gains = |text| {
        BTreeMap::from_iter(
            decoder.translate(text).unwrap().iter().map(|it| (it.text().to_owned(), values(it, "SourceTags0")[0])),
        )
    };
    let gains = gains("a c");
    assert!(gains["A C"] == 0.0 && gains["C A"] != 0.0, "{gains:?}");
}

#[test]
fn scores_without_patterns_or_tags_say_how_to_get_them() {
    let folder = Folder::new();
    let translate = |arguments: &[&str]| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).arg("translate").arg(sample_ini()).arg("--pattern-scores").args(arguments);
        command
    };
    folder.write("rules", "NC AQ -> 1 0\n");
    assert_mentions(
        stderr(translate(&[]).write_stdin("la casa\n"), 2),
        &["no patterns", "--patterns", "patterns learn"],
    );
    assert_mentions(
        stderr(translate(&["--patterns", "rules"]).write_stdin("la casa\n"), 1),
        &["need tags", "--source-treebank"],
    );
    // The patterns score ITG's orders, and do not replace them by a graph's.
    let listed = stdout(
        translate(&["--patterns", "rules", "--tagged", "--nbest", "6"]).write_stdin("el|DA negro|NC verde|AQ\n"),
    );
    assert_eq!(listed.lines().count(), 6, "{listed}");
}

#[test]
fn hard_boundaries_without_a_limit_end_on_a_long_sentence() {
    let text = Vec::from_iter((0..200).map(|word| LETTERS[word * word % 7])).join(" ");
    let mut sentence = Sentence::new(&MODEL, &text).unwrap();
    // The second has a word that is neither end of any join.
    for (reordering, stranded) in [("itg", 0), ("itg", 150), ("distortion", 0), ("distortion", 150)] {
        let begins = Vec::from_iter((0..200).map(|word| word % 4 == 0));
        let ends = Vec::from_iter((0..200).map(|word| word % 4 != 0 && word != stranded));
        sentence.set_boundaries(Boundaries::from_flags(&begins, &ends).unwrap()).unwrap();
        let settings = format!("reordering={reordering} boundaries=hard distortion-limit=none beam=5");
        let best = Decoder::new(&MODEL, &options(&settings)).unwrap().translate_sentence(&sentence).unwrap().remove(0);
        assert_eq!(best.boundaries_relaxed(), best.violations() > Some(0));
        assert!(reordering != "itg" || best.boundaries_relaxed() == (stranded > 0), "{settings}");
    }
    sentence.add_wall(100).unwrap().require_prefix("unreachable").unwrap();
    let error = Decoder::new(&MODEL, &options("boundaries=hard")).unwrap().translate_sentence(&sentence).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsatisfiable);
}

#[test]
fn c_and_cpp_hosts_set_all_three() {
    let folder = Folder::new();
    for example in ["examples/c/constraints.c", "examples/cpp/constraints.cpp"] {
        let expected = "i see the green house | Distortion0 -3 | Boundaries0 0 | Patterns0 1 0 0\n\
                        i see the house green | Distortion0 0 | Boundaries0 0 | Patterns0 0 1 0\n";
        assert_eq!(stdout(host::checked(example, &folder).arg(sample_ini())), expected);
    }
    trained_in(&folder, false, &ORDERED);
    stdout(host::checked("tests/hosts/cursors.c", &folder).arg(folder.path("model")).arg(sample("moses/moses.ini")));
}

#[test]
fn the_page_shows_what_each_constraint_charged() {
    let model = Model::open(sample_ini()).unwrap();
    let mut options = options("reordering=itg pattern-scores=true");
    let mut decoder = Decoder::new(&model, options.set_patterns("NC AQ -> 1 0 | 9 | 0.8".parse().unwrap())).unwrap();
    let mut sentence = Sentence::new(&model, "la casa verde").unwrap();
    sentence.set_tags(&["DA", "NC", "AQ"]).unwrap().set_boundary_penalty(0.25).unwrap();
    sentence.set_boundaries(Boundaries::from_flags(&[true, false, false], &[true; 3]).unwrap()).unwrap();
    let page = Explanation::new().add(&mut decoder, &sentence).unwrap().to_string();
    let total = |title: &str, score: &str| format!("{title}<td class=\"number\">{score}");
    let totals = [total("Moves and joins", "−0.300"), total("Boundaries", "−0.250"), total("Patterns", "0.400")];
    assert_mentions(&page, &totals.each_ref().map(String::as_str));
    assert_mentions(&page, &[&total("1 0</bdi>: taken", "0.400"), &total("as a unit", "−0.250")]);
}
