//! The values of numbers, and the separators that a language writes them with.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::characters::is_digit;

/// Each may stand between two digits of one number.
const SEPARATORS: [char; 10] = ['.', ',', '\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '٫', '٬'];
const DECIMAL_SEPARATORS: [char; 3] = ['.', ',', '٫'];
const GROUP: usize = 3;
/// The letters that multiply the digits before them in Chinese, Japanese and Korean, each with its power of ten.
const MYRIADS: [(&str, u32); 10] = [
    ("万亿", 12),
    ("千万", 7),
    ("百万", 6),
    ("亿", 8),
    ("億", 8),
    ("억", 8),
    ("万", 4),
    ("萬", 4),
    ("만", 4),
    ("千", 3),
];
/// After `千`, these make a unit such as the kilometre.
const KILO_UNITS: [char; 5] = ['米', '克', '瓦', '字', '卡'];

/// The numerals of a token: its runs of digits, with the separators inside them.
fn numerals(token: &str) -> impl Iterator<Item = &str> {
    let mut rest = token;
    std::iter::from_fn(move || {
        rest = &rest[rest.find(is_digit)?..];
        let goes_on = |at: usize, c: char| SEPARATORS.contains(&c) && rest[at + c.len_utf8()..].starts_with(is_digit);
        let end = rest.char_indices().find(|&(at, c)| !is_digit(c) && !goes_on(at, c));
        let numeral;
        (numeral, rest) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
        Some(numeral)
    })
}

fn is_numeral(token: &str) -> bool {
    token.starts_with(is_digit) && numerals(token).next() == Some(token)
}

/// Where the last group of `10 000 000` starts, if `text` starts with such a number, or else 0.
pub(super) fn last_spaced_group(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take(GROUP + 1).take_while(u8::is_ascii_digit).count();
    let (mut start, mut end) = (0, digits(text));
    if !(1..=GROUP).contains(&end) || text.starts_with('0') {
        return 0;
    }
    while let Some(rest) = text[end..].strip_prefix([' ', '\u{2009}']).filter(|rest| digits(rest) == GROUP) {
        start = text.len() - rest.len();
        end = start + GROUP;
    }
    start
}

/// The length of the digits that `text` starts with, with any commas between thousands and a point before a fraction.
fn leading_decimal(text: &str) -> usize {
    let digits = |text: &str| text.find(|c| !is_digit(c)).unwrap_or(text.len());
    let mut length = digits(text);
    while let Some(rest) = text[length..].strip_prefix(',').filter(|rest| rest[..digits(rest)].chars().count() == GROUP)
    {
        length += 1 + digits(rest);
    }
    length + text[length..].strip_prefix('.').map(digits).filter(|&fraction| fraction > 0).map_or(0, |it| it + 1)
}

/// The length and the value of the number such as `1.5亿` or `3万5000` that `text` starts with, if any.
pub(super) fn in_myriads(text: &str) -> Option<(usize, u128)> {
    let (mut rest, mut value, mut last_power) = (text, 0u128, None);
    while rest.starts_with(is_digit) {
        let (numeral, after) = rest.split_at(leading_decimal(rest));
        let is_own = |(letters, power): &&(&str, u32)| {
            let is_unit = |rest: &str| *letters == "千" && rest.starts_with(KILO_UNITS);
            after.strip_prefix(letters).is_some_and(|rest| !is_unit(rest)) && last_power.is_none_or(|it| *power < it)
        };
        let ends_number = last_power.is_some() && numeral.len() >= GROUP;
        let Some((letters, power)) = MYRIADS.iter().find(is_own).copied().or(ends_number.then_some(("", 0))) else {
            break;
        };
        let (whole, fraction) = numeral.split_once('.').unwrap_or((numeral, ""));
        let digits = whole.chars().chain(fraction.chars()).filter(|&c| is_digit(c)).map(ascii_digit);
        let scale = 10u128.pow(power.checked_sub(fraction.chars().count() as u32)?);
        value = value.checked_add(String::from_iter(digits).parse::<u128>().ok()?.checked_mul(scale)?)?;
        (rest, last_power) = (&after[letters.len()..], Some(power));
    }
    last_power.map(|_| (text.len() - rest.len(), value))
}

/// The value of `token`, if it is one such number.
pub(super) fn value_in_myriads(token: &str) -> Option<u128> {
    (!token.is_ascii()).then(|| in_myriads(token))?.filter(|number| number.0 == token.len()).map(|number| number.1)
}

/// What parts the whole of a number from its fraction, and its thousands from each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Separators {
    pub decimal: Option<char>,
    pub group: Option<char>,
}

impl Separators {
    /// Those that `numeral` has, unless it is a date, a version or the like. In `1,500` the comma is taken to part
    /// thousands, unless it is the language's `decimal` separator.
    fn of(numeral: &str, decimal: Option<char>) -> Option<Self> {
        let marks = Vec::from_iter(numeral.chars().filter(|&c| !is_digit(c)));
        let runs = Vec::from_iter(numeral.split(|c| !is_digit(c)).map(|run| run.chars().count()));
        let Some((&last, earlier)) = marks.split_last() else { return Some(Self::default()) };
        let can_group = runs[0] <= GROUP && !numeral.starts_with('0');
        let is_decimal = match earlier.first() {
            Some(&first) => first != last,
            None => runs[1] != GROUP || !can_group || decimal == Some(last),
        };
        let groups = if is_decimal { earlier } else { &marks };
        // South Asian numbers have groups of two before the last.
        let are_groups =
            |runs: &[usize]| runs.last() == Some(&GROUP) && runs.iter().all(|run| [2, GROUP].contains(run));
        let is_grouped = can_group && groups.iter().all(|&it| it == groups[0]) && are_groups(&runs[1..=groups.len()]);
        let is_regular = (groups.is_empty() || is_grouped) && (!is_decimal || DECIMAL_SEPARATORS.contains(&last));
        is_regular.then(|| Self { decimal: is_decimal.then_some(last), group: groups.first().copied() })
    }

    /// The separators that at least two thirds of the numbers in `words` have. One implies the other.
    pub fn learn<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let (mut decimals, mut groups) = (BTreeMap::new(), BTreeMap::new());
        for own in words.filter(|word| is_numeral(word)).filter_map(|number| Self::of(number, None)) {
            own.decimal.into_iter().for_each(|mark| *decimals.entry(mark).or_insert(0) += 1);
            own.group.into_iter().for_each(|mark| *groups.entry(mark).or_insert(0) += 1);
        }
        let usual = |counts: &BTreeMap<char, usize>| {
            let all: usize = counts.values().sum();
            counts.iter().find(|&(_, count)| 3 * count >= 2 * all).map(|(&mark, _)| mark)
        };
        let other = |mark: Option<char>| [('.', ','), (',', '.')].iter().find(|it| Some(it.0) == mark).map(|it| it.1);
        // Versions and times look like fractions, so where the two disagree the thousands are believed.
        let (decimal, group) = (usual(&decimals), usual(&groups));
        let beside_spaces = group.filter(|mark| mark.is_whitespace()).map(|_| ',');
        // Where a comma parts the fraction, a space is the one mark for thousands that no reader mistakes.
        let implied = other(decimal).filter(|&mark| mark == ',' && groups.is_empty());
        Self { decimal: other(group).or(decimal).or(beside_spaces), group: group.or(implied) }
    }

    /// The separators of the numbers among `words` that translators have respelt, since `others` have their digits but
    /// not their spelling. These tell more than numbers that were copied, as versions are.
    pub fn learn_beside(words: &[impl AsRef<str>], others: &[impl AsRef<str>]) -> Option<Self> {
        let digits = |number: &str| String::from_iter(number.chars().filter(|&c| is_digit(c)));
        let others = HashSet::<&str>::from_iter(others.iter().map(AsRef::as_ref).filter(|it| is_numeral(it)));
        let known = HashSet::<_>::from_iter(others.iter().map(|it| digits(it)).filter(|it| !others.contains(&**it)));
        let respelt = words.iter().map(AsRef::as_ref).filter(|it| !others.contains(it) && known.contains(&digits(it)));
        Some(Self::learn(respelt)).filter(|learnt| learnt.decimal.is_some())
    }

    /// `value` in digits.
    pub fn spell(self, value: u128) -> String {
        let digits = value.to_string();
        let group = |at: usize| self.group.filter(|_| at > 0 && (digits.len() - at).is_multiple_of(GROUP));
        digits.char_indices().flat_map(|(at, digit)| group(at).into_iter().chain([digit])).collect()
    }

    /// `token` with the language's own mark between its thousands, if it has spaces there and that is no space.
    pub fn regroup(self, token: &str) -> Option<String> {
        let group = self.group.filter(|mark| !mark.is_whitespace() && token.contains(char::is_whitespace))?;
        is_numeral(token).then(|| token.replace(char::is_whitespace, &group.to_string()))
    }

    /// `token`, a number written with these separators, with those of `target`. If its reading is in doubt, nothing.
    pub fn respell(self, token: &str, target: Self) -> Option<String> {
        let numeral = numerals(token).next().filter(|&it| token.trim_start_matches(['-', '+', '\u{2212}']) == it)?;
        let own = Self::of(numeral, self.decimal)?;
        let is_certain = own.decimal.is_some() && own.group.is_some();
        let is_usual = own.decimal.is_none_or(|_| own.decimal == self.decimal)
            && own.group.is_none_or(|mark| own.group == self.group || mark.is_whitespace() && numeral.contains("00"));
        let respelt = |c: char| match Some(c) {
            mark if mark == own.decimal => target.decimal,
            mark if mark == own.group => target.group.or(mark.filter(|_| c.is_whitespace())).or(Some('\u{a0}')),
            mark => mark,
        };
        (target.decimal.is_some() && (is_certain || is_usual)).then(|| token.chars().map(respelt).collect())?
    }
}

/// The digits of every script come in rows of ten, from zero up.
fn ascii_digit(digit: char) -> char {
    let before = (0..u32::from(digit)).rev().map_while(|code| char::from_u32(code).filter(|&c| is_digit(c))).count();
    char::from(b'0' + (before % 10) as u8)
}

/// The value of each number in `token`, spelt one way: ASCII digits, a point before a fraction, and any sign.
pub(super) fn values(token: &str) -> Vec<String> {
    if let Some(value) = value_in_myriads(token) {
        return vec![value.to_string()];
    }
    let is_negative = token.strip_prefix('-').is_some_and(|rest| rest.starts_with(is_digit));
    let value = |(index, numeral)| {
        let own = Separators::of(numeral, None).unwrap_or_default();
        let spelt = numeral.chars().filter(|&c| Some(c) != own.group).map(|c| match c {
            _ if is_digit(c) => ascii_digit(c),
            _ if Some(c) == own.decimal => '.',
            _ => c,
        });
        (is_negative && index == 0).then_some('-').into_iter().chain(spelt).collect()
    };
    numerals(token).enumerate().map(value).collect()
}
