//! Learning corrections, forgetting them and saving them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use chiasm::{Decoder, ErrorKind, Model, WordOrigin};

use crate::common::raw::{SPANISH, assert_translations, released, spanish};
use crate::common::toy::sample_ini;
use crate::common::{Folder, assert_mentions, chiasm, host, lines, options, sample, sample_model, stderr, stdout};

const LYNX: (&str, &str) = ("El lince come pescado.", "The lynx is having fish.");

fn project() -> Model {
    SPANISH.fork(&options(""))
}

fn text(decoder: &mut Decoder, source: &str) -> String {
    decoder.translate(source).unwrap()[0].text().to_owned()
}

/// Every detail of the translations of some lines.
fn outputs(model: &Model) -> String {
    let mut decoder = Decoder::new(model, &options("nbest=3")).unwrap();
    let sources = lines(sample("unseen.es")).into_iter().chain(["El lince duerme.".into(), LYNX.0.into()]);
    sources.map(|source| format!("{:?}", decoder.translate(&source).unwrap())).collect()
}

#[test]
fn every_kind_of_model_learns_a_pair_and_its_new_word() {
    let kinds =
        ["system=btg", "system=tuple", "system=hierarchical", "direction=source-reverse", "direction=normal,reverse"];
    for model in kinds.map(spanish).into_iter().chain([project(), released("es-en")]) {
        let mut decoder = Decoder::new(&model, &options("")).unwrap();
        assert_mentions(text(&mut decoder, LYNX.0), &["lince"]);
        model.learn(LYNX.0, LYNX.1).unwrap();
        assert_eq!(text(&mut decoder, LYNX.0), LYNX.1);
        let found = decoder.translate("Veo <b>el lince</b>.").unwrap().remove(0);
        assert_eq!((found.text(), found.origins()[3]), ("I see <b>the lynx</b>.", WordOrigin::Memory), "{model}");
    }
}

#[test]
fn a_correction_outranks_the_training_text_and_an_earlier_correction() {
    let (model, source, stored) = (project(), &lines(sample("train.es"))[0], &lines(sample("train.en"))[0]);
    for target in ["First thoughts.", "Second thoughts.", "First thoughts."] {
        model.learn(source, target).unwrap();
        assert_translations(&model, "", &[(source, target)]);
    }
    assert!(model.learned() == 2 && model.forget(source, "First thoughts."));
    assert_translations(&model, "", &[(source, "Second thoughts.")]);
    assert!(model.forget(source, "Second thoughts.") && !model.forget(source, "Second thoughts."));
    assert_translations(&model, "", &[(source, stored)]);
    let matched = || Decoder::new(&model, &options("")).unwrap().translate(source).unwrap()[0].matched();
    assert!(matched() == Some(100) && model.forget(source, stored) && matched() < Some(100));
}

#[test]
fn a_corrected_term_replaces_the_models_own_and_values_are_adapted() {
    let model = project();
    model.learn("El perro duerme en la cocina.", "The hound sleeps in the kitchen.").unwrap();
    model.learn("Tengo 3 gatos.", "My cats number 3.").unwrap();
    assert_translations(
        &model,
        "",
        &[("Veo el perro.", "I see the hound."), ("Tengo 40 gatos.", "My cats number 40.")],
    );
}

#[test]
fn target_ngrams_sway_a_sentence_that_has_none_of_the_pairs_phrases() {
    let model = Model::open(sample_ini()).unwrap();
    let margin = || {
        let list = Decoder::new(&model, &options("nbest=2")).unwrap().translate("el gato casa").unwrap();
        let score = |word: &str| list.iter().find(|it| it.text().contains(word)).unwrap().score();
        score("home") - score("house")
    };
    let before = margin();
    model.learn("el hogar", "the home").unwrap();
    assert!(margin() > before + 1e-3, "{} from {before}", margin());
}

#[test]
fn forgetting_restores_every_output_and_saving_keeps_them() {
    let (folder, model) = (Folder::new(), project());
    let before = outputs(&model);
    model.learn(LYNX.0, LYNX.1).unwrap();
    model.learn("El gato duerme mucho.", "The tomcat naps a lot.").unwrap();
    model.save_as(folder.path("saved")).unwrap();
    let (learned, saved) = (outputs(&model), Model::open(folder.path("saved")).unwrap());
    assert!(learned != before && outputs(&saved) == learned && outputs(&SPANISH) == before);
    assert_eq!(outputs(&saved.pack(folder.path("packed"), &options("")).unwrap()), learned);
    assert!(saved.forget(LYNX.0, LYNX.1) && saved.forget("El gato duerme mucho.", "The tomcat naps a lot."));
    assert_eq!(outputs(&saved), before);
}

#[test]
fn an_unfit_pair_changes_nothing() {
    let (model, long) = (project(), "gato ".repeat(1001));
    let cases = [
        ("", "cat", "source has no words"),
        ("gato", " <b></b> ", "target has no words"),
        (&long, &long, "over 1000 words"),
        (&"a".repeat(70_000), "cat", "64K"),
        ("gato", &long[..50], "9 times"),
        ("gato", "c\0t", "NUL"),
    ];
    cases
        .iter()
        .for_each(|(source, target, cause)| assert_mentions(model.learn(source, target).unwrap_err(), &[cause]));
    assert!(model.learned() == 0 && outputs(&model) == outputs(&SPANISH));
}

#[test]
fn a_full_layer_refuses_more_until_it_forgets() {
    let model = SPANISH.fork(&options("layer-size=8K"));
    let pair = |at: u8| (format!("El gato {}", char::from(b'b' + at)), format!("The cat {at}"));
    let full = (0..24).find(|&at| model.learn(&pair(at).0, &pair(at).1).is_err()).unwrap();
    let error = model.learn(&pair(full).0, &pair(full).1).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && model.learned() == usize::from(full) && full > 3);
    assert!((0..2).all(|at| model.forget(&pair(at).0, &pair(at).1)));
    model.learn(&pair(full).0, &pair(full).1).unwrap();
}

#[test]
fn threads_that_translate_see_each_correction_whole_or_not_at_all() {
    let (folder, model, is_done) = (Folder::new(), project(), AtomicBool::new(false));
    let (pair, probe) = (("El lince ve el zorro.", "The lynx sees the fox."), "Veo el zorro y el lince.");
    let detail = |decoder: &mut Decoder| format!("{:?}", decoder.translate(probe).unwrap());
    let mut own = Decoder::new(&model, &options("")).unwrap();
    let without = detail(&mut own);
    model.learn(pair.0, pair.1).unwrap();
    let with = detail(&mut own);
    assert_mentions(&with, &["lynx", "fox"]);
    std::thread::scope(|scope| {
        let translate = || {
            let mut decoder = Decoder::new(&model, &options("")).unwrap();
            let seen = Vec::from_iter(std::iter::from_fn(|| (!is_done.load(Relaxed)).then(|| detail(&mut decoder))));
            seen.iter().for_each(|seen| assert!([&with, &without].contains(&seen), "{seen}"));
        };
        let readers = [(); 3].map(|()| scope.spawn(translate));
        let rounds = (0..300).map(|round| {
            let was_learned = model.forget(pair.0, pair.1) && detail(&mut own) == without;
            model.learn(pair.0, pair.1).is_ok()
                && was_learned
                && detail(&mut own) == with
                && (round % 100 > 0 || model.save_as(folder.path("saved")).is_ok())
        });
        let are_sound = Vec::from_iter(rounds);
        is_done.store(true, Relaxed);
        readers.into_iter().for_each(|reader| reader.join().unwrap());
        assert!(are_sound.iter().all(|&is_sound| is_sound));
    });
}

#[test]
fn the_command_learns_what_it_can_and_names_what_it_skips() {
    let folder = Folder::new();
    sample_model(&folder, "model", "");
    folder.write("fixes.tsv", format!("es\ten\n{}\t{}\nEl gato\t\n", LYNX.0, LYNX.1));
    folder.write("none.tsv", "es\ten\nEl gato\t\n");
    let run = |arguments: &str| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).args(arguments.split(' ')).write_stdin("El lince duerme.\n");
        command
    };
    assert_mentions(
        stderr(&mut run("learn model --corpus fixes.tsv --output model"), 0),
        &["fixes.tsv:3:", "learned 1 of 2"],
    );
    assert_eq!(stdout(&mut run("translate model")), "The lynx sleeps.\n");
    let bytes = std::fs::read(folder.path("model")).unwrap();
    assert_mentions(stderr(&mut run("learn model --corpus none.tsv --output model"), 1), &["none of the 1"]);
    assert_mentions(stderr(&mut run("learn model --corpus none.tsv --output none.tsv"), 2), &["replace this input"]);
    assert!(std::fs::read(folder.path("model")).unwrap() == bytes);
    run("learn model --corpus fixes.tsv --forget --output model").assert().success();
    assert_eq!(stdout(&mut run("translate model")), "The lince sleeps.\n");
}

#[test]
fn a_kill_while_saving_leaves_a_whole_model() {
    let folder = Folder::new();
    sample_model(&folder, "model", "");
    folder.write("fixes.tsv", String::from_iter((0..300).map(|at| format!("El gato {at}\tThe cat {at}\n"))));
    let before = folder.names();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_chiasm"));
    command.current_dir(folder.path("")).args("learn model --corpus fixes.tsv --output model".split(' '));
    for _ in 0..5 {
        let mut child = command.stderr(std::process::Stdio::null()).spawn().unwrap();
        // It is killed as soon as a draft is seen, unless it has finished by then.
        while folder.names() == before && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
        let model = Model::open(folder.path("model")).unwrap();
        assert!(model.verify().is_ok() && [0, 300].contains(&model.learned()));
    }
}

#[test]
fn a_replay_translates_each_line_before_it_learns_it() {
    let folder = Folder::new();
    let replay = |references: &str| {
        let mut command = chiasm();
        command.arg("translate").arg(sample_ini()).arg("--learn-from").arg(folder.write("references", references));
        command.write_stdin("veo el lince\nel lince\nveo el lince\n");
        command
    };
    let mut command = replay("i spot the lynx\n\ni see the lynx\n");
    assert_eq!(stdout(&mut command), "i see the lince\nthe lynx\ni spot the lynx\n");
    assert_mentions(stderr(&mut command, 0), &["references:2:", "no words"]);
    assert_mentions(stderr(&mut replay("a\nb\n"), 1), &["end before line 3"]);
    assert_mentions(stderr(&mut replay("a\nb\nc\nd\n"), 1), &["more references"]);
}

#[test]
fn c_and_cpp_hosts_learn_and_complete() {
    let folder = Folder::new();
    host::checked("tests/hosts/memory.c", &folder)
        .arg(sample_ini())
        .arg(folder.path("c"))
        .assert()
        .success()
        .stderr("");
    let events = "open veo el lince\ntype we s\nconfirm we see the lynx\nopen el lince duerme\nopen veo el lince\n";
    let output = stdout(
        host::checked("examples/cpp/editor.cpp", &folder).arg(sample_ini()).arg(folder.path("cpp")).write_stdin(events),
    );
    assert_mentions(output, &["i see the lince\n", "\nwe see the lince\n", "lynx", "\nwe see the lynx [match 100%]\n"]);
    assert_eq!(Model::open(folder.path("cpp")).unwrap().learned(), 1);
}
