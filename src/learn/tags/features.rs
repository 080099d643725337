//! What the tagger sees of a word and its neighbours. Stored models depend on these hashes.

use xxhash_rust::xxh3::xxh3_64;

use super::scheme::TagId;

const PREFIXES: usize = 3;
const SUFFIXES: usize = 5;

/// Other spellings of punctuation: Moses's escapes, the Penn Treebank's, and typographic marks.
const SPELLINGS: [(&str, &str); 20] = [
    ("&apos;", "'"),
    ("&quot;", "\""),
    ("&amp;", "&"),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&#124;", "|"),
    ("&#91;", "["),
    ("&#93;", "]"),
    ("@-@", "-"),
    ("-LRB-", "("),
    ("-RRB-", ")"),
    ("``", "\""),
    ("''", "\""),
    ("’", "'"),
    ("‘", "'"),
    ("“", "\""),
    ("”", "\""),
    ("„", "\""),
    ("«", "\""),
    ("»", "\""),
];

/// Writes `word` to `plain` without what differs between texts: case, escapes, the style of quotes, and digits.
/// Returns the kinds of characters that it had.
pub(super) fn normalise(word: &str, plain: &mut String) -> u8 {
    plain.clear();
    let (mut rest, mut shape) = (word, 0);
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        if c.is_numeric() {
            shape |= Word::DIGIT;
            plain.push('0');
        } else if c.is_alphabetic() {
            shape |= match (c.is_uppercase(), plain.is_empty()) {
                (true, true) => Word::CAPITAL | Word::LETTER,
                (true, false) => Word::INNER_CAPITAL | Word::LETTER,
                (false, _) => Word::LETTER,
            };
            if c.is_ascii() { plain.push(c.to_ascii_lowercase()) } else { plain.extend(c.to_lowercase()) }
        } else {
            shape |= if c == '-' { Word::HYPHEN } else { Word::SYMBOL };
            let starts = |from: &str| rest.get(..from.len()).is_some_and(|start| start.eq_ignore_ascii_case(from));
            match SPELLINGS.iter().find(|(from, _)| starts(from)) {
                Some((from, to)) => {
                    plain.push_str(to);
                    length = from.len();
                }
                None => plain.push(c),
            }
        }
        rest = &rest[length..];
    }
    shape
}

/// The hashed parts of one word.
#[derive(Clone, Copy, Default)]
pub(super) struct Word {
    pub form: u64,
    /// What follows the last hyphen, since treebanks often split there and other tokenisers do not.
    last_part: u64,
    prefixes: [u64; PREFIXES],
    suffixes: [u64; SUFFIXES],
    shape: u8,
}

impl Word {
    const CAPITAL: u8 = 1;
    const INNER_CAPITAL: u8 = 2;
    const LETTER: u8 = 4;
    const DIGIT: u8 = 8;
    const HYPHEN: u8 = 16;
    const SYMBOL: u8 = 32;
    /// The sentence has capitals, so their absence here means something.
    const CASED: u8 = 64;
    const CASE: u8 = Self::CAPITAL | Self::INNER_CAPITAL | Self::CASED;

    fn new(word: &str, plain: &mut String) -> Self {
        let shape = normalise(word, plain);
        let hash = |part: &str| xxh3_64(part.as_bytes());
        let form = hash(plain);
        let (mut prefixes, mut suffixes) = ([form; PREFIXES], [form; SUFFIXES]);
        prefixes.iter_mut().zip(plain.char_indices().skip(1)).for_each(|(slot, (end, _))| *slot = hash(&plain[..end]));
        suffixes.iter_mut().zip(plain.char_indices().rev()).for_each(|(slot, (at, _))| *slot = hash(&plain[at..]));
        let last_part =
            plain.rsplit_once('-').filter(|(_, last)| !last.is_empty()).map_or(form, |(_, last)| hash(last));
        Self { form, last_part, prefixes, suffixes, shape }
    }

    /// The word as lower-cased text would show it.
    pub fn caseless(self) -> Self {
        Self { shape: self.shape & !Self::CASE, ..self }
    }

    /// The word as it would look if training had never seen it.
    pub fn unseen(self) -> Self {
        Self { form: 1, last_part: 1, ..self }
    }
}

pub(super) fn describe<'a>(words: impl Iterator<Item = &'a str>) -> Vec<Word> {
    let mut plain = String::new();
    let mut words: Vec<_> = words.map(|word| Word::new(word, &mut plain)).collect();
    if words.iter().any(|word| word.shape & Word::CASE != 0) {
        words.iter_mut().for_each(|word| word.shape |= Word::CASED);
    }
    words
}

pub(super) const FEATURES: usize = 28;

/// The features of the next word to tag, after the words that have `tags`.
pub(super) fn features(words: &[Word], tags: &[TagId]) -> [u64; FEATURES] {
    let outside = Word::default();
    let near = |offset| tags.len().checked_add_signed(offset).and_then(|at| words.get(at)).unwrap_or(&outside);
    let tag = |back| tags.len().checked_sub(back).map_or(u64::MAX, |at| u64::from(tags[at]));
    let (before, word, after) = (near(-1), near(0), near(1));
    let shape = |word: &Word| u64::from(word.shape);
    let pairs = [
        (0, 0),
        (word.form, 0),
        (word.last_part, 0),
        (word.form, shape(word)),
        (word.prefixes[0], 0),
        (word.prefixes[1], 0),
        (word.prefixes[2], 0),
        (word.suffixes[0], 0),
        (word.suffixes[1], 0),
        (word.suffixes[2], 0),
        (word.suffixes[3], 0),
        (word.suffixes[4], 0),
        (shape(word), tag(1)),
        (shape(word), shape(before) << 8 | shape(after)),
        (tag(1), 0),
        (tag(1), tag(2)),
        (tag(1), word.form),
        (tag(1), word.suffixes[1]),
        (tag(1), after.form),
        (before.form, 0),
        (before.form, word.form),
        (before.suffixes[1], word.suffixes[1]),
        (near(-2).form, 0),
        (after.form, 0),
        (after.form, word.form),
        (after.suffixes[1], 0),
        (after.suffixes[2], 0),
        (near(2).form, 0),
    ];
    let mix = |a: u64, b: u64| {
        let product = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
        product as u64 ^ (product >> 64) as u64
    };
    std::array::from_fn(|template| mix(mix(pairs[template].0, template as u64), pairs[template].1))
}
