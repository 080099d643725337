//! The syntax of `moses.ini`: sections of values.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::text::Lines;

pub(super) const NO_BINARY_TABLES: &str =
    "give the text table that it was made from (PhraseDictionaryMemory); `chiasm import` makes that open at once";

/// One line of a section, or one argument of the flag of that name.
#[derive(Clone)]
pub(crate) struct Value {
    pub section: String,
    pub text: String,
    /// Nothing on the command line.
    pub line: Option<usize>,
}

impl Value {
    pub fn parse<T: FromStr>(&self) -> Result<T> {
        number(&self.text, &self.name()).map_err(|error| self.blame(error))
    }

    /// A flag with no argument is on.
    pub fn is_on(&self) -> Result<bool> {
        if self.text.is_empty() {
            Ok(true)
        } else {
            boolean(&self.text, &self.name()).map_err(|error| self.blame(error))
        }
    }

    /// Its section or flag, for messages.
    pub fn name(&self) -> String {
        if self.line.is_some() { format!("[{}]", self.section) } else { format!("`-{}`", self.section) }
    }

    /// Lays the blame for `error` here.
    pub fn blame(&self, error: Error) -> Error {
        match self.line {
            Some(line) => error.at_line(line),
            None => error.in_file("command line").of_kind(ErrorKind::InvalidArgument),
        }
    }
}

/// Every value of the file, in order.
pub(super) fn read(path: &Path) -> Result<Vec<Value>> {
    let mut lines = Lines::open(path)?;
    let mut section = None;
    let mut values = Vec::new();
    while lines.advance()? {
        let text = lines.line().split('#').next().unwrap_or_default().trim();
        if let Some(name) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            section = Some(name.trim().to_ascii_lowercase());
        } else if !text.is_empty() {
            let section = section.clone().ok_or_else(|| {
                lines.error(format!("{} is in no [section]", quoted(text)), "give a moses.ini or a .chiasm model")
            })?;
            values.push(Value { section, text: text.to_owned(), line: Some(lines.number()) });
        }
    }
    Ok(values)
}

pub(super) fn number<T: FromStr>(text: &str, what: &str) -> Result<T> {
    text.parse().map_err(|_| Error::format(format!("{what} cannot be {}", quoted(text)), "give a number in range"))
}

/// A number that is neither infinite nor NaN.
pub(super) fn finite(text: &str, what: &str) -> Result<f32> {
    let number: f32 = number(text, what)?;
    if number.is_finite() {
        Ok(number)
    } else {
        Err(Error::format(format!("{what} is {text}"), "give a finite number"))
    }
}

pub(super) fn boolean(text: &str, what: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "yes" | "y" | "true" | "1" => Ok(true),
        "no" | "n" | "false" | "0" => Ok(false),
        _ => Err(Error::format(format!("{what} cannot be {}", quoted(text)), "give true or false")),
    }
}

/// Finds a file that `ini` names: beside it, or else from the working folder as Moses does; with or without `.gz`.
pub(super) fn locate(ini: &Path, name: &str) -> Result<PathBuf> {
    let folder = ini.parent().unwrap_or(Path::new(""));
    let find = |endings: &[&str]| {
        let within = |folder: &Path| Vec::from_iter(endings.iter().map(|end| folder.join(format!("{name}{end}"))));
        [folder, Path::new("")].into_iter().flat_map(within).find(|path| path.exists())
    };
    find(&["", ".gz"]).ok_or_else(|| {
        if let Some(binary) = find(&[".minlexr", ".binlexr.idx", ".minphr", ".binphr.idx"]) {
            return Error::unsupported(format!("{} is a binary table of Moses", binary.display()), NO_BINARY_TABLES);
        }
        let problem = format!("there is no file {}", folder.join(name).display());
        Error::new(ErrorKind::Io, problem, "correct `path=`, which is relative to the ini's folder")
    })
}
