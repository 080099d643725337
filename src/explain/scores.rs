//! Each feature's share of a translation's score.

use super::case::Case;
use super::markup::{Text, number, panel, put};
use crate::decoder::{Decoder, Translation};
use crate::features::{Definition, Feature, boundaries};

/// What one feature adds to a score.
pub(super) struct Share {
    pub name: String,
    pub definition: &'static Definition,
    /// Its values, each with its weight.
    pub terms: Vec<(f32, f32)>,
    pub score: f64,
}

/// The shares add up to the score, and each translation of a sentence has the same features.
pub(super) fn shares(decoder: &Decoder, case: &Case, translation: &Translation) -> Vec<Share> {
    let share = |feature: &Feature| {
        let (name, values) = translation.features().find(|(name, _)| *name == feature.name())?;
        let weights = match &case.evidence.boundary_penalty {
            Some(penalty) if feature.is(&boundaries::DEFINITION) => std::slice::from_ref(penalty),
            _ => decoder.weights(name).ok()?,
        };
        let terms: Vec<_> = values.iter().copied().zip(weights.iter().copied()).collect();
        let score = terms.iter().map(|&(value, weight)| f64::from(value) * f64::from(weight)).sum();
        Some(Share { name: name.to_owned(), definition: feature.definition, terms, score })
    };
    decoder.features().iter().filter_map(share).collect()
}

pub(super) fn write(page: &mut String, decoder: &Decoder, case: &Case) {
    let mut shares = shares(decoder, case, case.best);
    shares.sort_by(|a, b| b.score.abs().total_cmp(&a.score.abs()));
    let whole = shares.iter().map(|share| share.score.abs()).sum::<f64>().max(f64::MIN_POSITIVE);
    let reach = |sign: f64| shares.iter().map(|share| share.score * sign).fold(0.0, f64::max);
    let (below, range) = (reach(-1.0), (reach(-1.0) + reach(1.0)).max(f64::MIN_POSITIVE));

    let mut table = String::from("<table><tr><th>Feature<th><th class=\"number\">Score<th class=\"number\">Share");
    for Share { name, definition: Definition { meaning, .. }, terms, score } in &shares {
        let term = |&(value, weight): &(f32, f32)| format!("{} × {}", number(value.into()), number(weight.into()));
        let terms = terms.iter().map(term).collect::<Vec<_>>().join("<br>");
        put!(table, "\n<tr><td><details><summary><bdi>{}</bdi> <span class=\"faint\">{meaning}</span>", Text(name));
        put!(table, "</summary><span class=\"spans\">{terms}</span></details><td class=\"bar\">");
        let (start, length) = (100.0 * (below + score.min(0.0)) / range, 100.0 * score.abs() / range);
        let class = if *score < 0.0 { "loss" } else { "gain" };
        put!(table, "<i class=\"{class}\" style=\"margin-left:{start:.1}%;width:{length:.1}%\"></i>");
        put!(table, "<td class=\"number score\">{}", number(*score));
        put!(table, "<td class=\"number faint\">{:.0}%", 100.0 * score.abs() / whole);
    }
    put!(table, "\n<tr class=\"total\"><td>Total<td><td class=\"number\">{}<td></table>", number(case.best.score()));
    let note = "Values times weights; open a feature to see them. Shares are of the sum of magnitudes.";
    panel(page, "scores", "Score", note, &table);
}
