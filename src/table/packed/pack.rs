//! Making a packed table from any that can be listed, in four passes: for the ranges of the scores, for the
//! codebooks, for the codes, and for the bits.

use std::sync::Arc;

use super::census::{Census, Keys, Survey, group_starts};
use super::head::{Class, Field, Head};
use super::read::{Arrays, Packed};
use crate::error::Result;
use crate::job::{Job, Progress};
use crate::store::huffman::{Encoder, Histogram};
use crate::store::{BitWriter, Numbers, Offsets};
use crate::table::{Entry, PhraseSource};
use crate::text::WordId;

const PASSES: u64 = 4;

/// How to pack a table.
pub(crate) struct Packing<'a> {
    /// For each of the first columns, which are those that are kept, whether its scores seldom repeat.
    pub is_free: Vec<bool>,
    pub unit_models: usize,
    /// Whether to round the scores. Otherwise they keep every bit.
    pub rounds: bool,
    /// Whether to keep the entry that is listed at this place.
    pub keeps: &'a dyn Fn(usize) -> bool,
}

struct Passes<'a> {
    table: &'a dyn PhraseSource,
    packing: &'a Packing<'a>,
    progress: Progress<'a>,
}

impl Passes<'_> {
    /// Visits each source phrase that keeps any entries.
    fn run(&mut self, mut visit: impl FnMut(&[WordId], &[Entry<'_>])) -> Result<()> {
        let mut place = 0;
        self.table.list(&mut |source, entries| {
            let places = (0..entries.len()).filter(|index| (self.packing.keeps)(place + index));
            let kept = Vec::from_iter(places.map(|index| entries.get(index)));
            if !kept.is_empty() {
                visit(source, &kept);
            }
            place += entries.len();
            self.progress.step()
        })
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
    keys: Keys,
}

impl Coder<'_> {
    fn write(&mut self, source: &[WordId], entries: &[Entry<'_>], sink: &mut impl Sink) {
        let (words, class) = (source.len(), Class::new(source.len(), entries.len()));
        sink.coded(Field::Count { words }, entries.len() as u32 - 1);
        for entry in entries {
            self.keys.set(self.head, source, entry);
            let (keys, census) = (&self.keys, self.census);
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

/// The nodes of one length. Offsets count from the start of their level.
#[derive(Default)]
struct Level {
    labels: Vec<u32>,
    first_children: Vec<u64>,
    runs: Vec<u64>,
    stream: BitWriter,
}

/// A trie that grows in the order of listing, which within a level is the order of its nodes.
struct Levels {
    levels: Vec<Level>,
    last: Vec<WordId>,
}

impl Levels {
    fn new() -> Self {
        let root = Level { labels: vec![0], first_children: vec![0], runs: vec![0], ..Level::default() };
        Self { levels: vec![root], last: Vec::new() }
    }

    /// Adds the nodes on the way to `source`, and gives the stream that its entries go into.
    fn add(&mut self, head: &Head, source: &[WordId]) -> &mut BitWriter {
        let shared = self.last.iter().zip(source).take_while(|(old, new)| old == new).count();
        self.levels.resize_with(self.levels.len().max(source.len() + 2), Level::default);
        for (length, &word) in (1..).zip(source).skip(shared) {
            let first_child = self.levels[length + 1].labels.len() as u64;
            let level = &mut self.levels[length];
            level.labels.push(head.label(word).unwrap_or_default() as u32);
            level.first_children.push(first_child);
            level.runs.push(level.stream.len());
        }
        source.clone_into(&mut self.last);
        &mut self.levels[source.len()].stream
    }

    /// All levels as one, with an end after the last node's offsets.
    fn joined(self) -> Level {
        let mut all = Level::default();
        for level in self.levels {
            all.labels.extend(level.labels);
            all.first_children.extend(level.first_children.iter().map(|child| child + all.labels.len() as u64));
            all.runs.extend(level.runs.iter().map(|run| run + all.stream.len()));
            all.stream.append(&level.stream);
        }
        all.first_children.push(all.labels.len() as u64);
        all.runs.push(all.stream.len());
        all
    }
}

/// `table` must have been verified.
pub(crate) fn pack(table: &dyn PhraseSource, packing: &Packing<'_>, job: &Job) -> Result<Arc<dyn PhraseSource>> {
    let progress = Progress::new(job.stage("packing the table", Some(PASSES * table.extent().sources)));
    let mut passes = Passes { table, packing, progress };
    let mut survey = Survey::new(packing.is_free.len(), packing.unit_models);
    passes.run(|source, entries| survey.add(source, entries))?;
    let mut head = survey.finish(&packing.is_free, packing.rounds);

    let (mut census, mut keys) = (Census::default(), Keys::default());
    passes.run(|source, entries| {
        for entry in entries {
            keys.set(&head, source, entry);
            census.add(&keys);
        }
    })?;
    let (patterns, partners, rows) = (census.patterns.rank(1), census.partners.rank(1), census.rows.rank(2));
    let lists = group_starts(&partners, head.unlinked() + 1);

    let mut coder = Coder { head: &head, census: &census, lists: &lists, keys };
    let mut histograms = vec![Histogram::default(); Field::count(head.free_columns())];
    passes.run(|source, entries| coder.write(source, entries, &mut histograms))?;
    let codes = Vec::from_iter(histograms.iter().map(Histogram::lengths));

    let (encoders, mut levels) = (Vec::from_iter(codes.iter().map(|lengths| Encoder::new(lengths))), Levels::new());
    passes.run(|source, entries| coder.write(source, entries, &mut (&encoders[..], levels.add(&head, source))))?;
    let Level { labels, first_children, runs, stream } = levels.joined();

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
        labels: Numbers::new(labels.iter().map(|&label| label.into())),
        children: Offsets::new(&first_children),
        runs: Offsets::new(&runs),
        stream: stream.finish().into(),
        patterns: Vec::from_iter(patterns.iter().flat_map(|pattern| &pattern[1..]).copied()).into(),
        pattern_offsets: Numbers::new([0].into_iter().chain(pattern_ends)),
        lists: Offsets::new(&lists),
        partners: partner_fields.map(|field| Numbers::new(partners.iter().map(|key| key[field].into()))).collect(),
        rows: row_bits.finish().into(),
    };
    let longest = patterns.last().map_or(0, |pattern| pattern[0]);
    head.first_patterns = group_starts(&patterns, longest.into()).into_iter().map(|start| start as u32).collect();
    (head.nodes, head.codes) = (labels.len() as u64, codes);
    Ok(Arc::new(Packed::new(head, arrays)))
}
