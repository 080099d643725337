//! The lines of Moses's phrase and reordering tables.

use crate::align::{Link, parse_links};
use crate::error::{Error, Result, quoted};
use crate::features::{Feature, floored_log, orientation};
use crate::table::MAX_PHRASE_WORDS;
use crate::text;

/// One line of a table.
pub(super) struct Row<'a> {
    pub source: &'a str,
    /// Nothing in a reordering table that is conditioned on the source alone.
    pub target: Option<&'a str>,
    /// Natural logs.
    pub scores: Vec<f32>,
    pub links: Vec<Link>,
}

/// Reads a line of the table of `feature`.
pub(super) fn parse<'a>(line: &'a str, feature: &Feature) -> Result<Row<'a>> {
    let orientations = orientation::model_of(feature);
    let has_target = orientations.is_none_or(|model| !model.ignores_target());
    let mut fields = line.split("|||");
    let mut field = || {
        fields.next().ok_or_else(|| {
            let shape = if has_target { "source ||| target ||| scores" } else { "source ||| scores" };
            Error::format(format!("{} has too few fields", quoted(line)), format!("write `{shape}`"))
        })
    };
    let source = field()?;
    let target = has_target.then(&mut field).transpose()?;
    let scores: Vec<_> = text::words(field()?).map(log_probability).collect::<Result<_>>()?;
    if scores.len() != feature.columns.len() {
        let problem =
            format!("`{}` needs {} scores, and the line has {}", feature.name, feature.columns.len(), scores.len());
        return Err(Error::format(problem, "correct the line, or the feature in moses.ini"));
    }
    let (source_words, target_words) =
        (text::words(source).count(), target.map_or(0, |side| text::words(side).count()));
    if source_words.max(target_words) > MAX_PHRASE_WORDS {
        return Err(Error::limit(format!("a phrase has more than {MAX_PHRASE_WORDS} words"), "remove the line"));
    }
    let links = match orientations {
        None => parse_links(fields.next().unwrap_or_default(), source_words, target_words)?,
        Some(_) => Vec::new(),
    };
    Ok(Row { source, target, scores, links })
}

fn log_probability(field: &str) -> Result<f32> {
    let probability = field.parse::<f32>().ok().filter(|p| p.is_finite() && *p >= 0.0);
    probability.map(floored_log).ok_or_else(|| {
        Error::format(format!("score {} is not a probability", quoted(field)), "write probabilities, not their logs")
    })
}
