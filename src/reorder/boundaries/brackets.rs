//! Parses in Penn brackets, each on one line or on several.

use super::Boundaries;
use super::parse::{Constituent, Parse};
use crate::error::{Error, Result, quoted};
use crate::options::Options;
use crate::text;

/// The tag of traces and other leaves that are not words.
const EMPTY_ELEMENT: &str = "-NONE-";

const MAX_DEPTH: usize = 10_000;

struct Open {
    /// `None` until something follows the bracket.
    label: Option<String>,
    start: usize,
}

#[derive(Default)]
pub(super) struct BracketReader {
    /// Each with its first line.
    parses: Vec<(usize, Parse)>,
    current: (usize, Parse),
    open: Vec<Open>,
}

impl BracketReader {
    pub fn read(&mut self, line: &str, number: usize) -> Result<()> {
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        text::words(&spaced).try_for_each(|token| self.take(token, number)).map_err(|error| error.at_line(number))
    }

    fn take(&mut self, token: &str, line: usize) -> Result<()> {
        if self.open.len() > MAX_DEPTH {
            return Err(Error::limit(format!("the parse is more than {MAX_DEPTH} deep"), "balance the brackets"));
        }
        let parse = &mut self.current.1;
        match (token, self.open.last_mut()) {
            ("(", parent) => {
                match parent {
                    Some(parent) => _ = parent.label.get_or_insert_default(),
                    None => self.current.0 = line,
                }
                self.open.push(Open { label: None, start: parse.words.len() });
            }
            (")", Some(Open { label, start })) => {
                // Function tags and indices, as in `NP-SBJ=1`, are no part of the label.
                let label = label.as_deref().and_then(|label| label.split(['-', '=']).next()).unwrap_or_default();
                if *start < parse.words.len() {
                    parse.constituents.push(Constituent { label: label.into(), words: *start..parse.words.len() });
                }
                self.open.pop();
                if self.open.is_empty() {
                    self.parses.push(std::mem::take(&mut self.current));
                }
            }
            (")", None) => return Err(unbalanced("a `)` closes nothing")),
            (_, None) => {
                let problem = format!("{} lies outside all brackets", quoted(token));
                return Err(Error::format(problem, "balance the brackets, with one pair around the whole parse"));
            }
            (_, Some(Open { label: label @ None, .. })) => *label = Some(token.into()),
            (_, Some(Open { label: Some(label), .. })) if label == EMPTY_ELEMENT => {}
            (_, Some(_)) => parse.words.push(token.into()),
        }
        Ok(())
    }

    /// The parses, each with its first line.
    pub fn finish(self) -> Result<Vec<(usize, Parse)>> {
        match self.open.is_empty() {
            true => Ok(self.parses),
            false => Err(unbalanced("a `(` of the parse that starts here is never closed").at_line(self.current.0)),
        }
    }
}

fn unbalanced(problem: &str) -> Error {
    Error::format(format!("the brackets are unbalanced: {problem}"), "balance them, and write words as -LRB- and -RRB-")
}

impl Boundaries {
    /// From one parse of `words`, in Penn brackets. A span is a violation if it crosses one of the constituents that
    /// the option `constituents` chooses.
    pub fn from_brackets(parse: &str, words: &[&str], options: &Options) -> Result<Self> {
        let mut reader = BracketReader::default();
        for (number, line) in (1..).zip(parse.lines()) {
            reader.read(line, number)?;
        }
        match &reader.finish()?[..] {
            [(_, parse)] => parse.boundaries(words, options),
            parses => {
                Err(Error::format(format!("there are {} parses", parses.len()), "give one, in one pair of brackets"))
            }
        }
    }
}
