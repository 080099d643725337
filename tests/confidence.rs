//! Confidences and origins, in translations, JSON, documents and explanations.

use chiasm::tune::{DevSet, tune};
use chiasm::{Decoder, Explanation, Model, Sentence, Translation, WordOrigin};
use serde_json::Value;

use crate::common::raw::{SPANISH, released, spanish};
use crate::common::toy::sample_ini;
use crate::common::{Folder, assert_mentions, chiasm, lines, options, sample, stderr, stdout};

const DOUBTFUL: &str = "El zork negro duerme en la casa.";

fn first(model: &Model, settings: &str, text: &str) -> Translation {
    Decoder::new(model, &options(settings)).unwrap().translate(text).unwrap().remove(0)
}

fn filled(settings: &str, document: &str) -> String {
    let model = Model::open(sample_ini()).unwrap();
    model.learn("el gato", "the tomcat").unwrap();
    let document = Decoder::new(&model, &options(settings)).unwrap().translate_document(document.as_bytes(), "file");
    String::from_utf8(document.unwrap().bytes().to_vec()).unwrap()
}

#[test]
fn every_kind_of_model_doubts_a_copied_word_most_and_translates_as_without() {
    let kinds = ["system=btg", "system=tuple", "system=hierarchical", "direction=reverse", "direction=normal,reverse"];
    for model in kinds.map(spanish).iter().chain([&*SPANISH, &released("es-en")]) {
        let line = format!("<i>{DOUBTFUL}</i>\t{DOUBTFUL}");
        let (found, plain) = (first(model, "confidence=true", &line), first(model, "", &line));
        assert!(found.text() == plain.text() && found.origins() == plain.origins() && plain.confidence().is_none());
        let words = found.word_confidences().unwrap();
        assert!(words.len() == found.tokens().len() && words.iter().all(|it| (0.0..=1.0).contains(it)));
        let least = (0..words.len()).min_by(|&a, &b| words[a].total_cmp(&words[b])).unwrap();
        assert_eq!(
            (&found.text()[found.tokens()[least].clone()], found.origins()[least]),
            ("zork", WordOrigin::Copied),
            "{model}"
        );
        assert!(found.confidence() < first(model, "confidence=true", &DOUBTFUL.replace("zork", "perro")).confidence());
    }
}

#[test]
fn each_word_has_its_origin() {
    let (model, mut options) = (spanish("guess-unknown=true"), options("min-match=none"));
    options.add_glossary_entry("gato", "tomcat").unwrap();
    let mut decoder = Decoder::new(&model, &options).unwrap();
    decoder.set_weights("Guesses0", &[5.0, 5.0]).unwrap();
    let mut sentence = Sentence::new(&model, "El gato y Zork y cocinaz y perro").unwrap();
    let found = decoder.translate_sentence(sentence.force(7..8, "hound", 1.0).unwrap()).unwrap().remove(0);
    let words =
        found.tokens().iter().zip(found.origins()).map(|(bytes, it)| format!("{}:{it} ", &found.text()[bytes.clone()]));
    assert_mentions(
        String::from_iter(words),
        &["and:model", "tomcat:glossary", "Zork:copied", "kitchen:guessed", "hound:given"],
    );
}

#[test]
fn tuning_calibrates_confidences_to_the_references() {
    let (sources, mut targets) = (lines(sample("train.es")), lines(sample("train.en")));
    let mean = |targets: &[String]| {
        let (dev, settings) =
            (DevSet::new(&sources, &[targets]).unwrap(), options("tune-sample=none tune-rounds=1 tune-nbest=5"));
        let model = tune(&SPANISH, &dev, Folder::new().path("tuned"), &settings).unwrap();
        let words =
            first(&model, "confidence=true", "Mi padre come pescado en la casa").word_confidences().unwrap().to_vec();
        words.iter().sum::<f32>() / words.len() as f32
    };
    let faithful = mean(&targets);
    // Half of these references share no word with any translation.
    targets.iter_mut().step_by(2).for_each(|target| *target = "Zork zork zork".into());
    let halved = mean(&targets);
    assert!(faithful > 0.85 && halved < 0.65, "{faithful} and {halved}");
}

#[test]
fn json_has_the_fields_and_a_doubtful_line_stays_empty() {
    let translate = |arguments: &[&str]| {
        let mut command = chiasm();
        command.arg("translate").arg(sample_ini()).args(arguments).write_stdin("la casa verde\nzork zork\n\n");
        command
    };
    let output = stdout(&mut translate(&["--json"]));
    let all = Vec::from_iter(
        output.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["translations"][0].take()),
    );
    assert!(all[0]["word_confidences"].as_array().unwrap().len() == 3 && all[0].get("match").is_none());
    assert_eq!(all[1]["origins"], serde_json::json!(["copied", "copied"]));
    let between = all[0]["confidence"].as_f64().unwrap().midpoint(all[1]["confidence"].as_f64().unwrap()).to_string();
    let mut command = translate(&["--min-confidence", &between]);
    assert_eq!(stdout(&mut command), "the green house\n\n\n");
    assert_mentions(stderr(&mut command, 0), &["1 of 3 lines are below"]);
    assert_mentions(stderr(&mut translate(&["--confidence"]), 0), &["`confidence` does nothing"]);
}

#[test]
fn a_catalogue_gets_one_comment_for_each_entry_that_is_filled() {
    let catalogue = "# Mine\n#: a.c:1\nmsgid \"el gato\"\nmsgstr \"\"\n\nmsgid \"zork\"\nmsgstr \"\"\n";
    let sure = "# Mine\n#. Chiasm: confidence 1.00, match 100%\n#: a.c:1\n#, fuzzy\nmsgid \"el gato\"\nmsgstr \"the tomcat\"\n\n";
    assert_eq!(filled("min-confidence=0.9", catalogue), format!("{sure}msgid \"zork\"\nmsgstr \"\"\n"));
    let once = filled("", catalogue);
    assert!(once.starts_with(&format!("{sure}#. Chiasm: confidence 0.")), "{once}");
    assert_eq!(filled("", &once.replace("the tomcat", "")), once);
    assert!(!filled("confidence=false", catalogue).contains("Chiasm"));
}

#[test]
fn xliff_has_the_confidence_as_the_quality_of_a_match() {
    let first = r#"<xliff version="1.2"><file><body><trans-unit id="1"><source>el gato</source></trans-unit></body></file></xliff>"#;
    let note = r#"</target><alt-trans match-quality="100%" origin="Chiasm"><target>the tomcat</target></alt-trans></trans-unit>"#;
    assert_mentions(filled("", first), &[note]);
    let second = r#"<xliff version="2.0" trgLang="en"><file id="f"><unit id="1"><segment><source>el gato</source></segment></unit></file></xliff>"#;
    let note = r##"<mtc:match ref="#s1" type="tm" origin="Chiasm" matchQuality="100" similarity="100"><source>el gato</source>"##;
    assert_mentions(filled("", second), &["<unit id=\"1\"><mtc:matches xmlns:mtc=", note, " id=\"s1\""]);
    assert_eq!(filled("min-confidence=0.9", &first.replace("el gato", "zork")), first.replace("el gato", "zork"));
}

#[test]
fn an_explanation_shades_the_doubtful_word_most() {
    let (mut page, mut decoder) = (Explanation::new(), Decoder::new(&SPANISH, &options("")).unwrap());
    let page = page.add(&mut decoder, &Sentence::new(&SPANISH, DOUBTFUL).unwrap()).unwrap().to_string();
    let darkest = page.split("style=\"--doubt:").skip(1).max().unwrap();
    assert_mentions(darkest, &["copied\">zork</span>"]);
}
