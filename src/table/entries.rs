//! Phrase pairs outside their table: the buffer that a source of phrases decodes into.

use crate::align::Link;
use crate::lm::UNKNOWN;
use crate::text::WordId;

/// The most words on either side of a phrase pair, so that a link fits two bytes.
pub(crate) const MAX_PHRASE_WORDS: usize = 255;

/// One translation of a source phrase.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry<'a> {
    pub target: &'a [WordId],
    /// Natural logs; NaN where the table that a column came from lacks this pair.
    pub scores: &'a [f32],
    /// Each is a source and a target position within the two phrases.
    pub links: &'a [[u8; 2]],
    /// For each unit model, the number of the pair's tokens, and then those.
    pub units: &'a [WordId],
}

impl<'a> Entry<'a> {
    pub fn links(&self) -> impl Iterator<Item = Link> + Clone + use<'a> {
        self.links.iter().map(|&[source, target]| Link { source: source.into(), target: target.into() })
    }

    /// The pair's tokens in unit model `model`. A pair that has none is one unknown token.
    #[inline]
    pub fn tokens(&self, model: usize) -> &'a [WordId] {
        let mut rest = self.units;
        let mut all = std::iter::from_fn(|| {
            let length = *rest.split_off_first()?;
            rest.split_off(..length as usize)
        });
        all.nth(model).unwrap_or(&[UNKNOWN])
    }
}

/// Links as an [`Entry`] has them.
pub(crate) fn packed_links(links: impl IntoIterator<Item = Link>) -> Vec<[u8; 2]> {
    links.into_iter().map(|link| [link.source as u8, link.target as u8]).collect()
}

/// Appends one unit model's `tokens` to the `units` of an [`Entry`].
#[inline]
pub(crate) fn push_tokens(units: &mut Vec<WordId>, tokens: impl ExactSizeIterator<Item = WordId>) {
    units.push(tokens.len() as WordId);
    units.extend(tokens);
}

/// Entries, field by field. A source appends one entry's fields, and then calls [`end_entry`](Self::end_entry).
#[derive(Default)]
pub(crate) struct Entries {
    pub(super) targets: Vec<WordId>,
    pub(super) scores: Vec<f32>,
    pub(super) links: Vec<[u8; 2]>,
    pub(super) units: Vec<WordId>,
    /// Where each entry ends in those four.
    ends: Vec<[u32; 4]>,
}

impl Entries {
    pub fn clear(&mut self) {
        self.targets.clear();
        self.scores.clear();
        self.links.clear();
        self.units.clear();
        self.ends.clear();
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn push(&mut self, entry: Entry<'_>) {
        self.targets.extend_from_slice(entry.target);
        self.scores.extend_from_slice(entry.scores);
        self.links.extend_from_slice(entry.links);
        self.units.extend_from_slice(entry.units);
        self.end_entry();
    }

    #[inline]
    pub(super) fn end_entry(&mut self) {
        self.ends.push([self.targets.len(), self.scores.len(), self.links.len(), self.units.len()].map(|it| it as u32));
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Entry<'_> {
        let (starts, ends) = (index.checked_sub(1).map_or([0; 4], |before| self.ends[before]), self.ends[index]);
        let field = |field: usize| starts[field] as usize..ends[field] as usize;
        Entry {
            target: &self.targets[field(0)],
            scores: &self.scores[field(1)],
            links: &self.links[field(2)],
            units: &self.units[field(3)],
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Entry<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}
