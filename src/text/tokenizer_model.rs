//! What a tokeniser learns from a language's text: truecasing, abbreviations, clitics, compounds and typography.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::str::SplitAsciiWhitespace;

use super::casing::{Casing, Starts};
use super::characters::{closes, is_unspaced, lowercase, normalised, opens, plain};
use super::conventions::{Conventions, PunctuationSurvey};
use super::lexicon::Lexicon;
use super::numbers::Separators;
use super::scan::{self, Piece, PieceKind, SEGMENTER, Version};
use super::spacing::Spacing;
use super::typography::{Role, Roles, Typography};
use super::{Side, Vocabulary};

/// A spelling is a word of its own, as `US` is beside `us`, with this many uses and this share of them.
const SPELLING_USES: u32 = 3;
const SPELLING_SHARE: f64 = 0.1;
/// An abbreviation is this short, and has a full stop within the line this many times and in this share of its uses.
const ABBREVIATION_LETTERS: usize = 5;
const ABBREVIATION_USES: u32 = 3;
const ABBREVIATION_SHARE: f64 = 0.7;
/// A clitic is this short, and leans on this many different words.
const CLITIC_LETTERS: usize = 6;
const CLITIC_HOSTS: usize = 5;
/// A hyphenated word with this many uses is learnt whole.
const COMPOUND_USES: u32 = 5;
/// Beyond this many bytes of words the rarest are forgotten, so that opening a model stays quick.
const MAX_LEXICON: usize = 8 << 20;

/// The default knows nothing, and leaves words and their case as they are.
#[derive(Clone, Default)]
pub(super) struct TokenizerModel {
    /// Each word in lower case. Unless that is its only spelling, its spellings follow, commonest first.
    pub truecaser: Lexicon,
    /// Without their full stops.
    pub abbreviations: Lexicon,
    /// In lower case, with their apostrophes: `l'`, `'s`.
    pub clitics: Lexicon,
    /// In lower case.
    pub compounds: Lexicon,
    /// Sentences start with a capital.
    pub capitalises: bool,
    pub spacing: Spacing,
    pub typography: Typography,
    pub conventions: Conventions,
    pub version: Version,
    /// What cut the text's unspaced script into words, if it had any and that is recorded.
    pub segmenter: Option<String>,
}

impl TokenizerModel {
    /// A known word in lower case, and its spellings unless that is the only one.
    pub fn spellings<'a>(&self, word: &'a str) -> Option<(Cow<'a, str>, SplitAsciiWhitespace<'_>)> {
        let find = |lower: Cow<'a, str>| self.truecaser.get(&lower).map(|spellings| (lower, spellings));
        let casing = self.conventions.casing;
        // Foreign words keep the common rules, and so does a truecaser of format 1.
        find(casing.lower(word)).or_else(|| (casing == Casing::Turkic).then(|| find(lowercase(word)))?)
    }

    pub fn knows(&self, word: &str) -> bool {
        self.spellings(&normalised(word)).is_some()
    }
}

#[derive(Clone, Copy, Default)]
struct Uses {
    all: u32,
    /// Those whose case is the word's own.
    free: u32,
    /// Those with a full stop that does not end the line.
    stopped: u32,
}

/// Counts of what a text does.
#[derive(Default)]
pub(super) struct Survey {
    version: Version,
    numbers: Vocabulary,
    punctuation: PunctuationSurvey,
    has_unspaced: bool,
    /// The lines that start with a small letter, and with a capital.
    first_letters: [u64; 2],
    spellings: Vocabulary,
    uses: Vec<Uses>,
    shapes: BTreeMap<(char, Role), u64>,
    /// Each is the times that it held, less the times that it did not.
    unspaced: i64,
    segmented: i64,
    set_off: i64,
}

fn vote(holds: bool) -> i64 {
    if holds { 1 } else { -1 }
}

impl Survey {
    pub fn new(version: Version) -> Self {
        Self { version, ..Self::default() }
    }

    pub fn add(&mut self, line: &str) {
        let pieces = scan::pieces(line, true, self.version);
        let text = |piece: &Piece| &line[piece.range.clone()];
        let (mut starts, mut roles) = (Starts::new(), Roles::default());
        let in_capitals = scan::is_in_capitals(line, &pieces, self.version);
        let first_letter = line.chars().find(|c| c.is_alphanumeric());
        if let Some(letter) = first_letter.filter(|c| c.is_lowercase() || c.is_uppercase()) {
            self.first_letters[usize::from(letter.is_uppercase())] += 1;
        }
        for (index, piece) in pieces.iter().enumerate() {
            let (written, next) = (text(piece), pieces.get(index + 1));
            let form = normalised(written);
            let is_start = starts.next(&form, piece.spaced);
            if piece.kind == PieceKind::Symbol
                && let Ok(shape) = written.parse::<char>()
            {
                let (before, after) = (&line[..piece.range.start], &line[piece.range.end..]);
                let marks = [before.ends_with(opens), next.is_some_and(|next| text(next).parse().is_ok_and(closes))];
                let role = roles.next(plain(shape), [piece.spaced, next.is_none_or(|next| next.spaced)], marks);
                role.into_iter().for_each(|role| *self.shapes.entry((shape, role)).or_default() += 1);
                self.punctuation.add(plain(shape), role, before, after);
            }
            let unspaced = written.starts_with(is_unspaced);
            self.has_unspaced |= unspaced;
            if let Some(next) = next.filter(|next| !written.starts_with(opens) && !text(next).starts_with(closes)) {
                match (unspaced, text(next).starts_with(is_unspaced)) {
                    (true, true) => self.segmented += vote(next.spaced),
                    (false, false) => {}
                    _ => self.set_off += vote(next.spaced),
                }
            }
            if piece.kind != PieceKind::Word {
                continue;
            }
            self.unspaced += vote(unspaced);
            if !form.contains(char::is_alphabetic) {
                self.numbers.intern(written);
            } else if !unspaced {
                if let Some(apostrophe) = written.chars().find(|&c| plain(c) == '\'') {
                    *self.shapes.entry((apostrophe, Role::Inside)).or_default() += 1;
                }
                let goes_on = pieces.get(index + 2).is_some_and(|after| after.kind == PieceKind::Word);
                let id = self.spellings.intern(&form) as usize;
                self.uses.resize(self.spellings.len(), Uses::default());
                let uses = &mut self.uses[id];
                uses.all = uses.all.saturating_add(1);
                uses.free = uses.free.saturating_add(u32::from(!is_start && !in_capitals));
                uses.stopped += u32::from(goes_on && next.is_some_and(|next| !next.spaced && text(next) == "."));
            }
        }
    }

    pub fn finish(self, side: Side) -> TokenizerModel {
        let spellings = || self.spellings.words().zip(self.uses.iter().copied());
        let casing = Casing::learn(self.spellings.words());
        let mut words: BTreeMap<_, Vec<_>> = BTreeMap::new();
        spellings()
            .for_each(|(spelling, uses)| words.entry(casing.lower(spelling)).or_default().push((spelling, uses)));
        let total = |spellings: &[(&str, Uses)]| spellings.iter().map(|(_, uses)| u64::from(uses.all)).sum::<u64>();

        let mut hosts: BTreeMap<&str, usize> = BTreeMap::new();
        for (word, at) in words.keys().filter_map(|word| Some((word, word.find('\'')?))) {
            for (clitic, host) in [(&word[..=at], &word[at + 1..]), (&word[at..], &word[..at])] {
                if clitic.chars().count() <= CLITIC_LETTERS + 1 && words.contains_key(host) {
                    *hosts.entry(clitic).or_default() += 1;
                }
            }
        }
        let clitics = hosts.into_iter().filter(|&(_, hosts)| hosts >= CLITIC_HOSTS);
        let abbreviations = spellings().filter(|(word, uses)| {
            let often = uses.stopped >= ABBREVIATION_USES.max((ABBREVIATION_SHARE * f64::from(uses.all)) as u32);
            often && word.chars().count() <= ABBREVIATION_LETTERS
        });
        let compounds = words.iter().filter(|(word, all)| word.contains('-') && total(all) >= COMPOUND_USES.into());

        let mut commonest: Vec<_> = words.iter().collect();
        commonest.sort_by_cached_key(|(_, spellings)| Reverse(total(spellings)));
        // Capitals may lose what small letters show, as `STRASSE` and `ΟΔΟΣ` do.
        let mut in_capitals = BTreeMap::new();
        for (word, spellings) in commonest.iter().filter(|(word, _)| !word.is_ascii()) {
            let key = casing.lower(&casing.upper(word)).into_owned();
            if !words.contains_key(&*key) {
                in_capitals.entry(key).or_insert_with_key(|key| entry(key, spellings.to_vec(), Side::Target));
            }
        }
        let entries = commonest.iter().map(|(word, spellings)| entry(word, spellings.to_vec(), side));
        let entries = entries.chain(in_capitals.into_values());
        // Many of a program's messages start small, though its language has capitals.
        let [small, capital] = self.first_letters;
        let capitalises = capital * if self.version == Version::First { 1 } else { 4 } > small;
        let mut size = 0;
        TokenizerModel {
            truecaser: Lexicon::new(entries.take_while(|entry| {
                size += entry.len();
                size <= MAX_LEXICON
            })),
            abbreviations: Lexicon::new(abbreviations.map(|(word, _)| word.to_owned())),
            clitics: Lexicon::new(clitics.map(|(clitic, _)| clitic.to_owned())),
            compounds: Lexicon::new(compounds.map(|(word, _)| word.to_string())),
            capitalises,
            spacing: Spacing { segmented: self.segmented > 0, set_off: self.set_off > 0 || self.unspaced <= 0 },
            typography: Typography::learn(&self.shapes),
            conventions: self.punctuation.finish(casing, Separators::learn(self.numbers.words())),
            version: self.version,
            segmenter: self.has_unspaced.then(|| SEGMENTER.to_owned()),
        }
    }
}

/// A word's line in [`TokenizerModel::truecaser`].
fn entry(word: &str, mut spellings: Vec<(&str, Uses)>, side: Side) -> String {
    spellings.sort_by_key(|&(spelling, uses)| Reverse((uses.free, spelling == word, uses.all)));
    let all: f64 = spellings.iter().map(|(_, uses)| f64::from(uses.free)).sum();
    let is_own = |uses: &Uses| uses.free >= SPELLING_USES && f64::from(uses.free) >= SPELLING_SHARE * all;
    // A target word keeps its case within a sentence, so only its commonest spelling matters.
    let others = spellings[1..].iter().filter(|(_, uses)| side == Side::Source && is_own(uses));
    let kept: Vec<_> = spellings[..1].iter().chain(others).map(|&(spelling, _)| spelling).collect();
    if kept == [word] { word.to_owned() } else { format!("{word} {}", kept.join(" ")) }
}
