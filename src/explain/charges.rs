//! What each of the three constraints on word order charged, in all and span by span.

use super::boundaries::abridged;
use super::case::Case;
use super::markup::{Text, number, panel, put, span};
use super::scores::{Share, shares};
use crate::decoder::Decoder;
use crate::features::{Definition, boundaries, distortion, orientation, pairwise, patterns, source_tags, swaps};
use crate::reorder::patterns::Outcome;
use crate::search::{Charge, Charged};

/// Each constraint's title, and the features that score for it.
const CONSTRAINTS: [(&str, &[&Definition]); 3] = [
    (
        "Moves and joins",
        &[&distortion::DEFINITION, &orientation::DEFINITION, &swaps::DEFINITION, &pairwise::DEFINITION],
    ),
    ("Boundaries", &[&boundaries::DEFINITION]),
    ("Patterns", &[&patterns::DEFINITION, &source_tags::DEFINITION]),
];

pub(super) fn write(page: &mut String, decoder: &Decoder, case: &Case) {
    let (shares, mut table) = (shares(decoder, case, case.best), String::from("<table>"));
    for (title, definitions) in CONSTRAINTS {
        let own = shares.iter().filter(|share| definitions.iter().any(|it| it.tag == share.definition.tag));
        let total = own.clone().map(|share| share.score).reduce(|a, b| a + b).map_or("off".into(), number);
        put!(table, "\n<tr class=\"total\"><td colspan=\"2\">{title}<td class=\"number\">{total}");
        for share in own {
            let parts = Vec::from_iter(case.best.charges.iter().filter_map(|charge| part(case, share, charge)));
            let whole = (format!("<bdi>{}</bdi>", Text(&share.name)), share.definition.meaning.to_owned(), share.score);
            for (what, why, score) in if parts.is_empty() { vec![whole] } else { parts } {
                put!(table, "\n<tr><td>{what}<td class=\"faint\">{why}<td class=\"number\">{}", number(score));
            }
        }
    }
    let note = "What the moves, the boundaries and the patterns each added to the score.";
    panel(page, "charges wide", "Word order", note, &(table + "</table>"));
}

/// The words and the reason, both as markup, and the score, if `charge` is a part of `share`.
fn part(case: &Case, share: &Share, charge: &Charge) -> Option<(String, String, f64)> {
    let (why, value) = match charge.kind {
        Charged::Bracket if share.definition.tag == boundaries::DEFINITION.tag => {
            ("translated as a unit".to_owned(), Some(0))
        }
        Charged::Match(pattern, outcome) if share.definition.tag == patterns::DEFINITION.tag => {
            let pattern = case.evidence.patterns.as_ref()?.list().get(pattern)?.to_string();
            let fate = match outcome {
                Outcome::Taken => "taken",
                Outcome::Kept => "kept",
                Outcome::Broken => "broken",
                Outcome::Undecided => "inside phrases",
            };
            (format!("<bdi>{}</bdi>: {fate}", Text(&pattern)), outcome.value())
        }
        _ => return None,
    };
    let words = abridged(case.source.get(charge.span.clone())?);
    let what = format!("<span class=\"spans\">{}</span> <bdi>{}</bdi>", span(&charge.span), Text(&words));
    Some((what, why, value.map_or(0.0, |value| f64::from(charge.amount) * f64::from(share.terms[value].1))))
}
