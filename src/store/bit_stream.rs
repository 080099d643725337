//! Numbers of any width, one after another.

use super::bits;

#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    len: u64,
}

impl BitWriter {
    /// The bits so far.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// `number` must fit `width`, which is at most [`bits::MAX_WIDTH`].
    pub fn push(&mut self, number: u64, width: u32) {
        self.bytes.resize((self.len + u64::from(width)).div_ceil(8) as usize + size_of::<u64>(), 0);
        bits::write(&mut self.bytes, self.len, number);
        self.len += u64::from(width);
    }

    /// Adds the first `len` bits of what another writer has finished.
    pub fn append(&mut self, bytes: &[u8], len: u64) {
        for start in (0..len).step_by(u32::BITS as usize) {
            let width = (len - start).min(u32::BITS.into()) as u32;
            self.push(bits::read(bytes, start) & bits::mask(width), width);
        }
    }

    /// Removes the bytes that are complete. What is left counts its bits from 0 again.
    pub fn take_whole_bytes(&mut self) -> Vec<u8> {
        let whole = self.bytes.drain(..(self.len / 8) as usize).collect();
        self.len %= 8;
        whole
    }

    /// The bytes, with the padding that reading needs.
    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }
}

/// Past the end, it reads zeros.
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8], position: u64) -> Self {
        Self { bytes, position }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// The next [`bits::MAX_WIDTH`] bits or more, for the caller to mask.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        bits::read(self.bytes, self.position)
    }

    #[inline(always)]
    pub fn skip(&mut self, width: u32) {
        self.position = self.position.wrapping_add(width.into());
    }

    /// `width` is at most 32.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let number = self.peek() & bits::mask(width);
        self.skip(width);
        number as u32
    }
}
