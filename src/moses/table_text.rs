//! A model's tables as Moses's text.

use std::io::{self, Write};
use std::path::Path;

use super::escapes::Escapes;
use super::rules::gap_links;
use crate::error::{Error, Result};
use crate::features::{FLOOR, Feature, InMoses, orientation, table, unit_model};
use crate::job::Stage;
use crate::lm::{self, LanguageModel};
use crate::model::Model;
use crate::options::systems::RULES;
use crate::table::{Entry, GAP_LABEL, RULE_LABEL, is_gap};
use crate::text::WordId;

const SOURCES_PER_REPORT: u64 = 1 << 12;

pub(super) fn probability(log: f32) -> f32 {
    if log <= FLOOR { 0.0 } else { log.exp().min(f32::MAX) }
}

/// One feature's columns of the phrase table.
pub(super) struct Table<'a> {
    pub model: &'a Model,
    pub feature: &'a Feature,
    pub escapes: &'a Escapes,
}

impl Table<'_> {
    pub fn write(&self, stream: &mut impl Write, name: &Path, stage: &Stage<'_>) -> Result<()> {
        let by_source = orientation::model_of(self.feature).is_some_and(|model| model.ignores_target());
        let mut sources = 0u64;
        self.model.table().phrases.list(&mut |source, entries| {
            let present = entries.iter().filter(|entry| !entry.scores[self.feature.columns.start].is_nan());
            for entry in present.take(if by_source { 1 } else { usize::MAX }) {
                self.row(stream, source, entry, by_source).map_err(|cause| Error::io("write", name, &cause))?;
            }
            sources += 1;
            if sources.is_multiple_of(SOURCES_PER_REPORT) { stage.advance(SOURCES_PER_REPORT) } else { Ok(()) }
        })
    }

    fn row(&self, stream: &mut impl Write, source: &[WordId], entry: Entry<'_>, by_source: bool) -> io::Result<()> {
        let (words, is_table) = (self.model.table(), self.feature.is(&table::DEFINITION));
        let label = if self.model.system().has(RULES) { format!("{RULE_LABEL} ") } else { String::new() };
        for &word in source {
            write!(
                stream,
                "{} ",
                if is_gap(word) { GAP_LABEL } else { self.escapes.word(words.source_words.word(word)) }
            )?;
        }
        write!(stream, "{label}||| ")?;
        if !by_source {
            for (position, &word) in entry.target.iter().enumerate() {
                write!(
                    stream,
                    "{}",
                    if is_gap(word) { GAP_LABEL } else { self.escapes.word(words.target_words.word(word)) }
                )?;
                if is_table && !is_gap(word) {
                    self.factors(stream, entry, position)?;
                }
                stream.write_all(b" ")?;
            }
            write!(stream, "{label}||| ")?;
        }
        for (index, &log) in entry.scores[self.feature.columns.clone()].iter().enumerate() {
            let (space, score) = (if index == 0 { "" } else { " " }, probability(log));
            if score > 0.0 && score < 1e-4 {
                write!(stream, "{space}{score:e}")?
            } else {
                write!(stream, "{space}{score}")?
            }
        }
        if is_table {
            stream.write_all(b" |||")?;
            let of_words =
                entry.links().filter(|link| source.get(link.source as usize).is_some_and(|&word| !is_gap(word)));
            let mut links = Vec::from_iter(of_words.chain(gap_links(source, entry.target)));
            links.sort_unstable();
            links.iter().try_for_each(|link| write!(stream, " {}-{}", link.source, link.target))?;
        }
        stream.write_all(b"\n")
    }

    /// The class and the bilingual token of one target word, where the model has them. Moses reads them as factors.
    fn factors(&self, stream: &mut impl Write, entry: Entry<'_>, position: usize) -> io::Result<()> {
        let features = self.model.feature_set();
        let mut write =
            |lm: &LanguageModel, id| write!(stream, "|{}", if id == lm::UNKNOWN { "UNK" } else { lm.words().word(id) });
        for model in features.language_models().filter(|model| model.lm.is_of_classes()) {
            write(&model.lm, model.id(entry.target[position]))?;
        }
        for (index, feature) in features.of(&unit_model::DEFINITION).enumerate() {
            if let InMoses::Factor(lm) = feature.in_moses() {
                write(lm, entry.tokens(index).get(position).copied().unwrap_or(lm::UNKNOWN))?;
            }
        }
        Ok(())
    }
}
