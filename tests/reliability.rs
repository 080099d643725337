//! Damage, limits, faults and stored models.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use chiasm::{Decoder, Model};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{Folder, assert_mentions, chiasm, lines, options, sample, sample_model, stderr, stdout};
use crate::points;

fn files(folder: &str) -> Vec<PathBuf> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder).read_dir().unwrap();
    let mut files = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    files.sort();
    files
}

pub fn stored_models() -> Vec<PathBuf> {
    Vec::from_iter(files("models").into_iter().filter(|path| path.extension().is_some_and(|end| end == "chiasm")))
}

fn damaged(bytes: &[u8], random: &mut impl Rng) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    while copy == bytes {
        let (at, length) = (random.random_range(0..bytes.len()), random.random_range(1..9));
        match random.random_range(0..8) {
            0 => copy.truncate(at),
            1 => copy[at..].iter_mut().take(length).for_each(|byte| *byte = 0xff),
            2 => copy[at..].iter_mut().take(length).for_each(|byte| *byte = 0),
            3 | 4 => copy[at..]
                .iter_mut()
                .zip(&bytes[random.random_range(0..bytes.len())..])
                .take(length)
                .for_each(|(to, from)| *to = *from),
            _ => copy[at] ^= 1 << random.random_range(0..8),
        }
    }
    copy
}

#[test]
fn stored_models_open_and_translate_as_recorded() {
    assert!(stored_models().len() >= 5);
    for path in stored_models() {
        let model = Model::open(&path).unwrap();
        model.verify().unwrap();
        for line in lines(path.with_extension("tsv")) {
            let [source, score, text] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
            let best = Decoder::new(&model, &options("")).unwrap().translate(source).unwrap().remove(0);
            assert!(
                best.text() == text && (best.score() - score.parse::<f64>().unwrap()).abs() < 1e-3,
                "{path:?}: {best:?}"
            );
        }
    }
}

#[test]
fn damage_to_any_system_never_crashes_and_verify_finds_it() {
    assert_damage_is_harmless(stored_models().iter().map(|path| std::fs::read(path).unwrap()));
}

#[test]
fn damage_to_any_packed_system_never_crashes_and_verify_finds_it() {
    let folder = Folder::new();
    let packed = |(index, path): (usize, PathBuf)| {
        // Every other one is pruned and rounded too.
        let model = Model::open(path).unwrap().pack(folder.path("packed"), &options("")).unwrap();
        let size = folder.path("packed").metadata().unwrap().len() - index as u64 % 2;
        model.pack(folder.path("packed"), &options(&format!("max-size={size}"))).unwrap();
        std::fs::read(folder.path("packed")).unwrap()
    };
    assert_damage_is_harmless(stored_models().into_iter().enumerate().map(packed));
}

fn assert_damage_is_harmless(models: impl Iterator<Item = Vec<u8>>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for bytes in models {
        let mut translated = 0;
        for _ in 0..10_000 {
            let Ok(model) = Model::from_bytes(&damaged(&bytes, &mut random)) else { continue };
            assert!(model.verify().is_err());
            let decoder = Decoder::new(&model, &options("beam=4 nbest=2"));
            translated +=
                usize::from(decoder.and_then(|mut it| it.translate("El gato negro duerme en la casa.")).is_ok());
        }
        assert!(translated > 1000, "{translated}");
    }
}

#[test]
fn no_entry_point_panics_on_kept_inputs_or_their_mutations() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for (name, run) in points::POINTS {
        for path in files(&format!("inputs/{name}")) {
            let bytes = std::fs::read(&path).unwrap();
            let outcome = run(&bytes);
            assert!(outcome.is_ok() || !path.ends_with("seed"), "{path:?}: {outcome:?}");
            (0..200).for_each(|_| drop(run(&damaged(&bytes, &mut random))));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn each_limit_is_refused_within_a_gigabyte() {
    let folder = Folder::new();
    let deep = folder.write("deep", format!("{}la{}\n", "(X ".repeat(100_000), ")".repeat(100_000)));
    let xml = folder.write("deep.tmx", format!("<tmx>{}", "<a>".repeat(100_000)));
    let mut bomb = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::copy(&mut std::io::Read::take(std::io::repeat(b'a'), 200 << 20), &mut bomb).unwrap();
    let translate = |flags: &str| format!("translate {} --threads 1 {flags}", sample("moses/moses.ini").display());
    let cases = [
        (translate(""), vec![b'a'; 17 << 20], "max-line"),
        (translate(""), bomb.finish().unwrap(), "max-line"),
        (translate(""), "la ".repeat(70_000).into(), "2000 words"),
        (translate("--nbest 100001"), Vec::new(), "100000"),
        (translate("--beam 100001"), Vec::new(), "100000"),
        (translate("--threads 1025"), Vec::new(), "1024"),
        (translate("--lattices"), format!("(({}),)", "('a',1,1),".repeat(65_001)).into(), "65000"),
        (translate("--markup exclusive"), "<a>".repeat(100_000).into(), "100 deep"),
        (translate(&format!("--boundary-file {}", deep.display())), "la".into(), "deep"),
        (format!("align --corpus {}", xml.display()), Vec::new(), "256"),
        ("lm train --order 65".into(), Vec::new(), "64"),
    ];
    for (arguments, input, limit) in cases {
        let mut command = assert_cmd::Command::new("sh");
        command.args(["-c", r#"ulimit -v 1000000; ulimit -t 10; exec "$0" "$@""#, env!("CARGO_BIN_EXE_chiasm")]);
        let output = command.args(arguments.split_whitespace()).write_stdin(input).output().unwrap();
        assert!(matches!(output.status.code(), Some(1 | 2)), "{arguments}: {}", output.status);
        assert_mentions(
            String::from_utf8_lossy(&output.stderr).replace(&*folder.path("deep").to_string_lossy(), ""),
            &[limit],
        );
    }
}

#[test]
fn a_killed_run_leaves_the_earlier_model_and_the_next_clears_up() {
    let folder = Folder::new();
    sample_model(&folder, "model", "");
    let dev = "--source train.es --reference train.en";
    for job in [
        "train --source train.es --target train.en --direction normal,reverse".into(),
        format!("tune moses/moses.ini {dev}"),
        "import moses/moses.ini".to_owned(),
    ] {
        let start = || {
            let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_chiasm"));
            command.current_dir(sample("")).args(job.split(' ')).arg("--output").arg(folder.path("model"));
            command.stderr(Stdio::piped()).spawn().unwrap()
        };
        for messages in 0..12 {
            let mut child = start();
            let mut log = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
            log.nth(messages);
            child.kill().unwrap();
            child.wait().unwrap();
            Model::open(folder.path("model")).unwrap().verify().unwrap();
        }
        assert!(start().wait_with_output().unwrap().status.success());
        assert_eq!(folder.names(), ["model"], "{job}");
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let (folder, mut command) = (Folder::new(), assert_cmd::Command::new("sh"));
    stdout(chiasm().arg("import").arg(sample("moses/moses.ini")).arg("--output").arg(folder.path("model")));
    command.args(["-c", r#"yes 'el gato' | "$0" translate "$1" | head -1"#, env!("CARGO_BIN_EXE_chiasm")]);
    assert_eq!(stderr(command.arg(folder.path("model")), 0), "");
}
