//! Pairs of a text and its translation.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::text::{Lines, RawSpool, RawText, check_line_counts};

/// Pairs of a text and its translation: a corpus or a glossary. A large one is kept in temporary files.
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
    sides: [Arc<RawText>; 2],
    written: Arc<Written>,
    names: [PathBuf; 2],
    /// The line on which each pair starts. It is empty if each line is a pair.
    lines: Vec<usize>,
    /// If the pairs come from several files, the first pair of each, and its name.
    files: Vec<(usize, PathBuf)>,
}

/// Each side's sentences that their file writes with line breaks or the like, each after its index.
type Written = [Vec<(usize, String)>; 2];

/// `side` cut to `lines` if all after those are blank, as editors leave them at the end of a file.
fn without_blank_end(side: RawText, lines: usize) -> RawText {
    if (lines..side.len()).all(|index| side.line(index).trim().is_empty()) { side.truncated(lines) } else { side }
}

/// Both sides of a text that may be too large for memory.
pub(super) struct Sides([RawSpool; 2]);

impl Sides {
    /// A large text goes to files in `folder`.
    pub fn new(folder: &Path) -> Self {
        Self([RawSpool::new(folder), RawSpool::new(folder)])
    }

    pub fn push(&mut self, pair: [&str; 2]) -> Result<()> {
        self.0.iter_mut().zip(pair).try_for_each(|(side, line)| side.push(line))
    }

    /// Takes over the text that has been `found` so far.
    pub fn relieve(&mut self, found: &mut Found) -> Result<()> {
        let [source, target] = std::mem::take(&mut found.sides);
        source.lines().zip(target.lines()).try_for_each(|pair| self.push(pair.into()))
    }

    /// Gives `found` all of its text again.
    pub fn finish(mut self, mut found: Found) -> Result<Found> {
        self.relieve(&mut found)?;
        let [source, target] = self.0;
        Ok(Found { sides: [source.finish()?, target.finish()?], ..found })
    }
}

/// The pairs that a reader of one file has found.
#[derive(Default)]
pub(super) struct Found {
    pub sides: [RawText; 2],
    pub written: Written,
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
        let sides = self.sides.iter_mut().zip(&mut self.written);
        for (((side, kept), text), written) in sides.zip(pair.map(str::trim)).zip(written.map(str::trim)) {
            if text != written || text.contains('\n') {
                kept.push((self.lines.len(), written.to_owned()));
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
        ParallelText {
            sides: self.sides.map(Arc::new),
            written: Arc::new(self.written),
            names,
            lines: self.lines,
            files: Vec::new(),
        }
    }
}

impl ParallelText {
    /// Reads two texts that match line by line. Blank lines after the other text's end are ignored.
    pub fn read(mut source: Lines, mut target: Lines) -> Result<Self> {
        let sides = [RawText::read(&mut source)?, RawText::read(&mut target)?];
        let sides = sides.map(|side| without_blank_end(side, source.number().min(target.number())));
        check_line_counts((source.name(), sides[0].len()), (target.name(), sides[1].len()))?;
        let names = [source.name().into(), target.name().into()];
        Ok(Self { sides: sides.map(Arc::new), written: Arc::default(), names, lines: Vec::new(), files: Vec::new() })
    }

    /// The pairs of `files`, end to end, under one `name`.
    pub(super) fn join(name: &Path, mut files: Vec<(PathBuf, Found)>, temp_dir: &Path) -> Result<Self> {
        if let [(path, only)] = &mut files[..] {
            return Ok(std::mem::take(only).finish(path));
        }
        let (mut all, mut starts, mut sides) = (Found::default(), Vec::new(), Sides::new(temp_dir));
        for (path, found) in files {
            starts.push((all.lines.len(), path));
            let text = found.finish(name);
            for index in 0..text.len() {
                all.push_written(text.line(index), text.pair(index), text.written(index));
                sides.relieve(&mut all)?;
            }
        }
        Ok(Self { files: starts, ..sides.finish(all)?.finish(name) })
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
        self.sides[0].len()
    }

    pub(crate) fn pair(&self, index: usize) -> [&str; 2] {
        self.sides.each_ref().map(|side| side.line(index))
    }

    /// The pair with the line breaks and tabs that its file has inside it.
    pub(crate) fn written(&self, index: usize) -> [&str; 2] {
        [0, 1].map(|side| {
            let written = &self.written[side];
            written.binary_search_by_key(&index, |it| it.0).map_or(self.pair(index)[side], |at| &written[at].1)
        })
    }

    /// The source (`side` 0) or the target, a line for each pair.
    pub(crate) fn side(&self, side: usize) -> &RawText {
        &self.sides[side]
    }

    /// The file of the source (`side` 0) or the target.
    pub(crate) fn name(&self, side: usize) -> &Path {
        &self.names[side]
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
