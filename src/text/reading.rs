//! A whole text of any size: kept as it was written, and turned into numbered words on all threads.

use std::ops::Range;
use std::path::Path;

use super::{Corpus, CorpusSpool, Lines, RowSpool, Rows};
use crate::error::Result;
use crate::job::{Job, Stage};
use crate::store::Spool;

/// The lines that a thread takes at a time, unless they have more bytes than this.
const CHUNK: usize = 1 << 10;
const CHUNK_BYTES: usize = 1 << 20;
/// A text of more bytes goes to a temporary file. Glossaries and development sets never need one.
const HELD: usize = 8 << 20;

/// Lines, which are kept because a stream cannot be read twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct RawText(Rows<u8>);

impl RawText {
    pub fn read(lines: &mut Lines) -> Result<Self> {
        let mut spool = RawSpool::new(&lines.temp_dir());
        while lines.advance()? {
            spool.push(lines.line())?;
            lines.check_now_and_then()?;
        }
        spool.finish()
    }

    /// For a text in memory.
    pub fn push(&mut self, line: &str) {
        self.0.push(line.bytes());
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The bytes of all lines.
    pub fn size(&self) -> usize {
        self.0.items().len()
    }

    /// About the number of its tokens, before it is tokenised.
    pub fn words(&self) -> usize {
        /// A line with fewer spaces than one in so many bytes is in a script without them, whose words take about this many.
        const SPACED: usize = 24;
        const UNSPACED: usize = 5;
        let of_line = |line: &[u8]| match memchr::memchr_iter(b' ', line).count() + 1 {
            words if words * SPACED < line.len() => line.len() / UNSPACED,
            words => words,
        };
        self.0.iter().map(of_line).sum()
    }

    pub fn rows(&self) -> &Rows<u8> {
        &self.0
    }

    pub fn bytes(&self, index: usize) -> &[u8] {
        &self.0[index]
    }

    pub fn line(&self, index: usize) -> &str {
        str::from_utf8(self.bytes(index)).expect("only whole strings are kept")
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.line(index))
    }

    /// The first `lines`.
    pub fn truncated(&self, lines: usize) -> Self {
        Self(self.0.first(lines))
    }

    /// The corpus in which `push` has put each line, which it is told by its index. Call it under `Job::run`.
    pub fn numbered(&self, job: &Job, push: impl Fn(usize, &mut Corpus) + Sync) -> Result<Corpus> {
        let chunks = (0..self.len()).step_by(CHUNK).map(|start| Ok(start..self.len().min(start + CHUNK)));
        let fill = |lines: Range<usize>, chunk: &mut Corpus| lines.for_each(|index| push(index, chunk));
        numbered(chunks, fill, &job.stage("tokenising", Some(self.len() as u64)), job)
    }
}

/// Lines on their way to a [`RawText`].
pub(crate) struct RawSpool(RowSpool<u8>);

impl RawSpool {
    pub fn new(folder: &Path) -> Self {
        Self(RowSpool::of(Spool::holding(HELD, folder), Spool::holding(HELD, folder)))
    }

    pub fn push(&mut self, line: &str) -> Result<()> {
        self.0.push(line.as_bytes())
    }

    pub fn finish(self) -> Result<RawText> {
        self.0.finish().map(RawText)
    }
}

impl Corpus {
    /// The corpus in which `push` has put each of `lines`. Call it under `Job::run`.
    pub fn read(mut lines: Lines, job: &Job, push: impl Fn(&str, &mut Self) + Sync) -> Result<Self> {
        let mut chunk = move || {
            let mut chunk = RawText::default();
            while chunk.len() < CHUNK && chunk.size() < CHUNK_BYTES && lines.advance()? {
                chunk.push(lines.line());
            }
            Ok(Some(chunk).filter(|chunk| chunk.len() > 0))
        };
        let fill = |lines: RawText, chunk: &mut Self| lines.lines().for_each(|line| push(line, chunk));
        numbered(std::iter::from_fn(|| chunk().transpose()), fill, &job.stage("reading", None), job)
    }
}

/// Each chunk gets a vocabulary of its own. They are joined in order, so words are numbered as they first occur.
fn numbered<T: Send>(
    chunks: impl Iterator<Item = Result<T>> + Send,
    fill: impl Fn(T, &mut Corpus) + Sync,
    stage: &Stage,
    job: &Job,
) -> Result<Corpus> {
    let mut spool = CorpusSpool::new(job);
    let work = |lines| {
        let mut chunk = Corpus::default();
        fill(lines, &mut chunk);
        Ok(chunk)
    };
    job.in_order(chunks, work, |chunk| {
        spool.append(&chunk, |_, _| true)?;
        stage.advance(chunk.sentences.len() as u64)
    })?;
    spool.finish()
}
