//! Where a model file's bytes go.

use super::Model;
use crate::features::{language_model, unit_model};
use crate::store::Container;

/// Each part's name for people, and its bytes. They add up to the file's. What several parts share counts for the first.
pub(super) fn of_parts(model: &Model, file: &Container) -> Vec<(String, usize)> {
    let (mut parts, mut end) = (Vec::<(String, usize)>::new(), 0);
    for (section, range) in file.sections() {
        let (name, bytes) = (part(model, section), if range.start >= end { range.len() } else { 0 });
        end = end.max(range.end);
        match parts.iter_mut().find(|(own, _)| *own == name) {
            Some((_, total)) => *total += bytes,
            None => parts.push((name, bytes)),
        }
    }
    let rest = file.bytes().len() - parts.iter().map(|(_, bytes)| bytes).sum::<usize>();
    parts.push(("index and padding".into(), rest));
    parts
}

fn part(model: &Model, section: &str) -> String {
    for (index, member) in model.members().iter().enumerate() {
        if let Some(own) = section.strip_prefix(&format!("member{index}/")) {
            return format!("member {index}, {}", part(member, own));
        }
    }
    let stem = section.split('.').next().unwrap_or(section);
    let feature = |prefix, definition| model.feature_set().of(definition).nth(stem.strip_prefix(prefix)?.parse().ok()?);
    if let Some(feature) = feature("lm", &language_model::DEFINITION).or(feature("units", &unit_model::DEFINITION)) {
        return format!("n-grams of {}", feature.name());
    }
    match stem {
        _ if section.starts_with("source.tags") => "n-grams of source tags",
        "source" | "target" => "vocabularies",
        "phrases" => "phrase table",
        "memory" => "stored pairs",
        "learned" => "corrections",
        "pairwise" => "pairwise order",
        "text" => "tokenising and casing",
        other => other,
    }
    .into()
}
