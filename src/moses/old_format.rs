//! The `moses.ini` of before 2013, as lines of `[feature]` and `[weight]` with the names that Moses gives them.

use std::collections::BTreeMap;
use std::f32::consts::LOG10_E;

use super::ini::{NO_BINARY_TABLES, Value, finite, number};
use super::parameters::{self, Treatment};
use crate::error::{Error, Result, quoted};
use crate::text;

/// Old sections, of which features take their weights one after another.
struct Conversion {
    old: Vec<Value>,
    new: Vec<Value>,
    features: BTreeMap<&'static str, usize>,
}

/// The same values, with any old ones converted.
pub(super) fn convert(values: Vec<Value>) -> Result<Vec<Value>> {
    let is_old = |value: &Value| matches!(parameters::find(&value.section), Some((_, Treatment::Old)));
    let (old, new): (Vec<_>, Vec<_>) = values.into_iter().partition(is_old);
    if new.iter().any(|value| ["feature", "weight"].contains(&&*value.section)) {
        // Moses lets these stand, and does nothing with them.
        let idle = ["ttable-limit", "link-param-count", "input-scores"];
        let Some(value) = old.iter().find(|value| !idle.contains(&&*value.section)) else { return Ok(new) };
        let problem = format!("{} is of the old format, and [feature] and [weight] of the new", value.name());
        return Err(value.blame(Error::format(problem, "use one format; `-weight-overwrite` changes weights in both")));
    }
    let mut conversion = Conversion { old, new, features: BTreeMap::new() };
    if !conversion.old.is_empty() {
        conversion.run()?;
    }
    match conversion.old.iter().find(|value| value.section.starts_with("weight-")) {
        Some(value) => {
            let problem = format!("{} has more weights than its features have scores", value.name());
            Err(value.blame(Error::format(problem, "give one weight for each score")))
        }
        None => Ok(conversion.new),
    }
}

fn fields<'a, const N: usize>(value: &'a Value, shape: &str) -> Result<[&'a str; N]> {
    Vec::from_iter(text::words(&value.text)).try_into().map_err(|_| {
        let problem = format!("{} of {} does not have {N} fields", quoted(&value.text), value.name());
        Error::format(problem, format!("write `{shape}`"))
    })
}

impl Conversion {
    fn run(&mut self) -> Result<()> {
        let is_chart = |value: &Value| value.section == "search-algorithm" && !matches!(&*value.text, "0" | "1");
        // The old chart decoder had these two features in base 10.
        let scale = if self.new.iter().any(is_chart) { LOG10_E } else { 1.0 };
        let mut unknown_counts = self.take("lmodel-oov-feature").into_iter();
        for value in self.take("lmodel-file") {
            let counts_unknown = unknown_counts.next().map_or(Ok(false), |value| value.is_on())?;
            self.language_model(&value, counts_unknown, scale).map_err(|error| value.blame(error))?;
        }
        if let Some(value) = self.first("weight-d").filter(|_| scale == 1.0) {
            self.add(&value, "Distortion", "", ("weight-d", 1), 1.0)?;
        }
        let section = if self.first("weight-lr").is_some() { "weight-lr" } else { "weight-d" };
        for value in self.take("distortion-file") {
            self.reordering(&value, section).map_err(|error| value.blame(error))?;
        }
        if let Some(value) = self.first("weight-p") {
            self.add(&value, "PhrasePenalty", "", ("weight-p", 1), 1.0)?;
        }
        let tables = self.take("ttable-file");
        let no_table = || Error::format("there is no phrase table", "list one under [ttable-file]");
        let origin = tables.first().ok_or_else(no_table)?;
        self.add(origin, "WordPenalty", "", ("weight-w", 1), scale).map_err(|error| origin.blame(error))?;
        if self.first("weight-u").is_none() {
            self.old.push(Value { section: "weight-u".into(), text: "1".into(), line: origin.line });
        }
        self.add(origin, "UnknownWordPenalty", "", ("weight-u", 1), 1.0)?;
        let limits: Vec<u32> = self.take("ttable-limit").iter().map(Value::parse).collect::<Result<_>>()?;
        for (index, value) in tables.iter().enumerate() {
            self.table(value, limits.get(index).or(limits.first()).copied()).map_err(|error| value.blame(error))?;
        }
        self.input()
    }

    fn language_model(&mut self, value: &Value, counts_unknown: bool, scale: f32) -> Result<()> {
        let [implementation, factor, _, path] = fields(value, "TYPE FACTOR ORDER PATH")?;
        let kind = match implementation {
            "0" => "SRILM",
            "1" => "IRSTLM",
            "8" | "9" => "KENLM",
            _ => {
                let problem = format!("language model type {} is not supported", quoted(implementation));
                return Err(Error::unsupported(problem, "give an ARPA file or a KenLM binary, as type 8"));
            }
        };
        let keys = format!("factor={factor} oov-feature={counts_unknown} path={path}");
        self.add(value, kind, &keys, ("weight-l", 1 + usize::from(counts_unknown)), scale)
    }

    fn reordering(&mut self, value: &Value, section: &str) -> Result<()> {
        let [factors, model, scores, path] = fields(value, "0-0 TYPE SCORES PATH")?;
        let (source, target) = factors.split_once('-').unwrap_or((factors, "0"));
        let keys =
            format!("type={model} input-factor={source} output-factor={target} num-features={scores} path={path}");
        self.add(value, "LexicalReordering", &keys, (section, number(scores, "the number of scores")?), 1.0)
    }

    fn table(&mut self, value: &Value, limit: Option<u32>) -> Result<()> {
        // The oldest files lack the first field, and have text tables.
        let value = &match text::words(&value.text).count() {
            4 => Value { text: format!("0 {}", value.text), ..value.clone() },
            _ => value.clone(),
        };
        let [implementation, source, target, scores, path] = fields(value, "0 SOURCE TARGET SCORES PATH")?;
        if !matches!(implementation, "0" | "6") {
            let problem = format!("table type {} is not supported: only 0 and 6 are text", quoted(implementation));
            return Err(Error::unsupported(problem, NO_BINARY_TABLES));
        }
        let limit = limit.map_or(String::new(), |limit| format!(" table-limit={limit}"));
        let keys = format!("input-factor={source} output-factor={target} num-features={scores} path={path}{limit}");
        self.add(value, "PhraseDictionaryMemory", &keys, ("weight-t", number(scores, "the number of scores")?), 1.0)
    }

    /// A weight beyond those of an arc's probabilities is for counting real words.
    fn input(&mut self) -> Result<()> {
        let Some(value) = self.first("weight-i") else { return Ok(()) };
        let weights = self.old.iter().filter(|value| value.section == "weight-i").count();
        let given = self.first("input-scores").or_else(|| self.first("link-param-count"));
        let scores: usize = given.map_or(Ok(1), |value| value.parse())?;
        let keys = format!("num-input-features={scores} real-word-count={}", u8::from(weights > scores));
        self.add(&value, "InputFeature", &keys, ("weight-i", scores.saturating_add((weights > scores).into())), 1.0)
    }

    fn first(&self, section: &str) -> Option<Value> {
        self.old.iter().find(|value| value.section == section).cloned()
    }

    fn take(&mut self, section: &str) -> Vec<Value> {
        self.old.extract_if(.., |value| value.section == section).collect()
    }

    /// Declares a feature, with the next `count` weights of `section` times `scale`.
    fn add(
        &mut self,
        origin: &Value,
        kind: &'static str,
        keys: &str,
        (section, count): (&str, usize),
        scale: f32,
    ) -> Result<()> {
        let earlier = self.features.entry(kind).or_default();
        let name = format!("{kind}{}", std::mem::replace(earlier, *earlier + 1));
        let weights: Vec<_> = self.old.extract_if(.., |value| value.section == section).take(count).collect();
        if weights.len() < count {
            let problem = format!("`{name}` has {count} scores, and [{section}] has {} weights left", weights.len());
            return Err(Error::format(problem, "give one weight for each score"));
        }
        let mut line = format!("{name}=");
        for weight in weights {
            line += &format!(" {}", scale * finite(&weight.text, "a weight").map_err(|error| weight.blame(error))?);
        }
        for (section, text) in [("feature", format!("{kind} {keys}")), ("weight", line)] {
            self.new.push(Value { section: section.into(), text, line: origin.line });
        }
        Ok(())
    }
}
