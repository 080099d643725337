//! How help is laid out: the headings that options stand under, and examples.

use std::fmt::Write;

use chiasm::{OptionInfo, Options, Task};
use clap::builder::{StyledStr, Styles};

pub const BOUNDARIES: &str = "Translation boundaries";
pub const PATTERNS: &str = "Tags, lattices and patterns";
const MEMORY: &str = "Memory and confidence";
const TEXT: &str = "Reading text";
pub const GENERAL: &str = "General";
const OTHER: &str = "Other options";

/// The table of options keeps each subject's rows together. These are the rows at which a subject starts or goes
/// on, so a new row stands under the heading of those before it.
const HEADINGS: &[(&str, &str)] = &[
    ("reordering", "Search"),
    ("unknown", "Unknown words, markup and terms"),
    ("paragraph-length", "Search"),
    ("min-match", MEMORY),
    ("store-corpus", "Size"),
    ("layer-size", MEMORY),
    ("boundaries", BOUNDARIES),
    ("swap-window", "BTG systems"),
    ("tagged", PATTERNS),
    ("tuples", "Tuple systems"),
    ("chart-span", "Hierarchical systems"),
    ("tokenized", TEXT),
    ("preset", "System"),
    ("system", "System"),
    ("max-length", TEXT),
    ("phrase-length", "Tables"),
    ("target-classes", "Features"),
    ("max-size", "Size"),
    ("work", GENERAL),
    ("direction", "Directions and merging"),
    ("aligner", "Word alignment"),
    ("order", "Language model"),
    ("optimiser", "Tuning"),
    ("metric", "Scoring"),
    ("threads", GENERAL),
];

/// Whether two rows have to do with each other: one task reads both.
fn are_related(first: &OptionInfo, second: &OptionInfo) -> bool {
    use Task::*;
    let tasks =
        [Translate, Import, Train, Tune, Align, LanguageModel, Tables, Score, Boundaries, Patterns, Combine, Learn];
    tasks.into_iter().any(|task| first.concerns(task) && second.concerns(task))
}

/// Every option, with its heading.
pub fn grouped_options() -> impl Iterator<Item = (&'static OptionInfo, &'static str)> {
    let mut subject = None;
    Options::table().map(move |row| {
        if let Some(&(_, heading)) = HEADINGS.iter().find(|(name, _)| *name == row.name()) {
            subject = Some((row, heading));
        }
        (row, subject.filter(|(first, _)| are_related(first, row)).map_or(OTHER, |(_, heading)| heading))
    })
}

/// The end of a command's help. Each line should fit a terminal of 80 columns.
pub fn examples(lines: &[&str]) -> StyledStr {
    let (mut text, header) = (StyledStr::new(), *Styles::default().get_header());
    let _ = write!(text, "{header}Examples:{header:#}\n  {}", lines.join("\n  "));
    text
}
