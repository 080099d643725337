//! Writing each input line's translations: as text, as a list or as JSON.

use std::path::{Path, PathBuf};

use chiasm::{Error, ErrorKind, Options, PhrasePair, Result, Translation};
use serde_json::{Value, json};

use crate::console;
use crate::streams::Output;

pub struct Results {
    output: Output,
    /// The input's.
    name: PathBuf,
    json: bool,
    lists: bool,
    /// The lines so far; and those that failed, that had their boundaries relaxed, and that were too doubtful.
    number: usize,
    failures: usize,
    relaxed: usize,
    withheld: usize,
    least_confidence: Option<f32>,
}

impl Results {
    pub fn new(name: &Path, json: bool, options: &Options) -> Self {
        let given = |wanted| options.iter().find(|(name, _)| *name == wanted).and_then(|(_, value)| value.parse().ok());
        let (lists, least_confidence) = (given("nbest").is_some_and(|count| count != 1.0), given("min-confidence"));
        let (output, name) = (Output::new(), name.to_owned());
        Self { output, name, json, lists, number: 0, failures: 0, relaxed: 0, withheld: 0, least_confidence }
    }

    /// A bad line keeps its place, so that the output stays in step with the input.
    pub fn write(&mut self, result: Result<Vec<Translation>>) -> Result<()> {
        let (output, index) = (&mut self.output, self.number);
        self.number += 1;
        let result = result.map_err(|error| error.in_file(&self.name).at_line(index + 1));
        match &result {
            Ok(all) => {
                self.relaxed += usize::from(all[0].boundaries_relaxed());
                self.withheld += usize::from(all[0].confidence().is_some_and(|it| Some(it) < self.least_confidence));
            }
            Err(error) => {
                console::say(format_args!("chiasm: {error}"));
                self.failures += 1;
            }
        }
        match (result, self.json, self.lists) {
            (Ok(all), true, _) => output.line(json!({"translations": Vec::from_iter(all.iter().map(to_json))}))?,
            (Err(error), true, _) => output.line(json!({"translations": [], "error": error.to_string()}))?,
            (Ok(all), _, true) => {
                for one in all {
                    output.line(format_args!("{index}\t{}\t{}", rounded(one.score() as f32), one.text()))?;
                }
            }
            (Err(_), _, true) => output.line(format_args!("{index}\t\t"))?,
            (Ok(all), ..) => output.line(all[0].text())?,
            (Err(_), ..) => output.line("")?,
        }
        output.send()
    }

    /// Says what became of the lines, and fails if any did.
    pub fn finish(self) -> Result<()> {
        let Self { number, failures, relaxed, withheld, .. } = self;
        if relaxed > 0 {
            console::say(format_args!("hard boundaries left no translation of {relaxed} lines, so theirs were soft"));
        }
        if withheld > 0 {
            console::say(format_args!("{withheld} of {number} lines are below `min-confidence`, and are left empty"));
        }
        if failures > 0 {
            let problem = format!("{failures} of {number} lines could not be translated, and are empty in the output");
            return Err(Error::new(ErrorKind::Format, problem, "see the messages above"));
        }
        Ok(())
    }
}

/// The shortest number that reads back as `value`, and never minus zero.
fn rounded(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(f64::NAN) + 0.0
}

fn to_json(translation: &Translation) -> Value {
    let features =
        translation.features().map(|(name, values)| (name, Value::from_iter(values.iter().map(|&v| rounded(v)))));
    let pair = |phrase: &PhrasePair| json!({"source": [phrase.source.start, phrase.source.end], "target": [phrase.target.start, phrase.target.end]});
    let mut object = json!({
        "text": translation.text(),
        "score": rounded(translation.score() as f32),
        "features": Value::from_iter(features),
        "phrases": Value::from_iter(translation.phrases().iter().map(pair)),
        "links": Value::from_iter(translation.links().iter().map(|link| json!([link.source, link.target]))),
    });
    if let Some((confidence, words)) = translation.confidence().zip(translation.word_confidences()) {
        let shortened = |confidence: f32| (f64::from(confidence) * 1e4).round() / 1e4;
        object["confidence"] = shortened(confidence).into();
        object["word_confidences"] = words.iter().copied().map(shortened).collect();
    }
    object["origins"] = translation.origins().iter().map(ToString::to_string).collect();
    if let Some(percent) = translation.matched() {
        object["match"] = percent.into();
    }
    if !translation.rules().is_empty() {
        object["rules"] = translation.rules().iter().map(pair).collect();
    }
    if let Some(violations) = translation.violations() {
        object["violations"] = violations.into();
        object["relaxed"] = translation.boundaries_relaxed().into();
    }
    object
}
