//! Packed models, pruning and sizes.

use std::path::{Path, PathBuf};

use chiasm::lm::LanguageModel;
use chiasm::{Decoder, Model, Translation};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{self, Folder, assert_mentions, chiasm, lines, options, sample, sample_model, stderr, stdout};
use crate::reliability::stored_models;

fn size(path: impl AsRef<Path>) -> u64 {
    path.as_ref().metadata().unwrap().len()
}

fn translations(model: &Model, settings: &str, sources: &[String]) -> Vec<Translation> {
    let mut decoder = Decoder::new(model, &options(settings)).unwrap();
    sources.iter().flat_map(|source| decoder.translate(source).unwrap()).collect()
}

fn values(translation: &Translation) -> Vec<f32> {
    translation.features().flat_map(|(_, values)| values.iter().copied()).collect()
}

#[track_caller]
fn assert_alike(expected: &[Translation], found: &[Translation]) {
    assert_eq!(expected.len(), found.len());
    for (expected, found) in expected.iter().zip(found) {
        assert_eq!((expected.text(), expected.links()), (found.text(), found.links()));
        assert!(
            values(expected).iter().zip(values(found)).all(|(a, b)| (a - b).abs() < 1e-3),
            "{expected:?}\n{found:?}"
        );
    }
}

/// The number of kibibytes that a refusal asks for.
fn least(message: &str) -> u64 {
    let (_, rest) = message.split_once("the least that would do is ").expect(message);
    rest.split('K').next().unwrap().parse().unwrap()
}

fn train_sample(output: &Path, flags: &str) -> assert_cmd::Command {
    let mut command = chiasm();
    command.current_dir(sample("")).args("train --source train.es --target train.en --output".split(' ')).arg(output);
    command.args(flags.split_whitespace());
    command
}

#[test]
fn every_system_of_format_1_translates_the_same_when_packed() {
    let (folder, sources) = (Folder::new(), lines(sample("unseen.es")));
    for path in stored_models() {
        let old = Model::open(&path).unwrap();
        let packed = old.pack(folder.path("packed"), &options("")).unwrap();
        assert_alike(&translations(&old, "", &sources), &translations(&packed, "", &sources));
        assert!(size(folder.path("packed")) < size(&path), "{path:?}");
        packed.pack(folder.path("again"), &options("")).unwrap();
        assert!(std::fs::read(folder.path("packed")).unwrap() == std::fs::read(folder.path("again")).unwrap());
    }
}

/// Two tables that share some pairs, with any links, and with scores of all sizes.
fn random_moses_model(folder: &Folder, random: &mut impl Rng) -> PathBuf {
    for name in ["first", "second"] {
        let mut rows = std::collections::BTreeMap::new();
        for _ in 0..150 {
            let lengths = [random.random_range(1..4), random.random_range(1..5)];
            let [source, target] = lengths
                .map(|length| Vec::from_iter((0..length).map(|_| format!("w{}", random.random_range(0..5)))).join(" "));
            let scores = String::from_iter((0..6).map(|_| format!("{:e} ", random.random_range(-30f32..3.0).exp())));
            let cells = (0..lengths[0]).flat_map(|i| (0..lengths[1]).map(move |j| format!("{i}-{j} ")));
            let links = String::from_iter(cells.filter(|_| random.random_bool(0.4)));
            rows.insert(format!("{source} ||| {target}"), format!("{scores}||| {links}"));
        }
        folder.write(name, String::from_iter(rows.iter().map(|(pair, rest)| format!("{pair} ||| {rest}\n"))));
    }
    let table = |name| format!("PhraseDictionaryMemory name={name} num-features=6 table-limit=0 path={name}\n");
    let weights = "first= 0.1 0.2 0.3 0.1 0.2 0.3\nsecond= 0.3 0.2 0.1 0.3 0.2 0.1\n";
    let features = table("first") + &table("second");
    folder.write("moses.ini", format!("[mapping]\n0 T 0\n1 T 1\n[feature]\n{features}[weight]\n{weights}"))
}

#[test]
fn a_packed_table_has_every_entry_of_its_text() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let words = || (0..5).map(|word| format!("w{word}"));
    let pairs = words().flat_map(|first| words().map(move |second| format!("{first} {second}")));
    let sources = Vec::from_iter(words().chain(pairs.flat_map(|two| [format!("{two} w1"), two])));
    for _ in 0..3 {
        let folder = Folder::new();
        let text = Model::open(random_moses_model(&folder, &mut random)).unwrap();
        let packed = text.pack(folder.path("packed"), &options("")).unwrap();
        let settings = "reordering=monotone nbest=30";
        assert_alike(&translations(&text, settings, &sources), &translations(&packed, settings, &sources));
    }
}

#[test]
fn pack_meets_each_size_from_the_least_on_and_says_what_it_left_out() {
    let folder = Folder::new();
    sample_model(&folder, "whole", "shrink=false target-classes=10 bilingual-order=3 pairwise-order=true");
    let pack = |size: u64| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).args(["pack", "whole", "--output", "small", "--max-size"]);
        command.arg(format!("{size}K"));
        command
    };
    let least = least(&stderr(&mut pack(1), 2));
    stderr(&mut pack(least - 1), 2);
    assert_eq!(folder.names(), ["whole"]);
    for kibibytes in [least, least + 20, least + 40] {
        assert_mentions(stderr(&mut pack(kibibytes), 0), &["left out", "phrase pairs", "n-grams in LM0"]);
        assert!((kibibytes * 950..=kibibytes * 1024).contains(&size(folder.path("small"))), "{kibibytes}");
        let small = Model::open(folder.path("small")).unwrap();
        assert_mentions(translations(&small, "", &["El gato duerme.".into()])[0].text(), &["cat", "sleeps"]);
    }
    assert_mentions(stderr(&mut pack(10_000), 0), &["nothing is left out"]);
}

#[test]
fn train_refuses_a_size_before_it_aligns_and_meets_the_one_that_it_names() {
    let folder = Folder::new();
    for flags in ["", "--direction normal,reverse"] {
        let refusal = stderr(&mut train_sample(&folder.path("model"), &format!("{flags} --max-size 1K")), 2);
        assert!(!refusal.contains("align"), "{refusal}");
        let least = least(&refusal);
        stderr(&mut train_sample(&folder.path("model"), &format!("{flags} --max-size {least}K")), 0);
        assert!(size(folder.path("model")) <= least * 1024);
    }
}

#[test]
fn a_failed_pack_leaves_its_input_and_a_sound_one_replaces_it() {
    let folder = Folder::new();
    let original = std::fs::read(&stored_models()[0]).unwrap();
    let mut damaged = original.clone();
    damaged[original.len() / 2] ^= 1;
    for (bytes, settings) in [(&original, "max-size=1K"), (&damaged, "")] {
        let path = folder.write("model", bytes);
        assert!(Model::open(&path).and_then(|model| model.pack(&path, &options(settings))).is_err());
        assert!(std::fs::read(&path).unwrap() == *bytes && folder.names() == ["model"]);
    }
    let path = folder.write("model", &original);
    Model::open(&path).unwrap().pack(&path, &options("")).unwrap().verify().unwrap();
    assert!(size(&path) < original.len() as u64);
}

/// What `chiasm info` lists.
fn parts(model: &Path) -> Vec<(u64, String)> {
    let report = stdout(chiasm().arg("info").arg(model));
    let rows = report.lines().skip_while(|line| !line.starts_with("bytes of each part")).skip(1);
    let part = |row: &str| {
        let (bytes, name) = row.trim().split_once("  ")?;
        Some((bytes.parse().ok()?, name.to_owned()))
    };
    rows.map_while(part).collect()
}

#[test]
fn info_accounts_for_every_byte_and_members_share_theirs() {
    let folder = Folder::new();
    sample_model(&folder, "both", "system=phrase,btg shrink=false");
    for path in stored_models().into_iter().chain([folder.path("both")]) {
        assert_eq!(parts(&path).iter().map(|(bytes, _)| bytes).sum::<u64>(), size(&path));
    }
    let parts = parts(&folder.path("both"));
    let of = |part: &str| parts.iter().find(|(_, name)| name == part).expect(part).0;
    assert!(of("member 0, n-grams of LM0") > 1000 && of("member 1, phrase table") > 1000);
    assert_eq!([of("member 1, n-grams of LM0"), of("member 1, vocabularies")], [0, 0]);
}

#[test]
fn a_models_language_model_opens_alone_and_keeps_words_that_the_table_lacks() {
    let folder = Folder::new();
    let more = folder.write("more", "a zebra sleeps .\n<s> sleeps .\n");
    let flags = format!("--tokenized --shrink=false --monolingual {}", more.display());
    stderr(&mut train_sample(&folder.path("model"), &flags), 0);
    let text =
        folder.write("text", lines(sample("train.en")).into_iter().chain(lines(&more)).collect::<Vec<_>>().join("\n"));
    let whole = LanguageModel::train(chiasm::text::Lines::open(text).unwrap(), &options("")).unwrap();
    let own = LanguageModel::open(folder.path("model"), &options("")).unwrap();
    own.save_arpa(folder.path("arpa")).unwrap();
    for model in [own, LanguageModel::open(folder.path("arpa"), &options("")).unwrap()] {
        for sentence in ["The zebra sleeps .", "<s> sleeps", "a zork"] {
            assert!((model.log10_score(sentence) - whole.log10_score(sentence)).abs() < 1e-3, "{sentence}");
        }
    }
}

#[test]
fn c_and_cpp_hosts_can_pack() {
    for host in ["tests/hosts/pack.c", "tests/hosts/pack.cpp"] {
        let folder = Folder::new();
        stdout(common::host::checked(host, &folder).arg(&stored_models()[0]).arg(folder.path("packed")));
        assert!(size(folder.path("packed")) <= 20 << 10);
    }
}
