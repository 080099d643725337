//! The space between two tokens of a translation, where its source settles that and not its language.

use super::characters::{is_cased, is_digit, is_spaced_letter, is_unspaced};
use super::detokenize::Draft;
use super::source_line::{Source, Word};

/// Each language sets these in its own way.
const BY_CONVENTION: [&str; 8] = ["\"", "'", "?", "!", ":", ";", "¿", "¡"];

struct Neighbour<'b> {
    text: &'b str,
    /// The source token that it is a copy of, whether the model knows it or not.
    original: Option<usize>,
    /// That, or any that it is linked to.
    link: Option<usize>,
    is_unknown: bool,
    is_protected: bool,
}

impl Neighbour<'_> {
    fn has_letters(&self) -> bool {
        self.is_protected || self.text.contains(char::is_alphanumeric)
    }
}

pub(super) struct Neighbours<'a, 'b> {
    both: [Neighbour<'b>; 2],
    /// A number comes before the first.
    follow_number: bool,
    source: &'b Source<'a>,
}

impl<'a, 'b> Neighbours<'a, 'b> {
    /// The word at `index`, and the one before it.
    pub fn new(
        index: usize,
        words: &[Word<'_>],
        originals: &[Option<usize>],
        drafts: &'b [Draft<'_>],
        source: &'b Source<'a>,
    ) -> Self {
        let both = [index - 1, index].map(|at| Neighbour {
            text: &drafts[at].marked.text,
            original: originals[at],
            link: originals[at].or(words[at].source),
            is_unknown: words[at].is_copy,
            is_protected: originals[at].is_some_and(|token| source.is_protected[token]),
        });
        Self { both, follow_number: index > 1 && drafts[index - 2].marked.text.starts_with(is_digit), source }
    }

    /// What must come between them, if anything must.
    pub fn gap(&self) -> Option<&'a str> {
        self.own_gap().or_else(|| self.cling().then_some("")).or_else(|| self.would_merge().then_some(" "))
    }

    /// The source token after the gap, if they stand for neighbours there.
    fn place_in_source(&self) -> Option<usize> {
        self.both[1].link.filter(|&right| self.both[0].link.is_some_and(|left| left + 1 == right))
    }

    /// The gap between their source tokens, if that is no matter of language.
    fn own_gap(&self) -> Option<&'a str> {
        let (Self { both: both @ [left, right], source, .. }, place) = (self, self.place_in_source()?);
        let (gap, are_originals) = (source.gap_before(place), both.iter().all(|it| it.original.is_some()));
        let is_tight_placeholder =
            |at: usize| source.is_protected.get(at) == Some(&true) && source.gap_before(at).is_empty();
        let is_own = if left.text == ":" || right.text == ":" {
            // As in `[%s]:%d`.
            let (colon, after) = if left.text == ":" { (left, place) } else { (right, place + 1) };
            gap.is_empty() && colon.original.is_some() && is_tight_placeholder(after)
        } else if both.iter().any(|it| BY_CONVENTION.contains(&it.text)) {
            false
        } else {
            let is_no_break =
                !" ".contains(gap) && both.iter().all(|it| it.has_letters() && !it.text.starts_with(is_unspaced));
            let is_format = both.iter().any(|it| it.is_protected) || !both.iter().any(Neighbour::has_letters);
            // As in `file(s)`.
            let is_suffix = matches!(right.text, "(" | "[")
                && [left.text, source.written(place - 1)].iter().all(|word| word.ends_with(is_spaced_letter));
            is_no_break
                || are_originals && is_format
                || gap.is_empty() && (is_suffix || both.iter().all(|it| it.is_unknown))
        };
        is_own.then_some(gap)
    }

    /// Whether one is a placeholder that has a word right against it in the source, as in `{0}Click here{1}`.
    fn cling(&self) -> bool {
        let Self { both: [left, right], source, .. } = self;
        let clings = |own: &Neighbour<'_>, other: &Neighbour<'_>, is_first: bool| {
            let Some(token) = own.original.filter(|_| own.is_protected && !other.is_protected) else { return false };
            let word = if is_first { token + 1 } else { token.wrapping_sub(1) };
            // A number's unit may have moved away.
            let is_number = source.written(token).ends_with(['d', 'i', 'u', 'f']);
            source.written(token).starts_with(['%', '{'])
                && source.is_protected.get(word) == Some(&false)
                && source.gap_before(word.max(token)).is_empty()
                && [source.written(word), other.text].iter().all(|text| text.starts_with(is_cased))
                && (!is_number || self.place_in_source().is_some())
        };
        clings(left, right, true) || clings(right, left, false)
    }

    /// Nothing else runs into a placeholder but an ending in a script without case, and no number runs into another.
    fn would_merge(&self) -> bool {
        let both @ [left, right] = &self.both;
        let is_word = |it: &Neighbour<'_>| it.is_protected || it.text.starts_with(|c| is_cased(c) || is_digit(c));
        let joins_numbers = self.follow_number && matches!(left.text, "." | ",") && right.text.starts_with(is_digit);
        joins_numbers || both.iter().any(|it| it.is_protected) && both.iter().all(is_word) && !left.text.ends_with('\'')
    }
}
