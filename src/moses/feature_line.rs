//! The lines of `[feature]`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::ini::{self, NO_BINARY_TABLES, Value, boolean, finite, number};
use super::parameters::NO_GENERATION;
use super::settings::Settings;
use crate::error::{Error, Result, quoted};
use crate::features::{
    Feature, distortion, floored_log, language_model, orientation, phrase_penalty, table, unknown_penalty, word_penalty,
};
use crate::reorder::OrientationModel;
use crate::text;

/// More scores than this in one table is taken for a mistake.
const MAX_SCORES: u32 = 1000;

/// The factors that a feature reads.
#[derive(Clone, PartialEq)]
pub(super) struct Sides {
    pub source: Vec<u32>,
    pub target: Vec<u32>,
}

/// A feature as declared, with weights of 1 until `[weight]` is read.
pub(super) struct Declared {
    pub feature: Feature,
    /// The table or language model that it reads.
    pub file: Option<PathBuf>,
    pub sides: Sides,
    /// For the feature of a lattice's arcs, whether it counts words.
    pub input: Option<bool>,
    pub line: Value,
}

/// The `key=value` pairs not yet understood.
struct Keys<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Keys<'a> {
    fn take(&mut self, key: &str) -> Option<&'a str> {
        let index = self.0.iter().position(|(name, _)| name.eq_ignore_ascii_case(key))?;
        Some(self.0.remove(index).1)
    }

    fn require(&mut self, key: &str) -> Result<&'a str> {
        self.take(key).ok_or_else(|| Error::format(format!("the feature has no `{key}`"), format!("add `{key}=`")))
    }

    fn factors(&mut self, key: &str) -> Result<Vec<u32>> {
        self.take(key).unwrap_or("0").split(',').map(|factor| number(factor, &format!("`{key}`"))).collect()
    }

    fn count(&mut self, key: &str) -> Result<Option<u32>> {
        let count = self.take(key).map(|text| number(text, &format!("`{key}`"))).transpose()?;
        match count.filter(|count| !(1..=MAX_SCORES).contains(count)) {
            Some(count) => Err(Error::format(format!("`{key}` is {count}"), format!("give 1 to {MAX_SCORES}"))),
            None => Ok(count),
        }
    }
}

/// The features of `settings`, whose paths start from the file `ini`.
pub(super) fn parse_all(settings: &Settings, ini: &Path) -> Result<Vec<Declared>> {
    let mut declared = Vec::<Declared>::new();
    let mut unnamed = BTreeMap::new();
    for line in settings.section("feature").chain(settings.section("feature-add")) {
        let new = parse(line, settings, ini, &mut unnamed).map_err(|error| line.blame(error))?;
        if declared.iter().any(|old| old.feature.name == new.feature.name) {
            let problem = format!("two features are named {}", quoted(&new.feature.name));
            return Err(line.blame(Error::format(problem, "give each its own `name=`")));
        }
        declared.push(new);
    }
    for value in settings.section("feature-overwrite") {
        let name = text::words(&value.text).next().unwrap_or_default();
        if !declared.iter().any(|declared| declared.feature.name == name) {
            let cure = "write `NAME key=value ...` as one argument";
            return Err(value.blame(Error::format(format!("there is no feature {}", quoted(name)), cure)));
        }
    }
    Ok(declared)
}

fn pair(field: &str) -> Result<(&str, &str)> {
    let cure = "write `key=value` with no spaces, in paths too";
    field.split_once('=').ok_or_else(|| Error::format(format!("{} has no value", quoted(field)), cure))
}

/// `unnamed` counts the features of each type that have no `name=`.
fn parse<'a>(
    line: &'a Value,
    settings: &'a Settings,
    ini: &Path,
    unnamed: &mut BTreeMap<&'a str, usize>,
) -> Result<Declared> {
    let mut fields = text::words(&line.text);
    let written = fields.next().unwrap_or_default();
    let renamings = Vec::from_iter(settings.section("feature-name-overwrite").flat_map(|it| text::words(&it.text)));
    let kind_name = renamings.as_chunks().0.iter().find(|[old, _]| *old == written).map_or(written, |[_, new]| new);
    let mut keys = Keys(fields.map(pair).collect::<Result<_>>()?);
    let name = keys.take("name").map(str::to_owned).unwrap_or_else(|| {
        let earlier = unnamed.entry(kind_name).or_default();
        format!("{kind_name}{}", std::mem::replace(earlier, *earlier + 1))
    });
    for value in settings.section("feature-overwrite") {
        let mut fields = text::words(&value.text);
        if fields.next() == Some(&name) {
            for (key, text) in fields.map(pair).collect::<Result<Vec<_>>>().map_err(|error| value.blame(error))? {
                keys.take(key);
                keys.0.push((key, text));
            }
        }
    }
    let (mut feature, input) = match kind_name {
        "InputFeature" => {
            input_feature(&name, &mut keys).map(|(feature, counts_words)| (feature, Some(counts_words)))?
        }
        _ => (feature(kind_name, &name, &mut keys)?, None),
    };
    let (values, is_language_model) = (feature.weights.len(), feature.is(&language_model::DEFINITION));
    let has_file = (is_language_model || !feature.columns.is_empty()) && input.is_none();
    let file = has_file.then(|| keys.require("path")).transpose()?;
    let mismatch = |key: &str, given: usize| {
        let problem = format!("`{}` has {values} values, but `{key}` says {given}", feature.name);
        Error::format(problem, format!("correct `{key}`"))
    };
    if let Some(given) = keys.take("num-features").map(|text| number(text, "`num-features`")).transpose()?
        && given != values
    {
        return Err(mismatch("num-features", given));
    }
    if let Some(text) = keys.take("tuneable") {
        feature.tunable = vec![boolean(text, "`tuneable`")?; values];
    }
    if let Some(list) = keys.take("tuneable-components") {
        let flags: Vec<_> =
            list.split(',').map(|text| boolean(text, "`tuneable-components`")).collect::<Result<_>>()?;
        if flags.len() != values {
            return Err(mismatch("tuneable-components", flags.len()));
        }
        feature.tunable = flags;
    }
    let target = if is_language_model { "factor" } else { "output-factor" };
    let sides = Sides { source: keys.factors("input-factor")?, target: keys.factors(target)? };
    if target == "factor" && sides.target.len() > 1 {
        return Err(Error::unsupported("the language model is of several factors", "give one model for each factor"));
    }
    if let Some((key, _)) = keys.0.first() {
        let problem = format!("key {} of {kind_name} is repeated or not supported", quoted(key));
        return Err(Error::unsupported(problem, "remove it"));
    }
    let file = file.map(|name| ini::locate(ini, name)).transpose()?;
    Ok(Declared { feature, file, sides, input, line: line.clone() })
}

/// An InputFeature as a table, and whether its last value counts words.
fn input_feature(name: &str, keys: &mut Keys<'_>) -> Result<(Feature, bool)> {
    let counts_words = keys.take("real-word-count").map_or(Ok(false), |text| boolean(text, "`real-word-count`"))?;
    let scores = match keys.count("num-input-features")? {
        Some(probabilities) => probabilities + u32::from(counts_words),
        None => keys.count("num-features")?.unwrap_or(1).max(1 + u32::from(counts_words)),
    };
    Ok((table::new(name, scores as usize, None, 1.0), counts_words))
}

fn feature(kind: &str, name: &str, keys: &mut Keys<'_>) -> Result<Feature> {
    Ok(match kind {
        "PhraseDictionaryMemory" => {
            let scores = keys.count("num-features")?.unwrap_or(1);
            let limit = keys.take("table-limit").map_or(Ok(20), |text| number(text, "`table-limit`"))?;
            table::new(name, scores as usize, (limit > 0).then_some(limit), 1.0)
        }
        "LexicalReordering" => {
            let model: OrientationModel = keys.require("type")?.parse()?;
            let logs = |list: &str| list.split(',').map(|p| finite(p, "a default score").map(floored_log)).collect();
            let defaults: Option<Vec<f32>> = keys.take("default-scores").map(logs).transpose()?;
            if let Some(given) = defaults.as_ref().map(Vec::len).filter(|&given| given != model.columns()) {
                let problem = format!("{model} has {} scores, but `default-scores` has {given}", model.columns());
                return Err(Error::format(problem, "give one for each"));
            }
            orientation::new(name, model, defaults, 1.0)
        }
        // These three differ in how Moses loads a file; a file means the same to all.
        "KENLM" | "SRILM" | "IRSTLM" => {
            for about_loading in ["order", "load", "lazyken"] {
                keys.take(about_loading);
            }
            let counts_unknown = keys.take("oov-feature").map_or(Ok(false), |text| boolean(text, "`oov-feature`"))?;
            language_model::declared(name, counts_unknown, 1.0)
        }
        "Distortion" => distortion::new(name, 1.0),
        "WordPenalty" => word_penalty::new(name, 1.0),
        "PhrasePenalty" => phrase_penalty::new(name, 1.0),
        "UnknownWordPenalty" => unknown_penalty::new(name, 1.0),
        _ => {
            let cure = if kind.starts_with("PhraseDictionary") || kind == "ProbingPT" {
                NO_BINARY_TABLES
            } else if kind == "Generation" {
                NO_GENERATION
            } else {
                "remove it and its weights, and tune again"
            };
            return Err(Error::unsupported(format!("feature {} is not supported", quoted(kind)), cure));
        }
    })
}
