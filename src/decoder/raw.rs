//! A line of raw text: its words are translated part by part, and its markup is put back.

use super::engine::{Engine, Workspaces};
use super::{Sentence, Translation, paragraph};
use crate::error::Result;
use crate::reorder::check_length;
use crate::text::{Markup, Unmarked};

impl Engine {
    /// `markup` is that of `line`.
    pub(super) fn translate_raw(
        &self,
        workspaces: &mut Workspaces,
        line: &Sentence,
        markup: &Markup,
    ) -> Result<Vec<Translation>> {
        let mut words = line.without_markup(markup);
        words.use_stand_ins();
        let spans = words.parts(markup.breaks(), self.paragraph_length);
        spans.iter().try_for_each(|span| check_length(span.len()))?;
        if words.is_indivisible() {
            for &wall in markup.breaks().iter().filter(|&&at| !line.has_constraint_across(at)) {
                words.add_wall(wall)?;
            }
        }
        let (mut pairs, mut lists) = (markup.pairs().peekable(), Vec::with_capacity(spans.len()));
        for span in &spans {
            let own = std::iter::from_fn(|| pairs.next_if(|pair| pair.start < span.end));
            let own = own.filter(|pair| span.start <= pair.start && pair.end <= span.end);
            let own = Vec::from_iter(own.map(|pair| pair.start - span.start..pair.end - span.start));
            lists.push(match spans.len() {
                1 => self.translate_guarded(workspaces, &words, &own)?,
                _ => self.translate_guarded(workspaces, &words.part(span.clone()), &own)?,
            });
        }
        let joined = paragraph::join(&spans, lists, markup.breaks(), self.search.nbest);
        let restored = |(mut translation, joins): (Translation, Vec<(usize, usize)>)| {
            if !markup.is_plain() || line.prefix.is_some() {
                let (text, tokens, prefix) = (&translation.text, &translation.tokens, line.prefix.as_deref());
                let unmarked = Unmarked { text, tokens, joins: &joins, prefix };
                (translation.text, translation.tokens) = markup.restore(&unmarked, &translation.correspondence(line));
            }
            translation
        };
        Ok(joined.into_iter().map(restored).collect())
    }
}
