//! The hierarchical rules of one sentence pair (Chiang 2007): its blocks, with up to two smaller blocks cut out.
//!
//! Two gaps are never neighbours in the source, and a rule keeps at least one link between words.

use std::ops::Range;

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::blocks::Blocks;
use super::records::{pack_link, push_phrase};
use super::settings::RuleSettings;
use crate::options::rules::LooseEdges;
use crate::store::varint;
use crate::table::{CROSSED_GAP, GAP};
use crate::text::span::Span;
use crate::text::{Rows, WordId};

#[derive(Clone, Copy)]
struct Piece {
    source: Span,
    target: Span,
    links: usize,
    /// Whether its four outer words are linked.
    tight: bool,
}

/// The blocks that a rule's gaps stand for, in target order.
#[derive(Clone, Copy)]
struct Cut {
    pieces: [Piece; 2],
    count: usize,
}

#[derive(Default)]
pub(super) struct Rules {
    /// By the start of their targets.
    pieces: Vec<Piece>,
    inner: Vec<Piece>,
    cuts: Vec<Cut>,
    record: Vec<u8>,
    distinct: Distinct,
}

impl Rules {
    /// Adds a record for each rule. A rule with gaps comes from many nested blocks, and has one record for them all.
    pub fn extract(&mut self, blocks: &Blocks, sides: [&[WordId]; 2], settings: &RuleSettings, records: &mut Rows<u8>) {
        let share_of = |share: f64| (share as f32).to_be_bytes().into_iter().filter(|_| settings.fractional);
        self.find_pieces(blocks, settings);
        for index in 0..self.pieces.len() {
            let outer = self.pieces[index];
            self.find_cuts(outer, settings);
            let is_phrase = outer.source.len() <= settings.length;
            let share = 1.0 / (self.cuts.len() + usize::from(is_phrase)) as f64;
            if is_phrase {
                write(&mut self.record, blocks, sides, outer, &[]);
                records.push(self.record.iter().copied().chain(share_of(share)));
            }
            for cut in &self.cuts {
                write(&mut self.record, blocks, sides, outer, &cut.pieces[..cut.count]);
                self.distinct.add(&self.record, share);
            }
        }
        self.distinct.drain(|record, share| records.push(record.iter().copied().chain(share_of(share))));
    }

    fn find_pieces(&mut self, blocks: &Blocks, settings: &RuleSettings) {
        self.pieces.clear();
        blocks.for_each(settings.span, |block| {
            let (Range { start, end }, links) = (block.target.clone(), blocks.links(block.target.clone()));
            let tight = links[0].target as usize == start && links[links.len() - 1].target as usize + 1 == end;
            self.pieces.extend(block.sources(settings.span).map(|source| Piece {
                source: Span::new(source.start, source.end),
                target: Span::new(start, end),
                links: links.len(),
                tight: tight && source == block.source,
            }));
        });
    }

    fn find_cuts(&mut self, outer: Piece, settings: &RuleSettings) {
        let Self { pieces, inner, cuts, .. } = self;
        cuts.clear();
        if !outer.tight && settings.loose_edges == LooseEdges::Phrases {
            return;
        }
        let later = &pieces[pieces.partition_point(|piece| piece.target.start < outer.target.start)..];
        inner.clear();
        inner.extend(later.iter().take_while(|piece| piece.target.start < outer.target.end).filter(|piece| {
            (piece.tight || settings.loose_edges == LooseEdges::Gaps)
                && piece.links < outer.links
                && piece.source.len() >= settings.gap_length
                && outer.target.contains(piece.target)
                && outer.source.contains(piece.source)
        }));
        for (index, &first) in inner.iter().enumerate() {
            let symbols = outer.source.len() + 1 - first.source.len();
            if symbols <= settings.length {
                cuts.push(Cut { pieces: [first; 2], count: 1 });
            }
            let seconds = inner[index + 1..].iter().filter(|second| {
                symbols < settings.length + second.source.len()
                    && first.target.end <= second.target.start
                    && (first.source.end < second.source.start || second.source.end < first.source.start)
                    && first.links + second.links < outer.links
            });
            cuts.extend(seconds.map(|&second| Cut { pieces: [first, second], count: 2 }));
        }
    }
}

/// The positions in `span` that start a symbol, each with the index of the gap that it is.
fn symbols(span: Span, gaps: &[Piece], side: fn(&Piece) -> Span) -> impl Iterator<Item = (usize, Option<usize>)> {
    let mut next = span.start;
    std::iter::from_fn(move || {
        let (position, gap) = (next, gaps.iter().position(|gap| side(gap).start == next));
        next = gap.map_or(next + 1, |gap| side(&gaps[gap]).end);
        (position < span.end).then_some((position.into(), gap))
    })
}

/// The record of `outer` without `gaps`, which has a link for each gap. A target's count must not depend on the order
/// of its gaps, so here it is the source whose gaps are crossed.
fn write(record: &mut Vec<u8>, blocks: &Blocks, [source, target]: [&[WordId]; 2], outer: Piece, gaps: &[Piece]) {
    let mark =
        if matches!(gaps, [first, second] if second.source.start < first.source.start) { CROSSED_GAP } else { GAP };
    let targets = || symbols(outer.target, gaps, |piece| piece.target);
    let sources = symbols(outer.source, gaps, |piece| piece.source);
    record.clear();
    push_phrase(record, targets().map(|(position, gap)| gap.map_or(target[position], |_| GAP)));
    push_phrase(record, sources.map(|(position, gap)| gap.map_or(source[position], |_| mark)));
    varint::push(record, gaps.iter().fold(outer.links, |links, gap| links + 1 - gap.links) as u32);
    let symbol_at = |position: u16| {
        let before = gaps.iter().filter(|gap| gap.source.start < position);
        before.fold(usize::from(position - outer.source.start), |symbol, gap| symbol + 1 - gap.source.len()) as u8
    };
    for (symbol, (position, gap)) in (0..).zip(targets()) {
        match gap {
            Some(gap) => record.push(pack_link(symbol, symbol_at(gaps[gap].source.start))),
            None => record.extend(
                blocks
                    .links(position..position + 1)
                    .iter()
                    .map(|link| pack_link(symbol, symbol_at(link.source as u16))),
            ),
        }
    }
}

/// Distinct records, each with the sum of its shares.
#[derive(Default)]
struct Distinct {
    bytes: Vec<u8>,
    records: Vec<(Range<usize>, f64)>,
    by_hash: HashTable<(u64, usize)>,
}

impl Distinct {
    fn add(&mut self, record: &[u8], share: f64) {
        let hash = xxh3_64(record);
        let same =
            |&(other, index): &(u64, usize)| other == hash && self.bytes[self.records[index].0.clone()] == *record;
        if let Some(&(_, index)) = self.by_hash.find(hash, same) {
            self.records[index].1 += share;
        } else {
            self.by_hash.insert_unique(hash, (hash, self.records.len()), |&(hash, _)| hash);
            self.records.push((self.bytes.len()..self.bytes.len() + record.len(), share));
            self.bytes.extend_from_slice(record);
        }
    }

    fn drain(&mut self, mut visit: impl FnMut(&[u8], f64)) {
        self.records.drain(..).for_each(|(record, share)| visit(&self.bytes[record], share));
        self.bytes.clear();
        self.by_hash.clear();
    }
}
