//! Lines of the form `source ||| target`.

use super::pairs::{Found, Sides};
use crate::error::{Error, Result};
use crate::text::{Lines, words};

pub(super) const BARS: &str = "|||";

pub(super) fn read(lines: &mut Lines) -> Result<Found> {
    let mut sides = Sides::new(&lines.temp_dir());
    while lines.advance()? {
        sides.push(split(lines.line()).map_err(|error| lines.locate(error))?)?;
        lines.check_now_and_then()?;
    }
    sides.finish(Found::default())
}

fn split(line: &str) -> Result<[&str; 2]> {
    let mut separators = words(line).filter(|&word| word == BARS);
    match (separators.next(), separators.next()) {
        (Some(separator), None) => {
            let start = separator.as_ptr().addr() - line.as_ptr().addr();
            Ok([&line[..start], &line[start + BARS.len()..]].map(str::trim_ascii))
        }
        (None, _) if line.trim_ascii().is_empty() => Ok(["", ""]),
        (None, _) => Err(Error::format(
            "the line has no `|||` between spaces",
            "write it as `source ||| target`, or give the two sides as two files",
        )),
        _ => Err(Error::format("the line has more than one `|||`", "keep one, or give the two sides as two files")),
    }
}
