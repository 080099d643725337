//! Every option acts, or says why it does not.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use chiasm::reorder::Lattice;
use chiasm::tune::{DevSet, tune};
use chiasm::{Decoder, Event, Model, Options, Sentence};

use crate::common::{Folder, assert_mentions, chiasm, options, sample, sample_model, stderr};

/// The warnings that `work` gives under `settings`.
fn warnings(settings: &str, work: impl FnOnce(&Options)) -> Vec<String> {
    let (mut options, heard) = (options(settings), Arc::new(Mutex::new(Vec::new())));
    let sink = heard.clone();
    options.observe(move |event| {
        if let Event::Warning(warning) = event {
            sink.lock().unwrap().push(warning.to_owned());
        }
        ControlFlow::Continue(())
    });
    work(&options);
    heard.lock().unwrap().clone()
}

fn toy() -> Model {
    Model::open(sample("moses/moses.ini")).unwrap()
}

fn best(model: &Model, settings: &str, text: &str) -> String {
    Decoder::new(model, &options(settings)).unwrap().translate(text).unwrap()[0].text().to_owned()
}

#[test]
fn a_decoder_names_each_option_that_it_has_no_use_for() {
    let (model, idle) =
        (toy(), ["tokenized=true", "order=3", "window=2", "mbr-size=5", "glossary-mode=suggest", "chart-span=4"]);
    for setting in idle {
        let heard = warnings(setting, |options| drop(Decoder::new(&model, options).unwrap()));
        assert_eq!(heard.len(), 1, "{setting}: {heard:?}");
        assert_mentions(&heard[0], &[&format!("`{}` does nothing: ", setting.split('=').next().unwrap())]);
    }
    let acting = "reordering=ibm window=2 mbr=true mbr-size=5 beam=9 threshold=4 threads=1 distortion-limit=3";
    assert_eq!(warnings(acting, |options| drop(Decoder::new(&model, options).unwrap())), [""; 0]);
}

#[test]
fn training_names_a_treebank_that_a_chart_cannot_use_and_stores_no_orientations() {
    let folder = Folder::new();
    let treebank = folder.write("treebank", "1\tgato\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n");
    let mut command = chiasm();
    command.current_dir(sample("")).args("train --source train.es --target train.en --system btg".split(' '));
    command
        .args(["--orientations", "wbe-msd", "--source-treebank"])
        .arg(treebank)
        .arg("--output")
        .arg(folder.path("given"));
    assert_mentions(stderr(&mut command, 0), &["`source-treebank` does nothing", "`orientations` does nothing"]);
    sample_model(&folder, "plain", "system=btg");
    assert!(std::fs::read(folder.path("given")).unwrap() == std::fs::read(folder.path("plain")).unwrap());
}

#[test]
fn a_tuple_system_takes_classes_guesses_and_pairwise_order() {
    let settings = "system=tuple reordering=itg target-classes=5 guess-unknown=true pairwise-order=true";
    let model = sample_model(&Folder::new(), "model", settings);
    let mut decoder = Decoder::new(&model, &options("nbest=100")).unwrap();
    let all = decoder.translate("El gato negro duerme en la casablanca.").unwrap();
    for name in ["Classes0", "Guesses0", "PairwiseOrder0"] {
        let mut values = all.iter().flat_map(|it| it.features().find(|(own, _)| *own == name).unwrap().1);
        assert!(values.any(|&value| value != 0.0), "{name}");
    }
}

#[test]
fn a_lattice_with_a_prefix_says_that_it_is_not_reordered() {
    let (model, lattice) = (toy(), Lattice::from_plf("((('la',1,1),),(('casa',1,1),),)").unwrap());
    let heard = |prefix: Option<&str>| {
        warnings("lattice-reordering=true", |options| {
            let mut sentence = Sentence::from_lattice(&model, &lattice).unwrap();
            prefix.into_iter().for_each(|prefix| _ = sentence.require_prefix(prefix).unwrap());
            Decoder::new(&model, options).unwrap().translate_sentence(&sentence).unwrap();
        })
    };
    assert!(heard(None).is_empty());
    assert_mentions(heard(Some("the")).concat(), &["`lattice-reordering` does nothing", "prefix"]);
}

#[test]
fn an_ensemble_translates_under_the_options_that_it_was_tuned_with() {
    let folder = Folder::new();
    let model = sample_model(&folder, "model", "direction=normal,reverse");
    let dev = DevSet::read(sample("unseen.es"), &[sample("unseen.en")], &options("")).unwrap();
    let tuned = tune(&model, &dev, folder.path("tuned"), &options("unknown=drop")).unwrap();
    assert!(best(&model, "", "El Zork duerme.").contains("Zork"));
    assert!(!best(&tuned, "", "El Zork duerme.").contains("Zork"));
    assert!(best(&tuned, "unknown=copy", "El Zork duerme.").contains("Zork"));
}

#[test]
fn markup_holds_for_sentence_handles_and_batches() {
    let (model, line) = (toy(), r#"la <x translation="castle">casa</x> verde"#);
    let (expected, sentence) = (best(&model, "markup=exclusive", line), Sentence::new(&model, line).unwrap());
    assert!(expected.contains("castle") && !expected.contains('<'));
    let mut decoder = Decoder::new(&model, &options("markup=exclusive")).unwrap();
    assert_eq!(decoder.translate_sentence(&sentence).unwrap()[0].text(), expected);
    let mut texts = Vec::new();
    let receive = |all: chiasm::Result<Vec<chiasm::Translation>>| all.map(|all| texts.push(all[0].text().to_owned()));
    decoder.translate_all([Ok(&sentence), Ok(&sentence)].into_iter(), receive).unwrap();
    assert_eq!(texts, [expected.clone(), expected]);

    let heard = warnings("markup=exclusive", |options| {
        Decoder::new(&model, options).unwrap().translate_sentence(sentence.clone().add_wall(1).unwrap()).unwrap();
    });
    assert_mentions(heard.concat(), &["`markup` does nothing"]);
}

#[test]
fn a_split_paragraph_keeps_the_order_of_minimum_risk() {
    let (model, mbr) = (sample_model(&Folder::new(), "model", ""), "mbr=true mbr-scale=0 nbest=30 mbr-size=30");
    let lines = crate::common::lines(sample("unseen.es"));
    let differing = Vec::from_iter(lines.iter().filter(|line| best(&model, mbr, line) != best(&model, "", line)));
    assert!(!differing.is_empty());
    for line in differing {
        let alone = best(&model, mbr, line);
        assert_eq!(
            best(&model, &format!("{mbr} paragraph-length=1"), &format!("{line} {line}")),
            format!("{alone} {alone}")
        );
    }
}
