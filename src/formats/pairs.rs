//! Pairs of a text and its translation, held in memory.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::text::{Lines, check_line_counts};

/// Pairs of a text and its translation, held in memory: a corpus or a glossary.
///
/// ```
/// use chiasm::text::{Lines, ParallelText};
///
/// let file = "Glossary\nsource;target\ncasa;house\n\"sí; no\";\"yes; no\"\n";
/// let text = ParallelText::read_both(Lines::new(file.as_bytes(), "terms.csv")?, &chiasm::Options::new())?;
/// assert!(text.pairs().eq([("casa", "house"), ("sí; no", "yes; no")]));
/// # Ok::<(), chiasm::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ParallelText {
    sides: [Arc<Side>; 2],
    names: [PathBuf; 2],
    /// The line on which each pair starts. It is empty if each line is a pair.
    lines: Vec<usize>,
    /// If the pairs come from several files, the first pair of each, and its name.
    files: Vec<(usize, PathBuf)>,
}

#[derive(Debug, Default)]
pub(super) struct Side {
    /// Each sentence ends with a newline, and has no other.
    text: String,
    ends: Vec<usize>,
    /// The sentences that their file writes with line breaks or the like, each after its index.
    written: Vec<(usize, String)>,
}

impl Side {
    pub fn push(&mut self, sentence: &str) {
        self.text.extend([sentence, "\n"]);
        self.ends.push(self.text.len());
    }

    fn read(lines: &mut Lines) -> Result<Self> {
        let mut side = Self::default();
        while lines.advance()? {
            side.push(lines.line());
        }
        Ok(side)
    }

    fn start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// Cuts it to `lines` if all after those are blank, as editors leave them at the end of a file.
    fn trim_blank_end(&mut self, lines: usize) {
        if self.text[self.start(lines)..].trim().is_empty() {
            self.text.truncate(self.start(lines));
            self.ends.truncate(lines);
        }
    }
}

struct SharedSide(Arc<Side>);

impl AsRef<[u8]> for SharedSide {
    fn as_ref(&self) -> &[u8] {
        self.0.text.as_bytes()
    }
}

/// The pairs that a reader of one file has found.
#[derive(Default)]
pub(super) struct Found {
    pub sides: [Side; 2],
    pub lines: Vec<usize>,
    /// The normal codes of the sides, as far as the file tells.
    pub languages: [Option<String>; 2],
    /// Why the file, though it is sound, has nothing for us.
    pub lack: Option<Error>,
}

impl Found {
    pub fn none(reason: Error) -> Self {
        Self { lack: Some(reason), ..Self::default() }
    }

    /// Fails if the file `name` has nothing for us.
    pub fn required(mut self, name: &Path) -> Result<Self> {
        self.lack.take().map_or(Ok(self), |reason| Err(reason.in_file(name)))
    }

    /// A line break inside a text becomes a space.
    pub fn push(&mut self, line: usize, pair: [&str; 2]) {
        self.push_written(line, pair, pair);
    }

    /// The same for a `pair` that its file has as `written`.
    pub fn push_written(&mut self, line: usize, pair: [&str; 2], written: [&str; 2]) {
        for ((side, text), written) in self.sides.iter_mut().zip(pair.map(str::trim)).zip(written.map(str::trim)) {
            if text != written || text.contains('\n') {
                side.written.push((side.ends.len(), written.to_owned()));
            }
            match text.contains('\n') {
                true => {
                    side.push(&Vec::from_iter(text.lines().map(str::trim).filter(|part| !part.is_empty())).join(" "))
                }
                false => side.push(text),
            }
        }
        self.lines.push(line);
    }

    pub fn finish(self, name: &Path) -> ParallelText {
        let names = [name.to_owned(), name.to_owned()];
        ParallelText { sides: self.sides.map(Arc::new), names, lines: self.lines, files: Vec::new() }
    }
}

impl ParallelText {
    /// Reads two texts that match line by line. Blank lines after the other text's end are ignored.
    pub fn read(mut source: Lines, mut target: Lines) -> Result<Self> {
        let mut sides = [Side::read(&mut source)?, Side::read(&mut target)?];
        let shorter = source.number().min(target.number());
        sides.iter_mut().for_each(|side| side.trim_blank_end(shorter));
        check_line_counts((source.name(), sides[0].ends.len()), (target.name(), sides[1].ends.len()))?;
        let names = [source.name().into(), target.name().into()];
        Ok(Self { sides: sides.map(Arc::new), names, lines: Vec::new(), files: Vec::new() })
    }

    /// The pairs of `files`, end to end, under one `name`.
    pub(super) fn join(name: &Path, mut files: Vec<(PathBuf, Found)>) -> Self {
        if let [(path, only)] = &mut files[..] {
            return std::mem::take(only).finish(path);
        }
        let (mut all, mut starts) = (Found::default(), Vec::new());
        for (path, found) in files {
            starts.push((all.lines.len(), path));
            let text = found.finish(name);
            (0..text.len()).for_each(|index| all.push_written(text.line(index), text.pair(index), text.written(index)));
        }
        Self { files: starts, ..all.finish(name) }
    }

    /// The source and the target of each pair. Either may be empty.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        (0..self.len()).map(|index| self.pair(index).into())
    }

    /// The line of its file, counted from 1, on which the pair `index` starts.
    pub fn line(&self, index: usize) -> usize {
        self.lines.get(index).copied().unwrap_or(index + 1)
    }

    /// The same for a message, with the file's name if there are several.
    pub(crate) fn place(&self, index: usize) -> String {
        let file = if self.files.is_empty() { String::new() } else { format!(" of {}", self.file(0, index).display()) };
        format!("line {}{file}", self.line(index))
    }

    /// The file that has one side of the pair `index`.
    pub(crate) fn file(&self, side: usize, index: usize) -> &Path {
        self.files.iter().rfind(|file| file.0 <= index).map_or(self.name(side), |file| &file.1)
    }

    /// Pairs from the file `name`, each with its line.
    pub(crate) fn from_lines<'a>(name: &Path, pairs: impl Iterator<Item = (usize, [&'a str; 2])>) -> Self {
        let mut found = Found::default();
        pairs.for_each(|(line, pair)| found.push(line, pair));
        found.finish(name)
    }

    pub(crate) fn len(&self) -> usize {
        self.sides[0].ends.len()
    }

    pub(crate) fn pair(&self, index: usize) -> [&str; 2] {
        self.sides.each_ref().map(|side| &side.text[side.start(index)..side.ends[index] - 1])
    }

    /// The pair with the line breaks and tabs that its file has inside it.
    pub(crate) fn written(&self, index: usize) -> [&str; 2] {
        [0, 1].map(|side| {
            let written = &self.sides[side].written;
            written.binary_search_by_key(&index, |it| it.0).map_or(self.pair(index)[side], |at| &written[at].1)
        })
    }

    /// The bytes of one side.
    pub(super) fn size(&self, side: usize) -> usize {
        self.sides[side].text.len()
    }

    /// The file of the source (`side` 0) or the target.
    pub(crate) fn name(&self, side: usize) -> &Path {
        &self.names[side]
    }

    /// One side, a line for each pair.
    pub(crate) fn lines(&self, side: usize) -> Lines {
        Lines::again(Cursor::new(SharedSide(self.sides[side].clone())), self.name(side))
    }

    /// The file or the files, for a message.
    pub(crate) fn files(&self) -> String {
        match &self.names {
            [first, _] if !self.files.is_empty() && !first.is_dir() => {
                format!("{} and the other files", first.display())
            }
            [source, target] if source == target => source.display().to_string(),
            [source, target] => format!("{} and {}", source.display(), target.display()),
        }
    }
}
