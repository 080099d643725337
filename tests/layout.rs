//! A translation's white space, case and punctuation, and the callers' own text in it.

use chiasm::text::{Processor, Side};
use chiasm::{Decoder, ErrorKind, Model, Sentence};

use crate::common::raw::{MORE, SPANISH, assert_translations, best, released, trained};
use crate::common::{Folder, assert_mentions, chiasm, lines, options, sample, stdout};

const FRENCH: &str = include_str!("models/unguarded/french.tsv");
const TURKISH: &str = include_str!("models/unguarded/turkish.tsv");

fn reversed(pairs: &str) -> String {
    pairs.lines().map(|line| line.split_once('\t').unwrap()).map(|(a, b)| format!("{b}\t{a}\n")).collect()
}

fn into_spanish() -> Model {
    let pairs = lines(sample("train.en")).into_iter().zip(lines(sample("train.es")));
    trained(&(String::from_iter(pairs.map(|(a, b)| format!("{a}\t{b}\n"))) + &reversed(MORE)), "")
}

#[test]
fn white_space_stays() {
    let cases = [
        ("El gato duerme en %s\n", "The cat sleeps in %s\n"),
        ("El gato duerme en %s\\n", "The cat sleeps in %s\\n"),
        ("  El gato: ", "  The cat: "),
        ("Gato\tPerro", "Cat\tDog"),
        ("El gato duerme.\r\n\r\nEl perro come.  La casa", "The cat sleeps.\r\n\r\nThe dog eats.  The house"),
        ("El gato negro duerme\n  en la cocina.", "The black cat sleeps\n  in the kitchen."),
        ("Mi padre tiene un coche\nrojo.", "My father has a\nred car."),
        ("  -g, --gato=CASA   la CASA\n", "  -g, --gato=HOUSE   the HOUSE\n"),
        (" \t", " \t"),
    ];
    [SPANISH.clone(), released("es-en")].iter().for_each(|model| assert_translations(model, "", &cases));
}

#[test]
fn capitals_follow_the_source() {
    let cases = [
        ("EL GATO DUERME EN %s.", "THE CAT SLEEPS IN %s."),
        ("<b>EL GATO</b>", "<b>THE CAT</b>"),
        ("El GATO negro duerme.", "The black CAT sleeps."),
        ("<b>Coche</b> rojo", "Red <b>car</b>"),
        ("<b>el gato</b> duerme", "<b>the cat</b> sleeps"),
        ("%s: El gato duerme", "%s: The cat sleeps"),
        ("%s: el gato duerme", "%s: the cat sleeps"),
    ];
    [SPANISH.clone(), released("es-en")].iter().for_each(|model| assert_translations(model, "", &cases));
}

#[test]
fn case_follows_each_languages_own_rules() {
    for model in [trained(TURKISH, ""), released("tr-en")] {
        assert_translations(&model, "", &[("BU IŞIK ILIK.", "THIS LIGHT IS WARM."), ("ÇOK İYİ.", "VERY GOOD.")]);
    }
    for model in [trained(&reversed(TURKISH), ""), released("en-tr")] {
        assert_translations(&model, "", &[("THIS LIGHT IS GOOD.", "BU IŞIK İYİ."), ("Good.", "İyi.")]);
    }
    let words =
        [("street", "οδός", "ΟΔΟΣ", "Οδός"), ("street", "straße", "STRASSE", "Straße"), ("ice", "ijs", "IJS", "IJs")];
    for (english, word, capitals, capitalised) in words {
        let pairs = format!("Aa {english}\tBb {word}\nAa\tBb\nAa aa {english}\tBb bb {word}");
        let (upper, initial) = (english.to_uppercase(), english[..1].to_uppercase() + &english[1..]);
        assert_translations(&trained(&pairs, ""), "", &[(&upper, capitals), (&initial, capitalised)]);
        assert_translations(&trained(&reversed(&pairs), ""), "", &[(capitals, &upper), (capitalised, &initial)]);
    }
}

#[test]
fn quotes_take_the_shapes_and_spaces_of_the_corpus() {
    let cases = [
        ("He says \"cat\".", "Il dit «\u{a0}chat\u{a0}»."),
        ("She sees “Zork” here.", "Elle voit «\u{a0}Zork\u{a0}» ici."),
        ("The dog sleeps?", "Le chien dort\u{202f}?"),
    ];
    assert_translations(&trained(FRENCH, ""), "", &cases);
    // Format 1 has not recorded the kind of space.
    assert_translations(&released("en-fr"), "", &[("He says \"cat\".", "Il dit « chat ».")]);
}

#[test]
fn quotes_and_brackets_come_in_pairs() {
    let model = trained("a\tx (\nb\ty\nc\tz \"\n( b\ty\n)\t)\nd\tw", "");
    assert_translations(&model, "", &[("a b", "x y"), ("c b", "z y"), ("d (b) d", "w (y) w"), ("d b) d", "w y) w")]);
}

#[test]
fn no_word_moves_into_or_out_of_brackets() {
    let model = trained("(a b) c\t(x y) z\nb )\t) y\nb )\t) y\na\tx\n(\t(\nd\t<w\nd e\t<w> v\ne\tv", "");
    assert_translations(&model, "min-match=none", &[("c (a b)", "z (x y)"), ("d", "w")]);
}

#[test]
fn no_word_moves_into_another_sentence() {
    let model = trained(&("a\tx\nB\ty\n.\t.\n".to_owned() + &"c d e\ty x.\n".repeat(20)), "");
    assert_translations(&model, "", &[("a. B", "x. y")]);
}

#[test]
fn a_wide_mark_that_the_model_lacks_is_written_narrow() {
    assert_translations(&trained("猫\tcat\n狗\tdog", "reordering=monotone"), "", &[("猫、狗？", "cat, dog?")]);
}

#[test]
fn a_question_opens_and_closes_in_spanish() {
    for model in [into_spanish(), released("en-es")] {
        let mut decoder = Decoder::new(&model, &options("nbest=5")).unwrap();
        for line in
            ["The cat sleeps?", "The cat sleeps. The dog eats meat?", "Where is the cat", "Ana said: \"The cat?\""]
        {
            for translation in decoder.translate(line).unwrap() {
                let marks = String::from_iter(translation.text().matches(['¿', '?']));
                assert!(marks == "¿?" || marks.is_empty(), "{translation:?}");
            }
        }
        assert_translations(
            &model,
            "",
            &[("The cat sleeps. The dog eats meat?", "El gato duerme. ¿El perro come carne?")],
        );
    }
}

#[test]
fn a_long_line_is_split_at_any_scripts_sentence_marks() {
    let mut decoder = Decoder::new(&SPANISH, &options("beam=5")).unwrap();
    let line = |sentence: &str| format!("<i>{}</i>", [sentence; 401].join(" "));
    let translation = decoder.translate(&line("El gato negro duerme.")).unwrap().remove(0);
    assert_eq!((translation.text(), translation.links().len()), (&*line("The black cat sleeps."), 2005));
    for mark in ["।", "۔", "።", "։", "။", "។", "。", "؟", ";"] {
        let line = line(&format!("zork zork zork zork{mark}"));
        assert_eq!(decoder.translate(&line).unwrap()[0].text(), line);
    }
    let error = Sentence::new(&SPANISH, &"gato ".repeat(2001)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_mentions(error, &["2000 words"]);
}

#[test]
fn a_callers_text_comes_back_byte_for_byte() {
    let forced = |line, span, text| {
        best(&SPANISH, Sentence::new(&SPANISH, line).unwrap().force(span, text, 1.0).unwrap()).text().to_owned()
    };
    assert_eq!(forced("Veo %s.", 0..2, "„%s“  öffnen"), "„%s“  öffnen.");
    assert_eq!(forced("EL GATO DUERME.", 0..2, "l’e\u{301}te\u{301}"), "l’e\u{301}te\u{301} SLEEPS.");
    assert_eq!(forced("Gato\tEl <b>perro</b>", 2..3, "Rex"), "Cat\tThe <b>Rex</b>");
    let completed = |line, prefix| {
        best(&SPANISH, Sentence::new(&SPANISH, line).unwrap().require_prefix(prefix).unwrap()).text().to_owned()
    };
    assert_eq!(completed("y el gato duerme", "And"), "And the cat sleeps");
    assert_eq!(completed("El gato duerme.", " The  cat "), " The  cat sleeps.");
    assert_eq!(completed("El <b>gato negro</b> duerme.", "The <b>black"), "The <b>black cat</b> sleeps.");
    assert_eq!(completed("El <b>gato</b> duerme.\n", "The"), "The <b>cat</b> sleeps.\n");
}

#[test]
fn a_term_is_found_through_accelerators_case_and_endings() {
    let folder = Folder::new();
    let terms =
        folder.write("terms.tsv", "source\ttarget\npuerta\tgate\ngato negro\tpanther\ncarpeta\tfolder\nme\tX\n");
    let cases = [
        ("Abrir la _Puerta", "Open the _gate"),
        ("LA PUERTA", "THE GATE"),
        ("Puerta", "Gate"),
        ("Tengo gatos negros.", "I have panther."),
        ("Tengo <b>carpetas</b>.", "I have <b>folder</b>."),
        ("La mesa y el puerto", "The table and the harbour"),
    ];
    for model in [SPANISH.clone(), released("es-en")] {
        assert_translations(&model, &format!("glossary={}", terms.display()), &cases);
    }
}

#[test]
fn a_processor_is_serialised_with_all_that_it_has_learnt() {
    let model = trained(&reversed(TURKISH), "");
    let copy: Processor = serde_json::from_str(&serde_json::to_string(model.processor(Side::Target)).unwrap()).unwrap();
    assert_eq!((&*copy.tokenize_to_string("<b>İyi</b>"), &*copy.detokenize(["iyi"])), ("iyi", "İyi"));
}

#[test]
fn the_command_keeps_raw_text_whole_and_leaves_tokenised_text_alone() {
    let folder = Folder::new();
    let translate = |settings, line| {
        crate::common::sample_model(&folder, "model", settings);
        stdout(chiasm().arg("translate").arg(folder.path("model")).args(["--reordering", "monotone"]).write_stdin(line))
    };
    assert_eq!(translate("", " El <b>gato</b>\tEl perro \n"), " The <b>cat</b>\tThe dog \n");
    assert_eq!(translate("tokenized=true", " El <b>gato</b>\tperro _gato \n"), "The <b>gato</b> dog _gato\n");
}
