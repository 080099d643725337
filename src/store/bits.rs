//! Numbers of any width at any bit of an array of bytes, lowest bit first.

/// The widest number that [`read`] and [`write`] take whole, wherever it starts.
pub(crate) const MAX_WIDTH: u32 = 57;

/// The bits that the numbers up to `largest` need.
pub(crate) fn width(largest: u64) -> u32 {
    u64::BITS - largest.leading_zeros()
}

/// The largest number of `width` bits, which are fewer than 64.
#[inline(always)]
pub(crate) fn mask(width: u32) -> u64 {
    (1 << width) - 1
}

/// Room for `bits` bits, and the padding that lets the last of them be read.
pub(crate) fn zeroed(bits: u64) -> Vec<u8> {
    vec![0; bits.div_ceil(8) as usize + size_of::<u64>()]
}

/// The bits from `bit` on, for the caller to mask: 64 at the start of a byte, and at least [`MAX_WIDTH`] elsewhere.
/// Past the end they are zeros, so a damaged offset does no harm.
#[inline(always)]
pub(crate) fn read(bytes: &[u8], bit: u64) -> u64 {
    let start = (bit / 8) as usize;
    match bytes.get(start..start.wrapping_add(size_of::<u64>())).and_then(<[u8]>::first_chunk) {
        Some(&chunk) => u64::from_le_bytes(chunk) >> (bit % 8),
        None => 0,
    }
}

/// Puts `number` at `bit` of bytes from [`zeroed`], where nothing is yet.
pub(crate) fn write(bytes: &mut [u8], bit: u64, number: u64) {
    let chunk = bytes[(bit / 8) as usize..].first_chunk_mut().expect("`zeroed` pads the bytes");
    *chunk = (u64::from_le_bytes(*chunk) | number << (bit % 8)).to_le_bytes();
}
