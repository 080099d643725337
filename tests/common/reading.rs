//! Reading bytes as files, and hearing what the library says about them.

use std::io::Cursor;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use chiasm::text::{Lines, ParallelText};
use chiasm::{Event, Options, Result};
use encoding_rs::Encoding;

/// Options such as `header=true columns=1,2`, and all that they will be told.
pub fn observed(settings: &str) -> (Options, impl Fn() -> String + use<>) {
    let (mut options, messages) = (Options::new(), Arc::new(Mutex::new(String::new())));
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        options.set(name, value).unwrap();
    }
    let sink = messages.clone();
    options.observe(move |event| {
        if let Event::Note(message) | Event::Warning(message) = event {
            *sink.lock().unwrap() += &format!("{message}\n");
        }
        ControlFlow::Continue(())
    });
    (options, move || messages.lock().unwrap().clone())
}

pub fn stream(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Lines> {
    Lines::new_with(Cursor::new(bytes.as_ref().to_vec()), "file", options)
}

pub fn encoded(text: &str, label: &str) -> Vec<u8> {
    match label {
        "utf-16le" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => Encoding::for_label(label.as_bytes()).unwrap().encode(text).0.into_owned(),
    }
}

/// The pairs as `source=target`, with bars between.
pub fn pairs(file: impl AsRef<[u8]>, settings: &str) -> Result<String> {
    let options = observed(settings).0;
    let text = ParallelText::read_both(stream(file, &options)?, &options)?;
    Ok(Vec::from_iter(text.pairs().map(|(source, target)| format!("{source}={target}"))).join("|"))
}
