//! Models of the sample corpus.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use crate::train::Inputs;
use crate::{Event, Model, Options, Result};

pub fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/sample").join(name)
}

/// Options from `name=value name=value`.
pub fn options(settings: &str) -> Options {
    let mut options = Options::new();
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        options.set(name, value).unwrap();
    }
    options
}

/// The same, with the warnings that they will hear.
pub fn observed(settings: &str) -> (Options, Arc<Mutex<Vec<String>>>) {
    let (mut options, warnings) = (options(settings), Arc::new(Mutex::new(Vec::new())));
    let heard = warnings.clone();
    options.observe(move |event| {
        if let Event::Warning(warning) = event {
            heard.lock().unwrap().push(warning.to_owned());
        }
        ControlFlow::Continue(())
    });
    (options, warnings)
}

pub fn train(options: &Options) -> Result<Model> {
    let folder = tempfile::tempdir().unwrap();
    crate::train::train(&Inputs::new(file("train.es"), file("train.en")), folder.path().join("model"), options)
}
