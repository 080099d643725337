//! What a translation must not change: its numbers, and its protected spans.

use std::borrow::Cow;

use super::characters::is_digit;
use super::spacing::Marked;
use super::{numbers, placeholder, protected};

/// Letters that are numbers or bear on one, as in `三`, `100万` and `12月`.
const NUMERAL_LETTERS: &str = "〇一二两三四五六七八九十百千万萬亿億月만억월";

/// Whether `text` is a protected span. A character entity is just a way to write a character.
fn is_span(text: &str) -> bool {
    protected::is_whole(text) && !(text.starts_with('&') && html_escape::decode_html_entities(text) != text)
}

/// Whether `token` is a placeholder, an address, an option, a path or code.
pub(crate) fn is_protected(token: &str) -> bool {
    !token.chars().all(char::is_alphabetic) && is_span(&Marked::parse(token).text)
}

/// Whether `token` is protected or has a number.
pub(crate) fn has_value(token: &str) -> bool {
    token.contains(is_digit) || is_protected(token)
}

/// Whether `token` has a placeholder whose meaning is its place among the others.
pub(crate) fn takes_next_argument(token: &str) -> bool {
    token.contains(['%', '{']) && is_protected(token) && placeholder::takes_next_argument(&Marked::parse(token).text)
}

/// If `token` is protected, the common placeholders that may stand for it, best first.
pub(crate) fn stand_ins(token: &str) -> Vec<String> {
    if !is_protected(token) || Marked::parse(token).text == "%%" {
        return Vec::new();
    }
    let marked = Marked::parse(token);
    let is_number = marked.text.starts_with('%') && marked.text.ends_with(['d', 'i', 'u']);
    let texts = ["%d"].into_iter().filter(|_| is_number).chain(["%s", "{0}"]);
    let spellings = texts.flat_map(|text| [Marked { text: text.into(), ..marked.clone() }, Marked::bare(text)]);
    spellings.map(|marked| marked.spelling().into_owned()).collect()
}

/// `token` without its marks of spacing.
pub(crate) fn bare(token: &str) -> Cow<'_, str> {
    Marked::parse(token).text
}

/// Whether two tokens differ only in their spacing.
pub(crate) fn is_same_token(a: &str, b: &str) -> bool {
    Marked::parse(a).text == Marked::parse(b).text
}

/// Whether `token` is the number whose value is spelt `value`.
pub(crate) fn is_number(token: &str, value: &str) -> bool {
    numbers::values(&Marked::parse(token).text) == [value]
}

/// Whether `token` is a number such as `300万`.
pub(crate) fn is_in_myriads(token: &str) -> bool {
    numbers::value_in_myriads(token).is_some()
}

/// The power of ten that makes the value `to` of the value `from`, if there is one.
pub(crate) fn power_between(from: &str, to: &str) -> Option<i32> {
    let significant = |number: &str| number.replace('.', "").trim_matches('0').to_owned();
    let ratio = to.parse::<f64>().ok()? / from.parse::<f64>().ok()?;
    (ratio.is_normal() && significant(from) == significant(to)).then(|| ratio.log10().round() as i32)
}

/// The values that each of two phrases has and the other lacks, the source's first.
#[derive(Default)]
pub(crate) struct Difference {
    pub numbers: [Vec<String>; 2],
    pub spans: [Vec<String>; 2],
}

/// Takes from both lists the items that are `alike`, one for one.
fn cancel([source, target]: &mut [Vec<String>; 2], alike: impl Fn(&str, &str) -> bool) {
    source.retain(|own| target.iter().position(|other| alike(own, other)).map(|at| target.remove(at)).is_none());
}

impl Difference {
    pub fn between(phrases: [&[&str]; 2]) -> Self {
        let mut difference = Self::default();
        for (side, phrase) in phrases.into_iter().enumerate() {
            for text in phrase.iter().filter(|token| has_value(token)).map(|token| Marked::parse(token).text) {
                if is_span(&text) {
                    difference.spans[side].push(text.into_owned());
                } else if !text.starts_with('&') {
                    difference.numbers[side].extend(numbers::values(&text));
                }
            }
        }
        cancel(&mut difference.spans, |a, b| a == b);
        cancel(&mut difference.numbers, |a, b| a == b);
        // The 80s are the 1980s, where a word beside the short form can say so.
        let is_decade = |short: &str, long: &str, side: usize| {
            let has_suffix =
                |token: &&str| token.strip_prefix(long).is_some_and(|it| it.ends_with(char::is_alphabetic));
            (short.len(), long.len()) == (2, 4)
                && long.ends_with(short)
                && phrases[side].len() > 1
                && phrases[1 - side].iter().any(has_suffix)
        };
        cancel(&mut difference.numbers, |a, b| is_decade(a, b, 0) || is_decade(b, a, 1));
        difference
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.iter().chain(&self.spans).all(Vec::is_empty)
    }

    /// Overlooks the numbers that are `alike`, one of the source for one of the target.
    pub fn overlook(&mut self, alike: impl Fn(&str, &str) -> bool) {
        cancel(&mut self.numbers, alike);
    }
}

/// The tokeniser's first version parts these from the accelerator's word and the option's name.
const PARTED: [&str; 2] = ["&￭", "--￭"];

pub(crate) fn has_numeral_letter(token: &str) -> bool {
    token.contains(|c: char| !c.is_ascii() && NUMERAL_LETTERS.contains(c))
}

/// Whether [`keeps_values`] looks at `token`.
pub(crate) fn bears_on_values(token: &str) -> bool {
    !token.bytes().all(|byte| byte.is_ascii_alphabetic())
        && (has_value(token) || PARTED.contains(&token) || has_numeral_letter(token))
}

/// Whether a pair from a table of the tokeniser's first version keeps its values. Training did not see to that, and
/// its text is gone, so the pair is judged by its tokens alone.
pub(crate) fn keeps_values(source: &[&str], target: &[&str]) -> bool {
    let parted = |phrase: &[&str]| phrase.iter().filter(|token| PARTED.contains(token)).count();
    let mut difference = Difference::between([source, target]);
    let has_accelerator = |word: &str| {
        let capitals = word.chars().filter(|c| c.is_uppercase()).count();
        word.matches('_').count() == 1 && capitals == 1 && word.chars().all(|c| c == '_' || c.is_alphabetic())
    };
    cancel(&mut difference.spans, |a, b| has_accelerator(a) && b.contains('_'));
    if source.iter().chain(target).any(|token| has_numeral_letter(token)) {
        difference.overlook(|source, target| power_between(source, target).is_some());
        if difference.numbers.iter().any(Vec::is_empty) {
            difference.numbers = Default::default();
        }
    }
    difference.is_empty() && parted(target) <= parted(source)
}
