//! Small models of raw text. The pairs are model-written.

use std::sync::LazyLock;

use chiasm::train::{Inputs, train};
use chiasm::{Decoder, Model, Sentence, Translation};

use super::{Folder, lines, options, sample};

/// What the sample corpus lacks. One pair has the wrong number, and one puts its placeholders in another order.
pub const MORE: &str = include_str!("../models/unguarded/more.tsv");

/// Of the sample corpus and [`MORE`].
pub static SPANISH: LazyLock<Model> = LazyLock::new(|| spanish(""));

pub fn spanish(settings: &str) -> Model {
    let pairs = lines(sample("train.es")).into_iter().zip(lines(sample("train.en")));
    trained(&(String::from_iter(pairs.map(|(source, target)| format!("{source}\t{target}\n"))) + MORE), settings)
}

/// A model of lines with a tab between source and target.
pub fn trained(pairs: &str, settings: &str) -> Model {
    let folder = Folder::new();
    let (source, target): (Vec<_>, Vec<_>) = pairs.lines().map(|line| line.trim().split_once('\t').unwrap()).unzip();
    let inputs = Inputs::new(folder.write("source", source.join("\n")), folder.write("target", target.join("\n")));
    train(&inputs, folder.path("model"), &options(&format!("threads=1 {settings}"))).unwrap()
}

/// A model that release 0.1.0 trained: see `tests/models/unguarded/record`.
pub fn released(name: &str) -> Model {
    let path = format!("{}/tests/models/unguarded/{name}.chiasm.xz", env!("CARGO_MANIFEST_DIR"));
    let mut bytes = Vec::new();
    std::io::copy(&mut lzma_rust2::XzReader::new(std::fs::File::open(path).unwrap(), false), &mut bytes).unwrap();
    Model::from_bytes(&bytes).unwrap()
}

pub fn best(model: &Model, sentence: &Sentence) -> Translation {
    Decoder::new(model, &options("")).unwrap().translate_sentence(sentence).unwrap().remove(0)
}

/// Checks that each line has this translation, and tells of all that have another.
#[track_caller]
pub fn assert_translations(model: &Model, settings: &str, cases: &[(&str, &str)]) {
    let mut decoder = Decoder::new(model, &options(settings)).unwrap();
    let wrong = cases.iter().filter_map(|&(source, wanted)| {
        let found = decoder.translate(source).unwrap()[0].text().to_owned();
        (found != wanted).then(|| format!("{source:?}\n  gives {found:?}\n    not {wanted:?}\n"))
    });
    let wrong = String::from_iter(wrong);
    assert!(wrong.is_empty(), "{wrong}");
}
