//! What a `moses.ini` means: features, weights, decoding paths and search options.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::factors;
use super::feature_line::{self, Declared, Sides};
use super::ini::Value;
use super::parameters::{NO_GENERATION, Treatment};
use super::settings::Settings;
use super::{rules, weights};
use crate::error::{Error, Result, quoted};
use crate::features::{Feature, FeatureSet, glue, table};
use crate::job::Job;
use crate::model::Factors;
use crate::options::Options;
use crate::options::patterns::LATTICE_WEIGHT;
use crate::options::rules::{CHART_SPAN, MAX_CHART_SPAN};
use crate::options::search::{DISTORTION_LIMIT, MARKUP, MBR, MBR_SCALE, MBR_SIZE, UNKNOWN};
use crate::options::train::System;
use crate::text;

/// Moses's default.
const LONGEST_PHRASE: u32 = 20;

pub(crate) struct Config {
    pub path: PathBuf,
    pub system: System,
    /// Its language models are not read yet.
    pub features: FeatureSet,
    pub longest_phrase: usize,
    /// The file of each feature that has one.
    pub(super) files: Vec<Option<PathBuf>>,
    /// The factors that each feature reads.
    pub(super) sides: Vec<Sides>,
    pub factors: Option<Factors>,
    pub input: Option<InputFeature>,
    pub options: Options,
}

/// The feature of a lattice's arcs, which is no part of a model.
#[derive(Clone)]
pub(crate) struct InputFeature {
    /// Its values are those of an arc's probabilities, as a table's are those of a pair's.
    pub feature: Feature,
    /// Whether a last value counts -1 for each word.
    pub counts_words: bool,
    /// How many of the model's features are declared before it.
    pub place: usize,
}

impl Config {
    /// The model of the file at `path`, without what belongs to one run of Moses.
    pub(super) fn read(path: &Path, job: &Job) -> Result<Self> {
        let settings = Settings::default().over_file(path)?;
        let config = Self::new(&settings, path, job)?;
        for value in settings.treated(Treatment::Run).chain(settings.treated(Treatment::Ignored)) {
            job.note(format!("{} is left out: it sets how Moses works, and is no part of the model", value.name()));
        }
        if let Some(Feature { name, .. }) =
            config.input.as_ref().map(|it| &it.feature).filter(|it| it.weights.len() > 1)
        {
            job.warn(format!(
                "only `chiasm moses` weighs the values of `{name}` apart; elsewhere its first weight holds"
            ));
        }
        Ok(config)
    }

    /// The model that `settings` describe, whose paths start from the file at `path`.
    pub fn new(settings: &Settings, path: &Path, job: &Job) -> Result<Self> {
        Self::interpret(settings, path, job).map_err(|error| error.in_file(path))
    }

    fn interpret(settings: &Settings, path: &Path, job: &Job) -> Result<Self> {
        let mut options = search_options(settings)?;
        if options.given(DISTORTION_LIMIT).is_none() {
            options.set(DISTORTION_LIMIT.name(), "none")?;
        }
        let mut declared = feature_line::parse_all(settings, path)?;
        let weighted = weights::apply(settings, &mut Vec::from_iter(declared.iter_mut().map(|it| &mut it.feature)))?;
        for (Declared { feature, .. }, _) in declared.iter().zip(weighted).filter(|(_, weighted)| !weighted) {
            job.warn(format!("{}: `{}` has no weights, so each is 1", path.display(), feature.name));
        }
        let input = take_input_feature(&mut declared)?;
        if let Some(input) = &input {
            options.set(LATTICE_WEIGHT.name(), input.feature.weights[0].clamp(-1e6, 1e6))?;
        }
        let features_of = |declared: &[Declared]| FeatureSet::new(declared.iter().map(|it| it.feature.clone()));
        let mut paths = paths(settings.section("mapping"), &features_of(&declared))?;
        let chart = settings.first("search-algorithm").filter(|value| value.text == "3");
        if chart.is_some() {
            take_glue(&mut declared, &mut paths)?;
        }
        let mut features = features_of(&declared);
        features.paths = paths;
        if let Some(algorithm) = chart.filter(|_| !features.has(&glue::DEFINITION) || features.paths.is_empty()) {
            return Err(
                algorithm.blame(Error::format("a chart needs rules and a glue grammar", "declare a table of each"))
            );
        }
        let system = if chart.is_some() { System::Hierarchical } else { System::Phrase };
        let longest_phrase = settings.number("max-phrase-length")?.unwrap_or(LONGEST_PHRASE) as usize;
        let factors = factors::of(settings, &declared)?;
        let (files, sides) = declared.into_iter().map(|declared| (declared.file, declared.sides)).unzip();
        Ok(Self { path: path.to_owned(), system, features, longest_phrase, files, sides, factors, input, options })
    }
}

/// Makes the table of the glue rules a feature, which no path needs.
fn take_glue(declared: &mut [Declared], paths: &mut Vec<Vec<u32>>) -> Result<()> {
    for (index, Declared { feature, file, .. }) in declared.iter_mut().enumerate() {
        let Some(path) = file.as_ref().filter(|_| feature.is(&table::DEFINITION)) else { continue };
        if let Some(glue) = rules::glue(path, feature)? {
            (*feature, *file) = (glue, None);
            paths.retain(|tables| !tables.contains(&(index as u32)));
        }
    }
    Ok(())
}

fn take_input_feature(declared: &mut Vec<Declared>) -> Result<Option<InputFeature>> {
    let Some(place) = declared.iter().position(|declared| declared.input.is_some()) else { return Ok(None) };
    let Declared { feature, input, .. } = declared.remove(place);
    if let Some(second) = declared.iter().find(|declared| declared.input.is_some()) {
        return Err(second
            .line
            .blame(Error::format("there is a second InputFeature", "give one, with all the values")));
    }
    Ok(input.map(|counts_words| InputFeature { feature, counts_words, place }))
}

/// Our options for those of `settings` that a model remembers.
pub(crate) fn search_options(settings: &Settings) -> Result<Options> {
    let mut options = Options::new();
    for value in settings.all() {
        setting(value, &mut options).map_err(|error| value.blame(error))?;
    }
    if settings.is_on("drop-unknown")? {
        options.set(UNKNOWN.name(), "drop")?;
    }
    Ok(options)
}

fn setting(value: &Value, options: &mut Options) -> Result<()> {
    let text = value.text.as_str();
    let refuse = |cure| Err(Error::unsupported(format!("{} {} is not supported", value.name(), quoted(text)), cure));
    let (name, setting) = match value.section.as_str() {
        "search-algorithm" if matches!(text, "0" | "1" | "3") => return Ok(()),
        "non-terminals" if text == "X" => return Ok(()),
        "search-algorithm" | "non-terminals" => return refuse("give a phrase-based or a hierarchical model"),
        // The later values are the glue's, which has no limit here.
        "max-chart-span" if options.given(CHART_SPAN).is_some() => return Ok(()),
        "max-chart-span" => {
            (CHART_SPAN.name(), if (1..=MAX_CHART_SPAN).contains(&value.parse()?) { text } else { "none" })
        }
        "distortion-limit" => (DISTORTION_LIMIT.name(), if value.parse::<i64>()? < 0 { "none" } else { text }),
        "mark-unknown" if value.is_on()? => (UNKNOWN.name(), "mark"),
        "minimum-bayes-risk" => (MBR.name(), if value.is_on()? { "true" } else { "false" }),
        "mbr-size" => (MBR_SIZE.name(), text),
        "mbr-scale" => (MBR_SCALE.name(), text),
        "xml-input" => (MARKUP.name(), text),
        _ => return Ok(()),
    };
    let cure = match name == MARKUP.name() {
        true => "give pass-through, ignore, inclusive, exclusive or constraint",
        false => "give a number in range",
    };
    let malformed = |_| Error::format(format!("{} cannot be {}", value.name(), quoted(text)), cure);
    options.set(name, setting).map(drop).map_err(malformed)
}

fn paths<'a>(mapping: impl Iterator<Item = &'a Value>, features: &[Feature]) -> Result<Vec<Vec<u32>>> {
    let is_table = |&index: &u32| features[index as usize].is(&table::DEFINITION);
    let tables: Vec<u32> = (0..features.len() as u32).filter(is_table).collect();
    let Some(&first) = tables.first() else {
        return Err(Error::format("there is no phrase table", "declare a PhraseDictionaryMemory under [feature]"));
    };
    let mut paths = BTreeMap::<u32, Vec<u32>>::new();
    for value in mapping {
        let fields: Vec<_> = text::words(&value.text).collect();
        let step = || match fields[..] {
            [path, "T", table] => Some((path.parse().ok()?, *tables.get(table.parse::<usize>().ok()?)?)),
            ["T", table] => Some((0, *tables.get(table.parse::<usize>().ok()?)?)),
            _ => None,
        };
        let (path, table) = step().ok_or_else(|| {
            let error = if fields.contains(&"G") {
                Error::unsupported("generation steps are not supported", NO_GENERATION)
            } else {
                let cure = format!("write `PATH T TABLE`, with TABLE below {}", tables.len());
                Error::format(format!("{} is no translation step", quoted(&value.text)), cure)
            };
            value.blame(error)
        })?;
        paths.entry(path).or_default().push(table);
    }
    let paths: Vec<_> = if paths.is_empty() { vec![vec![first]] } else { paths.into_values().collect() };
    if let Some(&unused) = tables.iter().find(|table| !paths.iter().any(|path| path.contains(table))) {
        let problem = format!("no step of [mapping] uses `{}`", features[unused as usize].name);
        return Err(Error::format(problem, "add a step for it, or remove it"));
    }
    Ok(paths)
}
