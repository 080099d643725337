//! Training a model from parallel text in one command.

use std::ops::ControlFlow;
use std::path::Path;

use assert_cmd::Command;
use chiasm::train::{Inputs, train};
use chiasm::{ErrorKind, Event, Model, Options};

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, stderr, stdout};

/// Model-written. Adjectives follow their nouns in the source.
const NOUNS: [(&str, &str); 6] =
    [("perro", "dog"), ("gato", "cat"), ("zorro", "fox"), ("lobo", "wolf"), ("oso", "bear"), ("toro", "bull")];
const ADJECTIVES: [(&str, &str); 5] =
    [("negro", "black"), ("blanco", "white"), ("viejo", "old"), ("flaco", "thin"), ("manso", "tame")];
const VERBS: [(&str, &str); 4] = [("come", "eats"), ("duerme", "sleeps"), ("corre", "runs"), ("salta", "jumps")];
/// No training sentence has both this noun and this verb.
const UNSEEN: (&str, &str) = ("el perro negro come .", "the black dog eats .");

/// Tokenised source and target text of `pairs` lines.
fn corpus(pairs: usize) -> [String; 2] {
    let mut sentences = Vec::new();
    for (noun, verb) in NOUNS.iter().flat_map(|noun| VERBS.map(|verb| (noun, verb))).skip(1) {
        sentences.push([format!("el {} {} .\n", noun.0, verb.0), format!("the {} {} .\n", noun.1, verb.1)]);
        sentences.extend(ADJECTIVES.map(|adjective| {
            [
                format!("el {} {} {} .\n", noun.0, adjective.0, verb.0),
                format!("the {} {} {} .\n", adjective.1, noun.1, verb.1),
            ]
        }));
    }
    [0, 1].map(|side| sentences.iter().cycle().take(pairs).map(|pair| &*pair[side]).collect())
}

/// A folder with `source` and `target`: the corpus, and then `more`.
fn folder_with(more: [&str; 2]) -> Folder {
    let (folder, [source, target]) = (Folder::new(), corpus(138));
    folder.write("source", source + more[0]);
    folder.write("target", target + more[1]);
    folder
}

fn folder() -> Folder {
    folder_with(["", ""])
}

const TRAIN: &str = "train --source source --target target --output model";

fn run(folder: &Folder, arguments: &str) -> Command {
    let mut command = chiasm();
    command.current_dir(folder.path("")).args(arguments.split_whitespace());
    command
}

/// The messages of training on tokenised text, which must end with `status`.
fn training(folder: &Folder, arguments: &str, status: i32) -> String {
    stderr(&mut run(folder, &format!("{TRAIN} --tokenized {arguments}")), status)
}

fn translate(folder: &Folder, text: &str) -> String {
    stdout(run(folder, "translate model --min-match none").write_stdin(format!("{text}\n"))).trim_end().to_owned()
}

fn model_bytes(folder: &Folder) -> Vec<u8> {
    std::fs::read(folder.path("model")).unwrap()
}

fn model(folder: &Folder) -> Model {
    Model::from_bytes(&model_bytes(folder)).unwrap()
}

fn weights(folder: &Folder) -> Vec<f32> {
    model(folder).features().iter().flat_map(|feature| feature.weights().to_vec()).collect()
}

fn remembered(folder: &Folder, name: &str) -> Option<String> {
    model(folder).options().iter().find(|option| option.0 == name).map(|option| option.1.to_owned())
}

#[test]
fn a_tiny_corpus_gets_default_weights_and_translates() {
    let folder = folder();
    assert_mentions(training(&folder, "", 0), &["138 pairs", "default weights"]);
    assert_eq!(translate(&folder, UNSEEN.0), UNSEEN.1);
    assert_eq!(folder.names(), ["model", "source", "target"]);
}

/// The corpus as people write it.
fn raw_folder() -> Folder {
    let (folder, [source, target]) = (Folder::new(), corpus(138));
    folder.write("source", source.replace(" .", ".").replace("el ", "El "));
    folder.write("target", target.replace(" .", ".").replace("the ", "The "));
    folder
}

#[test]
fn raw_text_goes_in_and_comes_out() {
    let folder = raw_folder();
    run(&folder, TRAIN).assert().success();
    assert_eq!(translate(&folder, "El perro negro come."), "The black dog eats.");
}

#[test]
fn a_c_host_trains_and_translates() {
    let folder = raw_folder();
    let mut host = common::host::checked("tests/hosts/train.c", &folder);
    host.args(["source", "target", "model"].map(|name| folder.path(name))).arg("El perro negro come.");
    assert_eq!(stdout(&mut host), "The black dog eats.\n");
}

/// A corpus where `can` is mostly `dog`, and a development set where it is `hound`.
fn folder_with_dev() -> Folder {
    let folder =
        folder_with([&"el can corre .\n".repeat(5), &("the dog runs .\n".repeat(3) + &"the hound runs .\n".repeat(2))]);
    folder.write("dev", "el can corre .\n\nel gato negro come .\n");
    folder.write("reference", "the hound runs .\n\nthe black cat eats .\n");
    folder
}

#[test]
fn tuning_follows_the_references() {
    let folder = folder_with_dev();
    training(&folder, "", 0);
    assert_eq!(translate(&folder, "el can corre ."), "the dog runs .");
    // Only the second reference is within reach.
    folder.write("other", "a mutt is running\n\na dark puss is eating\n");
    training(&folder, "--dev-source dev --dev-target other --dev-target reference", 0);
    assert_eq!(translate(&folder, "el can corre ."), "the hound runs .");
}

#[test]
fn a_larger_corpus_is_tuned_on_pairs_that_then_rejoin_it() {
    // Each pair has a word of its own, so a model without some pair would copy that word.
    let folder = Folder::new();
    let numbered =
        |text: &str, letter| text.lines().zip(0..).map(|(line, n)| format!("{letter}{n} {line}\n")).collect::<String>();
    let [source, target] = corpus(2000);
    folder.write("source", numbered(&source, 's'));
    folder.write("target", numbered(&target, 't'));
    folder.write(
        "links",
        source
            .lines()
            .map(
                |line| if line.split(' ').count() == 5 { "0-0 1-1 2-3 3-2 4-4 5-5\n" } else { "0-0 1-1 2-2 3-3 4-4\n" },
            )
            .collect::<String>(),
    );
    let messages = training(&folder, "--links links", 0);
    assert_mentions(&messages, &["holding out 100 pairs", "tuning"]);
    assert!(!messages.contains("aligning"), "{messages}");
    let words = |letter| (0..2000).map(|n| format!("{letter}{n}")).collect::<Vec<_>>().join("\n");
    assert_eq!(translate(&folder, &words('s')), words('t'));
}

#[test]
fn monolingual_text_sways_the_choice_of_words() {
    let folder = folder_with(["el can corre .\nel can corre .\n", "the mutt runs .\nthe hound runs .\n"]);
    for word in ["mutt", "hound"] {
        folder.write("more", format!("the {word} eats .\n").repeat(20));
        training(&folder, "--monolingual more", 0);
        assert_eq!(translate(&folder, "el can come ."), format!("the {word} eats ."));
    }
}

#[test]
fn the_model_remembers_its_search_options() {
    let folder = folder();
    training(&folder, "--reordering monotone --beam 7 --distortion-limit none", 0);
    let options = ["reordering", "beam", "distortion-limit"].map(|name| remembered(&folder, name).unwrap());
    assert_eq!(options, ["monotone", "7", "none"]);
}

#[test]
fn the_distortion_limit_follows_the_links() {
    let folder = Folder::new();
    folder.write("source", "a b c d e f g h i j k l\n");
    folder.write("target", "A B C D E F G H I J K L\n");
    // Rotating the first words makes one jump back over all of them.
    for (rotated, limit) in [(0, "4"), (8, "8"), (12, "10")] {
        let target = |word| if word < rotated { (word + 5) % rotated } else { word };
        folder.write("links", (0..12).map(|word| format!("{word}-{} ", target(word))).collect::<String>());
        training(&folder, "--links links", 0);
        assert_eq!(remembered(&folder, "distortion-limit").unwrap(), limit);
    }
}

#[test]
fn threads_and_memory_change_no_byte() {
    let folder = folder_with_dev();
    let [one, many, tight] = ["--threads 1", "--threads 7", "--memory 1M"].map(|arguments| {
        training(&folder, &format!("--dev-source dev --dev-target reference {arguments}"), 0);
        model_bytes(&folder)
    });
    assert!(one == many && one == tight);
}

#[test]
fn a_work_folder_keeps_the_stages_that_still_hold() {
    let folder = folder_with_dev();
    let reused = |arguments: &str| {
        let messages = training(&folder, &format!("--work work {arguments}"), 0);
        ["links", "lm", "phrases"].map(|stage| messages.contains(&format!("reusing work/{stage}-")))
    };
    assert_eq!(reused(""), [false; 3]);
    let (first, untuned) = (model_bytes(&folder), weights(&folder));
    assert_eq!(reused("--beam 9 --dev-source dev --dev-target reference"), [true, false, true]);
    assert_ne!(weights(&folder), untuned);
    assert_eq!(reused("--smoothing none"), [true, true, false]);
    assert_eq!(reused("--order 2"), [true, false, false]);
    assert!(!reused("--aligner ibm1")[0]);

    for entry in std::fs::read_dir(folder.path("work")).unwrap() {
        let path = entry.unwrap().path();
        let mut bytes = std::fs::read(&path).unwrap();
        bytes[70] ^= 1;
        std::fs::write(path, bytes).unwrap();
    }
    assert_eq!(reused(""), [false; 3]);
    assert!(model_bytes(&folder) == first);

    let source = std::fs::read_to_string(folder.path("source")).unwrap();
    folder.write("source", source.replacen("perro", "gato", 1));
    assert_eq!(reused(""), [false, true, false]);
}

#[test]
fn cleaning_drops_bad_pairs_alone_and_says_why() {
    let long = [257, 1025, 70_000].map(|words| "w ".repeat(words) + "\n").concat();
    let source = format!("\nuno\n{long}uno\n{}\n", "x".repeat(1001));
    let folder = folder_with([&source, &format!("one\n\n{long}{}\none\n", "one ".repeat(10))]);
    // The memory keeps pairs that are too long to train on.
    let messages = training(&folder, "--store-corpus=false", 0);
    assert_mentions(&messages, &["kept 138, dropped 7", "2 with an empty side, the first on line 139"]);
    assert_mentions(&messages, &["3 with a side of over 100 words", "1 with one side over 9 times", "1 with a word"]);
    let clean = self::folder();
    training(&clean, "--store-corpus=false", 0);
    assert!(model_bytes(&folder) == model_bytes(&clean));
}

#[test]
fn links_stay_with_their_pairs_when_others_are_dropped() {
    let folder = Folder::new();
    folder.write("source", "\na b\n");
    folder.write("target", "z\nx y\n");
    folder.write("links", "\n0-1 1-0\n");
    training(&folder, "--links links", 0);
    assert_eq!(translate(&folder, "a\nb"), "y\nx");
}

#[test]
fn the_locale_and_the_files_encoding_change_nothing() {
    let folder = folder_with(["猫\n", "cat\n"]);
    training(&folder, "", 0);
    let clean = model_bytes(&folder);
    let [source, target] = ["source", "target"].map(|name| std::fs::read_to_string(folder.path(name)).unwrap());
    folder.write(
        "source",
        format!("\u{feff}{source}\n \n")
            .replace('\n', "\r\n")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    folder.write("target", format!("\u{feff}{}", target.trim_end()));
    run(&folder, &format!("{TRAIN} --tokenized")).env("LC_ALL", "C").assert().success();
    assert!(model_bytes(&folder) == clean);
    assert_eq!(translate(&folder, "猫"), "cat");
}

#[test]
fn syntax_and_control_characters_are_ordinary_words() {
    let folder = folder_with(["barras\nmarca\ncampana\n", "|||\n</s>\nbell\x07\n"]);
    assert_mentions(training(&folder, "", 0), &["target:141", "control characters"]);
    assert_eq!(translate(&folder, "barras\nmarca\ncampana"), "|||\n</s>\nbell\x07");
}

#[test]
fn bad_input_is_named_before_the_long_work() {
    let folder = folder();
    folder.write("model", "the earlier model");
    let files: [(&str, &[u8]); 6] = [
        ("three", b"a b\nb\nc\n"),
        ("two", b"x\ny\n"),
        ("empty", b""),
        ("latin", b"a\nni\xf1o\n"),
        ("nul", b"a\nb\0\n"),
        ("links", b"2-0\n0-0\n0-0\n"),
    ];
    files.iter().for_each(|(name, bytes)| drop(folder.write(name, bytes)));
    let names = folder.names();
    let good = "--source source --target target";
    let cases: [(&str, &str, i32, &[&str]); 15] = [
        ("--source three --target two", "", 1, &["three has 3 lines", "two has 2"]),
        ("--source empty --target empty", "", 1, &["no pair to train on"]),
        ("--source latin --target two", "--encoding utf-8", 1, &["latin:2", "UTF-8"]),
        ("--source two --target nul", "", 1, &["nul:2", "NUL"]),
        ("--source three --target three", "--links links", 1, &["links:1", "2-0"]),
        ("--source source --target absent", "", 1, &["absent", "check the path"]),
        ("--source source --target model", "", 2, &["replace this input"]),
        (good, "--dev-source three --dev-target two", 1, &["3 lines", "has 2"]),
        (good, "--dev-source empty --dev-target empty", 1, &["empty"]),
        (good, "--dev-source two", 2, &["--dev-target"]),
        (good, "--monolingual latin --encoding utf-8", 1, &["latin:2"]),
        (good, "--temp-dir absent", 1, &["absent", "temporary"]),
        (good, "--work two", 1, &["two", "folder"]),
        (good, "--orientations sideways", 2, &["sideways"]),
        (good, "--prune 2,1", 2, &["prune"]),
    ];
    for (files, more, status, parts) in cases {
        let messages = stderr(&mut run(&folder, &format!("train --tokenized --output model {files} {more}")), status);
        assert_mentions(&messages, parts);
        assert!(!messages.contains("aligning"), "{messages}");
        assert_eq!((folder.names(), model_bytes(&folder)), (names.clone(), b"the earlier model".to_vec()));
    }
    let messages = stderr(&mut run(&folder, &format!("train {good} --output absent/model")), 1);
    assert!(messages.starts_with("chiasm: absent/model: cannot write"), "{messages}");
}

#[test]
fn cancelling_at_any_stage_leaves_the_earlier_model() {
    let folder = folder();
    let (inputs, output) =
        (Inputs::new(folder.path("source"), folder.path("target")), folder.write("model", "earlier"));
    for name in ["reading", "aligning", "estimating", "extracting", "scoring", "writing"] {
        let mut options = Options::new();
        options.observe(move |event| match event {
            Event::Progress { stage, .. } if stage.starts_with(name) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        });
        assert_eq!(train(&inputs, &output, &options).unwrap_err().kind(), ErrorKind::Cancelled, "{name}");
        assert_untouched(&folder);
    }
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(model_bytes(folder), b"earlier");
    assert_eq!(folder.names(), ["model", "source", "target"]);
}

#[cfg(unix)]
#[test]
fn a_full_disk_gives_its_cause_and_leaves_the_earlier_model() {
    // A limit on the size of files stands in for the disk. Only the larger corpus spills.
    for (pairs, culprit) in [(138, "model: cannot write"), (20_000, "temporary file")] {
        let (folder, [source, target]) = (Folder::new(), corpus(pairs));
        for (name, text) in [("source", &*source), ("target", &target), ("model", "earlier")] {
            folder.write(name, text);
        }
        let mut shell = Command::new("sh");
        shell.current_dir(folder.path("")).args(["-c", "trap '' XFSZ; ulimit -f 8; exec \"$@\"", "sh"]);
        shell.arg(env!("CARGO_BIN_EXE_chiasm")).args(TRAIN.split(' ')).args(["--memory", "32M", "--aligner", "ibm1"]);
        assert_mentions(stderr(&mut shell, 1), &[culprit, "free some space"]);
        assert_untouched(&folder);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_so_and_leaves_the_earlier_model() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let (folder, [source, target]) = (Folder::new(), corpus(100_000));
    for (name, text) in [("source", &*source), ("target", &target), ("model", "earlier")] {
        folder.write(name, text);
    }
    let mut command = std::process::Command::new(Path::new(env!("CARGO_BIN_EXE_chiasm")));
    let mut child = command.current_dir(folder.path("")).args(TRAIN.split(' ')).stderr(Stdio::piped()).spawn().unwrap();
    let mut messages = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    messages.next().unwrap();
    // SAFETY: the call takes no pointer, and the child is ours and not yet reaped.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) }, 0);
    assert_mentions(messages.last().unwrap(), &["stopped on request"]);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_untouched(&folder);
}
