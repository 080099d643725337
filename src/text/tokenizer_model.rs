//! What a tokeniser learns from a language's text: truecasing, abbreviations, clitics, compounds and typography.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::casing::{Starts, is_in_capitals};
use super::characters::{closes, is_unspaced, lowercase, normalised, opens, plain};
use super::lexicon::Lexicon;
use super::scan::{self, Piece, PieceKind};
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
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct TokenizerModel {
    /// Each word in lower case. Unless that is its only spelling, its spellings follow, commonest first.
    pub truecaser: Lexicon,
    /// Without their full stops.
    pub abbreviations: Lexicon,
    /// In lower case, with their apostrophes: `l'`, `'s`.
    pub clitics: Lexicon,
    /// In lower case.
    pub compounds: Lexicon,
    /// Most lines start with a capital.
    pub capitalises: bool,
    pub spacing: Spacing,
    pub typography: Typography,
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
    spellings: Vocabulary,
    uses: Vec<Uses>,
    shapes: BTreeMap<(char, Role), u64>,
    /// Each is the times that it held, less the times that it did not.
    capitalises: i64,
    unspaced: i64,
    segmented: i64,
    set_off: i64,
}

fn vote(holds: bool) -> i64 {
    if holds { 1 } else { -1 }
}

impl Survey {
    pub fn add(&mut self, line: &str) {
        let pieces = scan::pieces(line, true);
        let text = |piece: &Piece| &line[piece.range.clone()];
        let (mut starts, mut roles, in_capitals) = (Starts::new(), Roles::default(), is_in_capitals(line));
        let first_letter = line.chars().find(|c| c.is_alphanumeric());
        self.capitalises += first_letter.map_or(0, |c| i64::from(c.is_uppercase()) - i64::from(c.is_lowercase()));
        for (index, piece) in pieces.iter().enumerate() {
            let (written, next) = (text(piece), pieces.get(index + 1));
            let form = normalised(written);
            let is_start = starts.next(&form, piece.spaced);
            if piece.kind == PieceKind::Symbol
                && let Ok(shape) = written.parse::<char>()
                && let Some(role) = roles.next(plain(shape), piece.spaced, next.is_none_or(|next| next.spaced))
            {
                *self.shapes.entry((shape, role)).or_default() += 1;
            }
            let unspaced = written.starts_with(is_unspaced);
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
            if !unspaced && form.contains(char::is_alphabetic) {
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
        let mut words: BTreeMap<_, Vec<_>> = BTreeMap::new();
        spellings().for_each(|(spelling, uses)| words.entry(lowercase(spelling)).or_default().push((spelling, uses)));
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
        let entries = commonest.into_iter().map(|(word, spellings)| entry(word, spellings.clone(), side));
        let mut size = 0;
        TokenizerModel {
            truecaser: Lexicon::new(entries.take_while(|entry| {
                size += entry.len();
                size <= MAX_LEXICON
            })),
            abbreviations: Lexicon::new(abbreviations.map(|(word, _)| word.to_owned())),
            clitics: Lexicon::new(clitics.map(|(clitic, _)| clitic.to_owned())),
            compounds: Lexicon::new(compounds.map(|(word, _)| word.to_string())),
            capitalises: self.capitalises > 0,
            spacing: Spacing { segmented: self.segmented > 0, set_off: self.set_off > 0 || self.unspaced <= 0 },
            typography: Typography::learn(&self.shapes),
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
