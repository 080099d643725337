//! Moses's output, byte for byte.

use std::ops::Range;

use super::input::Input;
use crate::decoder::{PhrasePair, Translation};
use crate::error::Result;
use crate::features::{Feature, distortion, language_model, orientation};
use crate::model::Model;
use crate::moses::{InputFeature, Settings};
use crate::options::Options;
use crate::options::search::{UNKNOWN, Unknown};
use crate::options::systems::RULES;

/// Features with state first, and then the others, each in the order declared.
fn in_order<'a>(features: &'a [Feature], arcs: Option<&'a InputFeature>) -> Vec<&'a Feature> {
    let mut features = Vec::from_iter(features);
    arcs.into_iter().for_each(|arcs| features.insert(arcs.place, &arcs.feature));
    let stateful = [&language_model::DEFINITION, &distortion::DEFINITION, &orientation::DEFINITION];
    features.sort_by_key(|feature| !stateful.iter().any(|definition| feature.is(definition)));
    features
}

/// What `-show-weights` prints.
pub(super) fn weights(features: &[Feature], arcs: Option<&InputFeature>) -> String {
    let weight =
        |(weight, &free): (&f32, &bool)| if free { format!(" {weight:.6}") } else { " UNTUNEABLECOMPONENT".into() };
    let line = |Feature { name, weights, tunable, .. }: &Feature| match tunable.contains(&true) {
        true => format!("{name}={}\n", String::from_iter(weights.iter().zip(tunable).map(weight))),
        false => format!("{name} UNTUNEABLE\n"),
    };
    in_order(features, arcs).into_iter().map(line).collect()
}

/// A number as C's `%g` writes it.
fn general(number: f32) -> String {
    let scientific = format!("{:.5e}", number + 0.0);
    let Some((digits, Ok(exponent))) = scientific.split_once('e').map(|(digits, it)| (digits, it.parse::<i32>()))
    else {
        return scientific;
    };
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }.to_owned()
    };
    match exponent {
        -4..6 => trimmed(&format!("{:.*}", (5 - exponent) as usize, number + 0.0)),
        _ => format!("{}e{exponent:+03}", trimmed(digits)),
    }
}

fn inclusive(span: Range<usize>) -> String {
    if span.len() == 1 { span.start.to_string() } else { format!("{}-{}", span.start, span.end as isize - 1) }
}

pub(super) struct Report<'a> {
    settings: &'a Settings,
    model: &'a Model,
    arcs: Option<InputFeature>,
    /// What goes before and after a copied word, if they are marked.
    marks: Option<[&'a str; 2]>,
    is_labelled: bool,
}

impl<'a> Report<'a> {
    pub fn new(settings: &'a Settings, model: &'a Model, arcs: Option<InputFeature>, marks: bool) -> Result<Self> {
        let mark = |name, default| settings.first(name).map_or(default, |value| &*value.text);
        let marks = marks.then(|| [mark("unknown-word-prefix", "UNK"), mark("unknown-word-suffix", "")]);
        let is_labelled = settings.first("labeled-n-best-list").is_none() || settings.is_on("labeled-n-best-list")?;
        Ok(Self { settings, model, arcs, marks, is_labelled })
    }

    /// `options` for a decoder that leaves the marking to this.
    pub fn unmarked(&self, mut options: Options) -> Result<Options> {
        if self.marks.is_some() {
            options.set(UNKNOWN.name(), Unknown::Copy)?;
        }
        Ok(options)
    }

    fn has(&self, flag: &str) -> bool {
        matches!(self.settings.is_on(flag), Ok(true))
    }

    /// The phrases, with a lattice's counted in its nodes.
    fn phrases(input: &Input, translation: &Translation) -> Vec<PhrasePair> {
        let mut phrases = Vec::<PhrasePair>::new();
        for PhrasePair { source, target } in translation.phrases().iter().cloned() {
            let arcs =
                input.arcs.get(source.clone()).and_then(|arcs| Some(arcs.first()?.nodes.start..arcs.last()?.nodes.end));
            match (arcs, phrases.last_mut()) {
                (Some(nodes), Some(last)) if target.is_empty() => last.source.end = nodes.end,
                (nodes, _) => phrases.push(PhrasePair { source: nodes.unwrap_or(source), target }),
            }
        }
        phrases
    }

    /// The words, each with a space after it.
    fn words(&self, input: &Input, translation: &Translation) -> String {
        let segments = if self.has("report-segmentation") { Self::phrases(input, translation) } else { Vec::new() };
        if segments.is_empty() && self.marks.is_none() && !translation.text().is_empty() {
            return format!("{} ", translation.text());
        }
        let mut text = String::new();
        for (position, bytes) in translation.tokens().iter().enumerate() {
            let [before, after] = self.marks.filter(|_| translation.copies.contains(&position)).unwrap_or_default();
            text.extend([before, &translation.text()[bytes.clone()], after, " "]);
            for PhrasePair { source, .. } in
                segments.iter().filter(|it| !it.target.is_empty() && it.target.end == position + 1)
            {
                text += &format!("|{}-{}| ", source.start, source.end as isize - 1);
            }
        }
        text
    }

    fn links(&self, input: &Input, translation: &Translation) -> String {
        let source = |word: u32| input.arcs.get(word as usize).map_or(word as usize, |arc| arc.nodes.start);
        let mut links = Vec::from_iter(translation.links().iter().map(|link| (source(link.source), link.target)));
        if self.settings.first("sort-word-alignment").is_some_and(|order| order.text == "1") {
            links.sort_by_key(|&(source, target)| (target, source));
        }
        links.iter().map(|(source, target)| format!("{source}-{target} ")).collect()
    }

    /// The line of standard output.
    pub fn best(&self, id: usize, input: &Input, best: Option<&Translation>) -> String {
        let mut line = if self.has("print-id") { format!("{id} ") } else { String::new() };
        if let Some(best) = best.filter(|_| !input.words.is_empty()) {
            if self.has("output-hypo-score") {
                line += &format!("{} ", general(best.score() as f32));
            }
            if self.has("recover-input-path") {
                let path = best.phrases().iter().flat_map(|phrase| &input.words[phrase.source.clone()]);
                line += &format!("{}||| ", String::from_iter(path.map(|word| format!("{word} "))));
            }
            line += &self.words(input, best);
            if self.model.system().has(RULES) {
                line.truncate(line.trim_end_matches(' ').len());
            } else if self.has("print-alignment-info") {
                line += &format!("||| {}", self.links(input, best));
            }
        }
        line + "\n"
    }

    /// What goes into the file that the flag `kind` names.
    pub fn to_file(&self, kind: &str, id: usize, input: &Input, translations: &[Translation]) -> String {
        let best = translations.first().into_iter();
        match kind {
            "n-best-list" => translations.iter().map(|translation| self.entry(id, input, translation)).collect(),
            "output-unknowns" => {
                let copies = best.flat_map(|it| it.copies.iter().map(|&copy| &it.text()[it.tokens()[copy].clone()]));
                String::from_iter(copies.map(|word| format!("{word} "))) + "\n"
            }
            _ => String::from_iter(best.map(|best| self.links(input, best))) + "\n",
        }
    }

    fn entry(&self, id: usize, input: &Input, translation: &Translation) -> String {
        // A word that is the separator would shift the fields.
        let words = self.words(input, translation).replace("|||", "&#124;&#124;&#124;");
        let gap = if self.model.system().has(RULES) { " " } else { "" };
        let mut line = format!("{id} ||| {words} |||{gap}");
        for feature in
            in_order(self.model.features(), self.arcs.as_ref()).into_iter().filter(|it| it.tunable.contains(&true))
        {
            let own = translation.features().find(|(name, _)| *name == feature.name).map(|(_, values)| values.to_vec());
            if self.is_labelled {
                line += &format!(" {}=", feature.name);
            }
            let values = own.unwrap_or_else(|| input.arc_values(translation, feature.weights.len()));
            line.extend(
                values.into_iter().zip(&feature.tunable).filter(|it| *it.1).map(|it| format!(" {}", general(it.0))),
            );
        }
        line += &format!(" ||| {}", general(translation.score() as f32));
        if self.has("include-segmentation-in-n-best") {
            let pair = |PhrasePair { source, target }| format!(" {}={}", inclusive(source), inclusive(target));
            line += &format!(" |||{}", String::from_iter(Self::phrases(input, translation).into_iter().map(pair)));
        }
        if self.has("print-alignment-info-in-n-best") {
            line += &format!(" ||| {}", self.links(input, translation));
        }
        line + "\n"
    }
}
