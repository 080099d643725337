//! The crate's root.

use std::borrow::Borrow;
use std::fmt::{Debug, Display};
use std::io::Write;
use std::ops::{ControlFlow, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use chiasm::reorder::{boundaries, patterns};
use chiasm::{
    AtomicFile, Cancellation, Decoder, Error, ErrorKind, Event, Explanation, Feature, Model, OptionInfo, Options,
    PhrasePair, Result, Sentence, Task, Translation, align, host, reorder, text,
};

implements!(AtomicFile: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Write);
const _: fn(&AtomicFile, &std::io::Error) -> Error = AtomicFile::error;
const _: fn(AtomicFile) -> Result<()> = AtomicFile::commit;

fn atomic_file_create(path: impl AsRef<Path>) -> Result<AtomicFile> {
    AtomicFile::create(path)
}

implements!(Cancellation: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default);
const _: fn() -> Cancellation = Cancellation::new;
const _: fn(&Cancellation, bool) = Cancellation::set;

implements!(Decoder: Send + Sync + Unpin);
const _: fn(&Decoder, &Sentence) -> Result<Option<reorder::Lattice>> = Decoder::graph;
const _: fn(&Model, &Options) -> Result<Decoder> = Decoder::new;
const _: fn(&Decoder) -> &Model = Decoder::model;
const _: fn(&mut Decoder, &str) -> Result<Vec<Translation>> = Decoder::translate;
const _: fn(&mut Decoder, &Sentence) -> Result<Vec<Translation>> = Decoder::translate_sentence;
const _: for<'s> fn(&'s Decoder, &str) -> Result<&'s [f32]> = Decoder::weights;
const _: fn(&mut Decoder, &str, &[f32]) -> Result<()> = Decoder::set_weights;

fn decoder_translate_all<S: Borrow<Sentence>>(
    this: &mut Decoder,
    sentences: impl Iterator<Item = Result<S>> + Send,
    receive: impl FnMut(Result<Vec<Translation>>) -> Result<()> + Send,
) -> Result<()> {
    Decoder::translate_all(this, sentences, receive)
}

implements!(Error: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + std::error::Error + Display);
const _: fn(Error, usize) -> Error = Error::at_line;
const _: fn(&Error) -> ErrorKind = Error::kind;

fn error_new(kind: ErrorKind, problem: impl Into<String>, cure: impl Into<String>) -> Error {
    Error::new(kind, problem, cure)
}

fn error_io(action: &str, path: impl AsRef<Path>, cause: &std::io::Error) -> Error {
    Error::io(action, path, cause)
}

fn error_in_file(this: Error, path: impl AsRef<Path>) -> Error {
    Error::in_file(this, path)
}

implements!(ErrorKind: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq + Eq);

fn error_kind_variants(it: ErrorKind) {
    match it {
        ErrorKind::InvalidArgument => {}
        ErrorKind::Io => {}
        ErrorKind::Format => {}
        ErrorKind::Unsupported => {}
        ErrorKind::Unsatisfiable => {}
        ErrorKind::Limit => {}
        ErrorKind::Cancelled => {}
        ErrorKind::Callback => {}
        ErrorKind::Internal => {}
        _ => {}
    }
}

implements!(Event<'static>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);

fn event_variants<'a>(it: Event<'a>) {
    match it {
        Event::Progress { stage, done, total, .. } => {
            let _: &'a str = stage;
            let _: u64 = done;
            let _: Option<u64> = total;
        }
        Event::Note(value) => {
            let _: &'a str = value;
        }
        Event::Warning(value) => {
            let _: &'a str = value;
        }
        _ => {}
    }
}

implements!(Explanation: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default + Display);
const _: fn() -> Explanation = Explanation::new;
const _: for<'s> fn(&'s mut Explanation, &mut Decoder, &Sentence) -> Result<&'s mut Explanation> = Explanation::add;

implements!(Feature: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + serde::Serialize);
implements!(Feature: serde::de::DeserializeOwned);
const _: fn(&Feature) -> &str = Feature::name;
const _: fn(&Feature) -> &[f32] = Feature::weights;

implements!(Model: Send + Sync + Unpin + Display + Debug + Clone);
const _: fn(&Model) -> Option<&boundaries::Classifiers> = Model::classifiers;
const _: fn(&[u8]) -> Result<Model> = Model::from_bytes;
const _: fn(&Model) -> Result<()> = Model::verify;
const _: fn(&Model) -> &[Feature] = Model::features;
const _: fn(&Model, text::Side) -> &text::Processor = Model::processor;
const _: fn(&Model) -> &Options = Model::options;

fn model_add_classifiers(
    this: &Model,
    source: impl AsRef<Path>,
    links: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &Options,
) -> Result<Model> {
    Model::add_classifiers(this, source, links, output, options)
}

fn model_merge(this: &Model, other: &Model, output: impl AsRef<Path>, options: &Options) -> Result<Model> {
    Model::merge(this, other, output, options)
}

fn model_export(this: &Model, folder: impl AsRef<Path>, options: &Options) -> Result<()> {
    Model::export(this, folder, options)
}

fn model_open(path: impl AsRef<Path>) -> Result<Model> {
    Model::open(path)
}

fn model_open_with(path: impl AsRef<Path>, options: &Options) -> Result<Model> {
    Model::open_with(path, options)
}

fn model_import(ini: impl AsRef<Path>, output: impl AsRef<Path>, options: &Options) -> Result<Model> {
    Model::import(ini, output, options)
}

implements!(OptionInfo: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
const _: fn(&OptionInfo) -> &'static str = OptionInfo::name;
const _: fn(&OptionInfo) -> &'static str = OptionInfo::help;
const _: fn(&OptionInfo) -> Option<&'static str> = OptionInfo::default;
const _: fn(&OptionInfo, Task) -> bool = OptionInfo::concerns;
const _: fn(&OptionInfo) -> bool = OptionInfo::is_list;
const _: fn(&OptionInfo) -> Option<String> = OptionInfo::placeholder;

implements!(Options: Send + Sync + Unpin + Clone + Default + Debug);
const _: for<'s> fn(&'s mut Options, &str, &str) -> Result<&'s mut Options> = Options::add_glossary_entry;
const _: fn() -> Options = Options::new;
const _: for<'s> fn(&'s mut Options, &Cancellation) -> &'s mut Options = Options::set_cancellation;
const _: fn(&mut Options, patterns::Patterns) -> &mut Options = Options::set_patterns;

fn options_add_phrase_scorer<'s>(
    this: &'s mut Options,
    name: &str,
    weights: &[f32],
    score: impl Fn(&host::SourcePhrase<'_>, &[&str], &mut [f32]) -> host::Outcome + Send + Sync + 'static,
) -> Result<&'s mut Options> {
    Options::add_phrase_scorer(this, name, weights, score)
}

fn options_add_option_source<'s>(
    this: &'s mut Options,
    name: &str,
    weights: &[f32],
    longest: usize,
    propose: impl Fn(&host::SourcePhrase<'_>, &mut host::Proposals) -> host::Outcome + Send + Sync + 'static,
) -> Result<&'s mut Options> {
    Options::add_option_source(this, name, weights, longest, propose)
}

fn options_add_target_scorer<'s>(
    this: &'s mut Options,
    name: &str,
    weight: f32,
    scorer: impl host::TargetScorer + 'static,
) -> Result<&'s mut Options> {
    Options::add_target_scorer(this, name, weight, scorer)
}

fn options_table() -> impl Iterator<Item = &'static OptionInfo> {
    Options::table()
}

fn options_set<'s>(this: &'s mut Options, name: &str, value: impl Display) -> Result<&'s mut Options> {
    Options::set(this, name, value)
}

fn options_iter(this: &Options) -> impl Iterator<Item = (&'static str, &str)> {
    Options::iter(this)
}

fn options_observe(
    this: &mut Options,
    observer: impl Fn(Event<'_>) -> ControlFlow<()> + Send + Sync + 'static,
) -> &mut Options {
    Options::observe(this, observer)
}

implements!(PhrasePair: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq);

fn phrase_pair_fields(it: PhrasePair) {
    let _: Range<usize> = it.source;
    let _: Range<usize> = it.target;
}

fn result<T, E>(it: Result<T, E>) -> std::result::Result<T, E> {
    it
}

implements!(Sentence: Send + Sync + Unpin + Clone + Debug);
const _: fn(&mut Sentence, boundaries::Boundaries) -> Result<&mut Sentence> = Sentence::set_boundaries;
const _: for<'s> fn(&'s mut Sentence, &mut boundaries::BoundaryFile) -> Result<&'s mut Sentence> =
    Sentence::read_boundaries;
const _: fn(&mut Sentence, f32) -> Result<&mut Sentence> = Sentence::set_boundary_penalty;
const _: fn(&Model, &str, &Options) -> Result<Sentence> = Sentence::read;
const _: fn(&Model, &reorder::Lattice) -> Result<Sentence> = Sentence::from_lattice;
const _: fn(&Model, &str) -> Result<Sentence> = Sentence::new;
const _: fn(&Sentence) -> &str = Sentence::text;
const _: fn(&Sentence) -> &[text::Token<'static>] = Sentence::tokens;
const _: for<'s> fn(&'s mut Sentence, Range<usize>, &str, f32) -> Result<&'s mut Sentence> = Sentence::force;
const _: for<'s> fn(&'s mut Sentence, Range<usize>, &str, f32) -> Result<&'s mut Sentence> = Sentence::suggest;
const _: fn(&mut Sentence, usize) -> Result<&mut Sentence> = Sentence::add_wall;
const _: fn(&mut Sentence, Range<usize>) -> Result<&mut Sentence> = Sentence::add_zone;
const _: for<'s> fn(&'s mut Sentence, &str) -> Result<&'s mut Sentence> = Sentence::require_prefix;
const _: for<'s> fn(&'s mut Sentence, &str) -> Result<&'s mut Sentence> = Sentence::require_target;

fn sentence_set_tags<'s>(this: &'s mut Sentence, tags: &[impl AsRef<str>]) -> Result<&'s mut Sentence> {
    Sentence::set_tags(this, tags)
}

implements!(Task: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq + Eq);

fn task_variants(it: Task) {
    match it {
        Task::Translate => {}
        Task::Import => {}
        Task::Train => {}
        Task::Tune => {}
        Task::Align => {}
        Task::LanguageModel => {}
        Task::Tables => {}
        Task::Score => {}
        Task::Boundaries => {}
        Task::Patterns => {}
        Task::Combine => {}
        Task::Merge => {}
        _ => {}
    }
}

implements!(Translation: Send + Sync + Unpin + Clone + Debug);
const _: fn(&Translation) -> &str = Translation::text;
const _: fn(&Translation) -> &[Range<usize>] = Translation::tokens;
const _: fn(&Translation) -> f64 = Translation::score;
const _: fn(&Translation) -> &[PhrasePair] = Translation::phrases;
const _: fn(&Translation) -> &[PhrasePair] = Translation::rules;
const _: fn(&Translation) -> &[align::Link] = Translation::links;
const _: fn(&Translation) -> Option<usize> = Translation::violations;
const _: fn(&Translation) -> bool = Translation::boundaries_relaxed;
const _: fn(&Translation) -> usize = Translation::hypotheses;
const _: fn(&Translation) -> usize = Translation::probes;

fn translation_features(this: &Translation) -> impl ExactSizeIterator<Item = (&str, &[f32])> {
    Translation::features(this)
}
