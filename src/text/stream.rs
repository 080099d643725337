//! A stream of bytes that can be looked into, and turned from UTF-16 into UTF-8.

use std::io::{self, BufRead, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};

const CHUNK: usize = 1 << 16;

/// A buffered reader whose buffer grows as far as its user looks ahead.
pub(super) struct Stream {
    inner: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// A terminal gives its end only once.
    ended: bool,
}

impl Stream {
    pub fn new(inner: impl Read + Send + 'static) -> Self {
        Self { inner: Box::new(inner), buffer: Vec::new(), start: 0, end: 0, ended: false }
    }

    /// What has arrived and is not yet consumed.
    pub fn arrived(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Waits for more bytes, and tells whether any came.
    pub fn fetch(&mut self) -> io::Result<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + CHUNK / 2 {
            self.buffer.resize(self.end + CHUNK, 0);
        }
        while !self.ended {
            match self.inner.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(cause),
            }
        }
        Ok(false)
    }

    /// The next `count` bytes, or all that are left.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.arrived().len() < count && self.fetch()? {}
        Ok(&self.arrived()[..count.min(self.end - self.start)])
    }

    /// It waits for no byte past a mismatch, so a co-process that sent one short line is not kept waiting.
    pub fn starts_with(&mut self, mark: &[u8]) -> io::Result<bool> {
        for length in 1..=mark.len() {
            if self.peek(length)? != &mark[..length] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The kind of UTF-16 that a byte-order mark names, or that the zero bytes of the first lines betray.
    pub fn utf16(&mut self) -> io::Result<Option<&'static Encoding>> {
        for (encoding, mark, low) in [(UTF_16LE, b"\xff\xfe", 0), (UTF_16BE, b"\xfe\xff", 1)] {
            if self.starts_with(mark)? {
                return Ok(Some(encoding));
            }
            let start = &self.arrived()[..self.arrived().len().min(4096)];
            let narrow = || start.chunks_exact(2).filter(|unit| unit[1 - low] == 0 && unit[low] != 0);
            let line_ends = narrow().filter(|unit| unit[low] == b'\n').count();
            let mostly_latin = narrow().count() >= 2 && narrow().count() * 4 > start.len();
            if mostly_latin || line_ends >= 2 && line_ends * 2 > memchr::memchr_iter(b'\n', start).count() {
                return Ok(Some(encoding));
            }
        }
        Ok(None)
    }

    /// The text as UTF-8. What `encoding` cannot decode becomes a byte that UTF-8 never has, so its line is reported.
    pub fn transcoded(self, encoding: &'static Encoding) -> Self {
        Self::new(Transcoder { source: self, decoder: Some(encoding.new_decoder_without_bom_handling()) })
    }
}

impl Read for Stream {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Stream {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(self.arrived())
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

/// Only a [`Stream`] reads it, so there is always room for a character and one byte more.
struct Transcoder {
    source: Stream,
    decoder: Option<Decoder>,
}

impl Read for Transcoder {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let (bytes, room) = (self.source.fill_buf()?, out.len() - 1);
            let last = bytes.is_empty();
            let (outcome, read, mut written) =
                decoder.decode_to_utf8_without_replacement(bytes, &mut out[..room], last);
            self.source.consume(read);
            if let DecoderResult::Malformed(..) = outcome {
                out[written] = 0xff;
                written += 1;
            }
            self.decoder.take_if(|_| last);
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
