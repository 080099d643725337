//! Making a packed table from any that can be listed, in four passes: for the ranges of the scores, for the
//! codebooks, for the codes, and for the bits.

use std::ops::Range;
use std::sync::Arc;

use super::census::{Census, Keys, Survey};
use super::head::{Class, Field, Head};
use super::levels::{Joined, Levels, Shelf};
use super::read::{Arrays, Packed};
use crate::error::Result;
use crate::job::{Job, Stage};
use crate::store::huffman::{Encoder, Histogram};
use crate::store::{BitWriter, Numbers, Offsets};
use crate::table::{Entry, PhraseSource};
use crate::text::WordId;

const PASSES: u64 = 4;
const ENTRIES_PER_REPORT: usize = 1 << 14;

/// Whether to keep the entry that is listed at this place.
pub(crate) type Keeps<'a> = &'a (dyn Fn(usize) -> bool + Sync);

/// How to pack a table.
pub(crate) struct Packing<'a> {
    /// For each of the first columns, which are those that are kept, whether its scores seldom repeat.
    pub is_free: Vec<bool>,
    pub unit_models: usize,
    /// Whether to round the scores. Otherwise they keep every bit.
    pub rounds: bool,
    /// Without it, all entries stay.
    pub keeps: Option<Keeps<'a>>,
}

struct Passes<'a> {
    table: &'a dyn PhraseSource,
    keeps: Option<Keeps<'a>>,
    /// Each with the place of its first entry, if that matters.
    shelves: Vec<(Range<usize>, usize)>,
    stage: Stage<'a>,
    job: &'a Job,
}

impl<'a> Passes<'a> {
    fn new(table: &'a dyn PhraseSource, keeps: Option<Keeps<'a>>, job: &'a Job) -> Result<Self> {
        let shelves = Vec::from_iter(table.shelves().into_iter().map(|shelf| (shelf, 0)));
        let needs_places = keeps.is_some() && shelves.len() > 1;
        let stage = job.stage("packing the table", Some((PASSES + u64::from(needs_places)) * table.extent().entries));
        let (mut passes, mut places) = (Self { table, keeps: None, shelves, stage, job }, vec![0]);
        if needs_places {
            let take = |entries| {
                places.push(places[places.len() - 1] + entries);
                Ok(())
            };
            passes.run(|| 0, |count, _, entries| *count += entries.len(), take)?;
        }
        passes.shelves.iter_mut().zip(places).for_each(|(shelf, place)| shelf.1 = place);
        Ok(Self { keeps, ..passes })
    }

    /// Visits each source phrase that keeps any entries. Each shelf is gathered by one thread into a `T` of its own,
    /// and `take` gets those in order.
    fn run<T: Send>(
        &self,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &[WordId], &[Entry<'_>]) + Sync,
        take: impl FnMut(T) -> Result<()> + Send,
    ) -> Result<()> {
        let list = |(shelf, first): (Range<usize>, usize)| {
            let (mut gathered, mut place, mut reported) = (start(), first, first);
            self.table.list_shelf(shelf, &mut |source, entries| {
                let places = (0..entries.len()).filter(|index| self.keeps.is_none_or(|keeps| keeps(place + index)));
                let kept = Vec::from_iter(places.map(|index| entries.get(index)));
                if !kept.is_empty() {
                    visit(&mut gathered, source, &kept);
                }
                place += entries.len();
                if place - reported >= ENTRIES_PER_REPORT {
                    self.stage.advance((place - std::mem::replace(&mut reported, place)) as u64)?;
                }
                Ok(())
            })?;
            self.stage.advance((place - reported) as u64).map(|()| gathered)
        };
        self.job.in_order(self.shelves.iter().cloned().map(Ok), list, take)
    }
}

/// Where the numbers of the stream go.
trait Sink {
    fn coded(&mut self, field: Field, number: u32);
    fn plain(&mut self, number: u32, width: u8);
}

impl Sink for Vec<Histogram> {
    fn coded(&mut self, field: Field, number: u32) {
        self[field.code()].add(number);
    }

    fn plain(&mut self, _: u32, _: u8) {}
}

impl Sink for (&[Encoder], &mut BitWriter) {
    fn coded(&mut self, field: Field, number: u32) {
        self.0[field.code()].write(number, self.1);
    }

    fn plain(&mut self, number: u32, width: u8) {
        self.1.push(number.into(), width.into());
    }
}

/// Turns entries into numbers, in the order in which `read` takes them.
struct Coder<'a> {
    head: &'a Head,
    census: &'a Census,
    lists: &'a [u64],
}

impl Coder<'_> {
    fn write(&self, keys: &mut Keys, source: &[WordId], entries: &[Entry<'_>], sink: &mut impl Sink) {
        let (words, class) = (source.len(), Class::new(source.len(), entries.len()));
        sink.coded(Field::Count { words }, entries.len() as u32 - 1);
        for entry in entries {
            keys.set(self.head, source, entry);
            let census = self.census;
            sink.coded(Field::Pattern { words }, census.patterns.get(&keys.pattern).expect("it was counted"));
            for partner in keys.partners() {
                let among = self.lists[partner[0] as usize + 1] - self.lists[partner[0] as usize];
                if among > 1 {
                    sink.coded(Field::Partner { among }, census.partners.get(partner).expect("it was counted"));
                }
            }
            let row = census.rows.get(&keys.row);
            sink.coded(Field::Row(class), row.map_or(0, |row| row + 1));
            if row.is_none() {
                fields(self.head, &keys.row).for_each(|(number, width)| sink.plain(number, width));
            }
            for (column, &number) in keys.free.iter().enumerate() {
                sink.coded(Field::Score { column, class }, number);
            }
            for (model, _) in self.head.by_word.iter().enumerate().filter(|(_, by_word)| !**by_word) {
                sink.coded(Field::Tokens, entry.tokens(model).len() as u32);
                entry.tokens(model).iter().for_each(|&token| sink.coded(Field::Token, token));
            }
        }
    }
}

/// The numbers of a row's key, each with its width.
fn fields<'a>(head: &'a Head, row: &'a [u32]) -> impl Iterator<Item = (u32, u8)> {
    row[1..].iter().copied().zip(head.columns.iter().filter_map(|column| column.width))
}

/// `table` must have been verified. Call it under `Job::run`.
pub(crate) fn pack(table: &dyn PhraseSource, packing: &Packing<'_>, job: &Job) -> Result<Arc<dyn PhraseSource>> {
    let passes = Passes::new(table, packing.keeps, job)?;
    let start = || Survey::new(packing.is_free.len(), packing.unit_models);
    let mut survey = start();
    passes.run(start, Survey::add, |more| {
        survey.merge(&more);
        Ok(())
    })?;
    let mut head = survey.finish(&packing.is_free, packing.rounds);

    let mut census = Census::default();
    let count = |(census, keys): &mut (Census, Keys), source: &[WordId], entries: &[Entry<'_>]| {
        for entry in entries {
            keys.set(&head, source, entry);
            census.add(keys);
        }
    };
    passes.run(Default::default, count, |(more, _)| {
        census.merge(&more);
        Ok(())
    })?;
    census.patterns.rank(1);
    census.partners.rank(1);
    census.rows.rank(2);
    let (patterns, partners, rows) = (census.patterns.keys(), census.partners.keys(), census.rows.keys());
    let lists = census.partners.group_starts(head.unlinked() + 1);

    let coder = Coder { head: &head, census: &census, lists: &lists };
    let start = || (vec![Histogram::default(); Field::count(head.free_columns())], Keys::default());
    let mut histograms = start().0;
    passes.run(
        start,
        |(histograms, keys), source, entries| coder.write(keys, source, entries, histograms),
        |(more, _)| {
            histograms.iter_mut().zip(&more).for_each(|(all, more)| all.merge(more));
            Ok(())
        },
    )?;
    let codes = Vec::from_iter(histograms.iter().map(Histogram::lengths));

    let (encoders, mut levels) = (Vec::from_iter(codes.iter().map(|lengths| Encoder::new(lengths))), Levels::new(job));
    let write = |(shelf, keys): &mut (Shelf, Keys), source: &[WordId], entries: &[Entry<'_>]| {
        coder.write(keys, source, entries, &mut (&encoders[..], shelf.add(&head, source)));
    };
    passes.run(Default::default, write, |(shelf, _)| levels.append(shelf))?;
    let Joined { nodes, labels, children, runs, stream } = levels.joined()?;

    let mut row_bits = BitWriter::default();
    rows.iter()
        .flat_map(|row| fields(&head, row))
        .for_each(|(number, width)| row_bits.push(number.into(), width.into()));
    let pattern_ends = patterns.iter().scan(0, |end, pattern| {
        *end += pattern.len() as u64 - 1;
        Some(*end)
    });
    let partner_fields = 1..=1 + head.by_word.iter().filter(|&&by_word| by_word).count();
    let arrays = Arrays {
        labels,
        children,
        runs,
        stream,
        patterns: Vec::from_iter(patterns.iter().flat_map(|pattern| &pattern[1..]).copied()).into(),
        pattern_offsets: Numbers::new([0].into_iter().chain(pattern_ends)),
        lists: Offsets::new(lists),
        partners: partner_fields.map(|field| Numbers::new(partners.iter().map(|key| key[field].into()))).collect(),
        rows: row_bits.finish().into(),
    };
    let longest = patterns.iter().last().map_or(0, |pattern| pattern[0]);
    head.first_patterns = census.patterns.group_starts(longest.into()).into_iter().map(|start| start as u32).collect();
    (head.nodes, head.codes) = (nodes, codes);
    Ok(Arc::new(Packed::new(head, arrays)))
}
