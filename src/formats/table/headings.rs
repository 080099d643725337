//! Finding a table's header, and its source and target columns.

use super::cells::Row;
use crate::error::{Error, Result, quoted};
use crate::formats::languages;
use crate::options::Options;
use crate::options::text::{COLUMNS, HEADER, LANGUAGES, pair};

/// The words of headings that name the source, the target, and neither.
const SIDES: [&str; 2] =
    ["source src original origen msgid term", "target tgt trg translation translated destino traducción msgstr"];
const OTHERS: &str = "text sentence segment string phrase language lang id key note notes comment comments context";
/// The header is among this many first rows.
const TITLE_ROWS: usize = 20;

pub(super) struct Layout {
    /// Rows before the first pair: a title, and the header if there is one.
    pub skipped: usize,
    pub header: bool,
    pub width: usize,
    pub columns: [usize; 2],
}

/// The layout of a table that starts with `rows`, most of which have `width` cells.
pub(super) fn layout(rows: &[Row], width: usize, options: &Options) -> Result<Layout> {
    let (columns, codes) = (options.given(COLUMNS), options.given(LANGUAGES));
    let (columns, codes) = (columns.as_deref().and_then(pair), codes.as_deref().and_then(pair));
    let names = Vec::from_iter(columns.into_iter().flatten().filter(|name| name.parse::<usize>().is_err()));
    let header = match options.given(HEADER) {
        Some(false) => None,
        given => find_header(rows, width, &names, codes).or_else(|| given.and(first_full(rows, width))),
    };
    // Without a header, a row of the table's width is a pair even if a side is empty.
    let first = rows.iter().position(|row| row.cells.len() >= width || row.filled() > 1);
    let skipped = header.map_or(first.unwrap_or(0), |header| header + 1);
    let (heading, body) = (header.map(|header| &rows[header]), &rows[skipped..]);
    let width = heading.map_or(width, |heading| heading.cells.len());
    let shown = heading.or_else(|| body.iter().find(|row| row.filled() > 1)).or(rows.first());
    let fail = |problem: String| {
        let cells = (0..width.min(12)).map(|at| format!("{} {}", at + 1, quoted(shown.map_or("", |row| row.cell(at)))));
        let cure = format!("give the option `columns` two of {}", Vec::from_iter(cells).join(", "));
        Error::format(problem, cure).at_line(shown.map_or(1, |row| row.line))
    };
    let columns = if let Some(wanted) = columns {
        let find = |name: &str| match name.parse::<usize>() {
            Ok(number) => number.checked_sub(1).filter(|&column| column < width),
            Err(_) => heading.and_then(|heading| only(heading, |cell| same(cell, name))),
        };
        let [source, target] =
            wanted.map(|name| find(name).ok_or_else(|| fail(format!("the table has no one column {}", quoted(name)))));
        [source?, target?]
    } else if let Some(found) = heading.zip(codes).and_then(|(heading, codes)| by_language(heading, codes)) {
        found
    } else if let Some(found) = heading.and_then(by_side) {
        found
    } else if let Some(([source, target], _)) = codes.zip(heading.and_then(|heading| two(heading, is_language))) {
        return Err(fail(format!("the table has no columns for {} and {}", quoted(source), quoted(target))));
    } else {
        let by_text = || {
            let texts = (0..width).filter(|&column| body.iter().any(|row| has_letters(row.cell(column))));
            if width == 2 { Some([0, 1]) } else { Vec::from_iter(texts).try_into().ok() }
        };
        let found = heading.and_then(|heading| two(heading, is_language)).or_else(by_text);
        found.ok_or_else(|| fail(format!("the table has {width} columns, and it is not clear which two to read")))?
    };
    Ok(Layout { skipped, header: header.is_some(), width, columns })
}

fn first_full(rows: &[Row], width: usize) -> Option<usize> {
    rows.iter().position(|row| row.filled() > 1 && row.cells.len() >= width)
}

fn find_header(rows: &[Row], width: usize, names: &[&str], codes: Option<[&str; 2]>) -> Option<usize> {
    let top = &rows[..rows.len().min(TITLE_ROWS)];
    if !names.is_empty() {
        return top.iter().position(|row| {
            row.filled() > 1 && row.cells.iter().any(|cell| names.iter().any(|name| same(cell, name)))
        });
    }
    let labelled = |row: &Row| {
        // `no,no` and `Spanish,español` are a term and its translation: headings differ in meaning.
        let mut meanings = row.cells.iter().filter(|cell| is_label(cell)).map(|cell| meaning(cell));
        meanings.next().is_some_and(|first| meanings.any(|other| other != first))
            || codes.is_some_and(|codes| by_language(row, codes).is_some())
    };
    // A word above a column of numbers is a heading too.
    let tops_numbers = |at: usize| {
        let below = || rows[at + 1..].iter().filter(|row| row.filled() > 0);
        let numeric = |column| below().all(|row| row.cell(column).parse::<f64>().is_ok());
        width > 2
            && below().count() > 1
            && (0..width).any(|column| has_letters(rows[at].cell(column)) && numeric(column))
    };
    // A glossary may well list `Spanish` further down, so a later row counts only if a title ends above it.
    let first = top.iter().position(|row| row.filled() > 1)?;
    let after_gap = (first + 1..top.len().min(first + 5)).find(|&at| top[at - 1].filled() == 0 && top[at].filled() > 1);
    let candidates = [Some(first), first_full(top, width), after_gap];
    candidates.into_iter().flatten().find(|&at| labelled(&rows[at]) || tops_numbers(at))
}

fn by_language(heading: &Row, codes: [&str; 2]) -> Option<[usize; 2]> {
    let [source, target] = codes.map(languages::normal).map(|code| {
        let fit =
            |cell: &str| languages::fit(&languages::of_heading(cell).unwrap_or_else(|| languages::normal(cell)), &code);
        only(heading, |cell| fit(cell) == 2).or_else(|| only(heading, |cell| fit(cell) == 1))
    });
    Some([source?, target?]).filter(|_| source != target)
}

fn by_side(heading: &Row) -> Option<[usize; 2]> {
    let [source, target] = [0, 1].map(|side| {
        // `target term` is the target, and `source language` is neither.
        let is_side = |cell: &str| {
            let has = |list| words(cell).iter().any(|word| listed(list, word));
            is_label(cell) && has(SIDES[side]) && !(side == 0 && has(SIDES[1])) && !has("id lang language")
        };
        only(heading, is_side)
    });
    Some([source?, target?])
}

fn only(row: &Row, test: impl Fn(&str) -> bool) -> Option<usize> {
    matching(row, test).try_into().ok().map(|[column]: [usize; 1]| column)
}

fn two(row: &Row, test: impl Fn(&str) -> bool) -> Option<[usize; 2]> {
    matching(row, test).try_into().ok()
}

fn matching(row: &Row, test: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..row.cells.len()).filter(|&column| test(row.cell(column))).collect()
}

fn is_language(cell: &str) -> bool {
    languages::of_heading(cell).is_some()
}

fn is_label(cell: &str) -> bool {
    let words = words(cell);
    let common = |word: &String| SIDES.iter().chain([&OTHERS]).any(|list| listed(list, word));
    is_language(cell)
        || words.len() <= 3 && words.iter().any(common) && words.iter().all(|word| common(word) || is_language(word))
}

/// A label in words that its translations share.
fn meaning(label: &str) -> Vec<String> {
    let side = |word: &str| SIDES.iter().position(|list| listed(list, word)).map(|side| side.to_string());
    let word = |word: String| side(&word).or_else(|| languages::of_heading(&word)).unwrap_or(word);
    words(label).into_iter().map(word).collect()
}

fn same(cell: &str, name: &str) -> bool {
    cell.to_lowercase() == name.to_lowercase() || !words(name).is_empty() && words(cell) == words(name)
}

fn words(cell: &str) -> Vec<String> {
    cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

fn has_letters(cell: &str) -> bool {
    cell.contains(char::is_alphabetic)
}
