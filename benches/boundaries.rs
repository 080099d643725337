//! Benchmark: the boundary classifiers, the speed of both searches, and what boundaries do for BLEU.
//!
//! The parts are `classifiers`, `speed`, `zh-itg`, `zh-btg`, `remedies`, `ja-itg`, `parses`, `network`, `searches` and
//! `sizes`.

mod common;

use std::fs;

use common::pair::{Pair, SEEDS, lines, work, write_lines};
use common::{data, plot, wanted};
use serde_json::Value;

/// A way to translate: its name, the options of its classifiers if it has any, and those of its search, in which
/// `SET` stands for `dev` or `test`.
type Variant = (&'static str, Option<&'static str>, &'static str);

const OFF: Variant = ("off", None, "--boundaries off");
const SOFT: Variant = ("soft", Some(""), "--boundaries soft --boundary-cost count");
const NETWORK: Variant = ("network", Some("--boundary-classifier network"), "--boundaries soft");
const PAIR: Variant = ("probability", Some(""), "--boundaries soft --boundary-cost probability");
const ORACLE: Variant = ("oracle", None, "--boundary-file SET.links");

impl Pair {
    /// Links dev and test to each reference as the paper does, by aligning them along with the training text.
    fn link_references(&self) {
        let parts: Vec<_> =
            self.references.iter().flat_map(|name| ["dev", "test"].map(|set| (set, name.to_string()))).collect();
        let all = self.keep("all.links", |path| {
            let parts = || parts.iter().cloned().chain([("train", "target".into())]);
            let read = |name: String| lines(self.folder.join(name));
            write_lines(&self.folder.join("all.source"), parts().flat_map(|(set, _)| read(format!("{set}.source"))));
            write_lines(&self.folder.join("all.target"), parts().flat_map(|(set, name)| read(format!("{set}.{name}"))));
            self.run("align --tokenized --source all.source --target all.target", None, path);
        });
        let mut all = lines(all).into_iter();
        for (set, name) in parts {
            let count = lines(self.folder.join(format!("{set}.source"))).len();
            write_lines(
                &self.folder.join(format!("{set}.{}", name.replace("target", "links"))),
                all.by_ref().take(count),
            );
        }
    }

    /// Gives each unlinked source word the links of the next linked word, so that zones take it in.
    fn attach_unlinked(&self) {
        let attached = |line: &String| {
            let links = line.split_whitespace().map(|link| link.split_once('-').unwrap());
            let (mut next, mut all) = (0, line.clone());
            for (source, target) in links.map(|(source, target)| (source.parse::<usize>().unwrap(), target)) {
                all.extend((next..source).map(|unlinked| format!(" {unlinked}-{target}")));
                next = source + 1;
            }
            all
        };
        self.keep("attached.links", |path| {
            write_lines(path, lines(self.folder.join("train.links")).iter().map(attached))
        });
    }

    /// Writes the classifiers' flags for dev and test as `SET.NAME`, with a threshold for beginnings and one for ends.
    fn threshold(&self, name: &str, thresholds: [f64; 2]) {
        let flags = |word: &str| {
            let (begin, end) = word.split_once('/').unwrap();
            let [begin, end] = [begin, end].map(|probability| probability.parse::<f64>().unwrap());
            ["O", "B", "E", "BE"][usize::from(begin >= thresholds[0]) + 2 * usize::from(end >= thresholds[1])]
        };
        let predict = format!("boundaries predict {} --probabilities", self.add_classifiers("phrase", ""));
        for set in ["dev", "test"] {
            let path = self.folder.join(format!("{set}.{name}"));
            self.run(&predict, Some(&format!("{set}.source")), &path);
            let flagged = |line: &String| Vec::from_iter(line.split_whitespace().map(flags)).join(" ");
            write_lines(&path, lines(&path).iter().map(flagged));
        }
    }

    /// A tuned system without boundaries, from which every variant's tuning starts. `system` may have further flags,
    /// with `+` for each space.
    fn base(&self, system: &str) -> String {
        let name = format!("{system}.chiasm");
        let arguments = "train --tokenized --source train.source --target train.target --links train.links --work stages --preset fast --shrink=false --beam 50";
        if !self.folder.join(&name).exists() {
            let dev = self.references("--dev-target", "dev");
            let system = system.replace('+', " ");
            self.ask(&format!("{arguments} --dev-source dev.source {dev} --system {system} --output {name}"));
        }
        name
    }

    fn add_classifiers(&self, system: &str, options: &str) -> String {
        let (base, name) = (self.base(system), format!("{system}{}.bounded", options.replace(' ', "")));
        let links = if options.contains("--links") { "" } else { "--links train.links" };
        let source = if options.contains("--source") { "" } else { "--source train.source" };
        if !self.folder.join(&name).exists() {
            self.ask(&format!("boundaries train --model {base} {source} {links} {options} --output {name}"));
        }
        name
    }

    /// Tunes a variant and translates the test set with it. Hard boundaries take the weights of soft ones.
    fn tune(&self, system: &str, variant: Variant, seed: u32) {
        let (name, classifiers, search) = variant;
        self.keep(&format!("{system}.{name}.{seed}.dev"), |path| {
            let model = classifiers.map_or_else(|| self.base(system), |options| self.add_classifiers(system, options));
            let (dev, on_dev) = (self.references("--reference", "dev"), search.replace("SET", "dev"));
            let tuned = format!("{system}.tuned");
            let log = self
                .ask(&format!(
                    "tune {model} --source dev.source {dev} {on_dev} --tune-sample none --tune-rounds 3 --seed {seed} --output {tuned}"
                ))
                .1;
            let output = |name| self.folder.join(format!("{system}.{name}.{seed}.test"));
            self.run(
                &format!("translate {tuned} {}", search.replace("SET", "test")),
                Some("test.source"),
                &output(name),
            );
            if variant == SOFT {
                self.run(&format!("translate {tuned} --boundaries hard"), Some("test.source"), &output("hard"));
            }
            let info = self.ask(&format!("info {tuned}")).0;
            let after = |text: &str, label| Some(text.split_once(label)?.1.split_whitespace().next()?.to_owned());
            write_lines(path, [after(&log, "tuned: BLEU"), after(&info, "Boundaries0=")].into_iter().flatten());
        });
    }

    /// Each variant's mean BLEU over the seeds, and each seed's paired test against the same seed without boundaries.
    fn compare(&self, system: &str, variants: &[Variant]) {
        for seed in SEEDS {
            variants.iter().for_each(|&variant| self.tune(system, variant, seed));
        }
        println!("{}-en, {system}\tdev\ttest\tby seed\tp by seed\tweight", self.language);
        for name in variants.iter().map(|variant| variant.0).chain(variants.contains(&SOFT).then_some("hard")) {
            let scores = SEEDS.map(|seed| {
                let (test, files) = (
                    self.references("--reference", "test"),
                    format!("{system}.off.{seed}.test {system}.{name}.{seed}.test"),
                );
                let report = self.ask(&format!("score --tokenized --json {test} {files}")).0;
                serde_json::from_str::<Value>(report.lines().last().unwrap()).unwrap()
            });
            let field = |path| scores.each_ref().map(|score| score.pointer(path).and_then(Value::as_f64).unwrap());
            let tuned =
                |line: usize| {
                    let read = |seed| fs::read_to_string(self.folder.join(format!("{system}.{name}.{seed}.dev"))).ok();
                    mean(SEEDS.map(|seed| {
                        read(seed).and_then(|text| text.lines().nth(line)?.parse().ok()).unwrap_or(f64::NAN)
                    }))
                };
            let (bleu, p) = (field("/score"), field("/comparison/bootstrap_p"));
            println!("{name}\t{:.2}\t{:.2}\t{bleu:.2?}\t{p:.3?}\t{:.3}", tuned(0), mean(bleu), tuned(1));
        }
    }

    /// Prints the accuracy of `origin` on the test set.
    fn evaluate(&self, title: &str, origin: &str) {
        let links = self.references("--links", "test").replace("target", "links");
        let report = self.ask(&format!("boundaries evaluate {origin} --source test.source {links}")).0;
        println!("{}-en test, {title}\n{report}", self.language);
    }
}

fn mean(values: [f64; SEEDS.len()]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The cost of training on all but every fiftieth sentence, and the accuracy on those.
fn classifiers(pair: &Pair, variants: &[&str]) {
    for kind in ["source", "links"] {
        let all = lines(pair.folder.join(format!("train.{kind}")));
        write_lines(&pair.folder.join(format!("held.{kind}")), all.iter().step_by(50));
        let rest = all.iter().enumerate().filter(|(index, _)| index % 50 != 0).map(|(_, line)| line);
        write_lines(&pair.folder.join(format!("rest.{kind}")), rest);
    }
    for options in variants {
        let train = format!("boundaries train --source rest.source --links rest.links --output classifiers {options}");
        let cost = pair.cost(&train, None, &pair.folder.join("scratch"));
        let report = pair.ask("boundaries evaluate classifiers --source held.source --links held.links").0;
        println!("{}-en held out, {options}: {cost:.1?}\n{report}", pair.language);
        if pair.language == "zh" {
            pair.link_references();
            pair.evaluate(options, "classifiers");
        }
    }
}

/// Words a second of processor time, on one thread: the best of three runs that take turns.
fn speed(pair: &Pair) {
    let words = lines(pair.folder.join("test.source")).iter().flat_map(|line| line.split_whitespace()).count() as f64;
    for system in ["phrase", "btg"] {
        let (model, modes) = (pair.add_classifiers(system, ""), ["off", "soft", "hard"]);
        let mut best = [f64::MAX; 3];
        for (index, mode) in modes.iter().enumerate().cycle().take(9) {
            let arguments = format!("translate {model} --threads 1 --boundaries {mode}");
            best[index] =
                best[index].min(pair.cost(&arguments, Some("test.source"), &pair.folder.join("scratch")).cpu_seconds);
        }
        let loss = 100.0 * (1.0 - best[0] / best[1]);
        println!(
            "{system}, {modes:?}: {:.0?} words a second; soft costs {loss:.1}%",
            best.map(|seconds| words / seconds)
        );
    }
}

/// Lower case and escapes, as in the training text.
fn like_corpus(token: &str) -> String {
    let escapes = [("&", "&amp;"), ("'", "&apos;"), ("\"", "&quot;"), ("[", "&#91;"), ("]", "&#93;")];
    escapes.iter().fold(token.to_lowercase(), |token, (text, escape)| token.replace(text, escape))
}

fn english_tokens(text: &str) -> String {
    let text: Vec<char> = text.replace(['“', '”'], "\"").replace('’', "'").chars().collect();
    let mut spaced = String::new();
    for (index, &c) in text.iter().enumerate() {
        let inner =
            index > 0 && text[index - 1].is_alphanumeric() && text.get(index + 1).is_some_and(|c| c.is_alphanumeric());
        match c {
            '\'' if inner => spaced.push_str(" '"),
            c if c.is_alphanumeric() || c == '-' || (inner && ".,".contains(c)) => spaced.push(c),
            c => spaced.extend([' ', c, ' ']),
        }
    }
    Vec::from_iter(spaced.split_whitespace().map(like_corpus)).join(" ")
}

/// The tokens of a CoNLL-U sentence, with a contraction in place of its words.
fn spanish_tokens(tree: &[String]) -> String {
    let (mut tokens, mut covered) = (Vec::new(), 0.0);
    for columns in tree.iter().filter(|line| !line.starts_with('#')).map(|line| Vec::from_iter(line.split('\t'))) {
        let last: f64 = columns[0].rsplit('-').next().unwrap().parse().unwrap();
        if last > covered && last.fract() == 0.0 {
            tokens.push(like_corpus(columns[1]));
            covered = last;
        }
    }
    tokens.join(" ")
}

/// Parses against classifiers, with the PUD sentences dealt in turn to dev and test.
fn parses(pair: &Pair) {
    let treebank = lines(data("treebanks/es-gsd-pud.train.conllu.gz"));
    let english = |tree: &[String]| tree.iter().find_map(|line| line.strip_prefix("# text_en = ").map(english_tokens));
    let trees: Vec<_> = treebank.split(String::is_empty).filter(|tree| english(tree).is_some()).collect();
    for (first, set) in ["dev", "test"].into_iter().enumerate() {
        let (half, path) = (|| trees.iter().skip(first).step_by(2), |kind| pair.folder.join(format!("{set}.{kind}")));
        write_lines(&path("source"), half().map(|tree| spanish_tokens(tree)));
        write_lines(&path("target"), half().filter_map(|tree| english(tree)));
        write_lines(&path("conllu"), half().map(|tree| tree.join("\n") + "\n"));
    }
    pair.link_references();
    pair.evaluate("Condeducer", "--boundary-file test.conllu");
    pair.evaluate("XP+", "--boundary-file test.conllu --constituents xp+");
    pair.evaluate("classifiers", &pair.add_classifiers("btg", ""));
    let condeducer = ("condeducer", None, "--boundary-file SET.conllu");
    pair.compare("btg", &[OFF, SOFT, condeducer, ("xp+", None, "--boundary-file SET.conllu --constituents xp+")]);
}

/// The gain on dev against the pairs that the network learns from. The translation systems stay the same.
fn sizes(pair: &Pair) {
    const SHARES: [(usize, Variant); 3] = [
        (16, ("by16", Some("--boundary-classifier network --source by16.source --links by16.links"), NETWORK.2)),
        (4, ("by4", Some("--boundary-classifier network --source by4.source --links by4.links"), NETWORK.2)),
        (1, NETWORK),
    ];
    let all = |kind: &str| lines(pair.folder.join(format!("train.{kind}")));
    for ((stride, _), kind) in SHARES.iter().flat_map(|share| [(share, "source"), (share, "links")]) {
        write_lines(&pair.folder.join(format!("by{stride}.{kind}")), all(kind).iter().step_by(*stride));
    }
    let line = |(title, system)| {
        let dev = |variant: Variant| {
            pair.tune(system, variant, SEEDS[0]);
            lines(pair.folder.join(format!("{system}.{}.{}.dev", variant.0, SEEDS[0])))[0].parse::<f64>().unwrap()
        };
        let point = |(stride, variant): (usize, Variant)| {
            let gain = dev(variant) - dev(OFF);
            (all("links").len() as f64 / stride as f64 / 1000.0, gain, format!("{gain:+.2}"))
        };
        (title, SHARES.map(point).to_vec())
    };
    let lines = [("shift-reduce", "phrase"), ("chart", "btg")].map(line);
    plot::draw("boundaries.svg", "BLEU gained on dev, against thousands of pairs that the network learns from", &lines);
}

fn main() {
    let pair = |language| Pair::new(&work("boundaries"), language).aligned();
    let [first_order, single] = ["--boundary-order 1", "--boundary-classifier single"];
    if wanted("classifiers") {
        classifiers(&pair("zh"), &["", first_order, single, "--boundary-classifier network"]);
        classifiers(&pair("ja"), &[""]);
    }
    if wanted("speed") {
        speed(&pair("zh"));
    }
    for (part, system) in [("zh-itg", "phrase"), ("zh-btg", "btg")] {
        if wanted(part) {
            let (zh, soft) = (pair("zh"), SOFT.2);
            zh.link_references();
            let others = [("order-1", Some(first_order), soft), ("single", Some(single), soft)];
            zh.compare(system, &[&[OFF, SOFT, PAIR, ORACLE][..], &others].concat());
        }
    }
    if wanted("remedies") {
        let zh = pair("zh");
        zh.attach_unlinked();
        // Beginnings are a sixth of the words, so the likeliest labelling has too few of them.
        zh.threshold("lenient", [0.17, 0.5]);
        zh.threshold("ends", [0.0, 0.5]);
        let [lenient, ends] = [("lenient", "--boundary-file SET.lenient"), ("ends", "--boundary-file SET.ends")]
            .map(|(name, search)| (name, None, search));
        zh.compare("phrase", &[OFF, SOFT, ("attached", Some("--links attached.links"), SOFT.2), lenient, ends]);
    }
    if wanted("ja-itg") {
        pair("ja").compare("phrase", &[OFF, SOFT]);
    }
    if wanted("network") {
        ["phrase", "btg"].into_iter().for_each(|system| pair("es").compare(system, &[OFF, PAIR, NETWORK]));
    }
    if wanted("searches") {
        for system in ["phrase+--orientations+none", "phrase+--pairwise-order", "btg+--pairwise-order"] {
            pair("es").compare(system, &[OFF, NETWORK]);
        }
    }
    if wanted("sizes") {
        sizes(&pair("es"));
    }
    if wanted("parses") {
        parses(&pair("es"));
    }
}
