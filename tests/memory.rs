//! The training pairs that a model keeps: exact matches, close ones, and leaving them out.

use std::sync::LazyLock;

use chiasm::text::ParallelText;
use chiasm::train::{Inputs, train};
use chiasm::tune::{DevSet, tune};
use chiasm::{Decoder, Model, Sentence, Translation, WordOrigin};
use proptest::prelude::*;

use crate::common::raw::{assert_translations, best, trained};
use crate::common::{Folder, assert_mentions, lines, observed, options, sample, sample_model, seeded};

/// Model-written. No phrase table would make these of their words.
const PAIRS: &str = "Faltan 3 días para el 12.\tOnly 3 more sleeps until day 12!
Abrir <b>%s</b> con %s\tHave <b>%s</b> opened by %s
_Guardar el gato\tKeep the _cat safe
Buenos días\tMorning
Buenos días\tGood day to you
Buenos días\tGood day to you
El tren rojo sale de la estación a las 5.\tAt 5 the crimson express pulls out of the station.
El perro tiene 54 años.\tThe dog is 56 years old.";

fn corpus() -> String {
    let pairs = lines(sample("train.es")).into_iter().zip(lines(sample("train.en")));
    String::from_iter(pairs.map(|(source, target)| format!("{source}\t{target}\n"))) + PAIRS
}

static MODEL: LazyLock<Model> = LazyLock::new(|| trained(&corpus(), "phrase-length=2"));

fn first(model: &Model, settings: &str, text: &str) -> Translation {
    Decoder::new(model, &options(settings)).unwrap().translate(text).unwrap().remove(0)
}

#[test]
fn every_training_pair_comes_back_from_every_kind_of_model() {
    let (sources, targets) = (lines(sample("train.es")), lines(sample("train.en")));
    for settings in ["", "tokenized=true", "system=hierarchical direction=reverse", "system=btg,tuple"] {
        let mut decoder = Decoder::new(&sample_model(&Folder::new(), "model", settings), &options("")).unwrap();
        for source in &sources {
            let found = decoder.translate(source).unwrap().remove(0);
            assert!(sources.iter().zip(&targets).any(|pair| pair == (source, &found.text().to_owned())), "{found:?}");
            assert!(found.matched() == Some(100) && found.origins().iter().all(|&it| it == WordOrigin::Memory));
        }
    }
}

#[test]
fn an_exact_match_takes_the_sentences_numbers_placeholders_tags_and_case() {
    let cases = [
        ("Buenos días", "Good day to you"),
        ("  Buenos días\n", "  Good day to you\n"),
        ("Faltan 12 días para el 3.", "Only 12 more sleeps until day 3!"),
        ("Faltan 7 días para el 12.", "Only 7 more sleeps until day 12!"),
        ("Abrir <i>{file}</i> con {app}", "Have <i>{file}</i> opened by {app}"),
        ("Abrir %s con %d", "Have %s opened by %d"),
        ("_Guardar el gato", "Keep the _cat safe"),
        ("Guardar el <a href=\"x\">gato</a>", "Keep the <a href=\"x\">cat</a> safe"),
        ("GUARDAR EL GATO", "KEEP THE CAT SAFE"),
    ];
    assert_translations(&MODEL, "", &cases);
    assert_ne!(first(&MODEL, "min-match=none", cases[3].0).text(), cases[3].1);
    // A slip in a number is not repeated.
    assert_mentions(first(&MODEL, "", "El perro tiene 54 años.").text(), &["54"]);
}

#[test]
fn a_close_match_is_reported_and_lends_its_long_phrases() {
    let line = "El tren rojo sale de la casa a las 9.";
    let (found, without) = (first(&MODEL, "", line), first(&MODEL, "min-match=100", line));
    // One of its eleven tokens differs.
    assert_eq!((found.matched(), without.matched()), (Some(90), None));
    let longest = |it: &Translation| it.phrases().iter().map(|phrase| phrase.source.len()).max();
    assert!(longest(&found) > Some(2) && longest(&without) <= Some(2), "{found:?}");
    assert!(found.origins().contains(&WordOrigin::Memory) && !without.origins().contains(&WordOrigin::Memory));
    assert_mentions(found.text(), &["house", "9"]);

    let mut decoder = Decoder::new(&MODEL, &options("nbest=5")).unwrap();
    for translation in [line, "Buenos días"].map(|line| decoder.translate(line).unwrap()).concat() {
        let terms = translation.features().flat_map(|(name, values)| values.iter().zip(decoder.weights(name).unwrap()));
        assert!(
            (terms.map(|(value, weight)| f64::from(value * weight)).sum::<f64>() - translation.score()).abs() < 1e-3
        );
    }
    let list = decoder.translate("Buenos días").unwrap();
    assert!(list.len() > 1 && list[0].text() == "Good day to you" && list.is_sorted_by(|a, b| a.score() >= b.score()));
}

#[test]
fn constraints_and_terms_outrank_an_exact_match() {
    let mut sentence = Sentence::new(&MODEL, "Guardar el gato").unwrap();
    assert_mentions(best(&MODEL, sentence.force(2..3, "tiger", 1.0).unwrap()).text(), &["tiger"]);
    for (term, is_exact) in [("tiger", false), ("cat", true)] {
        let mut options = options("");
        options.add_glossary_entry("gato", term).unwrap();
        let found = Decoder::new(&MODEL, &options).unwrap().translate("Guardar el gato").unwrap().remove(0);
        assert!(found.text().contains(term) && (found.matched() == Some(100)) == is_exact, "{found:?}");
    }
}

#[test]
fn a_catalogues_line_breaks_are_kept_and_never_added_to_a_line() {
    let folder = Folder::new();
    let catalogue =
        "msgid \"uno\\ndos\\ttres\"\nmsgstr \"one two\\n\\tthree\"\n\nmsgid \"cuatro cinco\"\nmsgstr \"four\\nfive\"\n";
    let model = train(&Inputs::corpus(folder.write("en.po", catalogue)), folder.path("model"), &options("")).unwrap();
    assert_translations(&model, "", &[("uno\ndos\ttres", "one two\n\tthree"), ("cuatro cinco", "four five")]);
    assert_eq!(model.forget_all(&ParallelText::open(&folder.path("en.po"), None, &options("")).unwrap()), 2);
}

#[test]
fn a_sentence_gets_a_search_where_the_stored_translation_lacks_a_directive() {
    let model = trained(&(corpus() + "\nVeo %d gatos\tI see some cats"), "");
    let mut decoder = Decoder::new(&model, &options("")).unwrap();
    assert_eq!(decoder.translate("Veo %d gatos").unwrap()[0].text(), "I see %d cats");
    let document = decoder.translate_document(b"#, c-format\nmsgid \"Veo %d gatos\"\nmsgstr \"\"\n", "en.po").unwrap();
    assert!(document.failures().is_empty() && String::from_utf8_lossy(document.bytes()).matches("%d").count() == 2);
}

#[test]
fn the_pairs_can_be_left_out_and_count_towards_a_size() {
    let (folder, line) = (Folder::new(), &lines(sample("train.es"))[0]);
    let size = |name: &str| folder.path(name).metadata().unwrap().len();
    let (whole, bare) = (sample_model(&folder, "whole", ""), sample_model(&folder, "bare", "store-corpus=false"));
    let stripped = whole.pack(folder.path("stripped"), &options("store-corpus=false")).unwrap();
    assert_eq!([&whole, &bare, &stripped].map(|it| first(it, "", line).matched()), [Some(100), None, None]);
    assert!(whole.to_string().contains("stored pairs") && !bare.to_string().contains("stored pairs"));

    let limit = size("whole") * 9 / 10;
    let small = whole.pack(folder.path("small"), &options(&format!("max-size={limit} store-corpus=true"))).unwrap();
    assert!(size("small") <= limit && first(&small, "", line).matched() == Some(100));
}

#[test]
fn no_line_matches_itself_in_tuning() {
    // No two lines share a word, so the stored pairs can bear on tuning only if a line finds itself.
    let pairs = Vec::from_iter((0..30u8).map(|at| {
        let words = |mark: char, order: [u8; 6]| {
            order
                .map(|word| format!("{mark}{}{}", char::from(b'a' + at % 26), char::from(b'a' + word + 6 * (at / 26))))
                .join(" ")
        };
        (words('s', [0, 1, 2, 3, 4, 5]), words('t', [0, 1, 2, 3, 4, 5]))
    }));
    let model = trained(
        &String::from_iter(pairs.iter().map(|(source, target)| format!("{source}\t{target}\n"))),
        "phrase-length=1 order=1",
    );
    let (sources, targets): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    assert_eq!(first(&model, "", &sources[3]).text(), targets[3]);
    let score = |model: &Model| {
        let (options, heard) = observed("tune-rounds=1 tune-sample=none");
        let tuned =
            tune(model, &DevSet::new(&sources, &[&targets]).unwrap(), Folder::new().path("tuned"), &options).unwrap();
        (heard(), first(&tuned, "confidence=true min-match=none", &sources[3]).confidence())
    };
    let bare = model.pack(Folder::new().path("bare"), &options("store-corpus=false")).unwrap();
    assert_eq!(score(&model), score(&bare));
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn any_text_is_stored_byte_for_byte(texts in prop::collection::vec("([ _<>%&.,'\"ßİ猫\u{a0}-]{1,3}|[A-Ca-c]{1,3}|<b>|%s){0,7}", 60)) {
        let pairs = Vec::from_iter(texts.iter().zip('一'..).map(|(text, own)| (format!("{own} x {text} y"), format!("Ab {text} y z{own}"))));
        let model = trained(&String::from_iter(pairs.iter().map(|(source, target)| format!("{source}\t{target}\n"))), "");
        assert_translations(&model, "", &Vec::from_iter(pairs.iter().map(|(source, target)| (&**source, &**target))));
    }
}
