//! From tokens to raw text.

use std::borrow::Cow;
use std::ops::Range;

use super::casing::Starts;
use super::characters::{closes, opens};
use super::spacing::Marked;
use super::tokenizer_model::TokenizerModel;
use super::typography::{Role, Roles};

/// The case that a word is written in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    /// Its own, with a capital at the start of a sentence.
    Own,
    /// With a capital first, wherever it stands.
    Capitalised,
    Capitals,
    /// Its own wherever it stands.
    Fixed,
}

/// A token on its way into text.
#[derive(Clone)]
pub(super) struct Draft<'a> {
    /// The token whose bytes it counts among.
    pub token: usize,
    pub marked: Marked<'a>,
    pub case: Case,
    /// What to write, in place of the token's text in the language's typography.
    pub spelling: Option<Cow<'a, str>>,
    /// What to write before it, in place of what its marks call for.
    pub gap: Option<&'a str>,
    /// Of a quote, in place of the role that its spacing shows.
    pub role: Option<Role>,
}

impl<'a> Draft<'a> {
    pub fn new(token: usize, marked: Marked<'a>) -> Self {
        Self { token, marked, case: Case::Own, spelling: None, gap: None, role: None }
    }

    /// Whether it is punctuation that a caller wrote, and that must stay as it is.
    pub fn is_callers(&self) -> bool {
        self.case == Case::Fixed && self.spelling.is_some()
    }

    /// Its text, if that is one character.
    pub fn mark(&self) -> Option<char> {
        self.marked.text.parse().ok()
    }
}

/// The text of `drafts`, and the bytes of each of their `tokens`. The first word gets no capital if it `starts_small`.
pub(super) fn detokenize(
    drafts: &[Draft<'_>],
    tokens: usize,
    starts_small: bool,
    model: &TokenizerModel,
) -> (String, Vec<Range<usize>>) {
    let spaces = Vec::from_iter((0..=drafts.len()).map(|index| is_spaced(drafts, index, model)));
    let roles = roles(drafts, &spaces);
    let (mut starts, mut capitalise) = (Starts::new(), model.capitalises && !starts_small);
    let (mut text, mut ranges) = (String::new(), Vec::<Range<usize>>::with_capacity(tokens));
    for (index, draft) in drafts.iter().enumerate() {
        // A token that was left out has no bytes.
        ranges.resize(ranges.len().max(draft.token), text.len()..text.len());
        let at_edge = text.is_empty() || draft.marked.text.is_empty() && index + 1 == drafts.len();
        if spaces[index] && !at_edge {
            let kind = |index: usize, role| {
                let mark = drafts[index].mark().filter(|_| roles[index].unwrap_or(Role::Closing) == role)?;
                model.conventions.spaces.get(&(mark, role)).copied()
            };
            match draft.gap {
                Some(gap) => text += gap,
                None => text.push(kind(index, Role::Closing).or(kind(index - 1, Role::Opening)).unwrap_or(' ')),
            }
        }
        let (start, is_start) = (text.len(), starts.next(&draft.marked.text, spaces[index]));
        text += &spelt(draft, roles[index], is_start && capitalise, model);
        if is_start {
            capitalise = model.capitalises;
        }
        match ranges.get_mut(draft.token) {
            Some(range) => range.end = text.len(),
            None => ranges.push(start..text.len()),
        }
    }
    ranges.resize(tokens, text.len()..text.len());
    (text, ranges)
}

/// Whether a space comes before the draft at `index`. The ends of the text count as spaces.
fn is_spaced(drafts: &[Draft<'_>], index: usize, model: &TokenizerModel) -> bool {
    let (Some(left), Some(right)) = (drafts.get(index.wrapping_sub(1)), drafts.get(index)) else { return true };
    let marked = right.gap.map(|gap| !gap.is_empty()).or(right.marked.before).or(left.marked.after);
    !left.marked.text.is_empty()
        && marked.unwrap_or_else(|| model.spacing.is_usual(&left.marked.text, &right.marked.text))
}

fn roles(drafts: &[Draft<'_>], spaces: &[bool]) -> Vec<Option<Role>> {
    let mut roles = Roles::default();
    let neighbour = |index: usize| drafts.get(index).map_or("", |draft| &draft.marked.text);
    let role = |(index, draft): (usize, &Draft<'_>)| {
        let marks = [neighbour(index.wrapping_sub(1)).ends_with(opens), neighbour(index + 1).parse().is_ok_and(closes)];
        draft.role.or(roles.next(draft.mark()?, [spaces[index], spaces[index + 1]], marks))
    };
    drafts.iter().enumerate().map(role).collect()
}

fn spelt<'a>(draft: &'a Draft<'_>, role: Option<Role>, capitalise: bool, model: &TokenizerModel) -> Cow<'a, str> {
    let word = draft.spelling.as_deref().unwrap_or(&draft.marked.text);
    if let Some((mark, role)) = draft.mark().zip(role).filter(|_| draft.spelling.is_none()) {
        return model.typography.shape(mark, role).unwrap_or(mark).to_string().into();
    } else if draft.case == Case::Fixed || model.version.is_verbatim(word) {
        return word.into();
    }
    let cased = match draft.case {
        Case::Capitals => model.conventions.casing.upper(word),
        case if capitalise || case == Case::Capitalised => model.conventions.casing.capitalised(word),
        _ => word.into(),
    };
    match model.typography.shape('\'', Role::Inside).filter(|_| draft.spelling.is_none() && word.contains('\'')) {
        Some(apostrophe) => cased.replace('\'', apostrophe.encode_utf8(&mut [0; 4])).into(),
        None => cased,
    }
}
