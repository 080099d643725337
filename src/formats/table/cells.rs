//! Splitting CSV and TSV into cells. Unlike most readers of CSV it refuses a stray quote, which would otherwise
//! swallow the rows after it unnoticed.

use std::borrow::Cow;

use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub separator: char,
    pub quotes: bool,
}

pub(super) struct Row<'a> {
    pub line: usize,
    /// Trimmed.
    pub cells: Vec<Cow<'a, str>>,
    /// How many cells were in quotes, and whether any other has a quote.
    pub quoted: usize,
    pub bare_quote: bool,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// The rows of a text that ends with a line feed. They end at the first error.
pub(super) struct Rows<'a> {
    rest: &'a str,
    line: usize,
    dialect: Dialect,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self::from_line(1, text, dialect)
    }

    /// The same for a later piece of a text.
    pub fn from_line(line: usize, text: &'a str, dialect: Dialect) -> Self {
        Self { rest: text, line, dialect }
    }

    /// The line on which the next row starts, and the text from there on.
    pub fn rest(&self) -> (usize, &'a str) {
        (self.line, self.rest)
    }

    fn row(&mut self) -> Result<Row<'a>> {
        let mut row = Row { line: self.line, cells: Vec::new(), quoted: 0, bare_quote: false };
        loop {
            match self.rest.trim_start_matches(' ').strip_prefix('"').filter(|_| self.dialect.quotes) {
                Some(inside) => {
                    row.cells.push(self.quoted(inside)?);
                    row.quoted += 1;
                }
                None => {
                    let end = memchr::memchr2(self.dialect.separator as u8, b'\n', self.rest.as_bytes());
                    let (cell, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
                    row.bare_quote |= cell.contains('"');
                    row.cells.push(cell.trim().into());
                    self.rest = rest;
                }
            }
            match self.rest.strip_prefix(self.dialect.separator) {
                Some(rest) => self.rest = rest,
                None => {
                    (self.rest, self.line) = (self.rest.get(1..).unwrap_or_default(), self.line + 1);
                    return Ok(row);
                }
            }
        }
    }

    fn quoted(&mut self, inside: &'a str) -> Result<Cow<'a, str>> {
        let stray = |problem| {
            let cure = "double each quote inside a quoted cell, or set the option `quotes` to false if none is quoted";
            Error::format(problem, cure).at_line(self.line)
        };
        let mut end = 0;
        loop {
            end += inside[end..].find('"').ok_or_else(|| stray("a cell opens a quote that is never closed"))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (cell, rest) = (&inside[..end], inside[end + 1..].trim_start_matches(' '));
        if !rest.starts_with([self.dialect.separator, '\n']) {
            return Err(stray("a quoted cell goes on after its closing quote"));
        }
        (self.rest, self.line) = (rest, self.line + cell.matches('\n').count());
        Ok(if cell.contains('"') { cell.trim().replace("\"\"", "\"").into() } else { cell.trim().into() })
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rest.is_empty()).then(|| self.row().inspect_err(|_| self.rest = ""))
    }
}
