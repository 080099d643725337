//! Taking gzip, zstd, xz and bzip2 off a stream. What their own programs read is read, or refused for its true cause.

use std::io::{self, BufRead, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::{LzmaReader, XzReader};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::stream::Stream;
use crate::error::Error;

/// The most text that a decompressor may have to keep, in bytes. `xz -9` needs 65 MiB, and `zstd --long` 128 MiB.
const MAX_WINDOW: usize = 256 << 20;
/// The most bytes in the header of a zstd frame, and in the text of one block.
const ZSTD_HEADER: usize = 18;
const ZSTD_BLOCK: usize = 128 << 10;
/// Servers and scripts do compress a file twice, but a file can also be made to hold itself.
const MAX_LAYERS: usize = 3;

/// The contents of `stream`, and the name of its outermost compression if it has any.
pub(super) fn decompressed(mut stream: Stream) -> io::Result<(Stream, Option<&'static str>)> {
    let (mut outermost, kibibytes) = (None, (MAX_WINDOW >> 10) as u32);
    for _ in 0..MAX_LAYERS {
        let name;
        (name, stream) = if is_gzip(&mut stream)? {
            ("gzip", Stream::new(Members(Some(GzDecoder::new(stream)))))
        } else if is_bzip2(&mut stream)? {
            ("bzip2", Stream::new(Members(Some(BzDecoder::new(stream)))))
        } else if is_zstd(&mut stream)? {
            ("zstd", Stream::new(Zstd { source: stream, frame: None, blocks_left: 0 }))
        } else if stream.starts_with(b"\xfd7zXZ\0")? {
            ("xz", Stream::new(Xz(XzReader::new_mem_limit(stream, true, kibibytes))))
        } else if stream.starts_with(b"\x5d\0\0")? {
            ("lzma", Stream::new(Xz(LzmaReader::new_mem_limit(stream, kibibytes, None).map_err(explained)?)))
        } else {
            break;
        };
        outermost = outermost.or(Some(name));
    }
    Ok((stream, outermost))
}

fn is_gzip(stream: &mut Stream) -> io::Result<bool> {
    stream.starts_with(b"\x1f\x8b")
}

/// Its first bytes could be text, so the mark of a block, or of the end, must follow.
fn is_bzip2(stream: &mut Stream) -> io::Result<bool> {
    for level in b'1'..=b'9' {
        for mark in [b"1AY&SY", b"\x17rE8P\x90"] {
            if stream.starts_with(&[b"BZh".as_slice(), &[level], mark].concat())? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// It may start with any of sixteen kinds of frame that are to be skipped.
fn is_zstd(stream: &mut Stream) -> io::Result<bool> {
    let Some(&first @ 0x50..=0x5f) = stream.peek(1)?.first() else { return stream.starts_with(b"\x28\xb5\x2f\xfd") };
    stream.starts_with(&[first, 0x2a, 0x4d, 0x18])
}

fn too_far_back() -> io::Error {
    let problem = format!("unpacking it takes more than {} MiB of memory", MAX_WINDOW >> 20);
    io::Error::other(Error::limit(problem, "unpack it first, or compress it with a smaller window or dictionary"))
}

/// The decoder of one stream, of a format whose files may have several end to end.
trait Member: Read + Sized {
    /// The decoder of the next stream, if any follows.
    fn next(self) -> io::Result<Option<Self>>;
}

impl Member for GzDecoder<Stream> {
    fn next(self) -> io::Result<Option<Self>> {
        Ok(after_member(self.into_inner(), is_gzip)?.map(Self::new))
    }
}

impl Member for BzDecoder<Stream> {
    fn next(self) -> io::Result<Option<Self>> {
        Ok(after_member(self.into_inner(), is_bzip2)?.map(Self::new))
    }
}

/// Skips the zeros that pad a file to whole blocks. Anything else may be a damaged stream, so it is not passed over.
fn after_member(mut rest: Stream, is_member: fn(&mut Stream) -> io::Result<bool>) -> io::Result<Option<Stream>> {
    while rest.peek(1)? == [0] {
        rest.consume(1);
    }
    if rest.peek(1)?.is_empty() {
        Ok(None)
    } else if is_member(&mut rest)? {
        Ok(Some(rest))
    } else {
        Err(io::Error::other(Error::format("other bytes follow the compressed data", "unpack it, and check its end")))
    }
}

struct Members<M>(Option<M>);

impl<M: Member> Read for Members<M> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            match member.read(out)? {
                0 => self.0 = self.0.take().map_or(Ok(None), M::next)?,
                count => return Ok(count),
            }
        }
        Ok(0)
    }
}

/// A reader of xz or of its older format.
struct Xz<R>(R);

fn explained(cause: io::Error) -> io::Error {
    if cause.kind() == ErrorKind::OutOfMemory { too_far_back() } else { cause }
}

impl<R: Read> Read for Xz<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(explained)
    }
}

/// All frames of a zstd stream, with their checksums checked.
struct Zstd {
    source: Stream,
    frame: Option<FrameDecoder>,
    /// A frame whose window is over the limit is read only as far as its text is sure to stay within it.
    blocks_left: usize,
}

fn damaged(cause: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.to_string())
}

impl Zstd {
    fn start_frame(&mut self) -> io::Result<()> {
        let mut wary = FrameDecoder::new();
        wary.set_max_window_size(MAX_WINDOW as u64);
        let is_wide =
            matches!(wary.reset(self.source.peek(ZSTD_HEADER)?), Err(FrameDecoderError::WindowSizeTooBig { .. }));
        self.blocks_left = if is_wide { MAX_WINDOW / ZSTD_BLOCK } else { usize::MAX };
        // A new decoder takes memory only as text arrives, so the window that a frame asks for costs nothing yet.
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(u64::MAX);
        match frame.reset(&mut self.source) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut (&mut self.source).take(length.into()), &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::DictNotProvided { .. }) => {
                let problem = "it was compressed with a dictionary";
                return Err(io::Error::other(Error::unsupported(problem, "unpack it with `zstd -d -D DICTIONARY`")));
            }
            Err(cause) => return Err(damaged(cause)),
        }
        Ok(())
    }
}

impl Read for Zstd {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let Some(frame) = &mut self.frame else {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
                continue;
            };
            if frame.can_collect() > 0 {
                return frame.read(out);
            } else if frame.is_finished() {
                if frame.get_checksum_from_data().is_some_and(|sum| Some(sum) != frame.get_calculated_checksum()) {
                    return Err(damaged("the zstd checksum does not match"));
                }
                self.frame = None;
            } else if self.blocks_left == 0 {
                return Err(too_far_back());
            } else {
                frame.decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1)).map_err(damaged)?;
                self.blocks_left -= 1;
            }
        }
    }
}
