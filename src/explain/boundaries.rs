//! Where the sentence's zones may begin and end, and the spans that went against that.

use super::case::Case;
use super::markup::{Figure, Text, edges, panel, put, span, width};

const BAR: f32 = 30.0;

pub(super) fn write(page: &mut String, case: &Case) {
    let Some(boundaries) = &case.evidence.boundaries else {
        let note = "None. A model trained with <code>--boundaries soft</code> predicts them, and \
                    <code>--boundary-file</code> gives your own.";
        return panel(page, "boundaries wide absent", "Boundaries", note, "");
    };
    let columns = edges(case.source.iter().map(|word| width(word).max(34.0) + 14.0));
    let row = if boundaries.probabilities().is_some() { BAR + 20.0 } else { 16.0 };
    let mut figure = Figure::default();
    for (place, word) in case.source.iter().enumerate() {
        let (left, right) = (columns[place] + 4.0, columns[place + 1] - 4.0);
        figure.label("word", (left + right) / 2.0, row, word);
        figure.label("small", (left + right) / 2.0, row + 22.0, &place.to_string());
        let chances = boundaries.probabilities().map(|(begins, ends)| [begins[place], ends[place]]);
        let sides = [("begin", boundaries.begins()[place], left, 6.0), ("end", boundaries.ends()[place], right, -6.0)];
        for (side, (class, flagged, x, inward)) in sides.into_iter().enumerate() {
            if flagged {
                let outline = format_args!("M{:.0} {}H{x:.0}v26h{inward}", x + inward, row - 13.0);
                figure.path(&format!("bracket {class}"), outline);
            }
            if let Some(chances) = chances {
                let outline = format_args!("M{:.0} {}v{:.1}", x + inward / 2.0, row - 17.0, -1.0 - BAR * chances[side]);
                figure.path(&format!("chance {class}"), outline);
            }
        }
    }

    let mut note = String::from("Words that may <b class=\"begin\">[ begin</b> or <b class=\"end\">end ]</b> a zone");
    note += if boundaries.probabilities().is_some() { "; bars are probabilities." } else { "." };
    let mut body = figure.finish("Boundaries", columns[case.source.len()], row + 30.0);
    match case.best.violations() {
        None => note += " The option <code>boundaries</code> is off, so they had no effect.",
        Some(0) => note += " The translation violates none.",
        Some(count) => {
            put!(note, " The translation has {count} violation{}:", if count == 1 { "" } else { "s" });
            body += "<ul class=\"violations\">";
            for words in case.best.violating_spans() {
                put!(body, "<li><span class=\"spans\">{}</span> ", span(words));
                put!(body, "<bdi>{}</bdi>", Text(&abridged(&case.source[words.clone()])));
            }
            body += "</ul>";
        }
    }
    if case.best.boundaries_relaxed() {
        note.insert_str(0, "<b>Hard boundaries left no translation, so they were made soft.</b> ");
    }
    panel(page, "boundaries wide", "Boundaries", &note, &body);
}

pub(super) fn abridged(words: &[&str]) -> String {
    match words {
        [a, b, c, _, _, .., x, y, z] => format!("{a} {b} {c} … {x} {y} {z}"),
        _ => words.join(" "),
    }
}
