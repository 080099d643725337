//! A Moses model into one of ours. The rows of all its tables are sorted together on disk, which brings each phrase
//! pair's scores into one entry whatever order the files are in.

use std::collections::VecDeque;
use std::path::Path;

use zerocopy::IntoBytes;

use super::config::Config;
use super::escapes::Escapes;
use super::factors::{self, Coarse};
use super::rules;
use super::tables::{self, Row};
use crate::error::Result;
use crate::features::{Feature, language_model, table};
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::model::{Builder, Factors, Model};
use crate::options::Options;
use crate::options::systems::RULES;
use crate::store::{Sorter, WordList, Writer};
use crate::table::{Entry, GAP, GAP_LABEL, is_gap};
use crate::text::{self, Lines, Processor, Vocabulary, WordId};

const ROWS_PER_REPORT: u64 = 1 << 14;

/// Reads the model that `ini` describes. Its table lives in `draft`.
pub(crate) fn import(ini: &Path, draft: Writer, options: &Options) -> Result<Model> {
    Job::run(options, |job| build(Config::read(ini, job)?, draft, job))
}

/// Reads the files of `config`.
pub(crate) fn build(config: Config, draft: Writer, job: &Job) -> Result<Model> {
    let Config { path, system, features, longest_phrase, files, sides, factors, options, .. } = config;
    let escapes = Escapes::beside(&path)?;
    let mut rows = Rows::new(job, factors.as_ref(), system.has(RULES));
    let (mut language_models, mut tables) = (VecDeque::new(), Vec::new());
    for (index, ((feature, file), sides)) in features.iter().zip(&files).zip(&sides).enumerate() {
        let Some(file) = file else { continue };
        if feature.is(&language_model::DEFINITION) {
            let lm = escapes.language_model(&LanguageModel::read(file, job)?)?;
            let place = |factors: &Factors| factors.target.iter().take_while(|&&own| own != sides.target[0]).count();
            language_models.push_back(match &factors {
                Some(factors) => lm.of_factor(&factors.delimiter, place(factors)),
                None => lm,
            });
        } else if let Some(factors) = factors.as_ref().filter(|factors| Coarse::is_needed(feature, sides, factors)) {
            rows.coarse.push((index, Coarse::read(Lines::open(file)?, feature, sides, factors)?));
        } else {
            tables.push((index, file));
        }
    }
    for (index, file) in tables {
        rows.read(Lines::open(file)?, index, &features[index], job)?;
    }
    let source_words = WordList::new(rows.source_words.words().map(|word| escapes.word(word)))?;
    let target_words = WordList::new(rows.target_words.words().map(|word| escapes.word(word)))?;
    let features = features.mapped(|feature| {
        let lm = feature.is(&language_model::DEFINITION).then(|| language_models.pop_front()).flatten();
        Ok(lm.map_or_else(|| feature.clone(), |lm| language_model::filled(feature, lm, &target_words)))
    })?;
    let (mut pair, mut builder) = (Pair::new(&features, features.columns()), Builder::new(draft, &features)?);
    let stage = job.stage("joining the tables", Some(rows.count));
    let mut sorted = rows.sorter.finish()?;
    let mut count = 0;
    while let Some(record) = sorted.next()? {
        pair.add(record, &mut builder)?;
        count += 1;
        if count % ROWS_PER_REPORT == 0 {
            stage.advance(ROWS_PER_REPORT)?;
        }
    }
    pair.write(&mut builder)?;
    let table = builder.finish(source_words, target_words, longest_phrase)?;
    let text = [Processor::default(), Processor::default()];
    Ok(Model::new(system, features, table, text).with_factors(factors).with_options(&options))
}

/// Table rows as records that sort by source, target, feature and place in the file. A record is big-endian
/// numbers: each side's word ids plus 2, or gaps, and then 1 (a lone 0 for no target), the feature, the row's number in two
/// halves, the scores' bits, and the links.
struct Rows<'a> {
    factors: Option<&'a Factors>,
    are_rules: bool,
    /// Each with its feature.
    coarse: Vec<(usize, Coarse<'a>)>,
    sorter: Sorter,
    source_words: Vocabulary,
    target_words: Vocabulary,
    record: Vec<u32>,
    count: u64,
}

impl<'a> Rows<'a> {
    fn new(job: &Job, factors: Option<&'a Factors>, are_rules: bool) -> Self {
        let (coarse, source_words, target_words, record) = Default::default();
        Self {
            factors,
            are_rules,
            coarse,
            sorter: Sorter::new(job, job.memory() / 2),
            source_words,
            target_words,
            record,
            count: 0,
        }
    }

    fn read(&mut self, mut lines: Lines, index: usize, feature: &Feature, job: &Job) -> Result<()> {
        let name = format!("reading {}", feature.name);
        let stage = job.stage(&name, None);
        let (first, mut without_source) = (self.count, 0);
        while lines.advance()? {
            if lines.line().trim_ascii().is_empty() {
                continue;
            }
            let mut row = tables::parse(lines.line(), feature).map_err(|error| lines.locate(error))?;
            if row.source.trim_ascii().is_empty() {
                without_source += 1;
                continue;
            }
            let gap =
                self.are_rules.then(|| rules::unlabel(&mut row)).transpose().map_err(|error| lines.locate(error))?;
            self.push(&row, index, gap)?;
            if let Some(factors) = self.factors.filter(|_| feature.is(&table::DEFINITION)) {
                factors::check(&row, factors).map_err(|error| lines.locate(error))?;
                let served = self.coarse.iter().filter_map(|(index, table)| Some((table.row_for(&row)?, *index)));
                Vec::from_iter(served).iter().try_for_each(|(row, index)| self.push(row, *index, None))?;
            }
            if (lines.number() as u64).is_multiple_of(ROWS_PER_REPORT) {
                stage.advance(ROWS_PER_REPORT)?;
            }
        }
        if without_source > 0 {
            job.warn(format!("{}: {without_source} lines have no source, and are left out", lines.name().display()));
        }
        if self.count == first {
            job.warn(format!("{}: the table is empty", lines.name().display()));
        }
        Ok(())
    }

    /// A rule comes with what its target's gaps are.
    fn push(&mut self, row: &Row<'_>, feature: usize, gap: Option<WordId>) -> Result<()> {
        let number = |words: &mut Vocabulary, word, gap: Option<WordId>| match gap {
            Some(gap) if word == GAP_LABEL => gap,
            _ => words.intern(word) + 2,
        };
        let record = &mut self.record;
        record.clear();
        record.extend(
            text::words(row.source).map(|word| number(&mut self.source_words, word, gap.and(Some(GAP)))).chain([1]),
        );
        match row.target {
            Some(target) => {
                record.extend(text::words(target).map(|word| number(&mut self.target_words, word, gap)).chain([1]))
            }
            None => record.push(0),
        }
        record.extend([feature as u32, (self.count >> 32) as u32, self.count as u32]);
        record.extend(row.scores.iter().map(|score| score.to_bits()));
        record.extend(row.links.iter().map(|link| link.source << 16 | link.target));
        record.iter_mut().for_each(|number| *number = number.to_be());
        self.count += 1;
        self.sorter.push(record.as_bytes())
    }
}

/// The rows so far of one phrase pair.
struct Pair<'a> {
    features: &'a [Feature],
    source: Vec<WordId>,
    target: Option<Vec<WordId>>,
    /// Reordering scores that hold for every target of this source.
    by_source: Vec<f32>,
    /// Reordering scores of this pair, those above included.
    by_pair: Vec<f32>,
    /// Scores and links. A table that repeats the pair gives it several entries, as in Moses.
    entries: Vec<(Vec<f32>, Vec<[u8; 2]>)>,
}

impl<'a> Pair<'a> {
    fn new(features: &'a [Feature], columns: usize) -> Self {
        let absent = vec![f32::NAN; columns];
        Self {
            features,
            source: Vec::new(),
            target: None,
            by_source: absent.clone(),
            by_pair: absent,
            entries: Vec::new(),
        }
    }

    fn add(&mut self, record: &[u8], builder: &mut Builder) -> Result<()> {
        let mut numbers = record.as_chunks().0.iter().map(|&bytes| u32::from_be_bytes(bytes)).peekable();
        let word = |number: u32| if is_gap(number) { Some(number) } else { number.checked_sub(2) };
        let source: Vec<_> = numbers.by_ref().map_while(word).collect();
        let target = match numbers.next_if_eq(&0) {
            Some(_) => None,
            None => Some(numbers.by_ref().map_while(word).collect()),
        };
        if source != self.source {
            self.write(builder)?;
            self.by_source.fill(f32::NAN);
        } else if target != self.target && self.target.is_some() {
            self.write(builder)?;
        }
        if source != self.source || target != self.target {
            self.by_pair.clone_from(&self.by_source);
            (self.source, self.target) = (source, target);
        }
        let feature = &self.features[numbers.next().unwrap_or_default() as usize];
        let mut numbers = numbers.skip(2);
        let columns = feature.columns.clone();
        let mut fill = |scores: &mut [f32]| {
            scores[columns.clone()]
                .iter_mut()
                .zip(&mut numbers)
                .for_each(|(score, bits)| *score = f32::from_bits(bits));
        };
        if feature.is(&table::DEFINITION) {
            let free = self.entries.partition_point(|(scores, _)| !scores[columns.start].is_nan());
            if free == self.entries.len() {
                self.entries.push((vec![f32::NAN; self.by_pair.len()], Vec::new()));
            }
            let (scores, links) = &mut self.entries[free];
            fill(scores);
            if links.is_empty() {
                links.extend(numbers.map(|bits| [(bits >> 16) as u8, bits as u8]));
            }
        } else {
            fill(&mut self.by_pair);
            if self.target.is_none() {
                self.by_source.clone_from(&self.by_pair);
            }
        }
        Ok(())
    }

    fn write(&mut self, builder: &mut Builder) -> Result<()> {
        // Reordering scores of a pair that no phrase table has still serve forced translations and unknown words.
        if self.entries.is_empty() && !self.source.is_empty() {
            self.entries.push((self.by_pair.clone(), Vec::new()));
        }
        for (mut scores, links) in self.entries.drain(..) {
            for (score, &shared) in scores.iter_mut().zip(&self.by_pair).filter(|(score, _)| score.is_nan()) {
                *score = shared;
            }
            let target = self.target.as_deref().unwrap_or_default();
            builder.push(&self.source, Entry { target, scores: &scores, links: &links, units: &[] })?;
        }
        Ok(())
    }
}
