//! The rule tables and glue grammar of a hierarchical model.

use std::path::Path;

use super::tables::{self, Row};
use crate::align::Link;
use crate::error::{Error, Result, quoted};
use crate::features::{Feature, glue};
use crate::table::{CROSSED_GAP, GAP, GAP_LABEL, GLUE_RULES, MAX_GAPS, RULE_LABEL, is_gap};
use crate::text::{self, Lines, WordId};

/// What the table of `feature` is, if it has the glue rules.
pub(super) fn glue(path: &Path, feature: &Feature) -> Result<Option<Feature>> {
    let (mut lines, mut scores) = (Lines::open(path)?, [const { None }; 3]);
    let cure = "give the three glue rules that Moses's training writes, in a table of their own";
    while lines.advance()? {
        if lines.line().trim_ascii().is_empty() {
            continue;
        }
        let row = tables::parse(lines.line(), feature).map_err(|error| lines.locate(error))?;
        let same = |own, wanted| text::words(own).eq(text::words(wanted));
        let is_row = |[source, target, _]: &[&'static str; 3]| {
            same(row.source, source) && same(row.target.unwrap_or_default(), target)
        };
        match GLUE_RULES.iter().position(is_row) {
            Some(rule) => scores[rule] = Some(row.scores),
            None if scores == [None, None, None] => return Ok(None),
            None => return Err(lines.locate(Error::unsupported("this is no standard glue rule", cure))),
        }
    }
    match scores {
        [None, None, None] => Ok(None),
        [Some(start), Some(join), Some(end)] => {
            let scores = (0..start.len()).map(|at| [start[at], join[at], end[at]]).collect();
            let glue = glue::new(&feature.name, scores, 0.0).weighted(&feature.weights);
            Ok(Some(Feature { tunable: feature.tunable.clone(), ..glue }))
        }
        _ => Err(Error::format("a glue rule is missing", cure).in_file(path)),
    }
}

fn gaps(side: &str) -> impl Iterator<Item = u32> {
    (0..).zip(text::words(side)).filter(|&(_, word)| word == GAP_LABEL).map(|(position, _)| position)
}

/// Takes the labels off a rule's sides, and tells what its target's gaps are stored as.
pub(super) fn unlabel(row: &mut Row<'_>) -> Result<WordId> {
    let has_syntax = |what: &str| {
        Error::unsupported(format!("{} has no label or another than X", quoted(what)), "give rules without syntax")
    };
    for side in [&mut row.source].into_iter().chain(&mut row.target) {
        *side = side
            .trim_ascii_end()
            .strip_suffix(RULE_LABEL)
            .filter(|rest| !rest.ends_with(']'))
            .ok_or_else(|| has_syntax(side))?;
        let is_labelled = |word: &&str| word.starts_with('[') && word.ends_with(']') && word.contains("][");
        text::words(side)
            .filter(is_labelled)
            .find(|&word| word != GAP_LABEL)
            .map_or(Ok(()), |word| Err(has_syntax(word)))?;
    }
    let [source, target] = [row.source, row.target.unwrap_or_default()].map(|side| Vec::from_iter(gaps(side)));
    let mut links =
        Vec::from_iter(row.links.iter().filter(|link| source.contains(&link.source) || target.contains(&link.target)));
    links.sort_unstable();
    let mut partners = Vec::from_iter(links.iter().map(|link| link.target));
    let is_crossed = !partners.is_sorted();
    partners.sort_unstable();
    if partners != target || !links.iter().map(|link| link.source).eq(source.iter().copied()) {
        return Err(Error::format("the rule's gaps do not pair up", "link each gap to one gap of the other side"));
    } else if source.len() > MAX_GAPS || source.len() == text::words(row.source).count() {
        let problem = format!("the rule has more than {MAX_GAPS} gaps, or no source word");
        return Err(Error::unsupported(problem, "extract rules with Moses's defaults"));
    }
    Ok(if is_crossed { CROSSED_GAP } else { GAP })
}

/// The links that pair a stored rule's gaps.
pub(super) fn gap_links(source: &[WordId], target: &[WordId]) -> Vec<Link> {
    let gaps = |side: &[WordId]| Vec::from_iter((0..).zip(side).filter(|(_, word)| is_gap(**word)).map(|(at, _)| at));
    let mut partners = gaps(target);
    if target.contains(&CROSSED_GAP) {
        partners.reverse();
    }
    gaps(source).into_iter().zip(partners).map(|(source, target)| Link { source, target }).collect()
}
