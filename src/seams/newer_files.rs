//! Files as a later release might write them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::sample::{self, options};
use crate::store::{Container, Writer};
use crate::tune::{DevSet, tune};
use crate::{Decoder, ErrorKind, Model, Result};

/// `model`'s file with each section as `change` leaves it, and then what `add` writes.
fn rewritten(model: &Model, change: impl Fn(&str, &mut Vec<u8>), add: impl FnOnce(&mut Writer)) -> Result<Model> {
    let [mut old, mut new] = [(); 2].map(|()| Writer::in_memory(Path::new("model")).unwrap());
    model.write(&mut old)?;
    let old = old.finish()?;
    for (name, range) in old.sections() {
        let mut bytes = old.bytes()[range].to_vec();
        change(name, &mut bytes);
        new.array(name, &bytes)?;
    }
    add(&mut new);
    Model::load(&new.finish()?)
}

/// The same with the first `old` in the settings respelt.
fn respelt(model: &Model, old: &str, new: &str) -> Result<Model> {
    let change = |name: &str, bytes: &mut Vec<u8>| {
        if name == "settings" {
            let at = memchr::memmem::find(bytes, old.as_bytes()).unwrap();
            bytes[at..at + old.len()].copy_from_slice(new.as_bytes());
        }
    };
    rewritten(model, change, |_| {})
}

#[track_caller]
fn assert_needs_newer<T: std::fmt::Debug>(outcome: Result<T>, what: &str) {
    let error = outcome.unwrap_err();
    let message = error.to_string();
    assert_eq!(error.kind(), ErrorKind::Unsupported, "{message}");
    assert!(message.contains(what) && message.contains("newer Chiasm") && !message.contains("damaged"), "{message}");
}

#[test]
fn what_is_unknown_and_required_asks_for_a_newer_release() {
    let model = sample::train(&options("reordering=patterns unknown=mark")).unwrap();
    let with_section = |name| rewritten(&model, |_, _| {}, |writer| writer.value(name, &7).unwrap());
    assert_needs_newer(with_section("oracle"), "`oracle`");
    assert_needs_newer(with_section("lm0.cache"), "`lm0.cache`");
    assert_needs_newer(
        Decoder::new(&with_section("patterns.more").unwrap(), &options("")).map(drop),
        "`patterns.more`",
    );
    assert_needs_newer(respelt(&model, "distortion", "contortion"), "`contortion`");
    assert_needs_newer(respelt(&model, "phrase", "syntax"), "`syntax`");
    assert_needs_newer(respelt(&model, "\x07unknown\x04", "\x07unheard\x04"), "`unheard=mark`");
    assert_needs_newer(respelt(&model, "\x04mark", "\x04skip"), "`unknown=skip`");

    let ensemble = sample::train(&options("direction=normal,reverse")).unwrap();
    assert_needs_newer(rewritten(&ensemble, |_, _| {}, |it| it.value("member1/oracle", &7).unwrap()), "`oracle`");
}

#[test]
fn an_unknown_optional_section_is_passed_over_and_survives_tuning() {
    let add = |writer: &mut Writer| {
        writer.value("notes", &"by a later release").unwrap();
        writer.mark_optional();
    };
    let (folder, model) = (tempfile::tempdir().unwrap(), sample::train(&options("")).unwrap());
    let (model, path) = (rewritten(&model, |_, _| {}, add).unwrap(), folder.path().join("tuned"));
    let dev = DevSet::new(&["El gato duerme."], &[["The cat sleeps."]]).unwrap();
    tune(&model, &dev, &path, &options("tune-rounds=1")).unwrap();
    assert_eq!(Container::open(&path).unwrap().value::<String>("notes").unwrap(), "by a later release");
}

#[test]
fn a_model_keeps_the_defaults_that_it_was_made_under() {
    let model = sample::train(&options("")).unwrap();
    let translate = |model: &Model| Decoder::new(model, &options("")).unwrap().translate("El Zork duerme.").unwrap();
    assert!(translate(&model)[0].text().contains("Zork"));
    assert!(!translate(&respelt(&model, "\x04copy", "\x04drop").unwrap())[0].text().contains("Zork"));
}

#[test]
fn a_model_of_segmented_text_needs_the_segmenter() {
    let stored = |name: &str| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/models/0.1.0/files/{name}.chiasm.xz"));
        let (mut file, mut bytes) = (lzma_rust2::XzReader::new(File::open(path).unwrap(), false), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        Model::from_bytes(&bytes)
    };
    stored("phrase").unwrap();
    for name in ["zh-en", "th-en"] {
        let refusal = stored(name).err().map(|error| error.to_string());
        assert_eq!(refusal.is_some(), cfg!(not(feature = "segmenter")), "{refusal:?}");
        assert!(refusal.is_none_or(|message| message.contains("`segmenter`")));
    }
}
