//! `chiasm::text`.

use std::borrow::Cow;
use std::fmt::Debug;
use std::io::Read;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use chiasm::{Error, Options, Result, text};

implements!(text::Lines: Send + Unpin + Iterator<Item = std::result::Result<String, Error>>);
const _: fn(&mut text::Lines) -> Result<bool> = text::Lines::advance;
const _: fn(&text::Lines) -> &str = text::Lines::line;
const _: fn(&text::Lines) -> usize = text::Lines::number;
const _: fn(&text::Lines) -> &Path = text::Lines::name;
const _: fn(&text::Lines, Error) -> Error = text::Lines::locate;

fn lines_open(path: impl AsRef<Path>) -> Result<text::Lines> {
    text::Lines::open(path)
}

fn lines_open_with(path: impl AsRef<Path>, options: &Options) -> Result<text::Lines> {
    text::Lines::open_with(path, options)
}

fn lines_new(stream: impl Read + Send + 'static, name: impl AsRef<Path>) -> Result<text::Lines> {
    text::Lines::new(stream, name)
}

fn lines_new_with(
    stream: impl Read + Send + 'static,
    name: impl AsRef<Path>,
    options: &Options,
) -> Result<text::Lines> {
    text::Lines::new_with(stream, name, options)
}

implements!(text::ParallelText: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(text::Lines, text::Lines) -> Result<text::ParallelText> = text::ParallelText::read;
const _: fn(text::Lines) -> Result<text::ParallelText> = text::ParallelText::read_joined;
const _: fn(text::Lines, &Options) -> Result<text::ParallelText> = text::ParallelText::read_both;
const _: fn(&Path, Option<&Path>, &Options) -> Result<text::ParallelText> = text::ParallelText::open;
const _: fn(&text::ParallelText, usize) -> usize = text::ParallelText::line;
const _: fn(chiasm::align::ParallelText) -> text::ParallelText = |it| it;

fn parallel_text_pairs(this: &text::ParallelText) -> impl ExactSizeIterator<Item = (&str, &str)> {
    text::ParallelText::pairs(this)
}

implements!(text::Processor: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Default + serde::Serialize);
implements!(text::Processor: serde::de::DeserializeOwned + Debug);
const _: fn() -> text::Processor = text::Processor::generic;
const _: fn(text::Lines, text::Side, &Options) -> Result<text::Processor> = text::Processor::learn;
const _: fn(&text::Processor) -> bool = text::Processor::is_tokenized;
const _: for<'a> fn(&text::Processor, &'a str) -> Vec<text::Token<'a>> = text::Processor::tokenize;
const _: fn(&text::Processor, &str) -> String = text::Processor::tokenize_to_string;

fn processor_detokenize<'a>(this: &text::Processor, tokens: impl IntoIterator<Item = &'a str>) -> String {
    text::Processor::detokenize(this, tokens)
}

implements!(text::Side: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq + Eq);
implements!(text::Side: serde::Serialize + serde::de::DeserializeOwned);

fn side_variants(it: text::Side) {
    match it {
        text::Side::Source => {}
        text::Side::Target => {}
        _ => {}
    }
}

implements!(text::Token<'static>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq);

fn token_fields<'a>(it: text::Token<'a>) {
    let _: Cow<'a, str> = it.text;
    let _: Range<usize> = it.range;
}
