//! Other people's tools read what we write.

use std::path::Path;

use assert_cmd::Command;
use chiasm::Decoder;
use chiasm::train::{Inputs, train};

use super::translated;
use super::xliff::first;
use crate::common::{Folder, assert_mentions, data, options, peer, stdout};

/// What polib and translate-toolkit find in a file.
fn read_by_python(python: &Path, file: &Path) -> String {
    stdout(Command::new(python).arg("-c").arg(include_str!("read.py")).arg(file))
}

#[test]
fn polib_and_translate_toolkit_read_our_po_and_xliff() {
    let Some(python) = peer("CHIASM_PYTHON") else { return };
    let folder = Folder::new();
    let catalogue = "msgid \"La casa es grande.\\n\"\nmsgstr \"\"\n\nmsgid \"El gato\"\nmsgstr \"Mine\"\n";
    let file = folder.write("a.po", translated(catalogue, "languages=es,en"));
    assert_eq!(read_by_python(&python, &file), "fuzzy 'The house is big.\\n'\nfinished 'Mine'\n");
    let unit = "<trans-unit id='1'><source>El coche es <g id='1'>nuevo</g>.</source></trans-unit>";
    let file = folder.write("a.xlf", translated(&first(unit), ""));
    assert_eq!(read_by_python(&python, &file), "fuzzy 'The car is new.'\n");
}

/// A catalogue with all its translations taken out.
fn emptied(catalogue: &str) -> String {
    let (header, entries) = catalogue.split_once("\n\n").unwrap();
    let (mut template, mut is_translation) = (format!("{header}\n\n"), false);
    for line in entries.lines() {
        is_translation = line.starts_with("msgstr") || is_translation && line.starts_with('"');
        match line.split_once(' ').filter(|_| line.starts_with("msgstr")) {
            Some((keyword, _)) => template += &format!("{keyword} \"\"\n"),
            None if is_translation => {}
            None => template += &format!("{line}\n"),
        }
    }
    template
}

#[test]
fn real_catalogues_are_filled_and_pass_msgfmt() {
    let (Some(software), Some(msgfmt)) = (data("software"), peer("CHIASM_MSGFMT")) else { return };
    let folder = Folder::new();
    for language in ["de", "ru"] {
        let inputs = Inputs::corpus(software.join(language).join("memory"));
        let model = train(&inputs, folder.path("model"), &options("tune-rounds=1 beam=10")).unwrap();
        for name in ["thunar.po", "wget.po"] {
            let template = emptied(&std::fs::read_to_string(software.join(language).join("new").join(name)).unwrap());
            let document = Decoder::new(&model, &options("")).unwrap().translate_document(template.as_bytes(), name);
            let document = document.unwrap();
            assert!(document.failures().is_empty(), "{language}: {:?}", document.failures());
            let (file, entries) = (folder.write(name, document.bytes()), template.matches("\nmsgid ").count() - 1);
            let mut check = Command::new(&msgfmt);
            check
                .env("LC_ALL", "C")
                .args(["-c", "--use-fuzzy", "--statistics", "-o"])
                .arg(folder.path("mo"))
                .arg(&file);
            assert_mentions(crate::common::stderr(&mut check, 0), &[&format!(" {entries} fuzzy translations.")]);
            if let Some(python) = peer("CHIASM_PYTHON") {
                assert_eq!(
                    read_by_python(&python, &file).lines().filter(|it| it.starts_with("fuzzy")).count(),
                    entries
                );
            }
        }
    }
}
