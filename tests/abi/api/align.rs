//! `chiasm::align`.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use chiasm::{Options, Result, align, text};

implements!(align::Accuracy: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq);
implements!(align::Accuracy: Display);

fn accuracy_fields(it: align::Accuracy) {
    let _: f64 = it.precision;
    let _: f64 = it.recall;
    let _: f64 = it.error;
}

implements!(align::Aligner: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug);
const _: fn(&text::ParallelText, &Options) -> Result<align::Aligner> = align::Aligner::train;
const _: fn(&align::Aligner) -> (&text::Processor, &text::Processor) = align::Aligner::processors;
const _: fn(&align::Aligner, &str, &str) -> Result<Vec<align::Link>> = align::Aligner::align;
const _: fn(&align::Aligner, &text::ParallelText, &Options) -> Result<Vec<Vec<align::Link>>> =
    align::Aligner::align_all;

fn aligner_open(path: impl AsRef<Path>, options: &Options) -> Result<align::Aligner> {
    align::Aligner::open(path, options)
}

fn aligner_save(this: &align::Aligner, path: impl AsRef<Path>) -> Result<()> {
    align::Aligner::save(this, path)
}

implements!(align::Gold: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(text::Lines, Option<&text::ParallelText>) -> Result<align::Gold> = align::Gold::read;
const _: fn(&align::Gold, &[Vec<align::Link>]) -> Result<align::Accuracy> = align::Gold::accuracy;

implements!(align::Link: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq + Eq);
implements!(align::Link: PartialOrd + Ord + Hash + Display);

fn link_fields(source: u32, target: u32) -> align::Link {
    align::Link { source, target }
}

const _: fn(text::Lines, text::Lines, Option<&text::ParallelText>, &Options) -> Result<Vec<Vec<align::Link>>> =
    align::symmetrize;
