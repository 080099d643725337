//! Opening parallel text as the user saved it: two files, or any number in any of several formats.

use std::path::{Path, PathBuf};

use super::edits::line_at;
use super::folder::{files_in, is_named_table};
use super::languages::are_alike;
use super::pairs::{Found, ParallelText};
use super::recognise::corpus_format;
use super::{bars, po, table, tbx, tmx, xliff, xml};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::job::{Job, temp_dir};
use crate::options::Options;
use crate::options::text::{CORPUS_FORMAT, Format, SEPARATOR};
use crate::text::{Lines, check_line_counts};

impl ParallelText {
    /// Reads lines of the form `source ||| target`. A blank line is an empty pair.
    pub fn read_joined(mut lines: Lines) -> Result<Self> {
        Ok(bars::read(&mut lines)?.finish(lines.name()))
    }

    /// Reads a text that has both sides: `source ||| target`, TSV, CSV, TMX, TBX, XLIFF or gettext PO.
    ///
    /// Where the contents leave a doubt, the error names the option that settles it: `corpus-format`, `separator`,
    /// `columns`, `header`, `quotes` or `languages`. The observer is told what was chosen and what was skipped.
    pub fn read_both(mut lines: Lines, options: &Options) -> Result<Self> {
        Ok(read(&mut lines, options)?.required(lines.name())?.finish(lines.name()))
    }

    /// Reads the file `source` and its translation `target`, or without that, both sides from `source`, which may then
    /// be a folder.
    pub fn open(source: &Path, target: Option<&Path>, options: &Options) -> Result<Self> {
        match target {
            Some(target) => Self::read(Lines::open_with(source, options)?, Lines::open_with(target, options)?),
            None => Self::open_all(&[source], options),
        }
    }

    /// Reads files that each have both sides, one after another. A folder stands for the files in it and below it, in
    /// the order of their paths; those that have no pairs in the wanted languages are passed over with a warning.
    pub fn open_all(paths: &[impl AsRef<Path>], options: &Options) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            if path.is_dir() {
                files.extend(read_folder(path, options)?);
            } else {
                files.push((path.to_owned(), read(&mut Lines::open_with(path, options)?, options)?.required(path)?));
            }
        }
        check_languages(&files)?;
        let first = paths.first().ok_or_else(|| Error::invalid("there is no corpus", "name a file or a folder"))?;
        Self::join(first.as_ref(), files, &temp_dir(options))
    }
}

fn read(lines: &mut Lines, options: &Options) -> Result<Found> {
    let (name, job) = (lines.name().to_owned(), Job::new(options));
    let start = String::from_utf8_lossy(lines.peek()?).into_owned();
    let table = options.given(SEPARATOR).map(|_| Format::Csv);
    let found = match options.given(CORPUS_FORMAT).or(table).or_else(|| corpus_format(&start)) {
        Some(Format::Bars) => bars::read(lines),
        Some(Format::Tsv | Format::Csv) | None => table::read(lines, options, &job),
        Some(Format::Po) => {
            po::declared_charset(&start).inspect(|label| lines.declare(label));
            po::read(&lines.rest()?, &name, options, &job)
        }
        Some(Format::Tmx | Format::Xliff | Format::Tbx) => {
            xml::declared_encoding(&start).inspect(|label| lines.declare(label));
            read_xml(&lines.rest()?, &name, options, &job)
        }
    };
    found.map_err(|error| error.in_file(name))
}

fn read_xml(text: &str, name: &Path, options: &Options, job: &Job) -> Result<Found> {
    let (at, root) = xml::root(text).unwrap_or((0, "tmx".into()));
    let units = match root.as_str() {
        "tmx" => tmx::read(text)?,
        "xliff" => xliff::read(text)?,
        "martif" | "tbx" => tbx::read(text)?,
        _ => {
            let problem = format!("the XML's root is {}, so it is neither TMX nor XLIFF nor TBX", quoted(&root));
            return Err(Error::unsupported(problem, "export it as one of those").at_line(line_at(text, at)));
        }
    };
    units.pairs(name, options, job)
}

fn read_folder(folder: &Path, options: &Options) -> Result<Vec<(PathBuf, Found)>> {
    let (job, mut files, mut passed) = (Job::new(options), Vec::new(), Vec::new());
    let expects_tables = options.given(SEPARATOR).is_some() || options.given(CORPUS_FORMAT).is_some();
    for path in files_in(folder)? {
        job.check()?;
        let found = Lines::open_with(&path, options).and_then(|mut lines| {
            let start = String::from_utf8_lossy(lines.peek()?);
            if expects_tables || is_named_table(&path) || corpus_format(&start).is_some() {
                return read(&mut lines, options);
            }
            Err(Error::unsupported("this is in no format of a corpus", "if it is a table, name it .csv or .tsv"))
        });
        match found {
            Ok(Found { lack: Some(reason), .. }) => passed.push(reason.in_file(path)),
            Err(reason) if reason.kind() == ErrorKind::Unsupported => passed.push(reason.in_file(path)),
            found => files.push((path, found?)),
        }
    }
    let shown = folder.display();
    match (files.len(), passed.first()) {
        (0, None) => return Err(Error::format("the folder has no files", "name another").in_file(folder)),
        (0, Some(first)) => return Err(first.clone()),
        (read, None) => job.note(format!("{shown}: read {read} files")),
        (read, Some(first)) => {
            job.warn(format!("{shown}: read {read} files and passed over {}, such as {first}", passed.len()));
        }
    }
    Ok(files)
}

/// Fails if two files say that one side is in different languages.
fn check_languages(files: &[(PathBuf, Found)]) -> Result<()> {
    for (side, title) in ["source", "target"].into_iter().enumerate() {
        let with_pairs = files.iter().filter(|(_, found)| !found.lines.is_empty());
        let mut named = with_pairs.filter_map(|(path, found)| Some((path, found.languages[side].as_ref()?)));
        let Some((first_path, first)) = named.next() else { continue };
        if let Some((path, other)) = named.find(|(_, other)| !are_alike(first, other)) {
            let (other, first, first_path) = (quoted(other), quoted(first), first_path.display());
            let problem = format!("the {title} language is {other}, but in {first_path} it is {first}");
            return Err(Error::format(problem, "choose with the option `languages`").in_file(path));
        }
    }
    Ok(())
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
