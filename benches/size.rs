//! Size, speed and memory of default models, beside those of release 0.1.0, whose program `CHIASM_RELEASE` names.
//!
//! The parts are `es-en`, `zh-en` and `ja-en`; `others`, which are small and repetitive corpora; and `curve`, of BLEU
//! against size. For Moses's point on that, `CHIASM_MOSES_COMPACT` names a folder with `processPhraseTableMin`,
//! `processLexicalTableMin` and `build_binary`.

mod common;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use chiasm::text::ParallelText;
use chiasm::{Decoder, Model, Options};
use common::pair::{Pair, lines, work, write_lines};
use common::{Cost, chiasm, data, measure, medians, peer, plot, wanted};

/// Each source language, and the most megabytes that its model may take.
const TARGETS: [(&str, f64); 3] = [("es", 33.0), ("zh", 24.0), ("ja", 230.0)];
const MOSES_BLEU: f64 = 27.40;

fn megabytes(path: impl AsRef<Path>) -> f64 {
    path.as_ref().metadata().unwrap().len() as f64 / 1e6
}

fn bleu(pair: &Pair, file: &str) -> f64 {
    pair.score("test", "bleu", file, file).0
}

fn beside_release(language: &'static str, most: f64, release: &Path) {
    let pair = Pair::new(&work("systems"), language);
    let of_release = |arguments: &str| {
        let mut command = Command::new(release);
        command.current_dir(&pair.folder).args(arguments.split_whitespace());
        command
    };
    let (source, output) = (pair.folder.join("test.source"), pair.folder.join("output"));
    let old = pair.keep("release.chiasm", |path| {
        let dev = pair.references("--dev-target", "dev");
        let train =
            format!("train --tokenized --source train.source --target train.target --dev-source dev.source {dev}");
        measure(of_release(&train).arg("--output").arg(path), None, &output);
    });
    pair.system("default", "");
    let new = pair.folder.join("default.chiasm");
    let (old_size, new_size) = (megabytes(old), megabytes(&new));
    println!("{language}-en: {old_size:.0} and {new_size:.1} MB (target {most}), {:.1} times", old_size / new_size);

    let runs: [&dyn Fn() -> Cost; 3] = [
        &|| {
            measure(
                &mut of_release("translate release.chiasm --threads 1"),
                Some(&source),
                &pair.folder.join("release.test"),
            )
        },
        &|| pair.cost("translate default.chiasm --threads 1", Some("test.source"), &output),
        &|| pair.cost("translate release.chiasm --threads 1", Some("test.source"), &output),
    ];
    // These runs also bring the files into the system's cache.
    let [old_peak, new_peak, _] = runs.map(|run| run().peak_megabytes);
    let [old, new_seconds, unchanged] = medians([&|| runs[0]().seconds, &|| runs[1]().seconds, &|| runs[2]().seconds]);
    let words = lines(&source).iter().map(|line| line.split_whitespace().count()).sum::<usize>() as f64;
    println!(
        "  {:.0} and {:.0} words a second, {:.2} times (target 2)",
        words / old,
        words / new_seconds,
        old / new_seconds
    );
    println!("  {old_peak:.0} and {new_peak:.0} MB at the peak, {:.1} times (target 5)", old_peak / new_peak);
    println!("  BLEU {:.2} and {:.2}", bleu(&pair, "release.test"), bleu(&pair, "default.test"));
    let is_same = lines(&output) == lines(pair.folder.join("release.test"));
    println!("  the release's model here: {:.2} of its time there; the same translations: {is_same}", unchanged / old);
    let open = || {
        let start = Instant::now();
        Decoder::new(&Model::open(&new).unwrap(), &Options::new()).unwrap();
        start.elapsed().as_secs_f64() * 1e3
    };
    println!("  opening: {:.2} ms (target 2)", medians([&open])[0]);
}

/// The entries of one language's catalogues, as two files in `folder`.
fn catalogues(language: &str, folder: &Path) -> [PathBuf; 2] {
    let files = data(&format!("software/{language}/memory")).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut files = Vec::from_iter(files);
    files.sort();
    let texts = Vec::from_iter(files.iter().map(|file| ParallelText::open(file, None, &Options::new()).unwrap()));
    [0, 1].map(|side| {
        let path = folder.join(format!("{language}.{side}"));
        let texts =
            texts.iter().flat_map(|text| text.pairs()).map(|pair| [pair.0, pair.1][side].replace(['\n', '\r'], " "));
        write_lines(&path, texts);
        path
    })
}

fn others(release: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let sample = |side| Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/sample/train.{side}"));
    let corpora = [
        ("the sample", ["es", "en"].map(sample)),
        ("2,000 pairs", ["es", "en"].map(|side| data(&format!("moses/small/train.{side}")))),
        ("software, de", catalogues("de", folder.path())),
    ];
    for (name, [source, target]) in corpora {
        let (model, output) = (folder.path().join("model"), folder.path().join("output"));
        let [old, new] = [Command::new(release), chiasm()].map(|mut command| {
            command.arg("train").arg("--source").arg(&source).arg("--target").arg(&target).arg("--output").arg(&model);
            measure(&mut command, None, &output);
            megabytes(&model)
        });
        println!("{name}: {old:.2} and {new:.3} MB, {:.1} times (target 12)", old / new);
    }
}

/// The megabytes of Moses's compact tables of es-en, and of its language model as a quantised trie.
fn moses_megabytes(pair: &Pair, programs: &Path) -> f64 {
    let (folder, log) = (pair.folder.join("compact"), pair.folder.join("log"));
    let parts = ["phrases.minphr", "orientations.minlexr", "lm.trie"].map(|name| folder.join(name));
    if !parts.iter().all(|part| part.exists()) {
        let _ = fs::remove_dir_all(&folder);
        let links = data("moses/es-en/train.links.gz");
        let tables =
            "tables --source train.source --target train.target --smoothing good-turing --output compact --links";
        measure(pair.command(tables).arg(links), None, &log);
        let run = |program: &str, arguments: &str| {
            let mut command = Command::new("sh");
            command.current_dir(&folder).args(["-c", arguments]).arg(programs.join(program));
            measure(command.arg(data("moses/es-en/lm.arpa.gz")).env("LC_ALL", "C"), None, &log);
        };
        run("processPhraseTableMin", r#"zcat phrase-table.gz | sort > text && "$0" -in text -out phrases -nscores 4"#);
        run("processLexicalTableMin", r#"zcat reordering-table.*.gz | sort > text && "$0" -in text -out orientations"#);
        run("build_binary", r#""$0" -q 8 -b 8 -a 64 trie "$1" lm.trie"#);
    }
    parts.iter().map(megabytes).sum()
}

fn curve() {
    let pair = Pair::new(&work("systems"), "es");
    let point = |(name, flags): (&str, &str)| {
        pair.system(name, flags);
        let (size, bleu) =
            (megabytes(pair.folder.join(format!("{name}.chiasm"))), bleu(&pair, &format!("{name}.test")));
        println!("{name}: {size:.1} MB, BLEU {bleu:.2}");
        (size, bleu, name.to_owned())
    };
    let systems = [("3M", "--max-size 3M"), ("6M", "--max-size 6M"), ("default", ""), ("whole", "--shrink=false")];
    let mut lines = vec![("Chiasm", Vec::from(systems.map(point)))];
    if let Some(programs) = peer("CHIASM_MOSES_COMPACT") {
        let size = moses_megabytes(&pair, &std::path::absolute(programs).unwrap());
        println!("Moses: {size:.1} MB, BLEU {MOSES_BLEU:.2}");
        lines.push(("Moses", vec![(size, MOSES_BLEU, String::new())]));
    }
    plot::draw("size.svg", "BLEU on es-en against the model's megabytes", &lines);
}

fn main() {
    if let Some(release) = peer("CHIASM_RELEASE").map(|path| std::path::absolute(path).unwrap()) {
        let wanted_targets = TARGETS.into_iter().filter(|(language, _)| wanted(&format!("{language}-en")));
        wanted_targets.for_each(|(language, most)| beside_release(language, most, &release));
        if wanted("others") {
            others(&release);
        }
    }
    if wanted("curve") {
        curve();
    }
}
