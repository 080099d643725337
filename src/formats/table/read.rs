//! Finding a table's separator, and reading its rows.

use super::cells::{Dialect, Row, Rows};
use super::headings;
use crate::error::{Error, Result, quoted};
use crate::formats::pairs::{Found, Sides};
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{CORPUS_FORMAT, Format, HEADER, QUOTES, SEPARATOR, Separator};
use crate::text::{Lines, commonest};

/// The rows that a table's shape is judged by.
const SAMPLE: usize = 500;
/// The bytes that are read at a time, which no row may exceed. Whether cells are quoted is judged by the first piece.
const PIECE: usize = 16 << 20;

const SEPARATORS: [(Separator, char); 4] =
    [(Separator::Tab, '\t'), (Separator::Comma, ','), (Separator::Semicolon, ';'), (Separator::Bar, '|')];

pub(in crate::formats) fn read(lines: &mut Lines, options: &Options, job: &Job) -> Result<Found> {
    let (mut text, name) = (String::new(), lines.name().display().to_string());
    let mut has_more = lines.read_more(&mut text, PIECE)?;
    // A piece that ended within a quoted cell would not look quoted.
    let (mut counted, mut quotes) = (0, 0);
    while has_more && text.len() < 2 * PIECE {
        quotes += text[std::mem::replace(&mut counted, text.len())..].matches('"').count();
        if quotes % 2 == 0 {
            break;
        }
        has_more = lines.read_more(&mut text, 1)?;
    }
    // Excel's way to name the separator.
    let stated = SEPARATORS.into_iter().find(|(_, mark)| text.starts_with(&format!("sep={mark}\n")));
    if stated.is_some() {
        text.drain(.."sep=,".len());
    }
    let Shape { dialect, width, .. } = shape(&text, options.given(SEPARATOR).or(stated.map(|one| one.0)), options)?;
    let top = Rows::new(&text, dialect).take(SAMPLE).collect::<Result<Vec<_>>>()?;
    let layout = headings::layout(&top, width, options)?;
    let [source, target] = layout.columns;
    if layout.header {
        let header = &top[layout.skipped - 1];
        let [source, target] = layout.columns.map(|column| quoted(header.cell(column)));
        let hint =
            if options.given(HEADER).is_none() { "; if it is a pair, set the option `header` to false" } else { "" };
        let line = header.line;
        job.note(format!("{name}:{line}: this is the header, so the source is {source} and the target {target}{hint}"));
    } else if let Some(first) = top[layout.skipped..].iter().find(|row| row.filled() > 0) {
        let hint = if options.given(HEADER).is_none() { "; if it is a header, give the option `header`" } else { "" };
        job.note(format!(
            "{name}:{}: this is the first pair, in columns {} and {}{hint}",
            first.line,
            source + 1,
            target + 1
        ));
    }

    let (mut found, mut short) = (Found::default(), Vec::new());
    let mut take = |row: Row, found: &mut Found| {
        if row.cells.iter().skip(layout.width).any(|cell| !cell.is_empty()) {
            let problem = format!("the row has {} cells, and the table has {} columns", row.cells.len(), layout.width);
            let cure =
                format!("put quotes around a cell that has {:?}, or give the option `separator`", dialect.separator);
            return Err(Error::format(problem, cure).at_line(row.line));
        } else if row.filled() > 0 {
            short.extend((row.cells.len() <= source.max(target)).then_some(row.line));
            found.push(row.line, layout.columns.map(|column| row.cell(column)));
        }
        Ok(())
    };
    let (mut sides, mut line, mut skipped) = (Sides::new(&lines.temp_dir()), 1, layout.skipped);
    loop {
        let mut rows = Rows::from_line(line, &text, dialect);
        rows.by_ref().take(std::mem::take(&mut skipped)).for_each(drop);
        let unread = loop {
            let (start, rest) = rows.rest();
            match rows.next() {
                // A quoted cell may go on in the next piece.
                Some(Err(_)) if has_more && rest.len() < PIECE => break (start, rest.len()),
                Some(row) => take(row?, &mut found)?,
                None => break (start, 0),
            }
        };
        if !has_more {
            break;
        }
        job.check()?;
        sides.relieve(&mut found)?;
        line = unread.0;
        text.drain(..text.len() - unread.1);
        has_more = lines.read_more(&mut text, PIECE)?;
    }
    if let Some(line) = short.first() {
        job.warn(format!("{name}:{line}: the row has too few cells, so a side is empty (rows: {})", short.len()));
    }
    sides.finish(found)
}

struct Shape {
    separator: Separator,
    dialect: Dialect,
    /// The commonest number of cells, and the share of rows that have it.
    width: usize,
    evenness: f64,
}

fn shape(text: &str, given: Option<Separator>, options: &Options) -> Result<Shape> {
    let given = given.or((options.given(CORPUS_FORMAT) == Some(Format::Tsv)).then_some(Separator::Tab));
    let candidates = SEPARATORS.into_iter().filter(|one| given.is_none_or(|given| given == one.0));
    let mut shapes = Vec::from_iter(candidates.filter_map(|(separator, mark)| {
        let quotes = options.given(QUOTES).unwrap_or_else(|| separator != Separator::Tab || shows_quoting(text));
        let dialect = Dialect { separator: mark, quotes };
        let widths = |dialect| {
            let rows = Rows::new(text, dialect).filter(|row| !row.as_ref().is_ok_and(|row| row.filled() == 0));
            rows.take(SAMPLE).map(|row| Ok(row?.cells.len())).collect::<Result<Vec<_>>>()
        };
        // A stray quote must not hide the separator, or its own error would never be seen.
        let (widths, trust) = match widths(dialect) {
            Ok(widths) => (widths, 1.0),
            Err(_) => (widths(Dialect { quotes: false, ..dialect }).ok()?, 0.6),
        };
        let width = commonest(widths.iter().copied().filter(|&width| width > 1))?;
        let share = widths.iter().filter(|&&other| other == width).count() as f64 / widths.len() as f64;
        Some(Shape { separator, dialect, width, evenness: trust * share })
    }));
    let is_all_quoted = |shape: &Shape| {
        let mut rows = Rows::new(text, shape.dialect).take(SAMPLE);
        rows.all(|row| row.is_ok_and(|row| !row.bare_quote && row.quoted >= row.filled()))
    };
    // Sentences have commas and semicolons, but no tabs outside quotes.
    if let Some(quoted) = shapes.iter().position(is_all_quoted) {
        shapes = vec![shapes.swap_remove(quoted)];
    } else if shapes.first().is_some_and(|first| first.separator == Separator::Tab && first.evenness > 0.5) {
        shapes.truncate(1);
    }
    shapes.sort_by(|a, b| b.evenness.total_cmp(&a.evenness));
    match &shapes[..] {
        [best, next, ..] if best.evenness == next.evenness && best.evenness > 0.5 => {
            let problem = format!("both {} and {} split the rows evenly", best.separator, next.separator);
            Err(Error::format(problem, "give the option `separator`"))
        }
        [best, ..] if given.is_some() || best.evenness >= 0.3 && (best.evenness > 0.7 || is_short(text, best)) => {
            Ok(shapes.remove(0))
        }
        _ => Err(Error::format(
            "this is not TMX, XLIFF or PO, and has no `|||` between spaces, nor a separator that splits its rows evenly",
            "give the two sides as two files, or give the option `separator` or `corpus-format`",
        )),
    }
}

/// Whether the table is so short that a title or one bad row explains its unevenness.
fn is_short(text: &str, shape: &Shape) -> bool {
    let quoted_badly = Rows::new(text, shape.dialect).take(SAMPLE).any(|row| row.is_err());
    quoted_badly || text.lines().filter(|line| !line.trim().is_empty()).nth(10).is_none()
}

/// Whether a spreadsheet quoted this TSV. In most corpora a quote is only text, and need not even be closed.
fn shows_quoting(text: &str) -> bool {
    if !text.contains('"') || !text.contains('\t') {
        return false;
    }
    let (mut needed, mut all) = (false, true);
    for row in Rows::new(text, Dialect { separator: '\t', quotes: true }) {
        let Ok(row @ Row { bare_quote: false, .. }) = row else { return false };
        if row.cells.iter().any(|cell| cell.contains('\t') && (cell.contains('\n') || row.cells.len() == 1)) {
            return false;
        }
        needed |= row.cells.iter().any(|cell| cell.contains(['"', '\n', '\t']));
        all &= row.quoted >= row.filled();
    }
    needed || all
}
