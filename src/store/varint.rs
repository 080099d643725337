//! Whole numbers in few bytes, which sort bytewise as the numbers do. Only for bytes that this library wrote.
//!
//! The leading ones of the first byte count the bytes that follow it.

/// The bytes that `number` takes.
#[inline]
pub(crate) fn length(number: u32) -> usize {
    match number {
        0..0x80 => 1,
        0x80..0x4000 => 2,
        0x4000..0x20_0000 => 3,
        _ => 5,
    }
}

#[inline]
pub(crate) fn push(bytes: &mut Vec<u8>, number: u32) {
    let [a, b, c, d] = number.to_be_bytes();
    match number {
        0..0x80 => bytes.push(d),
        0x80..0x4000 => bytes.extend_from_slice(&[0x80 | c, d]),
        0x4000..0x20_0000 => bytes.extend_from_slice(&[0xc0 | b, c, d]),
        _ => bytes.extend_from_slice(&[0xf0, a, b, c, d]),
    }
}

/// Makes `bytes` those of `numbers`, and `starts` where each of them starts and then where the last ends.
pub(crate) fn spell(numbers: impl Iterator<Item = u32>, bytes: &mut Vec<u8>, starts: &mut Vec<usize>) {
    bytes.clear();
    starts.clear();
    for number in numbers {
        starts.push(bytes.len());
        push(bytes, number);
    }
    starts.push(bytes.len());
}

/// Removes the number that `bytes` start with; 0 if there is none.
#[inline]
pub(crate) fn take(bytes: &mut &[u8]) -> u32 {
    let (number, rest) = match **bytes {
        [d @ 0..0x80, ref rest @ ..] => ([0, 0, 0, d], rest),
        [c @ 0x80..0xc0, d, ref rest @ ..] => ([0, 0, c & 0x3f, d], rest),
        [b @ 0xc0..0xe0, c, d, ref rest @ ..] => ([0, b & 0x1f, c, d], rest),
        [_, a, b, c, d, ref rest @ ..] => ([a, b, c, d], rest),
        _ => ([0; 4], &[][..]),
    };
    *bytes = rest;
    u32::from_be_bytes(number)
}
