//! The weights of a combination, and their text file.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result, quoted};
use crate::store::AtomicFile;
use crate::text::{self, Lines};

/// The longest n-grams whose agreement is scored. Each order has a weight.
pub(super) const ORDER: usize = 4;

/// Where each feature value lies, for this many systems.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout(pub usize);

impl Layout {
    pub const WORDS: usize = 0;
    pub const EMPTY_ARCS: usize = 1;
    pub const SKELETON_ARCS: usize = 2;
    pub const LANGUAGE_MODEL: usize = 3;

    pub fn agreement(self, index: usize) -> usize {
        4 + index
    }

    pub fn prior(self, system: usize) -> usize {
        4 + ORDER + system
    }

    pub fn votes(self, system: usize) -> usize {
        self.prior(self.0 + system)
    }

    pub fn system_ngrams(self, system: usize) -> usize {
        self.prior(2 * self.0 + system)
    }

    /// Each feature's name, number of values and default weight, in the order above.
    fn features(self) -> [(&'static str, usize, f32); 8] {
        [
            ("Words", 1, -0.45),
            ("EmptyArcs", 1, 0.0),
            ("SkeletonArcs", 1, 0.0),
            ("LanguageModel", 1, 0.0),
            ("Agreement", ORDER, 0.25),
            ("Prior", self.0, 0.0),
            ("Votes", self.0, 0.5 / self.0 as f32),
            ("SystemNgrams", self.0, 0.0),
        ]
    }
}

/// How much each system and feature counts in a combination.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    pub(super) layout: Layout,
    pub(crate) all: Vec<f32>,
}

impl Weights {
    /// Weights that trust `systems` systems alike.
    pub(crate) fn equal(systems: usize) -> Self {
        let layout = Layout(systems);
        Self { layout, all: layout.features().into_iter().flat_map(|(_, count, weight)| vec![weight; count]).collect() }
    }

    /// Nothing unless `all` are as many as `systems` systems need.
    pub(crate) fn of(systems: usize, all: Vec<f32>) -> Option<Self> {
        Some(Self::equal(systems)).filter(|equal| equal.all.len() == all.len()).map(|equal| Self { all, ..equal })
    }

    /// Each feature's name and weights.
    pub(crate) fn named(&self) -> Vec<(&'static str, Vec<f32>)> {
        let mut weights = self.all.iter().copied();
        self.layout.features().map(|(name, count, _)| (name, weights.by_ref().take(count).collect())).into()
    }

    /// Reads a file that [`save`](Self::save) wrote: a line `Name= weight ...` for each feature.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let cure = "give a file that tuning a combination wrote";
        let (mut lines, mut rows) = (Lines::open(&path)?, Vec::new());
        while lines.advance()? {
            if lines.line().trim().is_empty() {
                continue;
            }
            let row = lines.line().split_once('=').and_then(|(name, numbers)| {
                let numbers = text::words(numbers).map(|number| number.parse().ok().filter(|n: &f32| n.is_finite()));
                Some((name.trim().to_owned(), numbers.collect::<Option<Vec<_>>>()?, lines.number()))
            });
            rows.push(
                row.ok_or_else(|| lines.error(format!("{} is not `Name= weight ...`", quoted(lines.line())), cure))?,
            );
        }
        let layout = Layout(rows.last().map_or(0, |row| row.1.len()));
        let expected = layout.features().map(|(name, count, _)| Some((name, count)));
        for (index, expected) in expected.into_iter().chain([None]).enumerate() {
            if rows.get(index).map(|row| (row.0.as_str(), row.1.len())) != expected {
                let wanted =
                    expected.map_or("no more lines".into(), |(name, count)| format!("`{name}=` and {count} weights"));
                let line = rows.get(index).map_or(lines.number() + 1, |row| row.2);
                return Err(Error::format(format!("expected {wanted}"), cure).in_file(path).at_line(line));
            }
        }
        Ok(Self { layout, all: rows.into_iter().flat_map(|row| row.1).collect() })
    }

    /// Writes the weights as text.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut file = AtomicFile::create(path)?;
        for (name, weights) in self.named() {
            let numbers = String::from_iter(weights.iter().map(|weight| format!(" {weight}")));
            writeln!(file, "{name}={numbers}").map_err(|cause| file.error(&cause))?;
        }
        file.commit()
    }
}
