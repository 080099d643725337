//! Choosing the translations of a source phrase that the search will try.

use super::target_words::TargetWords;
use crate::features::Scoring;
use crate::features::hooks::TableHook;
use crate::lm::UNKNOWN;
use crate::options::Limit;
use crate::table::{Entries, Entry};
use crate::text::WordId;

pub(super) struct TableLimit<'a> {
    pub scoring: &'a Scoring,
    pub words: &'a TargetWords,
    /// In place of each table's own.
    pub limit: Option<Limit>,
}

impl TableLimit<'_> {
    /// The indices of the `entries` that every one of `tables` has within its limit, or has at all if they are `exempt`.
    pub fn choose(&self, entries: &Entries, tables: &[TableHook], exempt: impl Fn(&[WordId]) -> bool) -> Vec<u32> {
        let mut of_each = tables.iter().map(|table| self.of_table(entries, table, &exempt));
        let mut chosen = of_each.next().unwrap_or_default();
        of_each.for_each(|other| chosen.retain(|index| other.binary_search(index).is_ok()));
        chosen
    }

    /// In rising order.
    fn of_table(&self, entries: &Entries, table: &TableHook, exempt: impl Fn(&[WordId]) -> bool) -> Vec<u32> {
        let present = (0..).zip(entries.iter()).filter(|(_, entry)| !entry.scores[table.columns.start].is_nan());
        let limit = self.limit.map_or(table.limit, |Limit(limit)| limit).unwrap_or(usize::MAX);
        if entries.len() <= limit {
            return present.map(|(index, _)| index).collect();
        }
        let mut ranked = Vec::with_capacity(entries.len());
        ranked.extend(present.map(|(index, entry)| (self.rank(table, entry), index)));
        if limit < ranked.len() {
            ranked.select_nth_unstable_by(limit, |a: &(f32, u32), b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        }
        let is_kept = |&(place, index): &(usize, u32)| place < limit || exempt(entries.get(index as usize).target);
        let mut kept = Vec::from_iter(ranked.iter().map(|it| it.1).enumerate().filter(is_kept).map(|it| it.1));
        kept.sort_unstable();
        kept
    }

    /// What the limit goes by, as in Moses: one table's weighted scores, the word penalty, and the language models'
    /// scores of the phrase alone.
    #[inline]
    fn rank(&self, table: &TableHook, entry: Entry<'_>) -> f32 {
        let Scoring { hooks, weights, per_word, .. } = self.scoring;
        let scores = entry.scores[table.columns.clone()].iter().zip(&weights[table.values.clone()]);
        let mut rank =
            scores.map(|(score, weight)| score * weight).sum::<f32>() - per_word * Scoring::length(entry.target);
        for (index, model) in hooks.contexts.iter().take_while(|it| it.reads_words()).enumerate() {
            let tokens = self.words.tokens(model, entry);
            let stored = entry.scores.get(hooks.columns + index).copied();
            rank += weights[model.value] * stored.unwrap_or_else(|| model.alone(tokens.clone(), |_, _| {}).0);
            if let Some(value) = model.unknown_value {
                rank += weights[value] * tokens.filter(|&token| token == UNKNOWN).count() as f32;
            }
        }
        rank
    }
}
