//! Completing typed text.

use chiasm::{Decoder, ErrorKind, Model, Sentence, WordOrigin};
use proptest::prelude::*;

use crate::common::raw::{SPANISH, released, spanish};
use crate::common::toy::sample_ini;
use crate::common::{chiasm, options, seeded, stdout};

const SOURCE: &str = "El gato negro duerme en la cocina de mi padre.";

fn completed(decoder: &mut Decoder, source: &str, typed: &str) -> String {
    decoder.complete(source, typed).unwrap()[0].text().to_owned()
}

#[track_caller]
fn assert_completions(model: &Model, cases: &[(&str, &str, &str)]) {
    let mut decoder = Decoder::new(model, &options("")).unwrap();
    let found = Vec::from_iter(cases.iter().map(|(source, typed, _)| completed(&mut decoder, source, typed)));
    assert_eq!(found, Vec::from_iter(cases.iter().map(|case| case.2)));
}

#[test]
fn every_kind_of_model_goes_on_from_half_words_and_unknown_words() {
    let source = "El gato negro duerme en la cocina.";
    let cases = [
        (source, "", "The black cat sleeps in the kitchen."),
        (source, "That bl", "That black cat sleeps in the kitchen."),
        (source, "The black Zorkcat ", "The black Zorkcat sleeps in the kitchen."),
        (source, "That black cat sleeps in the kitchen", "That black cat sleeps in the kitchen."),
    ];
    let kinds = ["system=btg", "system=tuple", "system=hierarchical", "direction=reverse", "direction=normal,reverse"];
    kinds
        .map(spanish)
        .iter()
        .chain([&*SPANISH, &released("es-en")])
        .for_each(|model| assert_completions(model, &cases));
}

#[test]
fn another_order_neither_repeats_nor_loses_words() {
    let mut decoder = Decoder::new(&SPANISH, &options("reordering=monotone")).unwrap();
    let text = completed(&mut decoder, "El perro duerme en la cocina.", "In the kitchen the ");
    assert!(["kitchen", "dog", "sleeps"].iter().all(|word| text.matches(word).count() == 1), "{text}");
    // The strict prefix still refuses.
    let mut sentence = Sentence::new(&SPANISH, "El perro duerme en la cocina.").unwrap();
    let strict = decoder.translate_sentence(sentence.require_prefix("In the kitchen the").unwrap());
    assert_eq!(strict.unwrap_err().kind(), ErrorKind::Unsatisfiable);
}

#[test]
fn markup_values_and_words_beyond_the_sentence_are_finished() {
    let cases = [
        ("El <b>gato negro</b> duerme.\n", "A <b>bl", "A <b>black cat</b> sleeps.\n"),
        ("El <b>gato negro</b> duerme.", "A <b>black cat</", "A <b>black cat</b> sleeps."),
        ("El gato duerme en %s.", "A cat sleeps in %", "A cat sleeps in %s."),
        ("El gato duerme.", "The cat sleeps in the kitch", "The cat sleeps in the kitchen."),
        ("Zorkmid duerme.", "Old Zo", "Old Zorkmid sleeps."),
        ("", "Anything ", "Anything "),
    ];
    assert_completions(&SPANISH, &cases);
}

#[test]
fn alternatives_differ_in_what_comes_next_and_typed_words_are_given() {
    let all = Decoder::new(&SPANISH, &options("nbest=3")).unwrap().complete(SOURCE, "That ").unwrap();
    let mut next = Vec::from_iter(all.iter().map(|it| it.text().split(' ').nth(1).unwrap()));
    assert!(next.contains(&"black") && all.is_sorted_by(|a, b| a.score() >= b.score()), "{all:?}");
    next.sort_unstable();
    next.dedup();
    assert_eq!(next.len(), 3);
    assert!(all[0].origins()[0] == WordOrigin::Given && !all[0].origins()[1..].contains(&WordOrigin::Given));
}

#[test]
fn a_correction_shows_in_the_next_keystroke() {
    let model = SPANISH.fork(&options(""));
    let mut decoder = Decoder::new(&model, &options("")).unwrap();
    assert_eq!(completed(&mut decoder, "El lince duerme.", "A l"), "A lince sleeps.");
    model.learn("Veo el lince.", "I see the lynx.").unwrap();
    assert_eq!(completed(&mut decoder, "El lince duerme.", "A l"), "A lynx sleeps.");
}

#[test]
fn the_command_reads_a_source_a_tab_and_the_typed_text() {
    let input = "la casa verde\tthat  gr\nla casa verde\n\tzork\n";
    let output = stdout(chiasm().arg("complete").arg(sample_ini()).write_stdin(input));
    assert_eq!(output, "that  green house\nthe green house\nzork\n");
}

#[test]
fn text_of_any_length_is_taken() {
    let typed = "cat ".repeat(5000);
    assert_eq!(completed(&mut Decoder::new(&SPANISH, &options("")).unwrap(), SOURCE, &typed), typed);
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn whatever_is_typed_starts_the_completion_and_earlier_keystrokes_leave_no_trace(
        typed in "(The |cat|black | |<b>|</|%s|[\"'(.,&_\t\n]|İ|猫|\u{ad}|e\u{301}|ZORK){0,9}",
        source in prop::sample::select(&[SOURCE, "¿<b>Dónde</b> está %s?\n", "_Gato\tPerro 3", "%s"][..]),
        is_raw: bool,
    ) {
        let model = if is_raw { SPANISH.clone() } else { Model::open(sample_ini()).unwrap() };
        let decoder = || Decoder::new(&model, &options("nbest=2")).unwrap();
        let mut editor = decoder();
        for typed in typed.char_indices().map(|(at, c)| &typed[..at + c.len_utf8()]) {
            let all = editor.complete(source, typed).unwrap();
            prop_assert!(all.iter().all(|it| it.text().starts_with(typed) && it.origins().len() == it.tokens().len()));
        }
        prop_assert_eq!(completed(&mut editor, source, &typed), completed(&mut decoder(), source, &typed));
    }
}
