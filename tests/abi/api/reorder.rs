//! `chiasm::reorder`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use chiasm::reorder::{boundaries, patterns};
use chiasm::{Error, Options, Result, align, reorder, text};

implements!(reorder::Configuration: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq);

fn configuration_fields(it: reorder::Configuration) {
    let _: reorder::Transition = it.transition;
    let _: Vec<Range<usize>> = it.blocks;
    let _: Vec<Range<usize>> = it.left;
    let _: Vec<Range<usize>> = it.right;
}

implements!(reorder::Cursor: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Clone + PartialEq + Eq + Hash);
const _: fn(usize, &Options) -> Result<reorder::Cursor> = reorder::Cursor::new;
const _: fn(&reorder::Lattice) -> Result<reorder::Cursor> = reorder::Cursor::of_graph;
const _: fn(&mut reorder::Cursor, &boundaries::Boundaries) -> Result<()> = reorder::Cursor::set_boundaries;
const _: fn(&reorder::Cursor) -> Vec<Range<usize>> = reorder::Cursor::spans;
const _: fn(&reorder::Cursor, Range<usize>) -> bool = reorder::Cursor::allows;
const _: fn(&reorder::Cursor, Range<usize>) -> i32 = reorder::Cursor::violations;
const _: fn(&mut reorder::Cursor, Range<usize>) -> Result<()> = reorder::Cursor::advance;
const _: fn(&mut reorder::Cursor, Range<usize>) -> Result<Vec<reorder::Configuration>> = reorder::Cursor::trace;
const _: fn(&reorder::Cursor) -> bool = reorder::Cursor::is_finished;

fn cursor_each_longest(this: &reorder::Cursor, visit: impl FnMut(Range<usize>)) {
    reorder::Cursor::each_longest(this, visit)
}

implements!(reorder::Lattice: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(&str) -> Result<reorder::Lattice> = reorder::Lattice::from_plf;
const _: fn(&reorder::Lattice) -> String = reorder::Lattice::to_plf;
const _: fn(&reorder::Lattice) -> usize = reorder::Lattice::nodes;
const _: fn(&reorder::Lattice) -> String = reorder::Lattice::to_dot;

fn lattice_new<W: Into<String>>(arcs: impl IntoIterator<Item = (u32, u32, W, f32)>) -> Result<reorder::Lattice> {
    reorder::Lattice::new(arcs)
}

fn lattice_arcs(this: &reorder::Lattice) -> impl ExactSizeIterator<Item = reorder::LatticeArc<'_>> {
    reorder::Lattice::arcs(this)
}

implements!(reorder::LatticeArc<'static>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(reorder::LatticeArc<'static>: PartialEq);

fn lattice_arc_fields<'a>(it: reorder::LatticeArc<'a>) {
    let _: usize = it.from;
    let _: usize = it.to;
    let _: &'a str = it.word;
    let _: usize = it.position;
    let _: f32 = it.score;
}

implements!(reorder::Transition: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq);
implements!(reorder::Transition: Eq);

fn transition_variants(it: reorder::Transition) {
    match it {
        reorder::Transition::LShift => {}
        reorder::Transition::RShift => {}
        reorder::Transition::Reduce => {}
        _ => {}
    }
}

implements!(reorder::Zone: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq + Eq);

fn zone_fields(it: reorder::Zone) {
    let _: Range<usize> = it.source;
    let _: Range<usize> = it.target;
    let _: Vec<usize> = it.children;
}

implements!(boundaries::Accuracy: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + Default);
implements!(boundaries::Accuracy: PartialEq + Eq);
const _: fn(&mut boundaries::Accuracy, &boundaries::Boundaries, &boundaries::Boundaries) -> Result<()> =
    boundaries::Accuracy::add;

fn boundaries_accuracy_fields(it: boundaries::Accuracy) {
    let _: boundaries::Tally = it.begin;
    let _: boundaries::Tally = it.end;
}

implements!(boundaries::Boundaries: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);
implements!(boundaries::Boundaries: Display);
const _: fn(&str, &[&str], &Options) -> Result<boundaries::Boundaries> = boundaries::Boundaries::from_brackets;
const _: fn(&[bool], &[bool]) -> Result<boundaries::Boundaries> = boundaries::Boundaries::from_flags;
const _: fn(&[f32], &[f32]) -> Result<boundaries::Boundaries> = boundaries::Boundaries::from_probabilities;
const _: fn(usize, &[align::Link]) -> Result<boundaries::Boundaries> = boundaries::Boundaries::from_links;
const _: fn(&boundaries::Boundaries) -> &[bool] = boundaries::Boundaries::begins;
const _: fn(&boundaries::Boundaries) -> &[bool] = boundaries::Boundaries::ends;
const _: fn(&boundaries::Boundaries) -> Option<(&[f32], &[f32])> = boundaries::Boundaries::probabilities;
const _: fn(&boundaries::Boundaries, Range<usize>) -> bool = boundaries::Boundaries::violates;
const _: fn(&boundaries::Boundaries, Range<usize>) -> f32 = boundaries::Boundaries::cost;

implements!(boundaries::BoundaryFile: Send + Sync + Unpin);
const _: fn(&mut boundaries::BoundaryFile, &[&str]) -> Result<boundaries::Boundaries> =
    boundaries::BoundaryFile::next_for;
const _: fn(&mut boundaries::BoundaryFile) = boundaries::BoundaryFile::skip;
const _: fn(boundaries::BoundaryFile) -> Result<()> = boundaries::BoundaryFile::finish;

fn boundaries_boundary_file_open(path: impl AsRef<Path>, options: &Options) -> Result<boundaries::BoundaryFile> {
    boundaries::BoundaryFile::open(path, options)
}

implements!(boundaries::Classifiers: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone);

fn boundaries_classifiers_train(
    source: impl AsRef<Path>,
    links: impl AsRef<Path>,
    options: &Options,
) -> Result<boundaries::Classifiers> {
    boundaries::Classifiers::train(source, links, options)
}

fn boundaries_classifiers_open(path: impl AsRef<Path>) -> Result<boundaries::Classifiers> {
    boundaries::Classifiers::open(path)
}

fn boundaries_classifiers_save(this: &boundaries::Classifiers, path: impl AsRef<Path>) -> Result<()> {
    boundaries::Classifiers::save(this, path)
}

fn boundaries_classifiers_predict<'a>(
    this: &boundaries::Classifiers,
    words: impl IntoIterator<Item = &'a str>,
) -> boundaries::Boundaries {
    boundaries::Classifiers::predict(this, words)
}

implements!(boundaries::Tally: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + Default);
implements!(boundaries::Tally: PartialEq + Eq);
const _: fn(&boundaries::Tally) -> u64 = boundaries::Tally::words;
const _: fn(&boundaries::Tally) -> f64 = boundaries::Tally::share;
const _: fn(&boundaries::Tally) -> f64 = boundaries::Tally::predicted_share;
const _: fn(&boundaries::Tally) -> f64 = boundaries::Tally::accuracy;
const _: fn(&boundaries::Tally) -> f64 = boundaries::Tally::majority;

implements!(patterns::Evidence: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);

fn patterns_evidence_fields(it: patterns::Evidence) {
    let _: u64 = it.count;
    let _: f64 = it.probability;
    let _: String = it.example;
}

implements!(patterns::Pattern: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Display + Clone + Debug + PartialEq);

fn patterns_pattern_fields(it: patterns::Pattern) {
    let _: Vec<String> = it.tags;
    let _: Vec<u32> = it.order;
    let _: Option<patterns::Evidence> = it.evidence;
}

implements!(patterns::PatternModel: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone);
const _: fn(&Path, &Path, Option<&Path>, &patterns::Tags, &Options) -> Result<patterns::PatternModel> =
    patterns::PatternModel::learn;
const _: fn(&patterns::PatternModel) -> &text::Processor = patterns::PatternModel::processor;
const _: fn(&patterns::PatternModel) -> &patterns::Tagger = patterns::PatternModel::tagger;
const _: fn(&patterns::PatternModel) -> &patterns::Patterns = patterns::PatternModel::patterns;

fn patterns_pattern_model_open(path: impl AsRef<Path>) -> Result<patterns::PatternModel> {
    patterns::PatternModel::open(path)
}

fn patterns_pattern_model_save(this: &patterns::PatternModel, path: impl AsRef<Path>) -> Result<()> {
    patterns::PatternModel::save(this, path)
}

implements!(patterns::Patterns: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + FromStr<Err = Error> + Display);
implements!(patterns::Patterns: Clone + Default + Debug);
const _: fn(text::Lines) -> Result<patterns::Patterns> = patterns::Patterns::read;
const _: fn() -> patterns::Patterns = patterns::Patterns::new;
const _: fn(&patterns::Patterns) -> &[patterns::Pattern] = patterns::Patterns::list;
const _: fn(&patterns::Patterns) -> Option<&patterns::Tagger> = patterns::Patterns::tagger;
const _: fn(&mut patterns::Patterns, patterns::Tagger) = patterns::Patterns::set_tagger;
const _: fn(&patterns::Patterns, &Options) = patterns::Patterns::check_tags;

fn patterns_patterns_graph(
    this: &patterns::Patterns,
    words: &[impl AsRef<str>],
    tags: &[impl AsRef<str>],
) -> Result<reorder::Lattice> {
    patterns::Patterns::graph(this, words, tags)
}

fn patterns_patterns_add(this: &mut patterns::Patterns, tags: &[impl AsRef<str>], order: &[u32]) -> Result<()> {
    patterns::Patterns::add(this, tags, order)
}

fn patterns_patterns_open(path: impl AsRef<Path>) -> Result<patterns::Patterns> {
    patterns::Patterns::open(path)
}

implements!(patterns::TagFile: Send + Unpin);
const _: fn(&mut patterns::TagFile, usize) -> Result<Vec<&str>> = patterns::TagFile::next_for;
const _: fn(patterns::TagFile) -> Result<()> = patterns::TagFile::finish;

fn patterns_tag_file_open(path: impl AsRef<Path>) -> Result<patterns::TagFile> {
    patterns::TagFile::open(path)
}

implements!(patterns::Tagger: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone);
const _: fn(&patterns::Tagger) -> &[String] = patterns::Tagger::tags;

fn patterns_tagger_accuracy(this: &patterns::Tagger, treebank: impl AsRef<Path>, options: &Options) -> Result<f64> {
    patterns::Tagger::accuracy(this, treebank, options)
}

fn patterns_tagger_train(treebank: impl AsRef<Path>, options: &Options) -> Result<patterns::Tagger> {
    patterns::Tagger::train(treebank, options)
}

fn patterns_tagger_tag<'s>(this: &'s patterns::Tagger, words: &[impl AsRef<str>]) -> Vec<&'s str> {
    patterns::Tagger::tag(this, words)
}

implements!(patterns::Tags: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default + PartialEq);
implements!(patterns::Tags: Eq);

fn patterns_tags_variants(it: patterns::Tags) {
    match it {
        patterns::Tags::Classes => {}
        patterns::Tags::Treebank(value) => {
            let _: PathBuf = value;
        }
        patterns::Tags::File(value) => {
            let _: PathBuf = value;
        }
        _ => {}
    }
}

const _: fn(&str) -> Result<(Vec<&str>, Vec<&str>)> = patterns::split_tagged;

const _: fn(&[align::Link]) -> Vec<reorder::Zone> = reorder::zones;
