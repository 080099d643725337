//! Opening parallel text as the user saved it: two files, or one in any of several formats.

use std::path::Path;

use super::pairs::ParallelText;
use super::{bars, po, table, xml};
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{CORPUS_FORMAT, Format, SEPARATOR};
use crate::text::{Lines, check_line_counts};

impl ParallelText {
    /// Reads lines of the form `source ||| target`. A blank line is an empty pair.
    pub fn read_joined(mut lines: Lines) -> Result<Self> {
        Ok(bars::read(&mut lines)?.finish(lines.name()))
    }

    /// Reads a text that has both sides: `source ||| target`, TSV, CSV, TMX, XLIFF or gettext PO.
    ///
    /// Where the contents leave a doubt, the error names the option that settles it: `corpus-format`, `separator`,
    /// `columns`, `header`, `quotes` or `languages`. The observer is told what was chosen and what was skipped.
    pub fn read_both(mut lines: Lines, options: &Options) -> Result<Self> {
        let start = String::from_utf8_lossy(lines.peek()?).replace('\r', "\n");
        let table = options.given(SEPARATOR).map(|_| Format::Csv);
        let format = options.given(CORPUS_FORMAT).or(table).or_else(|| recognise(&start));
        let job = Job::new(options);
        let found = match format {
            Some(Format::Bars) => bars::read(&mut lines),
            Some(Format::Tmx | Format::Xliff) => xml::read(&mut lines, &start, options, &job),
            Some(Format::Po) => po::read(&mut lines, &start, options, &job),
            Some(Format::Tsv | Format::Csv) | None => table::read(&mut lines, options, &job),
        };
        Ok(found.map_err(|error| error.in_file(lines.name()))?.finish(lines.name()))
    }

    /// Reads the file `source` and its translation `target`, or without that, both sides from `source`.
    pub fn open(source: &Path, target: Option<&Path>, options: &Options) -> Result<Self> {
        let source = Lines::open_with(source, options)?;
        match target {
            Some(target) => Self::read(source, Lines::open_with(target, options)?),
            None => Self::read_both(source, options),
        }
    }
}

/// The lines of files that match line by line. Blank lines after the shortest file's end are ignored.
pub(crate) fn read_in_step(paths: &[impl AsRef<Path>], options: &Options) -> Result<Vec<Vec<String>>> {
    let files = paths.iter().map(|path| Lines::open_with(path, options)?.collect());
    let mut files = files.collect::<Result<Vec<Vec<String>>>>()?;
    let shortest = files.iter().map(Vec::len).min().unwrap_or(0);
    for lines in files.iter_mut().filter(|lines| lines[shortest..].iter().all(|line| line.trim().is_empty())) {
        lines.truncate(shortest);
    }
    for (path, lines) in paths.iter().zip(&files) {
        check_line_counts((paths[0].as_ref(), files[0].len()), (path.as_ref(), lines.len()))?;
    }
    Ok(files)
}

/// The layout of a file that begins with `start`, unless it is a table.
fn recognise(start: &str) -> Option<Format> {
    let lines = || start.lines().map(str::trim).filter(|line| !line.is_empty()).take(100);
    let first = lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    if ["<?xml", "<!DOCTYPE", "<!--", "<tmx", "<xliff"].iter().any(|mark| first.starts_with(mark))
        && xml::is_memory(start)
    {
        Some(Format::Tmx)
    } else if po::is_catalogue(start) {
        Some(Format::Po)
    } else {
        (2 * lines().filter(|line| line.contains(bars::BARS)).count() >= lines().count()).then_some(Format::Bars)
    }
}
