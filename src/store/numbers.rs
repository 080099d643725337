//! Arrays of whole numbers in as few bits as they need, used in place. Damage gives wrong numbers and nothing worse.

use super::bit_stream::BitWriter;
use super::{Array, Container, Writer, bits};
use crate::error::Result;

/// Numbers of one width. The first byte is the width.
#[derive(Clone)]
pub(crate) struct Numbers {
    bytes: Array<u8>,
    width: u32,
}

impl Numbers {
    pub fn new(numbers: impl Iterator<Item = u64> + Clone) -> Self {
        let (width, mut writer) = (bits::width(numbers.clone().max().unwrap_or(0)), BitWriter::default());
        writer.push(width.into(), u8::BITS);
        numbers.for_each(|number| writer.push(number, width));
        Self { bytes: writer.finish().into(), width }
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let bytes = container.array::<u8>(name)?;
        let width = bytes.first().map(|&width| u32::from(width)).filter(|&width| width <= bits::MAX_WIDTH);
        Ok(Self { width: width.ok_or_else(|| container.damaged(name))?, bytes })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(name, &self.bytes)
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        let bit = index.wrapping_mul(self.width.into()).wrapping_add(u8::BITS.into());
        bits::read(&self.bytes, bit) & bits::mask(self.width)
    }
}

/// The numbers that share a base.
const BLOCK: u64 = 32;

/// Where each of many ranges starts, if each ends where the next one starts. A block of them is its first, and each
/// one's distance from that in a width of the block's own.
#[derive(Clone)]
pub(crate) struct Offsets {
    /// For each block its first offset, and then the sum of the widths before it.
    blocks: Numbers,
    distances: Array<u8>,
}

impl Offsets {
    /// `offsets` never fall, and the last is the end of the last range.
    pub fn new(offsets: impl IntoIterator<Item = u64>) -> Self {
        let (mut blocks, mut distances) = (Vec::new(), BitWriter::default());
        let (mut offsets, mut block) = (offsets.into_iter().peekable(), Vec::new());
        while offsets.peek().is_some() {
            block.clear();
            block.extend(offsets.by_ref().take(BLOCK as usize));
            let width = bits::width(block[block.len() - 1] - block[0]);
            blocks.extend([block[0], distances.len() / BLOCK]);
            let padded = block.iter().chain(std::iter::repeat(&block[0])).take(BLOCK as usize);
            padded.for_each(|offset| distances.push(offset - block[0], width));
        }
        blocks.extend([0, distances.len() / BLOCK]);
        Self { blocks: Numbers::new(blocks.into_iter()), distances: distances.finish().into() }
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Ok(Self { blocks: Numbers::load(container, &format!("{name}.blocks"))?, distances: container.array(name)? })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        self.blocks.save(writer, &format!("{name}.blocks"))?;
        writer.array(name, &self.distances)
    }

    #[inline(always)]
    pub fn start(&self, index: u64) -> u64 {
        let block = 2 * (index / BLOCK);
        let (first, widths) = (self.blocks.get(block), self.blocks.get(block + 1));
        let width = self.blocks.get(block + 3).saturating_sub(widths).min(bits::MAX_WIDTH.into());
        first + (bits::read(&self.distances, widths * BLOCK + index % BLOCK * width) & bits::mask(width as u32))
    }

    /// In a damaged file it may end before it starts, and is then empty.
    #[inline(always)]
    pub fn range(&self, index: u64) -> std::ops::Range<u64> {
        self.start(index)..self.start(index + 1)
    }
}
