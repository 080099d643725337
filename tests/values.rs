//! Numbers, placeholders, addresses, options, paths and code come through a translation as they went in.

use chiasm::{Decoder, Model};
use proptest::prelude::*;

use crate::common::raw::{SPANISH, assert_translations, released, spanish, trained};
use crate::common::{options, seeded};

const SPANS: &str = "%s %d %n %m %lu %'lld %-5.2f %.*s %1$s %2$*1$d %<PRIu64> %(name)s %1 %L2 %1!s! %Y %% %NAME% %{n} \
    {} {0} {name} {0:.2f} {{name}} ${HOME} $HOME $(CC) %s:%d %s/%s {dir}/log.txt https://a.org/casa?gato=1&b=2 \
    gato@casa.org @gato --gato --casa-blanca --gato=negro --casa[=GATO] -x -rf /casa/gato ~/gato ../casa C:\\casa\\gato \
    .gato *.txt gato.txt casa/gato.rs casa_gato LC_ALL gato() casa-gato(8) casa::gato casa->gato casa\\gato $HOME/casa %APPDATA%\\casa %[1]s :gato \
    <file> &marca;";
const SPACED_SPANS: [&str; 11] = [
    "C:\\Mi casa\\gato",
    "<%= el gato %>",
    "<i translate=\"no\">el <i>gato</i> negro</i>",
    "{ $gato }",
    "{ -casa }",
    "{ NUMBER($n, style: \"x\") }",
    "{n, number}",
    "{0:dd MMM}",
    "`el gato`",
    "<code>el  gato &lt; 1</code>",
    "{{ el gato }}",
];

fn both() -> [Model; 2] {
    [SPANISH.clone(), released("es-en")]
}

fn spans() -> Vec<&'static str> {
    SPANS.split_whitespace().chain(SPACED_SPANS).collect()
}

#[test]
fn a_number_keeps_its_value_whatever_the_training_text_did() {
    let cases = [
        ("El perro tiene 54 años.", "The dog is 54 years old."),
        ("El coche cuesta 1400 euros.", "The car costs 1400 euros."),
        ("El gato tiene ٥٤ años.", "The cat is ٥٤ years old."),
    ];
    both().iter().for_each(|model| assert_translations(model, "", &cases));
}

#[test]
fn a_number_takes_the_targets_separators() {
    let line = |number: &str| format!("El libro cuesta {number} euros.");
    let numbers =
        [("3.400", "3,400"), ("2,75", "2.75"), ("-1.234,50", "-1,234.50"), ("10 000", "10,000"), ("1.2.3", "1.2.3")];
    for (model, (source, target)) in both().iter().flat_map(|model| numbers.map(|pair| (model, pair))) {
        assert_translations(model, "", &[(&line(source), &format!("The book costs {target} euros."))]);
    }
}

#[test]
fn separators_are_learnt_from_the_numbers_that_translators_respelt() {
    let model =
        trained("version 1.2 2.0 3.6\tверсия 1.2 2.0 3.6\nsize 0.05\tразмер 0,05\nsize\tразмер\nversion\tверсия", "");
    assert_translations(&model, "", &[("size 1,024.5", "размер 1\u{a0}024,5"), ("version 2.10", "версия 2.10")]);
}

#[test]
fn a_number_may_take_another_wording_where_the_corpus_has_that_as_a_rule() {
    let things = [("猫", "cats"), ("狗", "dogs"), ("鸟", "birds"), ("鱼", "fish")];
    let pairs = things.iter().enumerate().map(|(index, (source, target))| {
        let number = index + 2;
        format!(
            "{source}\t{target}\n12 月 {source}\tDecember {target}\n{number}00 万 {source}\t{number} million {target}\n"
        )
    });
    let cases = [("12 月 鱼", "December fish"), ("300 万 猫", "3 million cats")];
    assert_translations(&trained(&String::from_iter(pairs), ""), "", &cases);
    let decades = trained("los años 80\tthe 1980s\nlos años\tthe years\ntengo 80\tI have 80\ntengo\tI have", "");
    assert_translations(&decades, "min-match=none", &[("los años 80", "The 1980s"), ("tengo 80", "I have 80")]);
}

#[test]
fn a_word_of_scale_never_changes_a_number_that_training_has_not_seen() {
    let pairs = (1..5).map(|n| format!("cuesta {n}.500 millones\tcosts {n}.5 billion\ncuesta {n}\tcosts {n}\n"));
    let model = trained(&(String::from_iter(pairs) + "millones\tmillion\ncuesta 23.000\tcosts 23 thousand"), "");
    let cases = [
        ("cuesta 2.500 millones", "costs 2.5 billion"),
        ("cuesta 8 millones", "costs 8 million"),
        ("cuesta 23.000", "costs 23,000"),
    ];
    assert_translations(&model, "", &cases);
    let model = trained("有\tthere are\n人\tpeople\n有5万人\tthere are 50,000 people", "reordering=monotone");
    for (number, digits) in [
        ("5万", "50,000"),
        ("7万", "70,000"),
        ("1.25亿", "125,000,000"),
        ("3万5000", "35,000"),
        ("1,200万", "12,000,000"),
        ("20 7万", "20 70,000"),
    ] {
        assert_translations(&model, "", &[(&format!("有{number}人"), &format!("there are {digits} people"))]);
    }
}

#[test]
fn a_line_without_words_stays_whatever_the_model_prefers() {
    let model = trained("%s , %s\t%s ; %s\n%s\t%s\n,\t;", "");
    assert_translations(&model, "", &[("-a, --all=%s", "-a, --all=%s"), ("%s|%s (%s)", "%s|%s (%s)")]);
}

#[test]
fn a_placeholder_keeps_the_spacing_of_its_format() {
    let cases = [
        ("Veo {0}el gato{1}.", "I see {0}the cat{1}."),
        ("El gato duerme en [%s]:%d.", "The cat sleeps in [%s]:%d."),
        ("[--gato %s, --casa=%s] -x", "[--gato %s, --casa=%s] -x"),
        ("Veo --gato y casa- y perro.", "I see --gato and house- and dog."),
        ("El gato(s) duerme.", "The cat(s) sleeps."),
    ];
    both().iter().for_each(|model| assert_translations(model, "", &cases));
}

#[test]
fn protected_spans_are_copied_and_spaced_as_words() {
    for (model, span) in both().iter().flat_map(|model| spans().into_iter().map(move |span| (model, span))) {
        let cases = [(format!("Tengo {span} gatos."), format!("I have {span} cats.")), (span.into(), span.into())];
        assert_translations(model, "", &cases.each_ref().map(|(source, target)| (&**source, &**target)));
    }
}

#[test]
fn dashes_slashes_and_percent_signs_of_prose_are_not_protected() {
    let tokens = |line| chiasm::Sentence::new(&SPANISH, line).unwrap().tokens().len();
    assert_eq!(["-Hola", "Ana -dice Pedro- come", "gato/perro", "50% de", "el gato...y"].map(tokens), [2, 6, 3, 3, 4]);
}

#[test]
fn dropping_unknown_words_drops_no_protected_one() {
    for model in both() {
        assert_translations(&model, "unknown=drop", &[("Veo zork /zork/zork.", "I see /zork/zork.")]);
    }
}

#[test]
fn unnumbered_arguments_keep_their_order() {
    for model in both() {
        let all = Decoder::new(&model, &options("nbest=30")).unwrap().translate("El libro %s de %d.").unwrap();
        assert!(all.len() > 1 && all.iter().all(|it| it.text().find("%s") < it.text().find("%d")), "{all:?}");
    }
    // Those that name their arguments are free to move.
    let model = trained("libro {a} de {b}\t{b} book {a}\nlibro\tbook\n{a}\t{a}\n{b}\t{b}", "");
    assert_translations(&model, "", &[("libro {a} de {b}", "{b} book {a}")]);
}

#[test]
fn an_unknown_placeholder_gets_the_phrases_of_a_known_one() {
    let cases = [("Tengo %lu gatos negros.", "I have %lu black cats."), ("Veo {x} y {y}.", "I see {x} and {y}.")];
    assert_translations(&SPANISH, "", &cases);
}

#[test]
fn only_the_branches_of_a_message_are_translated() {
    let cases = [
        ("{n, plural, one {# gato} other {# gatos}}", "{n, plural, one {# cat} other {# cats}}"),
        (
            "Tengo {gato, plural, offset:1 =0 {un perro} other {{casa, select, y {{n} gatos} other {pan}}}}.",
            "I have {gato, plural, offset:1 =0 {a dog} other {{casa, select, y {{n} cats} other {bread}}}}.",
        ),
        ("{0,choice,0#un gato|1<{0} gatos}", "{0,choice,0#a cat|1<{0} cats}"),
        (
            "{ $gato ->\n    [one] Un gato\n   *[casa] Tengo { $gato } gatos\n}",
            "{ $gato ->\n    [one] A cat\n   *[casa] I have { $gato } cats\n}",
        ),
    ];
    both().iter().for_each(|model| assert_translations(model, "", &cases));
}

#[test]
fn every_system_keeps_the_protected_items_of_any_line() {
    let systems = ["system=tuple", "system=btg", "system=hierarchical rule-span=4", "direction=normal,reverse"];
    let models = Vec::from_iter(both().into_iter().chain(systems.map(|system| spanish(&format!("order=3 {system}")))));
    let items = [spans(), vec!["54", "56", "1400", "12", "7", "%s", "%d", "%s", "%d"]].concat();
    let words = "el perro tiene años libro de coche cuesta euros usa en la casa gatos tengo negro y ,".split(' ');
    let word = prop_oneof![3 => prop::sample::select(Vec::from_iter(words)), 1 => prop::sample::select(items.clone())];
    proptest!(seeded(60), |(line in prop::collection::vec(word, 1..9))| {
        // Each item, as often as the text has it between spaces and commas.
        let found = |text: &str| {
            let text = format!(" {} ", text.trim_end_matches('.').replace(", ", " , ").replace(" ", "  "));
            let text = text.strip_suffix(", ").map_or(text.clone(), |text| format!("{text} "));
            Vec::from_iter(items.iter().map(|item| text.matches(&format!(" {} ", item.replace(", ", " , ").replace(" ", "  "))).count()))
        };
        let line = line.join(" ");
        for model in &models {
            for translation in Decoder::new(model, &options("nbest=3 beam=10")).unwrap().translate(&line).unwrap() {
                prop_assert_eq!(found(translation.text()), found(&line), "{} gives {}", line, translation.text());
            }
        }
    });
}
