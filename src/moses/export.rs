//! One of our models as a `moses.ini` with text tables and ARPA files.

use std::path::Path;

use rayon::prelude::*;

use super::escapes::{self, Escapes};
use super::table_text::{Table, probability};
use crate::align::Reversal;
use crate::error::{Error, Result};
use crate::features::{Feature, InMoses, glue, language_model, unknown_penalty};
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::model::Model;
use crate::options::rules::CHART_SPAN;
use crate::options::search::{
    BEAM, DISTORTION_LIMIT, MARKUP, MBR, MBR_SCALE, MBR_SIZE, REORDERING, Reordering, TABLE_LIMIT, UNKNOWN, Unknown,
};
use crate::options::systems::RULES;
use crate::options::{Limit, Options};
use crate::store::AtomicFolder;
use crate::table::glue_grammar;
use crate::text::Side;

impl Model {
    /// Writes the model for Moses: `moses.ini`, its tables and its language models.
    ///
    /// `folder` must be new or empty, and appears whole or not at all. A feature that Moses lacks is an error, and a
    /// search option that it lacks is a warning.
    pub fn export(&self, folder: impl AsRef<Path>, options: &Options) -> Result<()> {
        let ini = ini(self)?;
        let folder = AtomicFolder::create(folder.as_ref())?;
        Job::run(options, |job| {
            self.verify()?;
            warn_of_differences(self, job);
            let escapes = Escapes::of(self);
            let features = self.features().iter().enumerate();
            let tables = Vec::from_iter(features.clone().filter(|(_, it)| !it.columns.is_empty()));
            let stage = job.stage("writing tables", Some(self.table().phrases.extent().sources * tables.len() as u64));
            tables.into_par_iter().try_for_each(|(index, feature)| {
                let table = Table { model: self, feature, escapes: &escapes };
                folder.compressed(&file_name(self, index), |stream, name| table.write(stream, name, &stage))
            })?;
            let models = Vec::from_iter(features.clone().filter_map(|(index, _)| Some((index, ngrams(self, index)?))));
            let stage = job.stage("writing language models", Some(models.len() as u64));
            for (index, (lm, factor)) in models {
                let lm = if factor == 0 { escapes.language_model(lm)? } else { lm.clone() };
                folder.compressed(&file_name(self, index), |stream, name| lm.write_arpa(stream, name))?;
                stage.advance(1)?;
            }
            for (index, feature) in features {
                if let InMoses::Glue(scores) = feature.in_moses() {
                    let rules = [0, 1, 2].map(|rule| joined(scores.iter().map(|logs| probability(logs[rule])), " "));
                    folder.plain(&file_name(self, index), &glue_grammar(rules.each_ref().map(String::as_str)))?;
                }
            }
            let list = escapes.list();
            if !list.is_empty() {
                job.note(format!("words that Moses would take for syntax are respelt, as {} lists", escapes::FILE));
                folder.plain(escapes::FILE, &list)?;
            }
            folder.plain("moses.ini", &ini)?;
            folder.commit()
        })
    }
}

/// The n-gram model of the feature at `index`, if Moses can have it, and the target factor that it reads. Classes
/// are the first factors after the word.
fn ngrams(model: &Model, index: usize) -> Option<(&LanguageModel, usize)> {
    let (features, is_of_words) = (model.features(), |feature: &&Feature| feature.is(&language_model::DEFINITION));
    let classes =
        |of: &[Feature]| of.iter().filter(is_of_words).filter(|it| matches!(it.in_moses(), InMoses::Factor(_))).count();
    match features[index].in_moses() {
        InMoses::LanguageModel(lm) => Some((lm, 0)),
        InMoses::Factor(lm) if is_of_words(&&features[index]) => Some((lm, classes(&features[..=index]))),
        InMoses::Factor(lm) => Some((lm, classes(features) + 1)),
        _ => None,
    }
}

/// The file of the feature at `index`. Features' own names are users' text, so they do not go into paths.
fn file_name(model: &Model, index: usize) -> String {
    let feature = &model.features()[index];
    let (stem, ending) = match feature.in_moses() {
        _ if feature.is(&language_model::DEFINITION) => ("lm", "arpa.gz"),
        InMoses::Orientation { .. } => ("reordering-table", "gz"),
        InMoses::Factor(_) => ("bilingual", "arpa.gz"),
        InMoses::Glue(_) => ("glue-grammar", "txt"),
        _ if model.system().has(RULES) => ("rule-table", "gz"),
        _ => ("phrase-table", "gz"),
    };
    match model.feature_set().rank(index) {
        0 => format!("{stem}.{ending}"),
        earlier => format!("{stem}.{earlier}.{ending}"),
    }
}

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

fn ini(model: &Model) -> Result<String> {
    let (features, options) = (model.feature_set(), model.options());
    model.refuse_ensemble("be exported")?;
    if model.reversal() != Reversal::NONE {
        return Err(lacking("a reversed model".into()));
    } else if model.factors().is_some() {
        return Err(Error::unsupported("a factored model cannot be exported", "use the moses.ini that it came from"));
    }
    features.language_models().try_for_each(|model| model.lm.check_listable())?;
    let mut ini = String::from("# Paths are relative, so run Moses in this folder.\n");
    let mut section = |name: &str, value: String| ini += &format!("\n[{name}]\n{value}\n");
    section("input-factors", "0".into());
    // Moses numbers the glue among the tables.
    let is_table =
        |index: &u32| matches!(features[*index as usize].in_moses(), InMoses::Table { .. } | InMoses::Glue(_));
    let glue = (0..).zip(features.iter()).filter(|(_, it)| it.is(&glue::DEFINITION)).map(|(at, _)| vec![at]);
    let paths = features.paths.iter().cloned().chain(glue).enumerate();
    let steps = paths.flat_map(|(path, tables)| tables.into_iter().map(move |table| (path, table)));
    section(
        "mapping",
        joined(steps.map(|(path, table)| format!("{path} T {}", (0..table).filter(is_table).count())), "\n"),
    );
    if model.system().has(RULES) {
        section("search-algorithm", "3".into());
        section("inputtype", "3".into());
        section("non-terminals", "X".into());
        section(
            "max-chart-span",
            format!("{}\n", options.get(CHART_SPAN).0.unwrap_or(0)).repeat(features.paths.len()) + "1000",
        );
    } else {
        let limit =
            if options.get(REORDERING) == Reordering::Monotone { Some(0) } else { options.get(DISTORTION_LIMIT).0 };
        section("distortion-limit", limit.map_or("-1".into(), |limit| limit.to_string()));
    }
    section("max-phrase-length", model.table().longest_phrase.to_string());
    match options.get(UNKNOWN) {
        Unknown::Copy => {}
        Unknown::Drop => section("drop-unknown", "true".into()),
        Unknown::Mark => section("mark-unknown", "true".into()),
    }
    options.given(MARKUP).into_iter().for_each(|markup| section("xml-input", markup.to_string()));
    if options.get(MBR) {
        section("minimum-bayes-risk", "true".into());
        section("mbr-size", options.get(MBR_SIZE).to_string());
        section("mbr-scale", options.get(MBR_SCALE).to_string());
    }
    let kept = (0..features.len()).filter(|&index| omission(&features[index]).is_none());
    let lines = kept.clone().map(|index| feature_line(model, index));
    section("feature", lines.collect::<Result<Vec<_>>>()?.join("\n"));
    let weights = |feature: &Feature| format!("{}= {}", feature.name, joined(&feature.weights, " "));
    section("weight", joined(kept.map(|index| weights(&features[index])), "\n"));
    Ok(ini)
}

fn feature_line(model: &Model, index: usize) -> Result<String> {
    let (feature, path) = (&model.features()[index], file_name(model, index));
    let values = feature.weights.len();
    let (kind, mut keys) = match feature.in_moses() {
        InMoses::Table { limit, .. } => {
            let limit = model.options().given(TABLE_LIMIT).map_or(limit.map(|n| n as usize), |Limit(limit)| limit);
            let last = (0..model.features().len()).filter_map(|index| Some(ngrams(model, index)?.1)).max();
            let (limit, factors) = (limit.unwrap_or(0), joined(0..=last.unwrap_or(0), ","));
            let keys = format!(" num-features={values} table-limit={limit} input-factor=0 output-factor={factors}");
            ("PhraseDictionaryMemory", format!("{keys} path={path}"))
        }
        InMoses::Orientation { model, defaults } => {
            let mut keys = format!(" num-features={values} type={model} input-factor=0");
            keys += if model.ignores_target() { "" } else { " output-factor=0" };
            if let Some(defaults) = defaults {
                keys += &format!(" default-scores={}", joined(defaults.iter().map(|&log| probability(log)), ","));
            }
            ("LexicalReordering", format!("{keys} path={path}"))
        }
        InMoses::Glue(_) => {
            ("PhraseDictionaryMemory", format!(" num-features={values} input-factor=0 output-factor=0 path={path}"))
        }
        InMoses::LanguageModel(_) | InMoses::Factor(_) => {
            let (lm, factor) =
                ngrams(model, index).ok_or_else(|| lacking(format!("the feature `{}`", feature.name)))?;
            let order = lm.order();
            if order < 2 {
                return Err(lacking(format!("a language model of order {order}, which `{}` is", feature.name)));
            }
            let unknown = if values > 1 { " oov-feature=1" } else { "" };
            ("KENLM", format!(" factor={factor} order={order}{unknown} path={path}"))
        }
        InMoses::Plain(name) => (name, String::new()),
        InMoses::Lacking | InMoses::LeftOut(_) => return Err(lacking(format!("the feature `{}`", feature.name))),
    };
    // Moses tunes all but the unknown-word penalty, unless it is told otherwise.
    if feature.tunable.contains(&feature.is(&unknown_penalty::DEFINITION)) {
        keys += &match feature.tunable[..] {
            [tunable] => format!(" tuneable={tunable}"),
            _ => format!(" tuneable-components={}", joined(feature.tunable.iter().map(|&free| u8::from(free)), ",")),
        };
    }
    Ok(format!("{kind} name={}{keys}", feature.name))
}

fn lacking(what: String) -> Error {
    Error::unsupported(format!("Moses cannot express {what}"), "export a phrase-based model trained without it")
}

/// The warning for a feature that is left out, since default models have it and Moses can do without.
fn omission(feature: &Feature) -> Option<&'static str> {
    if let InMoses::LeftOut(warning) = feature.in_moses() { Some(warning) } else { None }
}

/// Tells where Moses will not do what the model does, though it loads.
fn warn_of_differences(model: &Model, job: &Job) {
    let reordering = model.options().get(REORDERING);
    model.features().iter().filter_map(omission).for_each(|warning| job.warn(warning));
    if !matches!(reordering, Reordering::Distortion | Reordering::Monotone) && !model.system().has(RULES) {
        job.warn(format!("Moses has no `{reordering}` reordering, and will apply the distortion limit alone"));
    }
    if model.learned() > 0 {
        job.warn("Moses has no translation memory, so the corrections are left out; train with them to keep them");
    }
    if !model.processor(Side::Source).is_tokenized() {
        job.warn("Moses will not tokenise or recase, so give it this model's tokens: `chiasm tokenize` makes them");
    }
    let covered = [REORDERING.name(), DISTORTION_LIMIT.name(), TABLE_LIMIT.name(), UNKNOWN.name(), BEAM.name()];
    let covered =
        [&covered[..], &[CHART_SPAN.name(), MARKUP.name(), MBR.name(), MBR_SIZE.name(), MBR_SCALE.name()]].concat();
    for (name, value) in model.options().iter().filter(|(name, _)| !covered.contains(name)) {
        job.warn(format!("Moses has no option like `--{name}={value}`, so it is left out"));
    }
}
