//! A tokeniser as files hold it. These types are frozen: whatever is new goes in a type of its own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Side;
use super::casing::Casing;
use super::conventions::Conventions;
use super::lexicon::Lexicon;
use super::numbers::Separators;
use super::scan::Version;
use super::spacing::Spacing;
use super::tokenizer_model::TokenizerModel;
use super::typography::{Role, Typography};

#[derive(Serialize, Deserialize)]
struct StoredLexicon {
    text: String,
    offsets: Vec<usize>,
}

impl From<&Lexicon> for StoredLexicon {
    fn from(Lexicon { text, offsets }: &Lexicon) -> Self {
        Self { text: text.clone(), offsets: offsets.clone() }
    }
}

impl From<StoredLexicon> for Lexicon {
    fn from(StoredLexicon { text, offsets }: StoredLexicon) -> Self {
        Self { text, offsets }
    }
}

#[derive(Serialize, Deserialize)]
struct StoredSpacing {
    segmented: bool,
    set_off: bool,
}

/// By their places here, roles and rules of case are stored as numbers.
const ROLES: [Role; 4] = [Role::Opening, Role::Closing, Role::Inside, Role::Dash];
const CASINGS: [Casing; 3] = [Casing::Common, Casing::Turkic, Casing::Dutch];
const VERSIONS: [Version; 2] = [Version::First, Version::Second];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum StoredRole {
    Opening,
    Closing,
    Inside,
    Dash,
}

const STORED_ROLES: [StoredRole; 4] = [StoredRole::Opening, StoredRole::Closing, StoredRole::Inside, StoredRole::Dash];

type StoredMarks = BTreeMap<(char, StoredRole), char>;

fn stored_marks(marks: &BTreeMap<(char, Role), char>) -> StoredMarks {
    marks.iter().map(|(&(mark, role), &c)| ((mark, STORED_ROLES[place(&ROLES, role)]), c)).collect()
}

fn marks(stored: StoredMarks) -> BTreeMap<(char, Role), char> {
    stored.into_iter().map(|((mark, role), c)| ((mark, ROLES[role as usize]), c)).collect()
}

fn place<T: PartialEq>(list: &[T], item: T) -> usize {
    list.iter().position(|own| *own == item).unwrap_or(0)
}

/// All that format 1 has of one language.
#[derive(Serialize, Deserialize)]
struct Format1 {
    words: StoredLexicon,
    abbreviations: StoredLexicon,
    clitics: StoredLexicon,
    compounds: StoredLexicon,
    capitalises: bool,
    spacing: StoredSpacing,
    typography: StoredMarks,
}

/// Format 1 has only the first two.
#[derive(Serialize, Deserialize)]
enum Head {
    Source,
    Target,
    WithAdditions { is_source: bool, additions: Additions },
}

/// What came after format 1, for one language.
#[derive(Serialize, Deserialize)]
struct Additions {
    /// Counted from 1.
    tokenizer_version: u32,
    /// What cut its unspaced script into words, if it had any.
    segmenter: Option<String>,
    casing: u32,
    decimal_separator: Option<char>,
    group_separator: Option<char>,
    inverts_marks: Option<bool>,
    spaces: StoredMarks,
}

impl Additions {
    fn new(model: &TokenizerModel) -> Self {
        let Conventions { casing, separators, inverts_marks, spaces } = &model.conventions;
        Self {
            tokenizer_version: 1 + place(&VERSIONS, model.version) as u32,
            segmenter: model.segmenter.clone(),
            casing: place(&CASINGS, *casing) as u32,
            decimal_separator: separators.decimal,
            group_separator: separators.group,
            inverts_marks: *inverts_marks,
            spaces: stored_marks(spaces),
        }
    }

    /// Gives them to `model`, unless they are from a later Chiasm.
    fn add_to(self, model: TokenizerModel) -> Option<TokenizerModel> {
        let conventions = Conventions {
            casing: *CASINGS.get(self.casing as usize)?,
            separators: Separators { decimal: self.decimal_separator, group: self.group_separator },
            inverts_marks: self.inverts_marks,
            spaces: marks(self.spaces),
        };
        let version = *VERSIONS.get((self.tokenizer_version as usize).checked_sub(1)?)?;
        Some(TokenizerModel { version, segmenter: self.segmenter, conventions, ..model })
    }
}

/// A processor. One for tokenised text has nothing.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stored(Option<(Head, Format1)>);

impl Stored {
    pub(super) fn new(rules: Option<&(Side, TokenizerModel)>) -> Self {
        let Some((side, model)) = rules else { return Self(None) };
        let format_1 = Format1 {
            words: (&model.truecaser).into(),
            abbreviations: (&model.abbreviations).into(),
            clitics: (&model.clitics).into(),
            compounds: (&model.compounds).into(),
            capitalises: model.capitalises,
            spacing: StoredSpacing { segmented: model.spacing.segmented, set_off: model.spacing.set_off },
            typography: stored_marks(&model.typography.0),
        };
        let head = Head::WithAdditions { is_source: *side == Side::Source, additions: Additions::new(model) };
        Self(Some((head, format_1)))
    }

    /// Whether it is for raw text, and lacks the additions.
    pub(super) fn is_format_1(&self) -> bool {
        matches!(self.0, Some((Head::Source | Head::Target, _)))
    }

    /// The processor's rules. The outer `None` means that they are from a later Chiasm.
    pub(super) fn into_rules(self) -> Option<Option<(Side, TokenizerModel)>> {
        let Some((head, own)) = self.0 else { return Some(None) };
        let model = TokenizerModel {
            truecaser: own.words.into(),
            abbreviations: own.abbreviations.into(),
            clitics: own.clitics.into(),
            compounds: own.compounds.into(),
            capitalises: own.capitalises,
            spacing: Spacing { segmented: own.spacing.segmented, set_off: own.spacing.set_off },
            typography: Typography(marks(own.typography)),
            ..TokenizerModel::default()
        };
        Some(Some(match head {
            Head::Source => (Side::Source, model),
            Head::Target => (Side::Target, model),
            Head::WithAdditions { is_source, additions } => {
                (if is_source { Side::Source } else { Side::Target }, additions.add_to(model)?)
            }
        }))
    }
}
