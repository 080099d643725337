//! Huffman codes for whole numbers. A small number is a symbol of its own. A larger one is a symbol for its leading
//! bits, and then its other bits as they are. All but the choice of lengths is part of the format.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bit_stream::{BitReader, BitWriter};
use super::bits;

/// The bits of a number that its symbol tells.
const LEADING: u32 = 4;
const SYMBOLS: usize = symbol(u32::MAX).0 + 1;
/// The longest code, which is short so that one small table decodes it.
const LONGEST: u32 = 10;

/// A number's symbol, and how many of its bits follow that.
const fn symbol(number: u32) -> (usize, u32) {
    let trailing = (u32::BITS - number.leading_zeros()).saturating_sub(LEADING);
    (((trailing << (LEADING - 1)) + (number >> trailing)) as usize, trailing)
}

/// A symbol's leading bits, and how many follow.
const fn meaning(symbol: usize) -> (u32, u32) {
    let trailing = (symbol as u32 >> (LEADING - 1)).saturating_sub(1);
    (symbol as u32 - (trailing << (LEADING - 1)), trailing)
}

/// How often each symbol is used.
#[derive(Clone)]
pub(crate) struct Histogram([u64; SYMBOLS]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; SYMBOLS])
    }
}

impl Histogram {
    pub fn add(&mut self, number: u32) {
        self.0[symbol(number).0] += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, count)| *sum += count);
    }

    /// The length of each symbol's code, or 0 if it has none. This is all that is stored of a code.
    pub fn lengths(&self) -> Vec<u8> {
        let used = self.0.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        let mut counts = self.0[..used].to_vec();
        loop {
            let lengths = depths(&counts);
            if lengths.iter().all(|&length| u32::from(length) <= LONGEST) {
                return lengths;
            }
            // Halving brings the rare symbols nearer to the common ones.
            counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
        }
    }
}

/// The depths in Huffman's tree. A lone symbol takes a bit too, so that every number moves a reader on.
fn depths(counts: &[u64]) -> Vec<u8> {
    let leaves = counts.iter().enumerate().filter(|(_, count)| **count > 0);
    let mut trees = BinaryHeap::from_iter(leaves.map(|(symbol, &count)| Reverse((count, vec![symbol]))));
    let is_lone = trees.len() == 1;
    let mut depths = Vec::from_iter(counts.iter().map(|&count| u8::from(is_lone && count > 0)));
    while let (Some(Reverse((count, mut symbols))), Some(Reverse((other_count, others)))) = (trees.pop(), trees.pop()) {
        symbols.extend(others);
        symbols.iter().for_each(|&symbol| depths[symbol] += 1);
        trees.push(Reverse((count + other_count, symbols)));
    }
    depths
}

/// Each symbol that has a code, with the code's length and its bits, the first one lowest.
fn canonical(lengths: &[u8]) -> impl Iterator<Item = (usize, u32, u32)> {
    let of_length = move |length| {
        let symbols = lengths.iter().take(SYMBOLS).enumerate();
        symbols.filter(move |(_, own)| u32::from(**own) == length).map(move |(symbol, _)| (symbol, length))
    };
    // `used` is the share of all codes so far, as a fraction of 2³².
    (1..=LONGEST).flat_map(of_length).scan(0u32, |used, (symbol, length)| {
        let code = used.reverse_bits();
        *used = used.wrapping_add(1 << (u32::BITS - length));
        Some((symbol, length, code))
    })
}

pub(crate) struct Encoder([(u32, u32); SYMBOLS]);

impl Encoder {
    pub fn new(lengths: &[u8]) -> Self {
        let mut codes = [(0, 0); SYMBOLS];
        canonical(lengths).for_each(|(symbol, length, code)| codes[symbol] = (code, length));
        Self(codes)
    }

    /// `number` must have been counted.
    pub fn write(&self, number: u32, writer: &mut BitWriter) {
        let (symbol, trailing) = symbol(number);
        let (code, length) = self.0[symbol];
        writer.push((u64::from(number) & bits::mask(trailing)) << length | u64::from(code), length + trailing);
    }
}

/// For each value of the next bits, the symbol that they start with and its code's length.
pub(crate) struct Decoder(Box<[[u8; 2]]>);

impl Decoder {
    /// Lengths that are no code give one that reads wrong numbers.
    pub fn new(lengths: &[u8]) -> Self {
        let longest = canonical(lengths).map(|(_, length, _)| length).max().unwrap_or(0);
        let mut table = vec![[0, 1]; 1 << longest];
        for (symbol, length, code) in canonical(lengths) {
            table.iter_mut().skip(code as usize).step_by(1 << length).for_each(|it| *it = [symbol as u8, length as u8]);
        }
        Self(table.into())
    }

    #[inline(always)]
    pub fn read(&self, reader: &mut BitReader<'_>) -> u32 {
        let next = reader.peek();
        let [symbol, length] = self.0[next as usize & (self.0.len() - 1)];
        let (leading, trailing) = meaning(symbol.into());
        reader.skip(u32::from(length) + trailing);
        leading << trailing | (next >> length & bits::mask(trailing)) as u32
    }
}
