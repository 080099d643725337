//! Reading a trie file, plain or quantised, with or without arrays of its pointers' high bits.
//!
//! KenLM's trie starts at an n-gram's last word, and ours at its first. An n-gram's context is the child, by the same
//! first word, of its parent's context, so one pass over each order turns the trie round.

use std::ops::Range;

use super::bytes::{Sections, at, damaged, natural, vocabulary};
use super::header::Header;
use crate::error::Result;
use crate::job::Job;
use crate::lm::builder::Builder;
use crate::store::WordList;
use crate::text::WordId;

const QUANTISER_VERSION: u8 = 2;
const ARRAY_VERSION: u8 = 0;
const MAX_QUANTISED_BITS: u8 = 25;
const UNIGRAM_BYTES: usize = 16;
const PARENTS_PER_REPORT: usize = 1 << 14;

fn bit_length(number: u64) -> u64 {
    (u64::BITS - number.leading_zeros()).into()
}

/// Where one value lies in a record, in bits.
#[derive(Clone, Copy, Default)]
struct Field {
    offset: u64,
    bits: u64,
    /// Where its table of floats starts, if it is quantised.
    table: Option<usize>,
}

/// The bit-packed records of one order above the first. Those of one parent are sorted by word.
#[derive(Default)]
struct Level<'a> {
    bytes: &'a [u8],
    start: usize,
    width: u64,
    word: Field,
    probability: Field,
    backoff: Field,
    pointer: Field,
    /// For each value of a pointer's high bits, the first record that has it or more.
    high_bits: Vec<u64>,
}

impl<'a> Level<'a> {
    /// The next level of `sections`, with `count` records that have `children` in all, unless it is the top one.
    /// `values` are the probability and the back-off, and still lack their offsets.
    fn take(
        bytes: &'a [u8],
        sections: &mut Sections,
        (words, count, children): (u64, u64, Option<u64>),
        values: [Field; 2],
        array: bool,
    ) -> Result<Self> {
        let mut level = Self { bytes, ..Self::default() };
        let mut pointer_bits = children.map_or(0, bit_length);
        if let Some(children) = children.filter(|_| array) {
            let [version, most] = at(bytes, sections.next);
            if version != ARRAY_VERSION {
                return Err(damaged());
            }
            // The file leaves out how many bits were moved: it is the fewest that make it smallest.
            let size = |&kept: &u64| 64 * (children >> kept) + (count + 1) * kept;
            let choices = (pointer_bits.saturating_sub(most.into())..=pointer_bits).rev();
            pointer_bits = choices.min_by_key(size).unwrap_or(pointer_bits);
            let entries = (children >> pointer_bits) + 1;
            let first = sections.take(8 * (entries + 1) + 7, 1)?.next_multiple_of(8) + 8;
            level.high_bits =
                (0..entries as usize).map(|index| u64::from_le_bytes(at(bytes, first + 8 * index))).collect();
        }
        let mut place = |field: Field| {
            level.width += field.bits;
            Field { offset: level.width - field.bits, ..field }
        };
        let [probability, backoff] = values;
        level.word = place(Field { bits: bit_length(words), ..Field::default() });
        if probability.table.is_some() {
            (level.backoff, level.probability) = (place(backoff), place(probability));
        } else {
            (level.probability, level.backoff) = (place(probability), place(backoff));
        }
        level.pointer = place(Field { bits: pointer_bits, ..Field::default() });
        level.start = sections.take(((count + 1) * level.width).div_ceil(8) + 8, 1)?;
        Ok(level)
    }

    fn number(&self, record: usize, field: Field) -> u64 {
        let bit = record as u64 * self.width + field.offset;
        (u64::from_le_bytes(at(self.bytes, self.start + (bit / 8) as usize)) >> (bit % 8)) & ((1 << field.bits) - 1)
    }

    fn float(&self, record: usize, field: Field) -> f32 {
        let number = self.number(record, field);
        match field.table {
            Some(table) => f32::from_le_bytes(at(self.bytes, table + 4 * number as usize)),
            None => f32::from_bits(number as u32),
        }
    }

    /// The first child of each of `count` records, and the end of the last one's.
    fn pointers(&self, count: usize) -> impl Iterator<Item = u64> {
        let mut high = 0;
        (0..=count).map(move |record| {
            while self.high_bits.get(high + 1).is_some_and(|&first| first <= record as u64) {
                high += 1;
            }
            (high as u64) << self.pointer.bits | self.number(record, self.pointer)
        })
    }

    fn find(&self, mut records: Range<usize>, word: u64) -> Option<usize> {
        while !records.is_empty() {
            let middle = records.start.midpoint(records.end);
            match self.number(middle, self.word).cmp(&word) {
                std::cmp::Ordering::Less => records.start = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => records.end = middle,
            }
        }
        None
    }
}

/// The probability's and the back-off's field for each order above the first.
fn value_fields(bytes: &[u8], sections: &mut Sections, order: usize, quantised: bool) -> Result<Vec<[Field; 2]>> {
    // A plain probability leaves out its sign.
    let mut bits = [31, 32];
    if quantised {
        let [version, probability, backoff] = at(bytes, sections.take(8, 1)?);
        bits = [probability, backoff];
        if version != QUANTISER_VERSION || bits.iter().any(|bits| !(1..=MAX_QUANTISED_BITS).contains(bits)) {
            return Err(damaged());
        }
    }
    let mut field = |bits: u8| -> Result<Field> {
        Ok(Field { offset: 0, bits: bits.into(), table: quantised.then(|| sections.take(1 << bits, 4)).transpose()? })
    };
    (2..=order)
        .map(|words| Ok([field(bits[0])?, if words < order { field(bits[1])? } else { Field::default() }]))
        .collect()
}

/// Pointers that share out all of `children` in order.
fn checked(pointers: impl Iterator<Item = u64>, children: u64) -> Result<Vec<u32>> {
    let pointers: Vec<_> = pointers.map(|pointer| pointer.try_into().unwrap_or(u32::MAX)).collect();
    let is_sound = pointers.is_sorted() && pointers.first() == Some(&0) && pointers.last() == Some(&(children as u32));
    if is_sound { Ok(pointers) } else { Err(damaged()) }
}

pub(super) fn read(
    bytes: &[u8],
    header: &Header,
    quantised: bool,
    array: bool,
    job: &Job,
) -> Result<(WordList, Builder)> {
    let (counts, mut sections) = (&header.counts, header.body(bytes.len())?);
    sections.take(counts[0] + 1, 8)?;
    let values = value_fields(bytes, &mut sections, counts.len(), quantised)?;
    let unigrams = sections.take(counts[0] + 2, UNIGRAM_BYTES as u64)?;
    let level = |(index, values): (usize, [Field; 2])| {
        Level::take(bytes, &mut sections, (counts[0], counts[index], counts.get(index + 1).copied()), values, array)
    };
    let levels: Vec<_> = (1..).zip(values).map(level).collect::<Result<_>>()?;
    let (words, their_ids) = vocabulary(&bytes[sections.next..], counts[0] as usize)?;

    let (mut builder, mut ids) = (Builder::new(counts.len()), vec![0; their_ids.len()]);
    let unigram = |id: usize| unigrams + UNIGRAM_BYTES * id;
    for (id, &theirs) in (0..).zip(&their_ids) {
        let [probability, backoff] =
            [0, 4].map(|offset| f32::from_le_bytes(at(bytes, unigram(theirs as usize) + offset)));
        ids[theirs as usize] = builder.push(1, 0, id, natural(-probability.abs()), natural(backoff));
    }
    let first_children = (0..=ids.len()).map(|id| u64::from_le_bytes(at(bytes, unigram(id) + 8)));
    // Of the parents' order: each one's first child, its context, and its last word. `siblings` is the order below's
    // first children.
    let mut pointers = checked(first_children, counts[1])?;
    let mut parents: Vec<(u32, WordId)> = ids.iter().map(|&id| (0, id)).collect();
    let mut siblings = Vec::<u32>::new();
    let stage = job.stage("reading the language model", Some(counts[..counts.len() - 1].iter().sum()));
    for (index, level) in levels.iter().enumerate() {
        let (order, count, mut found) = (index + 2, counts[index + 1] as usize, Vec::new());
        builder.reserve(order, count);
        for (parent, &(parents_context, last_word)) in parents.iter().enumerate() {
            let mut least = 0;
            for record in pointers[parent] as usize..pointers[parent + 1] as usize {
                let word = level.number(record, level.word);
                let context = if order == 2 {
                    Some(word as usize).filter(|&word| word < ids.len())
                } else {
                    let [start, end] = [0, 1].map(|step| siblings[parents_context as usize + step] as usize);
                    levels[index - 1].find(start..end, word)
                };
                let context = context.filter(|_| word >= least).ok_or_else(damaged)? as u32;
                least = word + 1;
                let probability = natural(-level.float(record, level.probability).abs());
                let ours = if order == 2 { ids[context as usize] } else { context };
                builder.push(order, ours, last_word, probability, natural(level.float(record, level.backoff)));
                found.extend((order < counts.len()).then_some((context, last_word)));
            }
            if (parent + 1) % PARENTS_PER_REPORT == 0 {
                stage.advance(PARENTS_PER_REPORT as u64)?;
            }
        }
        if let Some(&children) = counts.get(order) {
            siblings = std::mem::replace(&mut pointers, checked(level.pointers(count), children)?);
        }
        parents = found;
    }
    Ok((words, builder))
}
