//! Raw text beside release 0.1.0: BLEU on software catalogues, numbers, tags and speed.
//!
//!     CHIASM_DATA=... CHIASM_RELEASE=.../chiasm cargo bench --bench text -- [software] [numbers] [tags] [speed]
//!
//! Models are kept in the working folder; remove `new-*.chiasm` there to train again.

mod common;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use chiasm::Options;
use chiasm::text::ParallelText;
use common::pair::{Pair, lines, work, write_lines};
use common::{chiasm, data, measure, medians, peer, wanted};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Tuning moves BLEU on the catalogues by half a point, so it is done this many times.
const SEEDS: u32 = 3;
/// Each number takes the place of `#`.
const FRAMES: [&str; 3] = ["El informe menciona # casos.", "La empresa pagó # euros el año pasado.", "Hay # en total."];
const TAGS: [(&str, &str); 4] =
    [("<b>", "</b>"), ("<i>", "</i>"), ("<a href=\"x\">", "</a>"), ("<g id=\"1\">", "</g>")];
const EMPTY_TAG: &str = "<x id=\"2\"/>";

/// A program, and the name of the models that it trains.
struct Program {
    name: &'static str,
    path: Option<PathBuf>,
}

impl Program {
    fn command(&self, set: &Pair, arguments: &str) -> Command {
        let mut command = self.path.as_ref().map_or_else(chiasm, Command::new);
        command.current_dir(&set.folder).args(arguments.split_whitespace()).args(["--threads", "1"]);
        command
    }

    /// With default settings, so it holds out its own development set.
    fn model(&self, set: &Pair, seed: u32) -> PathBuf {
        set.keep(&format!("{}-{seed}.chiasm", self.name), |path| {
            let mut train =
                self.command(set, &format!("train --source train.source --target train.target --seed {seed}"));
            measure(train.arg("--output").arg(path), None, &set.folder.join("log"));
        })
    }

    /// Translates the file `input` into the file `output`, and gives the seconds of processor time.
    fn translate(&self, set: &Pair, model: &Path, input: &str, output: &str) -> f64 {
        let (input, output) = (set.folder.join(input), set.folder.join(output));
        measure(self.command(set, "translate").arg(model), Some(&input), &output).cpu_seconds
    }
}

/// A folder with the parts `train` and `test`.
fn set(name: &'static str, parts: [Vec<(String, String)>; 2]) -> Pair {
    let set = Pair { language: name, folder: work("text").join(name), references: &["target"] };
    std::fs::create_dir_all(&set.folder).unwrap();
    for (part, pairs) in ["train", "test"].into_iter().zip(parts) {
        write_lines(&set.folder.join(format!("{part}.source")), pairs.iter().map(|pair| pair.0.replace('\r', " ")));
        write_lines(&set.folder.join(format!("{part}.target")), pairs.iter().map(|pair| pair.1.replace('\r', " ")));
    }
    set
}

fn catalogues(language: &'static str) -> Pair {
    let pairs = |folder: &str| {
        let files = data(&format!("software/{language}/{folder}")).read_dir().unwrap().map(|file| file.unwrap().path());
        let texts = BTreeSet::from_iter(files).into_iter().map(|file| ParallelText::open(&file, None, &Options::new()));
        let owned = |text: ParallelText| Vec::from_iter(text.pairs().map(|(a, b)| (a.to_owned(), b.to_owned())));
        Vec::from_iter(texts.flat_map(|text| owned(text.unwrap())).filter(|(a, b)| !a.is_empty() && !b.is_empty()))
    };
    set(language, ["memory", "new"].map(pairs))
}

fn news() -> Pair {
    let pairs = |part: &str, ending: &str| {
        let [source, target] =
            ["es", "en"].map(|language| lines(data(&format!("raw-es-en/{part}.{language}{ending}"))));
        Vec::from_iter(source.into_iter().zip(target))
    };
    set("news", [pairs("train", ".gz"), pairs("test", "")])
}

fn bleu(set: &Pair, file: &str) -> f64 {
    let report = set.ask(&format!("score --json --reference test.target {file}")).0;
    serde_json::from_str::<serde_json::Value>(&report).unwrap()["score"].as_f64().unwrap()
}

/// A run of `translate`: its name, its program, and the program that trains its model.
type Run<'a> = (&'static str, &'a Program, &'a Program);

fn software(runs: &[Run<'_>]) {
    for set in ["de", "ru"].map(catalogues) {
        for (name, program, trainer) in runs {
            let scores = Vec::from_iter((1..=SEEDS).map(|seed| {
                program.translate(&set, &trainer.model(&set, seed), "test.source", "output");
                bleu(&set, "output")
            }));
            let mean = scores.iter().sum::<f64>() / f64::from(SEEDS);
            println!("software/{}, {name}: BLEU {mean:.2}, the mean of {scores:.2?}", set.language);
        }
    }
}

/// The runs of digits in `text`, each without the separators inside it.
fn digits(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_ascii_digit() && !".,".contains(c));
    words.map(|word| word.replace(['.', ','], "")).filter(|word| !word.is_empty()).collect()
}

fn numbers(set: &Pair, runs: &[Run<'_>]) {
    let text = lines(set.folder.join("train.source")).join(" ");
    let words =
        text.split(|c: char| !c.is_alphanumeric() && !".,".contains(c)).map(|word| word.trim_matches(['.', ',']));
    let numbers = BTreeSet::from_iter(words.filter(|word| !word.is_empty() && !word.contains(char::is_alphabetic)));
    let sentences = Vec::from_iter(numbers.iter().flat_map(|number| FRAMES.map(|frame| frame.replace('#', number))));
    write_lines(&set.folder.join("numbers"), &sentences);
    for (name, program, trainer) in runs {
        program.translate(set, &trainer.model(set, 1), "numbers", "output");
        let output = lines(set.folder.join("output"));
        let changed = sentences.iter().zip(output).filter(|(source, target)| digits(source) != digits(target)).count();
        println!(
            "numbers, {name}: other digits in {changed} of {} sentences, for {} numbers",
            sentences.len(),
            numbers.len()
        );
    }
}

/// `line` with one or two pairs of tags around one to four words each, and an empty tag one time in four.
fn with_tags(line: &str, random: &mut impl Rng) -> String {
    let mut words = Vec::from_iter(line.split(' ').map(String::from));
    for (open, close) in TAGS.iter().cycle().skip(random.random_range(0..TAGS.len())).take(random.random_range(1..=2)) {
        let start = random.random_range(0..words.len());
        let end = words.len().min(start + random.random_range(1..=4));
        let pair = format!("{open}{}{close}", words[start..end].join(" "));
        words.splice(start..end, [pair]);
    }
    if random.random_ratio(1, 4) {
        words.insert(random.random_range(0..=words.len()), EMPTY_TAG.into());
    }
    words.join(" ")
}

/// The tags of `line` in sorted order, its text, and whether the pairs nest and none is empty.
fn without_tags(line: &str) -> (Vec<&str>, String, bool) {
    let (mut tags, mut text, mut open, mut is_sound, mut rest) = (Vec::new(), String::new(), Vec::new(), true, line);
    while let Some((at, tag)) = rest.find('<').and_then(|at| Some((at, &rest[at..=at + rest[at..].find('>')?]))) {
        text += &rest[..at];
        if let Some((_, close)) = TAGS.iter().find(|pair| pair.0 == tag) {
            open.push((*close, text.len()));
        } else if tag != EMPTY_TAG {
            is_sound &= open.pop().is_some_and(|(close, start)| close == tag && !text[start..].trim().is_empty());
        }
        tags.push(tag);
        rest = &rest[at + tag.len()..];
    }
    tags.sort_unstable();
    (tags, text + rest, is_sound && open.is_empty())
}

fn tags(set: &Pair, runs: &[Run<'_>]) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let tagged = Vec::from_iter(lines(set.folder.join("test.source")).iter().map(|line| with_tags(line, &mut random)));
    write_lines(&set.folder.join("tagged"), &tagged);
    for (name, program, trainer) in runs {
        program.translate(set, &trainer.model(set, 1), "test.source", "untagged.output");
        program.translate(set, &trainer.model(set, 1), "tagged", "tagged.output");
        let output = lines(set.folder.join("tagged.output"));
        let is_sound = |(source, target): &(&String, &String)| {
            let (tags, _, is_sound) = without_tags(target);
            is_sound && tags == without_tags(source).0
        };
        write_lines(&set.folder.join("output"), output.iter().map(|line| without_tags(line).1));
        println!(
            "tags, {name}: {} of {} lines are sound; BLEU {:.2} with tags and {:.2} without",
            tagged.iter().zip(&output).filter(is_sound).count(),
            tagged.len(),
            bleu(set, "output"),
            bleu(set, "untagged.output")
        );
    }
}

/// Both programs translate with the release's model, so they search alike.
fn speed(set: &Pair, release: &Program, new: &Program) {
    let model = release.model(set, 1);
    let seconds = |program: &Program| program.translate(set, &model, "test.source", "output");
    let [then, now] = medians([&|| seconds(release), &|| seconds(new)]);
    println!(
        "speed, {}: {then:.2} s for the release and {now:.2} s now ({:+.1}%)",
        set.language,
        100.0 * (now / then - 1.0)
    );
}

fn main() {
    let new = Program { name: "new", path: None };
    let release = peer("CHIASM_RELEASE").map(|path| Program { name: "release", path: std::path::absolute(path).ok() });
    let mut runs = vec![("now", &new, &new)];
    if let Some(release) = &release {
        runs.extend([("now, with the release's model", &new, release), ("the release", release, release)]);
    }
    if wanted("software") {
        software(&runs);
    }
    if wanted("numbers") {
        numbers(&news(), &runs);
    }
    if wanted("tags") {
        tags(&news(), &runs);
    }
    if let Some(release) = release.as_ref().filter(|_| wanted("speed")) {
        [news(), catalogues("de")].iter().for_each(|set| speed(set, release, &new));
    }
}
