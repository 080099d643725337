//! `chiasm::combine`, `drop_in`, `table`, `train` and `tune`.

use std::fmt::Debug;
use std::io::Write;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use chiasm::table::extract;
use chiasm::{Error, Model, Options, Result, align, combine, drop_in, lm, table, text, train, tune};

implements!(combine::Combination: Send + Sync + Unpin);
const _: fn(&mut combine::Combination, lm::LanguageModel) -> &mut combine::Combination =
    combine::Combination::set_language_model;
const _: fn(&combine::Combination) -> usize = combine::Combination::sentences;
const _: fn(&combine::Combination, Option<&combine::Weights>) -> Result<Vec<String>> = combine::Combination::consensus;

fn combination_new<S: AsRef<str>>(outputs: &[impl AsRef<[S]>], options: &Options) -> Result<combine::Combination> {
    combine::Combination::new(outputs, options)
}

fn combination_read(paths: &[impl AsRef<Path>], options: &Options) -> Result<combine::Combination> {
    combine::Combination::read(paths, options)
}

implements!(combine::Weights: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);

fn weights_open(path: impl AsRef<Path>) -> Result<combine::Weights> {
    combine::Weights::open(path)
}

fn weights_save(this: &combine::Weights, path: impl AsRef<Path>) -> Result<()> {
    combine::Weights::save(this, path)
}

fn drop_in_moses(
    arguments: &[String],
    input: impl FnOnce() -> Result<text::Lines>,
    output: &mut (impl Write + Send),
    options: &Options,
) -> Result<()> {
    drop_in::moses(arguments, input, output, options)
}

implements!(table::Tuple: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq);

fn tuple_fields(it: table::Tuple) {
    let _: Range<usize> = it.source;
    let _: Range<usize> = it.target;
}

fn extract_write_tables(
    source: impl AsRef<Path>,
    target: impl AsRef<Path>,
    links: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &Options,
) -> Result<()> {
    extract::write_tables(source, target, links, output, options)
}

const _: fn(usize, usize, &[align::Link]) -> Result<Vec<table::Tuple>> = table::tuples;

implements!(train::Inputs: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);

fn inputs_new(source: impl Into<PathBuf>, target: impl Into<PathBuf>) -> train::Inputs {
    train::Inputs::new(source, target)
}

fn inputs_corpus(path: impl Into<PathBuf>) -> train::Inputs {
    train::Inputs::corpus(path)
}

fn inputs_add(this: &mut train::Inputs, role: train::Role, path: impl Into<PathBuf>) -> &mut train::Inputs {
    train::Inputs::add(this, role, path)
}

implements!(train::Role: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq + Eq);
implements!(train::Role: FromStr<Err = Error>);

fn role_variants(it: train::Role) {
    match it {
        train::Role::DevSource => {}
        train::Role::DevTarget => {}
        train::Role::DevCorpus => {}
        train::Role::Links => {}
        train::Role::Monolingual => {}
        train::Role::SourceTreebank => {}
        train::Role::TargetTreebank => {}
        train::Role::SourceTags => {}
        train::Role::TargetTags => {}
        _ => {}
    }
}

fn train_train(inputs: &train::Inputs, output: impl AsRef<Path>, options: &Options) -> Result<Model> {
    train::train(inputs, output, options)
}

implements!(tune::DevSet: Send + Sync + Unpin + Clone + Debug);
const _: fn(&text::ParallelText) -> Result<tune::DevSet> = tune::DevSet::from_pairs;

fn dev_set_new<S: AsRef<str>>(sources: &[impl AsRef<str>], references: &[impl AsRef<[S]>]) -> Result<tune::DevSet> {
    tune::DevSet::new(sources, references)
}

fn dev_set_read(source: impl AsRef<Path>, references: &[impl AsRef<Path>], options: &Options) -> Result<tune::DevSet> {
    tune::DevSet::read(source, references, options)
}

fn dev_set_set_boundary_file<'s>(
    this: &'s mut tune::DevSet,
    path: impl AsRef<Path>,
    options: &Options,
) -> &'s mut tune::DevSet {
    tune::DevSet::set_boundary_file(this, path, options)
}

fn tune_tune(model: &Model, dev: &tune::DevSet, output: impl AsRef<Path>, options: &Options) -> Result<Model> {
    tune::tune(model, dev, output, options)
}

fn tune_tune_combination<S: AsRef<str>>(
    combination: &combine::Combination,
    references: &[impl AsRef<[S]>],
) -> Result<combine::Weights> {
    tune::tune_combination(combination, references)
}
