//! `chiasm demo`.

use std::path::PathBuf;

use chiasm::train::{Inputs, train};
use chiasm::{Decoder, Error, Options, Result, Sentence, Translation};
use clap::Args;

use crate::console;
use crate::help::examples;
use crate::streams::Output;

const SOURCE: &str = include_str!("../../../../examples/sample/train.es");
const TARGET: &str = include_str!("../../../../examples/sample/train.en");
const UNSEEN: &str = include_str!("../../../../examples/sample/unseen.es");

#[derive(Args)]
#[command(after_help = examples(&["chiasm demo --output sample.chiasm"]))]
pub struct Demo {
    /// Keep the model in this file
    #[arg(long, value_name = "MODEL")]
    output: Option<PathBuf>,
}

impl Demo {
    pub fn run(self) -> Result<()> {
        console::cancel_on_interrupt();
        let folder = tempfile::tempdir().map_err(|cause| Error::io("write", std::env::temp_dir(), &cause))?;
        let write = |name: &str, text: &str| {
            let path = folder.path().join(name);
            std::fs::write(&path, text).map_err(|cause| Error::io("write", &path, &cause)).map(|()| path)
        };
        let inputs = Inputs::new(write("train.es", SOURCE)?, write("train.en", TARGET)?);
        let path = self.output.unwrap_or_else(|| folder.path().join("demo.chiasm"));
        let model = train(&inputs, path, &console::options())?;
        console::clear();

        let mut output = Output::new();
        let pairs = SOURCE.lines().count();
        output.line(format_args!(
            "\nTrained on {pairs} model-written Spanish-English pairs. These sentences are not among them."
        ))?;
        output.line("Phrases are numbered in source order; `monotone` is the translation with reordering off.")?;
        let mut decoder = Decoder::new(&model, &Options::new())?;
        let mut monotone = Decoder::new(&model, Options::new().set("reordering", "monotone")?)?;
        for line in UNSEEN.lines() {
            let sentence = Sentence::new(&model, line)?;
            let (free, fixed) = (decoder.translate_sentence(&sentence)?, monotone.translate_sentence(&sentence)?);
            for (translation, fixed) in free.iter().zip(&fixed) {
                let (source, target) = phrases(&sentence, translation);
                output.line(format_args!("\n{line}\n{}", translation.text()))?;
                output.line(format_args!(
                    "    source    {source}\n    target    {target}\n    monotone  {}",
                    fixed.text()
                ))?;
            }
        }
        output.send()
    }
}

/// The source's phrases and the target's, each in its own order, under the same numbers.
fn phrases(sentence: &Sentence, translation: &Translation) -> (String, String) {
    let (mut source, mut target) = (Vec::new(), Vec::new());
    for phrase in translation.phrases() {
        let number = translation.phrases().iter().filter(|other| other.source.start <= phrase.source.start).count();
        let (words, made) = (&sentence.tokens()[phrase.source.clone()], &translation.tokens()[phrase.target.clone()]);
        let bytes = words.first().zip(words.last()).map_or(0..0, |(first, last)| first.range.start..last.range.end);
        source.push((number, format!("[{number} {}]", &sentence.text()[bytes])));
        let bytes = made.first().zip(made.last()).map_or(0..0, |(first, last)| first.start..last.end);
        target.push(format!("[{number} {}]", &translation.text()[bytes]));
    }
    source.sort();
    (source.into_iter().map(|(_, phrase)| phrase).collect::<Vec<_>>().join(" "), target.join(" "))
}
