//! Training on the real corpora: BLEU against tuned Moses's, CPU time, memory and disk.
//!
//! The parts are `tables`, `es-en`, `zh-en`, `ja-en`, `raw-es-en`, `seeds` (two more for each corpus that is
//! named) and `ablations`, or one of those by its name, such as `preset=best`. A corpus's costs are those of a whole
//! run only if its folder of work is new.

mod common;

use std::path::{Path, PathBuf};

use chiasm::metric::Scorer;
use chiasm::{Decoder, Model, Options};
use common::pair::{lines, work};
use common::{Cost, chiasm, data, measure, wanted};

/// Each corpus, its source language, and the test BLEU of Moses tuned on it.
const CORPORA: [(&str, &str, Option<f64>); 4] = [
    ("es-en", "es", Some(27.40)),
    ("zh-en", "zh", Some(12.18)),
    ("ja-en", "ja", Some(16.03)),
    ("raw-es-en", "es", None),
];
const SEEDS: [&str; 3] = ["", "--seed 2", "--seed 3"];
const ABLATIONS: [&str; 11] = [
    "--preset fast",
    "--preset best",
    "--pairwise-order=false",
    "--target-classes none",
    "--bilingual-order none",
    "--guess-unknown=false",
    "--boundaries soft",
    "--mbr",
    "--merge-alignments union",
    "--merge-tables union",
    "--optimiser mert",
];
const ES_EN_CPU_SECONDS: f64 = 210.0;
const MEMORY_MEGABYTES: f64 = (2u64 << 30) as f64 / 1e6;

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}

fn words(path: &Path) -> usize {
    chiasm::text::Lines::open(path).unwrap().map(|line| line.unwrap().split_ascii_whitespace().count()).sum()
}

fn tables(folder: &Path) {
    let mut command = chiasm();
    command.args(["tables", "--smoothing", "good-turing"]);
    command.arg("--source").arg(data("es-en/train.es.gz")).arg("--target").arg(data("es-en/train.en.gz"));
    command.arg("--links").arg(data("moses/es-en/train.links.gz")).arg("--output").arg(folder.join("tables"));
    let cost = measure(&mut command, None, &folder.join("log"));
    println!("tables of es-en: {:.1} s of CPU, {:.0} MB of memory", cost.cpu_seconds, cost.peak_megabytes);
}

fn model_file(corpus: &str, flags: &str) -> PathBuf {
    work(corpus).join(format!("model{}.chiasm", flags.replace([' ', '-'], "")))
}

/// The BLEU of the mean of the weights that the `SEEDS` gave.
fn averaged(corpus: &str, language: &str) {
    let models = SEEDS.map(|flags| Model::open(model_file(corpus, flags)).unwrap());
    let mut decoder = Decoder::new(&models[0], &Options::new()).unwrap();
    for (index, feature) in models[0].features().iter().enumerate() {
        let mean = |value| models.iter().map(|it| it.features()[index].weights()[value]).sum::<f32>() / 3.0;
        decoder.set_weights(feature.name(), &Vec::from_iter((0..feature.weights().len()).map(mean))).unwrap();
    }
    let bleu = ["dev", "test"].map(|set| {
        let read = |suffix| Some(data(&format!("{corpus}/{set}.{suffix}"))).filter(|path| path.exists()).map(lines);
        let references = Vec::from_iter(["en", "en2"].into_iter().filter_map(read));
        let translate = |line: &String| decoder.translate(line).unwrap()[0].text().to_owned();
        let texts = Vec::from_iter(read(language).unwrap().iter().map(translate));
        Scorer::new(&references, Options::new().set("tokenized", true).unwrap()).unwrap().score(&texts).unwrap().value()
    });
    println!("{corpus}, averaged weights: BLEU {bleu:.2?} on dev and test");
}

/// What training cost, the model's megabytes, and its BLEU on the test set.
fn train(corpus: &str, language: &str, flags: &str) -> (Cost, f64, f64) {
    let folder = work(corpus);
    std::fs::create_dir_all(&folder).unwrap();
    let [model, output, score] = ["chiasm", "output", "score"].map(|end| model_file(corpus, flags).with_extension(end));
    let file = |name: &str| data(&format!("{corpus}/{name}"));
    let references =
        |set| ["en", "en2"].map(|suffix| file(&format!("{set}.{suffix}"))).into_iter().filter(|path| path.exists());
    let tokenized = format!("--tokenized={}", !corpus.starts_with("raw"));
    let (decoding, training): (Vec<_>, Vec<_>) = flags.split_whitespace().partition(|&flag| flag == "--mbr");

    let mut command = chiasm();
    command.args(["train", "--memory", "2G", &tokenized]).arg("--output").arg(&model);
    command.args(training).arg("--work").arg(folder.join("stages"));
    command.arg("--source").arg(file(&format!("train.{language}.gz"))).arg("--target").arg(file("train.en.gz"));
    command.arg("--dev-source").arg(file(&format!("dev.{language}")));
    command.args(references("dev").flat_map(|path| ["--dev-target".into(), path]));
    let cost = measure(&mut command, None, &output);

    let [(dev, _), (bleu, rate)] = ["dev", "test"].map(|set| {
        let text = file(&format!("{set}.{language}"));
        let seconds = measure(chiasm().arg("translate").arg(&model).args(&decoding), Some(&text), &output).cpu_seconds;
        let mut command = chiasm();
        command.args(["score", "--metric", "bleu", &tokenized]).arg(&output);
        measure(command.args(references(set).flat_map(|path| ["--reference".into(), path])), None, &score);
        let score = std::fs::read_to_string(&score).unwrap();
        (score.split_whitespace().find_map(|field| field.parse::<f64>().ok()).unwrap(), words(&text) as f64 / seconds)
    });
    println!("{corpus} {flags}: BLEU {dev:.2} on dev and {bleu:.2} on test, at {rate:.0} words a second");
    (cost, model.metadata().unwrap().len() as f64 / 1e6, bleu)
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    if wanted("tables") {
        tables(folder.path());
    }
    for flags in ABLATIONS.into_iter().filter(|flags| wanted("ablations") || wanted(&flags[2..].replace(' ', "="))) {
        let beam = if flags == "--preset fast" { "" } else { "--beam 50" };
        train("zh-en", "zh", &format!("--shrink=false {beam} {flags}"));
    }
    for (corpus, language, moses) in CORPORA.into_iter().filter(|corpus| wanted(corpus.0)) {
        let (Cost { cpu_seconds, peak_megabytes, .. }, size, bleu) = train(corpus, language, "");
        let millions = words(&data(&format!("{corpus}/train.en.gz"))) as f64 / 1e6;
        println!("  {cpu_seconds:.0} s of CPU, {peak_megabytes:.0} MB of memory, a model of {size:.0} MB");
        println!(
            "  for each million target words: {:.0} s, {:.0} MB of model",
            cpu_seconds / millions,
            size / millions
        );
        println!("  within 2G of memory: {}", verdict(peak_megabytes <= MEMORY_MEGABYTES));
        if let Some(moses) = moses {
            println!("  at least Moses's BLEU of {moses:.2}: {}", verdict(bleu >= moses));
        }
        if corpus == "es-en" {
            println!("  under {ES_EN_CPU_SECONDS} s of CPU: {}", verdict(cpu_seconds < ES_EN_CPU_SECONDS));
        }
        if let Some(moses) = moses.filter(|_| wanted("seeds")) {
            let mean = (bleu + train(corpus, language, SEEDS[1]).2 + train(corpus, language, SEEDS[2]).2) / 3.0;
            println!("{corpus}: a mean of {mean:.2}, {:+.2} on Moses (target +1.0)", mean - moses);
            averaged(corpus, language);
        }
    }
}
