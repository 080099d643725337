//! The experiments of Crego and Mariño (2006) on es-en, and the speed of patterns and tagging.
//!
//! `cargo bench --bench patterns -- [tagger] [patterns] [es-en] [en-es] [hypotheses] [speed] [choices] [phrases]`

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use chiasm::reorder::patterns::Patterns;
use chiasm::{Decoder, Model, Options};
use common::pair::lines;
use common::{chiasm, data, measure, wanted};

const MONOTONE: System = ("monotone", "--system tuple --reordering monotone");
const GRAPH: System = ("graph", "--system tuple --source-tag-order none");
const TAG_MODEL: System = ("graph+tags", "--system tuple");
const REGULAR_GRAPH: System = ("regular-graph", "--system tuple --tuples regular --source-tag-order none");
const REGULAR_TAG_MODEL: System = ("regular-graph+tags", "--system tuple --tuples regular");

/// A name, and the flags that train it.
type System = (&'static str, &'static str);

fn kept(name: &str) -> PathBuf {
    let folder = common::pair::work("patterns");
    std::fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

fn output(command: &mut Command, input: Option<&Path>) -> Vec<String> {
    measure(command, input, &kept("output"));
    lines(kept("output"))
}

fn words(path: &Path) -> f64 {
    lines(path).iter().map(|line| line.split(' ').count()).sum::<usize>() as f64
}

/// The least CPU time of three runs, less that for no input.
fn seconds(command: &mut Command, input: &Path) -> f64 {
    let mut least =
        |input| (0..3).map(|_| measure(command, input, &kept("output")).cpu_seconds).fold(f64::MAX, f64::min);
    least(Some(input)) - least(None)
}

/// The paper's tags: EAGLES cut to two characters for Spanish, and the Penn Treebank's for English.
fn tag(command: &mut Command, side: &str, language: &str) {
    let (treebank, length) = if language == "es" { ("es-ancora", "2") } else { ("en-ewt", "none") };
    command.arg(format!("--{side}-treebank")).arg(data(&format!("treebanks/{treebank}.train.conllu.gz")));
    command.args([&format!("--{side}-tagset"), "xpos", &format!("--{side}-tag-length"), length]);
}

#[derive(Clone, Copy)]
struct Pair(&'static str, &'static str);

const ES_EN: Pair = Pair("es", "en");
const EN_ES: Pair = Pair("en", "es");

impl Pair {
    fn text(self, part: &str) -> [PathBuf; 2] {
        [self.0, self.1]
            .map(|language| data(&format!("es-en/{part}.{language}{}", if part == "train" { ".gz" } else { "" })))
    }

    fn on_corpus(self, arguments: &[&str]) -> Command {
        let ([source, target], mut command) = (self.text("train"), chiasm());
        command.args(arguments).arg("--tokenized").arg("--source").arg(source).arg("--target").arg(target);
        command
    }

    fn model(self, (name, flags): System) -> PathBuf {
        let path = kept(&format!("{}-{}.{name}.chiasm", self.0, self.1));
        if !path.exists() {
            let ([source, target], mut train) =
                (self.text("dev"), self.on_corpus(&["train", "--preset", "fast", "--shrink=false", "--beam", "25"]));
            train.arg("--dev-source").arg(source).arg("--dev-target").arg(target).args(flags.split(' '));
            if !name.contains("classes") {
                tag(&mut train, "source", self.0);
                tag(&mut train, "target", self.1);
            }
            train.args(["--tuple-translations", if self.0 == "es" { "20" } else { "30" }]);
            output(train.arg("--work").arg(kept("work")).arg("--output").arg(&path), None);
        }
        path
    }

    /// Prints a row for each system, with the paired bootstrap's p for its BLEU against the first's.
    fn compare(self, systems: &[System]) {
        println!("\n{}-{}\n{:24}dev BLEU    BLEU    NIST    mWER     PER       p", self.0, self.1, "");
        for &system in systems {
            let score = |part: &str, metric: &str| {
                let translations = [systems[0], system].map(|system| self.translations(system, part));
                let mut score = chiasm();
                score.args(["score", "--tokenized", "--json", "--metric", metric, "--reference"]);
                let scores = output(score.arg(&self.text(part)[1]).args(translations), None);
                serde_json::from_str::<serde_json::Value>(&scores[1]).unwrap()
            };
            print!("{:24}", system.0);
            for (part, metric) in
                [("dev", "bleu"), ("test", "bleu"), ("test", "nist"), ("test", "mwer"), ("test", "per")]
            {
                print!("{:8.2}", score(part, metric)["score"].as_f64().unwrap());
            }
            println!("{:8.3}", score("test", "bleu")["comparison"]["bootstrap_p"].as_f64().unwrap());
        }
    }

    fn translations(self, system: System, part: &str) -> PathBuf {
        let model = self.model(system);
        let path = model.with_extension(part);
        if !path.exists() {
            measure(chiasm().arg("translate").arg(model), Some(&self.text(part)[0]), &path);
        }
        path
    }
}

fn tagger() {
    for (name, flags) in
        [("en-ewt", "--source-tagset upos"), ("es-ancora", "--source-tagset xpos --source-tag-length 2")]
    {
        let [train, test] = ["train", "test"].map(|part| data(&format!("treebanks/{name}.{part}.conllu.gz")));
        let mut command = chiasm();
        command.args(["patterns", "accuracy", "--source-treebank"]).arg(train).arg("--test").arg(test);
        println!("{name}, {flags}: {}% right", output(command.args(flags.split(' ')), None)[0]);
    }
    let text = &ES_EN.text("train")[0];
    let time = seconds(chiasm().args(["patterns", "tag"]).arg(ES_EN.model(TAG_MODEL)), text);
    println!("tagging: {:.0} words a second (target: 300000)", words(text) / time);
}

/// Figure 3.
fn hypotheses() {
    let (model, sentences) = (Model::open(EN_ES.model(TAG_MODEL)).unwrap(), lines(&EN_ES.text("test")[0]));
    println!("\nen-es, mean hypotheses expanded\n{:10}    1-10   11-20   21-30   31-40     41+", "words");
    for reordering in ["monotone", "patterns", "local"] {
        let mut options = Options::new();
        options.set("reordering", reordering).unwrap().set("distortion-limit", 3).unwrap().set("jumps", 3).unwrap();
        let (mut decoder, mut bands) = (Decoder::new(&model, &options).unwrap(), [(0, 0); 5]);
        for sentence in &sentences {
            let band = &mut bands[((sentence.split(' ').count() - 1) / 10).min(4)];
            *band = (band.0 + decoder.translate(sentence).unwrap()[0].hypotheses(), band.1 + 1);
        }
        println!("{reordering:10}{}", bands.map(|(all, sentences)| format!("{:8}", all / sentences)).concat());
    }
}

/// Table 3: how often each pattern matches in the test set, and how often its order is then taken.
fn swaps() {
    let path = ES_EN.model(TAG_MODEL);
    let (patterns, mut decoder) =
        (Patterns::open(&path).unwrap(), Decoder::new(&Model::open(&path).unwrap(), &Options::new()).unwrap());
    let mut counts = vec![(0, 0); patterns.list().len()];
    for sentence in lines(&ES_EN.text("test")[0]) {
        let (tags, best) = (
            patterns.tagger().unwrap().tag(&Vec::from_iter(sentence.split(' '))),
            decoder.translate(&sentence).unwrap().remove(0),
        );
        // A word lies where its first link does, since one tuple may hold a swap.
        let place = |word: usize| best.links().iter().filter(|it| it.source as usize == word).map(|it| it.target).min();
        for (pattern, (offered, taken)) in patterns.list().iter().zip(&mut counts) {
            for start in
                (0..tags.len()).filter(|&start| tags[start..].iter().take(pattern.tags.len()).eq(&pattern.tags))
            {
                let places =
                    Vec::from_iter(pattern.order.iter().filter_map(|&at| Some((place(start + at as usize)?, at))));
                *offered += 1;
                *taken += usize::from(places.is_sorted_by(|a, b| a.0 < b.0) && !places.is_sorted_by_key(|it| it.1));
            }
        }
    }
    println!("\n{} patterns: count in training, offered, taken", counts.len());
    for (pattern, (offered, taken)) in patterns.list().iter().zip(counts) {
        let count = pattern.evidence.as_ref().map_or(0, |evidence| evidence.count);
        println!("{} -> {:?}\t{count}\t{offered}\t{taken}", pattern.tags.join(" "), pattern.order);
    }
}

fn speed() {
    let text = &ES_EN.text("test")[0];
    let rate = |system: System, flags: &[&str]| {
        let mut translate = chiasm();
        words(text)
            / seconds(translate.args(["translate", "--threads", "1"]).arg(ES_EN.model(system)).args(flags), text)
    };
    let (patterns, own) = (rate(TAG_MODEL, &[]), rate(TAG_MODEL, &["--reordering", "monotone"]));
    let regular = rate(MONOTONE, &[]);
    println!("\npatterns, with tagging and the tag model: {patterns:.0} words a second (target: 20000)");
    println!("the same model, monotone: {own:.0}; patterns take {:.2} times as long (target: 2)", own / patterns);
    println!("the monotone system: {regular:.0}; patterns take {:.2} times as long", regular / patterns);
}

fn main() {
    if wanted("tagger") {
        tagger();
    }
    if wanted("patterns") {
        swaps();
    }
    for pair in [ES_EN, EN_ES].into_iter().filter(|pair| wanted(&format!("{}-{}", pair.0, pair.1))) {
        pair.compare(&[MONOTONE, REGULAR_GRAPH, REGULAR_TAG_MODEL, GRAPH, TAG_MODEL]);
    }
    if wanted("hypotheses") {
        hypotheses();
    }
    if wanted("speed") {
        speed();
    }
    if wanted("choices") {
        ES_EN.compare(&[
            TAG_MODEL,
            ("previous", "--system tuple --unlinked previous"),
            ("likelier", "--system tuple --unlinked likelier"),
            ("classes", "--system tuple"),
            ("local", "--system tuple --reordering local --distortion-limit 3 --jumps 3"),
        ]);
    }
    if wanted("phrases") {
        ES_EN.compare(&[("phrase-monotone", "--reordering monotone"), ("phrase-patterns", "--reordering patterns")]);
    }
}
