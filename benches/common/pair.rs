//! One language pair's working folder, whose finished files a stopped run goes on from.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Cost, chiasm, data, measure};

pub const SEEDS: [u32; 3] = [1, 2, 3];

/// The folder that `CHIASM_WORK` names, or else one in Cargo's `target/tmp`.
pub fn work(name: &str) -> PathBuf {
    let root = std::env::var_os("CHIASM_WORK").unwrap_or(env!("CARGO_TARGET_TMPDIR").into());
    std::path::absolute(Path::new(&root).join(name)).unwrap()
}

pub fn lines(path: impl AsRef<Path>) -> Vec<String> {
    chiasm::text::Lines::open(path).unwrap().map(Result::unwrap).collect()
}

pub fn write_lines(path: &Path, lines: impl IntoIterator<Item = impl AsRef<str>>) {
    fs::write(path, lines.into_iter().map(|line| format!("{}\n", line.as_ref())).collect::<String>()).unwrap();
}

/// One language pair's folder. It has `train`, `dev` and `test`, each as `.source`, `.target` and `.links`.
pub struct Pair {
    pub language: &'static str,
    pub folder: PathBuf,
    pub references: &'static [&'static str],
}

impl Pair {
    pub fn new(work: &Path, language: &'static str) -> Self {
        let references = if language == "zh" { &["target", "target2"][..] } else { &["target"] };
        let pair = Self { language, folder: work.join(language), references };
        fs::create_dir_all(&pair.folder).unwrap();
        for (own, original) in [("source", language), ("target", "en"), ("target2", "en2")] {
            for (set, ending) in [("train", ".gz"), ("dev", ""), ("test", "")] {
                let original = data(&format!("{language}-en/{set}.{original}{ending}"));
                if original.exists() {
                    pair.keep(&format!("{set}.{own}"), |path| write_lines(path, lines(original)));
                }
            }
        }
        pair
    }

    /// Makes `train.links` too.
    pub fn aligned(self) -> Self {
        self.keep("train.links", |path| {
            self.run("align --tokenized --source train.source --target train.target", None, path)
        });
        self
    }

    /// The file `name`, which `make` writes under another name unless it is there already.
    pub fn keep(&self, name: &str, make: impl FnOnce(&Path)) -> PathBuf {
        let (path, draft) = (self.folder.join(name), self.folder.join(format!("{name}.draft")));
        if !path.exists() {
            make(&draft);
            fs::rename(draft, &path).unwrap();
        }
        path
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = chiasm();
        command.current_dir(&self.folder).args(arguments.split_whitespace());
        command
    }

    pub fn cost(&self, arguments: &str, input: Option<&str>, output: &Path) -> Cost {
        measure(&mut self.command(arguments), input.map(|name| self.folder.join(name)).as_deref(), output)
    }

    pub fn run(&self, arguments: &str, input: Option<&str>, output: &Path) {
        self.cost(arguments, input, output);
    }

    /// A command's standard output and standard error.
    pub fn ask(&self, arguments: &str) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, log] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{arguments}: {log}");
        (out, log)
    }

    /// The file of translations of `set` scored by `metric`, and its paired p against `baseline`.
    pub fn score(&self, set: &str, metric: &str, baseline: &str, file: &str) -> (f64, f64) {
        let references = self.references("--reference", set);
        let report = self.ask(&format!("score --tokenized --json --metric {metric} {references} {baseline} {file}")).0;
        let score: serde_json::Value = serde_json::from_str(report.lines().last().unwrap()).unwrap();
        (score["score"].as_f64().unwrap(), score["comparison"]["bootstrap_p"].as_f64().unwrap())
    }

    /// Trains and tunes `NAME.chiasm`, and translates dev and test into `NAME.dev` and `NAME.test`.
    pub fn system(&self, name: &str, flags: &str) {
        self.keep(&format!("{name}.test"), |path| {
            let (dev, model) = (self.references("--dev-target", "dev"), format!("{name}.chiasm"));
            let corpus = if flags.contains("--source ") { "" } else { "--source train.source --target train.target" };
            self.ask(&format!(
                "train --tokenized {corpus} --dev-source dev.source {dev} --work stages --output {model} {flags}"
            ));
            self.run(&format!("translate {model}"), Some("dev.source"), &self.folder.join(format!("{name}.dev")));
            self.run(&format!("translate {model}"), Some("test.source"), path);
        });
    }

    /// Prints the mean BLEU over the seeds of each system, which is a name and its flags.
    pub fn compare_seeds(&self, systems: &[(&str, &str)]) {
        println!("{}-en\tdev\ttest\ttest by seed\tp against the first", self.language);
        for (name, flags) in systems {
            SEEDS.iter().for_each(|seed| self.system(&format!("{name}.{seed}"), &format!("{flags} --seed {seed}")));
            let [dev, test] = ["dev", "test"].map(|set| {
                SEEDS.map(|seed| {
                    self.score(set, "bleu", &format!("{}.{seed}.{set}", systems[0].0), &format!("{name}.{seed}.{set}"))
                })
            });
            let mean =
                |scores: [(f64, f64); SEEDS.len()]| scores.iter().map(|it| it.0).sum::<f64>() / SEEDS.len() as f64;
            println!(
                "{name}\t{:.2}\t{:.2}\t{:.2?}\t{:.3?}",
                mean(dev),
                mean(test),
                test.map(|it| it.0),
                test.map(|it| it.1)
            );
        }
    }

    /// Writes every eighth training pair, which keeps a ja-en system to the cost of a zh-en one, and gives their flags.
    pub fn eighth(&self) -> &'static str {
        for side in ["source", "target"] {
            let all = || lines(self.folder.join(format!("train.{side}")));
            self.keep(&format!("part.{side}"), |path| write_lines(path, all().iter().step_by(8)));
        }
        "--source part.source --target part.target"
    }

    pub fn references(&self, flag: &str, set: &str) -> String {
        self.references.iter().map(|name| format!(" {flag} {set}.{name}")).collect()
    }
}
