//! `[weight]`, and the flags that add to it or overwrite it.

use super::ini::{Value, finite};
use super::settings::Settings;
use crate::error::{Error, Result, quoted};
use crate::features::Feature;
use crate::text;

/// Gives `features` their weights, and tells which of them got any.
pub(crate) fn apply(settings: &Settings, features: &mut [&mut Feature]) -> Result<Vec<bool>> {
    let mut weighted = vec![false; features.len()];
    for value in ["weight-add", "weight"].into_iter().flat_map(|name| settings.section(name)) {
        assign(&value.text, features, &mut weighted).map_err(|error| value.blame(error))?;
    }
    let overwrites: Vec<&Value> = settings.section("weight-overwrite").collect();
    if let Some(first) = overwrites.first() {
        let text = Vec::from_iter(overwrites.iter().map(|value| &*value.text)).join(" ");
        let words = Vec::from_iter(text::words(&text));
        for line in words.chunk_by(|_, next| !next.contains('=')) {
            assign(&line.join(" "), features, &mut weighted).map_err(|error| first.blame(error))?;
        }
    }
    Ok(weighted)
}

/// Applies `Name= weight ...`, where `x` keeps a weight as it is.
fn assign(line: &str, features: &mut [&mut Feature], weighted: &mut [bool]) -> Result<()> {
    let no_name = || Error::format(format!("{} names no feature", quoted(line)), "write `Name= weight ...`");
    let (name, numbers) = line.split_once('=').ok_or_else(no_name)?;
    let name = name.trim();
    let index = features.iter().position(|feature| feature.name == name).ok_or_else(|| {
        let cure = "declare it under [feature] or remove the line (sparse weights are not supported)";
        Error::format(format!("there is a weight for {}, but no such feature", quoted(name)), cure)
    })?;
    let (weights, given) = (&mut features[index].weights, text::words(numbers).count());
    if given != weights.len() {
        let problem = format!("`{name}` has {} scores but {given} weights", weights.len());
        return Err(Error::format(problem, "give one weight for each score"));
    }
    for (weight, text) in weights.iter_mut().zip(text::words(numbers)).filter(|(_, text)| *text != "x") {
        *weight = finite(text, "a weight")?;
    }
    weighted[index] = true;
    Ok(())
}
