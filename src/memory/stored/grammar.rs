//! Coding runs of pieces in few bits, so that any one can be read alone.
//!
//! A rule gives two neighbouring symbols a new one, as in Re-Pair (Larsson and Moffat 1999), but many are added in each
//! round. A symbol is then written as its rank by frequency, in a Huffman code.

use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::pieces::Piece;
use crate::error::Result;
use crate::job::Job;
use crate::store::huffman::{Decoder, Encoder, Histogram};
use crate::store::{BitReader, BitWriter, Container, Numbers, Writer, bits};

/// A piece, or from the first rule's number on, a rule.
type Symbol = u32;

/// Ends each text of a sample.
pub(super) const STOP: Symbol = Symbol::MAX;

/// What is written in place of a rank: at the end of a text, and before a rare symbol's own bits.
const END: u32 = 0;
const ESCAPE: u32 = 1;
const FIRST_RANK: u32 = 2;
/// A symbol that is used less often is not worth a rank.
const RANKED_USES: u32 = 3;
/// The least bits that a rule of each round must save, beyond those that it takes, as a share of the best rule's.
const ROUNDS: [f32; 10] = [3e-2, 5e-3, 1e-3, 2e-4, 4e-5, 1e-5, 0.0, 0.0, 0.0, 0.0];
const RULE_BITS: f32 = 48.0;
/// No text has more pieces, so a damaged one is cut here.
const LONGEST: usize = 1 << 12;

/// What reads one side's texts.
#[derive(Clone)]
pub(super) struct Grammar {
    first_rule: Symbol,
    /// The bits of an escaped symbol.
    width: u32,
    lengths: Vec<u8>,
    decoder: Arc<Decoder>,
    /// Two symbols for each rule.
    rules: Numbers,
    by_rank: Numbers,
}

/// What writes them.
pub(super) struct Coder {
    pub grammar: Grammar,
    /// The rules of each round.
    rounds: Vec<HashMap<[Symbol; 2], Symbol>>,
    ranks: HashMap<Symbol, u32>,
    encoder: Encoder,
}

fn counts(sample: &[Symbol], symbols: usize) -> Vec<u32> {
    let mut counts = vec![0; symbols];
    sample.iter().filter(|&&symbol| symbol != STOP).for_each(|&symbol| counts[symbol as usize] += 1);
    counts
}

/// The neighbours that are worth a rule, each after the bits that it saves, the best first.
fn savings(sample: &[Symbol], symbols: usize) -> Vec<(f32, [Symbol; 2])> {
    let neighbours = sample.windows(2).filter(|two| !two.contains(&STOP));
    let mut neighbours = Vec::from_iter(neighbours.map(|two| u64::from(two[0]) << 32 | u64::from(two[1])));
    neighbours.par_sort_unstable();
    let counts = counts(sample, symbols);
    let saving = |same: &[u64]| {
        let (two, uses) = ([(same[0] >> 32) as Symbol, same[0] as Symbol], same.len() as f32);
        let by_chance = counts[two[0] as usize] as f32 * counts[two[1] as usize] as f32 / sample.len() as f32;
        (uses * (uses / by_chance).log2() - RULE_BITS, two)
    };
    let mut savings = Vec::from_iter(
        neighbours.chunk_by(|a, b| a == b).filter(|it| it.len() > 2).map(saving).filter(|it| it.0 > 0.0),
    );
    savings.sort_by(|a, b| b.0.total_cmp(&a.0));
    savings
}

/// Applies `rules`. Of two that overlap, the earlier one wins.
fn rewrite(symbols: &mut Vec<Symbol>, rules: &HashMap<[Symbol; 2], Symbol>) {
    let rule = |symbols: &[Symbol], at: usize| rules.get(symbols.get(at..)?.first_chunk::<2>()?).copied();
    let (mut read, mut written, mut own) = (0, 0, rule(symbols, 0));
    while read < symbols.len() {
        let next = rule(symbols, read + 1);
        (symbols[written], read, own) = match own.filter(|&own| next.is_none_or(|next| own <= next)) {
            Some(own) => (own, read + 2, rule(symbols, read + 2)),
            None => (symbols[read], read + 1, next),
        };
        written += 1;
    }
    symbols.truncate(written);
}

impl Coder {
    /// Learns from a `sample` of texts whose pieces are all below `first_rule`.
    pub fn learn(mut sample: Vec<Symbol>, first_rule: Symbol, job: &Job) -> Result<Self> {
        let (mut rules, mut rounds, mut best) = (Vec::new(), Vec::new(), None);
        for share in ROUNDS {
            job.check()?;
            let first = first_rule + rules.len() as Symbol;
            let savings = savings(&sample, first as usize);
            let least = share * *best.get_or_insert(savings.first().map_or(0.0, |it| it.0));
            let round = savings.into_iter().take_while(|it| it.0 >= least).map(|it| it.1);
            let round = HashMap::from_iter(round.inspect(|&two| rules.push(two)).zip(first..));
            rewrite(&mut sample, &round);
            rounds.push(round);
        }
        let counts = counts(&sample, first_rule as usize + rules.len());
        let mut by_rank = Vec::from_iter((0..).zip(&counts).filter(|it| *it.1 >= RANKED_USES).map(|it| it.0));
        by_rank.sort_by_key(|&symbol: &Symbol| std::cmp::Reverse(counts[symbol as usize]));
        let ranks = HashMap::from_iter(by_rank.iter().copied().zip(FIRST_RANK..));

        let mut histogram = Histogram::default();
        let number = |symbol| if symbol == &STOP { END } else { ranks.get(symbol).copied().unwrap_or(ESCAPE) };
        sample.iter().map(number).chain([END, ESCAPE]).for_each(|number| histogram.add(number));
        let lengths = histogram.lengths();
        let grammar = Grammar {
            first_rule,
            width: bits::width(counts.len() as u64),
            decoder: Arc::new(Decoder::new(&lengths)),
            rules: Numbers::new(rules.as_flattened().iter().map(|&symbol| symbol.into())),
            by_rank: Numbers::new(by_rank.iter().map(|&symbol| symbol.into())),
            lengths,
        };
        Ok(Self { encoder: Encoder::new(&grammar.lengths), grammar, rounds, ranks })
    }

    pub fn write(&self, mut pieces: Vec<Piece>, writer: &mut BitWriter) {
        self.rounds.iter().for_each(|rules| rewrite(&mut pieces, rules));
        for symbol in pieces {
            let rank = self.ranks.get(&symbol).copied();
            self.encoder.write(rank.unwrap_or(ESCAPE), writer);
            if rank.is_none() {
                writer.push(symbol.into(), self.grammar.width);
            }
        }
        self.encoder.write(END, writer);
    }
}

impl Grammar {
    pub fn read(&self, reader: &mut BitReader<'_>) -> Vec<Piece> {
        let (mut pieces, mut open) = (Vec::with_capacity(32), Vec::new());
        // A text of n pieces takes fewer than 2n steps, and damaged rules may form a circle.
        for _ in 0..2 * LONGEST {
            let symbol = match open.pop() {
                Some(symbol) => symbol,
                None => match self.decoder.read(reader) {
                    END => break,
                    ESCAPE => reader.take(self.width),
                    rank => self.by_rank.get((rank - FIRST_RANK).into()) as Symbol,
                },
            };
            match symbol.checked_sub(self.first_rule) {
                Some(rule) => open.extend([1, 0].map(|half| self.rules.get(2 * u64::from(rule) + half) as Symbol)),
                None => pieces.push(symbol),
            }
        }
        pieces
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let (first_rule, width, lengths): (Symbol, u32, Vec<u8>) = container.value(name)?;
        if width > Symbol::BITS {
            return Err(container.damaged(name));
        }
        let [rules, by_rank] = ["rules", "ranks"].map(|part| Numbers::load(container, &format!("{name}.{part}")));
        Ok(Self {
            first_rule,
            width,
            decoder: Arc::new(Decoder::new(&lengths)),
            lengths,
            rules: rules?,
            by_rank: by_rank?,
        })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.value(name, &(self.first_rule, self.width, &self.lengths))?;
        self.rules.save(writer, &format!("{name}.rules"))?;
        self.by_rank.save(writer, &format!("{name}.ranks"))
    }
}
