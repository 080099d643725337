//! Factored models of one translation step.

use hashbrown::HashMap;

use super::feature_line::{Declared, Sides};
use super::ini::Value;
use super::parameters::NO_GENERATION;
use super::settings::Settings;
use super::tables::{self, Row};
use crate::error::{Error, Result, quoted};
use crate::features::{Feature, language_model, orientation, table};
use crate::model::Factors;
use crate::table::GAP_LABEL;
use crate::text::{self, Lines};

/// The factors of a model with these features, unless its words have only one.
pub(super) fn of(settings: &Settings, declared: &[Declared]) -> Result<Option<Factors>> {
    let list = |name| -> Result<Vec<u32>> {
        let list: Vec<_> = settings.section(name).map(Value::parse).collect::<Result<_>>()?;
        Ok(if list.is_empty() { vec![0] } else { list })
    };
    let (input, output) = (list("input-factors")?, list("output-factors")?);
    let is_table = |declared: &&Declared| declared.feature.is(&table::DEFINITION);
    let Some(Declared { sides: Sides { source, target }, .. }) = declared.iter().find(is_table) else {
        return Ok(None);
    };
    let lacking = |wanted: &[u32], given: &[u32]| wanted.iter().copied().find(|factor| !given.contains(factor));
    for Declared { feature, sides, line, .. } in declared {
        let (reads_source, reads_target) = match orientation::model_of(feature) {
            Some(model) => (true, !model.ignores_target()),
            None => (false, feature.is(&language_model::DEFINITION)),
        };
        let name = &feature.name;
        let error = if feature.is(&table::DEFINITION) && (&sides.source, &sides.target) != (source, target) {
            let problem =
                format!("`{name}` has other factors than the first table, as a second translation step would");
            Error::unsupported(problem, NO_GENERATION)
        } else if let Some(factor) = lacking(&sides.source, source).filter(|_| reads_source) {
            let problem = format!("`{name}` reads source factor {factor}, which the phrase table lacks");
            Error::unsupported(problem, "train it on factors that the phrase table has")
        } else if let Some(factor) = lacking(&sides.target, target).filter(|_| reads_target) {
            Error::unsupported(format!("`{name}` reads target factor {factor}, which no table gives"), NO_GENERATION)
        } else {
            continue;
        };
        return Err(line.blame(error));
    }
    if let Some(factor) = lacking(source, &input) {
        return Err(Error::format(format!("the input has no factor {factor}"), "list it under [input-factors]"));
    }
    if let Some(factor) = lacking(&output, target) {
        return Err(Error::format(format!("no table gives factor {factor}"), "correct [output-factors]"));
    }
    let delimiter = settings.first("factor-delimiter").map_or("|", |value| &value.text).to_owned();
    if delimiter.is_empty() || delimiter.contains(char::is_whitespace) {
        return Err(Error::format(format!("{} cannot separate factors", quoted(&delimiter)), "give a visible mark"));
    }
    let is_factored = input.len() > 1 || target.len() > 1 || input != *target;
    Ok(is_factored.then(|| Factors { delimiter, input, source: source.clone(), target: target.clone(), output }))
}

/// Checks that the words of a phrase table's row have their factors.
pub(super) fn check(row: &Row<'_>, factors: &Factors) -> Result<()> {
    for (phrase, own) in [(row.source, &factors.source), (row.target.unwrap_or_default(), &factors.target)] {
        if let Some(word) = text::words(phrase).find(|&word| word != GAP_LABEL && factors.count(word) < own.len()) {
            let problem = format!("{} has fewer than {} factors", quoted(word), own.len());
            return Err(Error::format(problem, "correct the line, or `input-factor` and `output-factor` in moses.ini"));
        }
    }
    Ok(())
}

/// A reordering table that has fewer factors than the phrase table. Its rows do not sort with the pairs that they
/// serve, so it is held in memory and asked for each.
pub(super) struct Coarse<'a> {
    factors: &'a Factors,
    sides: &'a Sides,
    has_target: bool,
    scores: HashMap<(String, Option<String>), Vec<f32>>,
}

impl<'a> Coarse<'a> {
    pub fn is_needed(feature: &Feature, sides: &Sides, factors: &Factors) -> bool {
        orientation::model_of(feature).is_some_and(|model| {
            sides.source != factors.source || (sides.target != factors.target && !model.ignores_target())
        })
    }

    pub fn read(mut lines: Lines, feature: &Feature, sides: &'a Sides, factors: &'a Factors) -> Result<Self> {
        let mut table = Self { factors, sides, has_target: false, scores: HashMap::new() };
        let spaced = |phrase: &str| Vec::from_iter(text::words(phrase)).join(" ");
        while lines.advance()? {
            if !lines.line().trim_ascii().is_empty() {
                let row = tables::parse(lines.line(), feature).map_err(|error| lines.locate(error))?;
                table.has_target = row.target.is_some();
                table.scores.insert((spaced(row.source), row.target.map(spaced)), row.scores);
            }
        }
        Ok(table)
    }

    /// Its row for a row of a phrase table.
    pub fn row_for<'r>(&self, pair: &Row<'r>) -> Option<Row<'r>> {
        let coarse = |phrase, own, wanted| {
            Vec::from_iter(text::words(phrase).map(|word| self.factors.pick(word, own, wanted))).join(" ")
        };
        let target = pair.target.filter(|_| self.has_target);
        let key = (
            coarse(pair.source, &self.factors.source, &self.sides.source),
            target.map(|target| coarse(target, &self.factors.target, &self.sides.target)),
        );
        Some(Row { source: pair.source, target, scores: self.scores.get(&key)?.clone(), links: Vec::new() })
    }
}
