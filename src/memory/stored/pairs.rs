//! Reading the stored pairs. Damage gives wrong texts and nothing worse.

use std::cmp::Reverse;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::grammar::Grammar;
use super::pieces::{Piece, Spellings};
use super::signatures::{self, Signatures, bucket};
use crate::error::Result;
use crate::memory::keys::{Key, key};
use crate::store::{Array, BitReader, Container, Offsets, Writer};

const SECTION: &str = "memory";
const SIDES: [&str; 2] = ["memory.source", "memory.target"];
pub(super) const TEXT: &str = "memory.text";
const STARTS: &str = "memory.starts";
const BY_SOURCE: &str = "memory.sources";
const SIGNATURES: &str = "memory.signatures";

/// The bits of a pair's count, which follow a set bit if it is more than 1.
pub(super) const COUNT_BITS: u32 = 16;
/// The most translations that one source keeps, and the most pairs that are read of a bucket.
pub(super) const MOST_TRANSLATIONS: usize = 100;
const MOST_READ: usize = 20 * MOST_TRANSLATIONS;
/// The sources whose words are compared with a sentence's.
const SCREENED: usize = 40;
/// Markup makes pieces that are no tokens, so a source's overlap may fall this far short of its similarity.
const SLACK: f32 = 0.1;

/// One stored pair.
pub(in crate::memory) struct Pair {
    pub source: String,
    pub target: String,
    /// How often training saw it.
    pub count: u32,
}

/// Clones share it.
#[derive(Clone)]
pub(crate) struct StoredPairs {
    pub(super) len: u32,
    pub(super) sides: [(Spellings, Grammar); 2],
    /// Each pair's source, target and count, from the start of a byte. One source's are together, the commonest first.
    pub(super) text: Array<u8>,
    pub(super) starts: Offsets,
    /// The pairs of each bucket of sources.
    pub(super) buckets: u32,
    pub(super) by_source: Offsets,
    pub(super) signatures: Signatures,
}

/// What pairs are ordered by.
pub(super) fn source_hash(source: &str) -> u64 {
    xxh3_64(source.as_bytes())
}

impl StoredPairs {
    /// The number of distinct pairs.
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// About what they add to a model's file.
    pub fn bytes(&self) -> Result<u64> {
        let size = |write: &dyn Fn(&mut Writer) -> Result<()>| {
            let mut writer = Writer::measuring(Path::new("the stored pairs"))?;
            write(&mut writer).and_then(|()| writer.size())
        };
        let shared = |writer: &mut Writer| {
            self.sides.iter().zip(SIDES).try_for_each(|(side, name)| side.0.words.save(writer, name))
        };
        Ok(size(&|writer| self.save(writer))?.saturating_sub(size(&shared)?))
    }

    fn source(&self, pair: u64) -> (Vec<Piece>, BitReader<'_>) {
        let mut reader = BitReader::new(&self.text, self.starts.start(pair).wrapping_mul(8));
        (self.sides[0].1.read(&mut reader), reader)
    }

    /// The pair of `source`, which `reader` has just read.
    fn pair(&self, source: String, mut reader: BitReader<'_>) -> Pair {
        let target = self.sides[1].0.text(&self.sides[1].1.read(&mut reader));
        Pair { source, target, count: if reader.take(1) == 1 { reader.take(COUNT_BITS).max(1) } else { 1 } }
    }

    /// The pairs whose source is `text`, the commonest first.
    pub(in crate::memory) fn translations(&self, text: &str) -> Vec<Pair> {
        let pairs = self.by_source.range(bucket((source_hash(text) >> 32) as u32, self.buckets.into()));
        let sources = pairs.take(MOST_READ).map(|pair| self.source(pair));
        let same = sources.filter(|(pieces, _)| pieces.len() <= text.len() && self.sides[0].0.text(pieces) == text);
        same.map(|(_, reader)| self.pair(text.to_owned(), reader)).collect()
    }

    /// Pairs whose sources may have a similarity of `least` to one of `keys`: those that share most words first.
    pub(in crate::memory) fn like(&self, keys: &[Key], least: f32, is_raw: bool) -> impl Iterator<Item = Pair> {
        let mut listed = Vec::from_iter(signatures::of_source(keys).flat_map(|bigram| self.signatures.pairs(bigram)));
        listed.sort_unstable();
        let mut votes = Vec::from_iter(listed.chunk_by(|a, b| a == b).map(|same| (Reverse(same.len()), same[0])));
        votes.sort_unstable();
        let (mut sorted, least) = (keys.to_vec(), least - SLACK);
        sorted.sort_unstable();
        let screened = |&(_, pair): &(_, u64)| {
            let (pieces, reader) = self.source(pair);
            let longer = pieces.len().max(keys.len());
            // It is given up as soon as too many of its words are missing.
            let mut spare = pieces.len().checked_sub((least * longer as f32).ceil() as usize)?;
            let mut shared = 0;
            for &piece in pieces.iter().filter(|_| keys.len() as f32 >= least * longer as f32) {
                match sorted.binary_search(&key(self.sides[0].0.word(piece), is_raw)) {
                    Ok(_) => shared += 1,
                    Err(_) => spare = spare.checked_sub(1)?,
                }
            }
            (shared > 0).then(|| (shared.min(keys.len()) as f32 / longer as f32, pieces, reader))
        };
        let mut close = Vec::from_iter(votes.iter().take(SCREENED).filter_map(screened));
        close.sort_by(|a, b| b.0.total_cmp(&a.0));
        close.into_iter().map(|(_, pieces, reader)| self.pair(self.sides[0].0.text(&pieces), reader))
    }

    pub(in crate::memory) fn load(container: &Container) -> Result<Option<Self>> {
        if !container.has(SECTION) {
            return Ok(None);
        }
        let (len, buckets) = container.value(SECTION)?;
        let side = |name| Ok((Spellings::load(container, name)?, Grammar::load(container, name)?));
        let [source, target]: [Result<_>; 2] = SIDES.map(side);
        Ok(Some(Self {
            len,
            sides: [source?, target?],
            text: container.array(TEXT)?,
            starts: Offsets::load(container, STARTS)?,
            buckets,
            by_source: Offsets::load(container, BY_SOURCE)?,
            signatures: Signatures::load(container, SIGNATURES)?,
        }))
    }

    pub(in crate::memory) fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(SECTION, &(self.len, self.buckets))?;
        for ((spellings, grammar), name) in self.sides.iter().zip(SIDES) {
            spellings.save(writer, name)?;
            grammar.save(writer, name)?;
        }
        writer.large_array(TEXT, &self.text)?;
        self.starts.save(writer, STARTS)?;
        self.by_source.save(writer, BY_SOURCE)?;
        self.signatures.save(writer, SIGNATURES)
    }
}
