//! With a model that copies words, any document comes back with its text unchanged.

use std::sync::{LazyLock, Mutex};

use chiasm::Decoder;
use chiasm::train::{Inputs, train};
use proptest::prelude::*;

use super::xliff::{first, second};
use crate::common::{Folder, options, sample, seeded};

static COPIER: LazyLock<Mutex<Decoder>> = LazyLock::new(|| {
    let (folder, inputs) = (Folder::new(), Inputs::new(sample("train.en"), sample("train.en")));
    let model = train(&inputs, folder.path("model"), &options("")).unwrap();
    Mutex::new(Decoder::new(&model, &options("reordering=monotone threads=1")).unwrap())
});

fn copied(file: &str) -> String {
    let document = COPIER.lock().unwrap().translate_document(file.as_bytes(), "file").unwrap();
    assert!(document.failures().is_empty() && document.translated() > 0, "{:?}", document.failures());
    String::from_utf8(document.bytes().to_vec()).unwrap()
}

const WORDS: &str = "(the|house|dog|reads|green|Ana|Madrid|zork|año|54|3\\.5|%s|\\{name\\}|--force|a@example\\.org)";

/// A sentence of [`WORDS`] and `extras`, in which `tags` may stand around any stretch.
fn sentence(extras: &'static [&'static str], tags: &'static [[&'static str; 2]]) -> impl Strategy<Value = String> {
    let word = prop_oneof![4 => WORDS, 1 => prop::sample::select(extras).prop_map(str::to_owned)];
    let phrase = word.prop_recursive(3, 8, 3, move |inner| {
        (prop::collection::vec(inner, 1..4), prop::sample::select(tags))
            .prop_map(|(words, [open, close])| format!("{open}{}{close}", words.join(" ")))
    });
    (prop::collection::vec(phrase, 1..4), "[.?!]?").prop_map(|(all, stop)| format!("The {}{stop}", all.join(" ")))
}

fn text() -> impl Strategy<Value = String> {
    ("[ \t]{0,2}", sentence(&["dog,", "(green)", "house\tdog"], &[["", ""], ["<b>", "</b>"]]), "[ \t]{0,2}")
        .prop_map(|(before, sentence, after)| before + &sentence + &after)
}

#[test]
fn plain_text_comes_back_byte_for_byte() {
    proptest!(seeded(40), |(lines in prop::collection::vec(text(), 1..4), end in "\n|\r\n|\n\n")| {
        let file = format!("Ana{end}{}", lines.join(&end));
        prop_assert_eq!(copied(&file), file);
    });
}

#[test]
fn html_comes_back_byte_for_byte() {
    let extras = &["&amp;", "a&ntilde;o", "<img alt='The dog'>", "<code>a &lt; b</code>", "<!-- a -->", "dog\n house"];
    let tags = &[["<b>", "</b>"], ["<A href=x title=\"The house\">", "</a >"], ["<i translate=no>", "</i>"]];
    let block = (sentence(extras, tags), "p|li|div|td", any::<bool>()).prop_map(|(text, name, closed)| {
        format!("<{name}> {text}\n") + &if closed { format!("</{name}>") } else { "".into() }
    });
    proptest!(seeded(60), |(blocks in prop::collection::vec(block, 1..4))| {
        prop_assert_eq!(copied(&blocks.concat()), blocks.concat());
    });
}

#[test]
fn each_target_of_xliff_is_its_source() {
    let extras = &["&amp;", "&#241;", "<x id='1'/>", "<ph id='2'>%d</ph>", "<![CDATA[dog]]>", "dog\nhouse"];
    let tags = &[["<g id='3'>", "</g>"], ["<bpt id='4'>{}</bpt>", "<ept id='4'>{}</ept>"], ["<pc id='5'>", "</pc>"]];
    proptest!(seeded(60), |(source in sentence(extras, tags))| {
        let source_element = format!("<source>{source}</source>");
        for file in [
            first(&format!("<trans-unit id='1'>{source_element}</trans-unit>")),
            second(&format!("<unit id='1'><segment>{source_element}</segment></unit>")),
        ] {
            let filled = copied(&file);
            prop_assert!(filled.contains(&source_element) && filled.contains(&format!(">{source}</target>")), "{}", filled);
        }
    });
}

#[test]
fn each_msgstr_is_its_msgid() {
    proptest!(seeded(60), |(lines in prop::collection::vec(text(), 1..3), end in "\n?")| {
        // Rust escapes these characters as C does.
        let source = format!("{:?}", lines.join("\n") + &end);
        let filled = copied(&format!("msgid {source}\nmsgstr \"\"\n"));
        let target = filled.rsplit_once("msgstr ").unwrap().1.replace("\"\n\"", "");
        prop_assert_eq!(target.trim_end(), source);
    });
}
