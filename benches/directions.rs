//! The experiments of Freitag et al. (2013), and combination on the WMT22 systems. The parts are `zh` (Tables 8, 10
//! and 12), `ja` (Tables 7, 9 and 11), `links` (the four systems from other aligners' links), `lists` (an ensemble's n-best lists),
//! `rules` (extraction from all of ja-en), `chart` (beside the Moses that
//! `CHIASM_MOSES` names) and `wmt`.

mod common;

use std::collections::HashSet;
use std::process::Command;

use common::pair::{Pair, lines, work, write_lines};
use common::{chiasm, data, measure, peer, wanted};

const PLAIN: &str = "--preset fast --shrink=false --beam 30 --tune-rounds 3";
const FOUR: [(&str, &str); 4] = [
    ("phrase", ""),
    ("phrase-reverse", "--direction reverse"),
    ("rules", "--system hierarchical"),
    ("rules-reverse", "--system hierarchical --direction reverse"),
];

fn row(pair: &Pair, name: &str, baseline: &str) {
    let score = |set: &str, metric| pair.score(set, metric, &format!("{baseline}.{set}"), &format!("{name}.{set}"));
    let (dev, (test, p), ter) = (score("dev", "bleu").0, score("test", "bleu"), score("test", "ter").0);
    let model = pair.folder.join(format!("{name}.chiasm")).exists().then(|| pair.ask(&format!("info {name}.chiasm")).0);
    let entries = model.as_ref().and_then(|info| info.split_once("phrase pairs: ")?.1.split(',').next());
    println!("{name}\t{dev:.2}\t{test:.2}\t{ter:.2}\t{p:.3} against {baseline}\t{}", entries.unwrap_or(""));
}

fn combine(pair: &Pair, name: &str, members: &[&str]) {
    let files = |set: &str| String::from_iter(members.iter().map(|member| format!(" {member}.{set}")));
    pair.keep(&format!("{name}.test"), |path| {
        pair.ask(&format!(
            "combine --tokenized {} {} --save weights",
            files("dev"),
            pair.references("--reference", "dev")
        ));
        let combine = |set| format!("combine --tokenized {} --weights weights", files(set));
        pair.run(&combine("dev"), None, &pair.folder.join(format!("{name}.dev")));
        pair.run(&combine("test"), None, path);
    });
    let bleu = |member: &str| pair.score("test", "bleu", &format!("{name}.test"), &format!("{member}.test")).0;
    row(pair, name, members.iter().max_by(|a, b| bleu(a).total_cmp(&bleu(b))).unwrap());
}

fn systems(pair: &Pair, stem: &str, others: &[(&str, &str)]) {
    let corpus = format!("--source {stem}.source --target {stem}.target");
    let words = ["source", "target"]
        .map(|side| lines(pair.folder.join(format!("{stem}.{side}"))).iter().flat_map(|it| it.split(' ')).count());
    for direction in ["normal", "reverse"] {
        let align = format!("align --tokenized {corpus} --direction {direction}");
        let links = lines(pair.keep(&format!("{direction}.links"), |path| pair.run(&align, None, path)));
        let linked = |side: usize| {
            links
                .iter()
                .map(|it| HashSet::<_>::from_iter(it.split_whitespace().map(|link| link.split('-').nth(side))).len())
                .sum::<usize>()
        };
        println!(
            "{direction}: {:?} of {words:?} source and target words are unaligned",
            [0, 1].map(|side| words[side] - linked(side))
        );
    }
    println!("{}-en\tdev\ttest\tTER\tp\tentries", pair.language);
    FOUR.iter().for_each(|(name, flags)| pair.system(name, &format!("{PLAIN} {corpus} {flags}")));
    FOUR.iter().for_each(|(name, _)| row(pair, name, "rules"));
    combine(pair, "two", &["phrase", "rules"]);
    combine(pair, "four", &FOUR.map(|system| system.0));
    for (flag, value) in others {
        pair.system(&format!("{flag}-{value}"), &format!("{PLAIN} {corpus} --system hierarchical --{flag} {value}"));
        row(pair, &format!("{flag}-{value}"), "rules");
    }
}

/// The four systems and their combination, where `flags` gives each direction its links.
fn four(pair: &Pair, title: &str, flags: impl Fn(&str) -> String) {
    let names = FOUR.map(|(name, own)| {
        let (direction, name) = (if own.contains("reverse") { "reverse" } else { "normal" }, format!("{title}-{name}"));
        pair.system(&name, &format!("{PLAIN} {own} {}", flags(direction)));
        name
    });
    names.iter().for_each(|name| row(pair, name, &names[0]));
    combine(pair, &format!("{title}-four"), &names.each_ref().map(String::as_str));
}

/// An ensemble of the four, with its combination tuned for each length of list.
fn lists(pair: &Pair) {
    pair.system("ensemble", &format!("{PLAIN} --system phrase,hierarchical --direction normal,reverse"));
    for count in [1, 4] {
        let (name, dev) = (format!("ensemble-{count}"), pair.references("--reference", "dev"));
        let flags = format!("--ensemble-nbest {count} --tune-sample none --tune-rounds 3");
        pair.ask(&format!("tune ensemble.chiasm --source dev.source {dev} {flags} --output lists"));
        for set in ["dev", "test"] {
            pair.run("translate lists", Some(&format!("{set}.source")), &pair.folder.join(format!("{name}.{set}")));
        }
        row(pair, &name, "ensemble");
    }
}

fn wmt() {
    for pair in ["de-en", "ja-en"] {
        let (weights, output) = (work("weights"), work("consensus"));
        let command = |name: &str, set: &str, references: bool| {
            let mut files =
                Vec::from_iter(data(&format!("systems/{pair}/{set}")).read_dir().unwrap().map(|it| it.unwrap().path()));
            let mut command = chiasm();
            files.sort();
            let (systems, others): (Vec<_>, Vec<_>) =
                files.into_iter().partition(|it| it.extension().unwrap() == "txt");
            command
                .arg(name)
                .args(systems)
                .args(others.into_iter().filter(|_| references).flat_map(|it| ["--reference".into(), it]));
            command
        };
        measure(command("combine", "dev", true).arg("--save").arg(&weights), None, &output);
        let cost = measure(
            command("combine", "test", false).args(["--threads", "1", "--weights"]).arg(&weights),
            None,
            &output,
        );
        println!("{pair}: {:.0} sentences a second (target 200)", lines(&output).len() as f64 / cost.cpu_seconds);
        assert!(command("score", "test", true).arg(&output).status().unwrap().success());
    }
}

/// The least beam that reaches the mean score of Moses's chart decoder, and both programs' seconds after loading.
fn chart(pair: &Pair, moses: &std::path::Path) {
    let (small, output, input) = (data("moses/small"), pair.folder.join("scratch"), pair.folder.join("chart.es"));
    write_lines(&input, &lines(data("es-en/test.es"))[..300]);
    let run = |mut command: Command, flags: &str| {
        command.current_dir(&small).args("-f hierarchical.ini -v 0 -n-best-list - 1".split(' ')).args(flags.split(' '));
        let seconds = -measure(&mut command, None, &output).cpu_seconds
            + measure(&mut command, Some(&input), &output).cpu_seconds;
        let scores = Vec::from_iter(
            lines(&output).iter().map(|it| it.rsplit("|||").next().unwrap().trim().parse::<f64>().unwrap()),
        );
        (scores.iter().sum::<f64>() / scores.len() as f64, seconds)
    };
    for pops in [30, 100] {
        let theirs = run(Command::new(moses), &format!("-cube-pruning-pop-limit {pops}"));
        let mut ours = (3..12).map(|power| {
            let mut command = chiasm();
            command.arg("moses");
            (1 << power, run(command, &format!("-cube-pruning-pop-limit {}", 4 << power)))
        });
        let (beam, ours) = ours.find(|(_, ours)| ours.0 >= theirs.0 - 1e-4).unwrap();
        println!(
            "pop limit {pops}: {theirs:.4?}; beam {beam}: {ours:.4?}; {:.1} times as fast (target 3)",
            theirs.1 / ours.1
        );
    }
}

fn main() {
    let pair = |language| Pair::new(&work("systems"), language);
    if wanted("zh") {
        let links = ["union", "acl", "intersection", "iu"].map(|it| ("merge-alignments", it));
        let tables = ["intersection", "union", "intersection-features"].map(|it| ("merge-tables", it));
        systems(&pair("zh"), "train", &[&[("direction", "alignment-reverse")], &links[..], &tables].concat());
    }
    if wanted("ja") {
        let ja = pair("ja");
        ja.eighth();
        systems(&ja, "part", &[("direction", "source-reverse"), ("direction", "target-reverse")]);
        combine(
            &ja,
            "six",
            &[&FOUR.map(|system| system.0)[..], &["direction-source-reverse", "direction-target-reverse"]].concat(),
        );
    }
    if wanted("links") {
        let zh = pair("zh");
        four(&zh, "diagonal", |direction| if direction == "reverse" { "--aligner diagonal" } else { "" }.into());
        // The folder has `zh.normal` and `zh.reverse`, both in natural order.
        if let Some(folder) = peer("CHIASM_MGIZA_LINKS") {
            four(&zh, "mgiza", |direction| format!("--links {}", folder.join(format!("zh.{direction}")).display()));
        }
    }
    if wanted("lists") {
        lists(&pair("zh"));
    }
    if wanted("rules") {
        // Training always tunes, so it is given next to nothing to tune on.
        let (ja, corpus) =
            (pair("ja"), "--source train.source --target train.target --dev-source few.source --dev-target few.target");
        for side in ["source", "target"] {
            write_lines(&ja.folder.join(format!("few.{side}")), &lines(ja.folder.join(format!("dev.{side}")))[..10]);
        }
        let flags = "--preset fast --system hierarchical --memory 4G --tune-sample none --tune-rounds 1";
        let train = format!("train --tokenized {corpus} {flags} --work stages --output all.chiasm");
        println!("rules of ja-en: {:.0?}", ja.cost(&train, None, &ja.folder.join("scratch")));
        println!("{}", ja.ask("info all.chiasm").0);
    }
    if let Some(moses) = wanted("chart").then(|| peer("CHIASM_MOSES")).flatten() {
        chart(&pair("zh"), &moses);
    }
    if wanted("wmt") {
        std::fs::create_dir_all(work("")).unwrap();
        wmt();
    }
}
